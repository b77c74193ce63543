"""The figures of a rated line, named once for the JSON result, the DataFrame and the workbook."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating

PAYBACK_MEASURE = "years"
AT_ONCE = "at once"  # a payback of 0


@dataclass(frozen=True)
class Figure:
    key: str  # in the JSON result
    title: str  # in the workbook
    measure: str
    attribute: str  # of a `Rating`
    scale: float = 1.0  # from SI to the unit that the key names
    always: bool = True  # False: the workbook has this column only where some line has the figure

    def of(self, rating: Rating | None) -> float | None:
        return None if rating is None else getattr(rating, self.attribute)


def _optional(key: str, title: str, measure: str, attribute: str, scale: float = 1.0) -> Figure:
    return Figure(key, title, measure, attribute, scale, always=False)


FIGURES = (
    Figure("heat_loss_W", "heat loss", "power", "heat_loss"),
    Figure("heat_loss_W_m", "heat loss per length", "power per length", "heat_loss_per_metre"),
    Figure("heat_flux_W_m2", "heat flux", "heat flux", "heat_flux"),
    Figure("baseline_heat_loss_W", "baseline heat loss", "power", "baseline_heat_loss"),
    Figure("surface_temperature_C", "surface temperature", "temperature", "surface_temperature"),
    Figure("touch_temperature_C", "touch temperature", "temperature", "touch_temperature"),
    _optional("dew_point_C", "dew point", "temperature", "dew_point"),
    _optional("frost_point_C", "frost point", "temperature", "frost_point"),
    Figure("installed_cost", "installed cost", "money", "installed_cost"),
    Figure("annual_energy_cost", "energy cost", "money a year", "annual_energy_cost"),
    Figure("annual_saving", "saving", "money a year", "annual_saving"),
    Figure("lifecycle_cost", "lifecycle cost", "money", "lifecycle_cost"),
    Figure("payback_years", "payback", "years", "payback"),
    Figure("co2_t_year", "CO₂", "co2", "co2"),
    _optional("outlet_temperature_C", "outlet temperature", "temperature", "outlet_temperature"),
    _optional("condensate_kg_h", "condensate", "mass flow", "condensate", 3600),
    _optional("cooldown_time_h", "time to hold temperature", "time", "cooldown_time", 1 / 3600),
    _optional("freeze_time_h", "time to freeze", "time", "freeze_time", 1 / 3600),
    _optional("trace_power_W_m", "tracing power", "power per length", "trace_power"),
    _optional("stored_heat_J", "stored heat", "heat", "stored_heat"),
    Figure("overall_u_W_m2K", "overall U", "film coefficient", "overall_u"),
    _optional("h_convection_W_m2K", "h by convection", "film coefficient", "h_convection"),
    _optional("h_radiation_W_m2K", "h by radiation", "film coefficient", "h_radiation"),
    _optional("critical_radius_mm", "critical radius", "thickness", "critical_radius", 1000),
    _optional("break_even_radius_mm", "break-even radius", "thickness", "break_even_radius", 1000),
)


def resistance_measure(line: Line) -> str:
    """Resistances are for a m² of wall, a whole sphere, or a metre of pipe or tank shell."""
    return {"wall": "area resistance", "sphere": "resistance"}.get(line.shape, "length resistance")


def insulated_diameter(line: Line, rating: Rating) -> float | None:
    """Over all the layers of a pipe."""
    if line.shape != "pipe":
        return None
    return 2 * rating.layers[-1].outer_radius if rating.layers else line.outer_diameter


def mass_per_metre(line: Line, rating: Rating) -> float | None:
    """Of all the layers of a pipe, without the jacket. None where a material has no density."""
    if line.shape != "pipe":
        return None
    mass = 0.0
    for layer in rating.layers:
        if layer.material.density is None:
            return None
        mass += layer.material.density * math.pi * (layer.outer_radius**2 - layer.inner_radius**2)
    return mass
