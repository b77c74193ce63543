"""One thing to insulate, with every default filled in: frozen, valid, and in SI units.

Temperatures are in °C, times in s and shares are fractions. Only money keeps its trade units.
Names are those of the field table, which holds the defaults and the help.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from lagwise.materials.material import Material, Wall
from lagwise.materials.pipes import next_size
from lagwise.materials.rules import Rule
from lagwise.materials.steam import Superheat

Shape = Literal["pipe", "wall", "sphere", "tank"]
Objective = Literal["lifecycle cost", "installed cost", "thickness", "heat loss"]

# A layer that conducts more than this at 100 °C, in W/(m·K), is a casing or a plate, and not insulation.
METAL = 5.0
# In °C. A process under this sweats in summer, whatever `ambient` says.
CHILLED = 15.0
# Thicknesses this close, in m, are one size.
SAME_SIZE = 5e-5


@dataclass(frozen=True)
class LayerSpec:
    """A layer as the user gave it."""

    material: Material | None  # None: an `any` section
    thickness: float | None  # None: to be chosen
    existing: bool = False
    contact_resistance: float = 0.0  # m²·K/W at the inner face
    heat_input: float = 0.0  # W on the whole line, at the inner face
    find_k: bool = False  # `k = ?`: the material's own k is a placeholder


def material_of(spec: LayerSpec) -> Material:
    assert spec.material is not None, "an `any` section has been filled by now"
    return spec.material


@lru_cache(maxsize=1024)
def is_insulating(material: Material) -> bool:
    main = max(material.parts, key=lambda part: part[1])[0] if material.parts else material
    return main.k.at(100.0) < METAL


# The measure behind each unit of a heat-loss cap.
CAP_MEASURES = {"W/m": "power per length", "W/m2": "heat flux", "W": "power", "%": "percent"}


@dataclass(frozen=True)
class HeatLossCap:
    value: float  # for "%", a fraction of the flow without the new layers
    unit: Literal["W", "W/m", "W/m2", "%"]  # W/m on pipes only


@dataclass(frozen=True)
class Fitting:
    """Fittings of one kind, as a length of the pipe."""

    kind: Literal["valves", "flanges", "elbows", "tees"]
    count: float
    length_each: float


@dataclass(frozen=True)
class Quote:
    """A price per metre of pipe, installed, for one layer on this line's pipe size."""

    material: str
    thickness: float
    price: float


@dataclass(frozen=True)
class Measurement:
    """A reading of the outer surface, and the weather at the time."""

    surface: float
    ambient: float
    wind: float


@dataclass(frozen=True)
class Survey:
    """What a measurement says of the fitted insulation. Losses are sizes in W, in the line's usual weather."""

    measured: Measurement
    k_factor: float
    k_factor_low: float
    k_factor_high: float  # infinite where the reading cannot be told from the process's temperature
    loss: float
    least_loss: float
    most_loss: float
    loss_when_new: float

    @property
    def excess_loss(self) -> float:
        return self.loss - self.loss_when_new


@dataclass(frozen=True)
class Line:
    shape: Shape
    size: float | None  # NPS, where the pipe has one
    outer_diameter: float | None  # None on a wall
    wall: Wall | None
    length: float  # of a pipe; 1 on other shapes
    area: float  # of a wall; 1 on other shapes
    per_unit: bool  # no length or area was given, so results are per metre or m²
    orientation: Literal["horizontal", "vertical", "up", "down"]
    height: float
    temperature: float | None  # None only where a layer has a heat input
    design_temperatures: tuple[float, ...]
    inside_h: float | None
    contact_resistance: float

    ambient: float
    wind: float
    touch_ambient: float
    touch_wind: float
    condensation_ambient: float
    humidity: float
    emissivity: float
    bare_emissivity: float
    outside_h: float | None
    outside_temperature: float | None
    method: Literal["ASTM C680", "ISO 12241"]

    insulation: tuple[LayerSpec, ...]  # what the list says is on the line; each has a material and thickness
    layers: tuple[LayerSpec, ...]  # from the Layers sheet; none: the optimizer has a free hand
    retrofit: bool
    k_factor: float

    max_heat_loss: HeatLossCap | None
    max_surface_temperature: float | None
    no_condensation: bool  # True only where the limit applies: see `inputs/lines/cold_service.py`
    avoid_critical_radius: bool
    temperature_margin: float | None  # None: each material's default
    max_thickness: float
    max_layers: int
    materials: tuple[Material, ...]  # those named, or else the whole catalog
    materials_named: bool  # if not, the optimizer takes those that suit
    first_layer: tuple[Material, ...]  # none: any
    stock: Literal["metric", "inch", "ASTM C585"]
    objective: Objective

    hours: float  # a year
    energy_price: float  # per kWh
    efficiency: float
    electricity_price: float  # per kWh
    cop: float | None  # None: the lower of 3 and 0.45 × Carnot
    co2_factor: float  # kg/kWh
    electricity_co2_factor: float  # kg/kWh
    co2_price: float  # per tonne
    life: int  # years
    discount_rate: float
    escalation: float
    fixing_price: float
    jacket_price: float
    stripping_price: float
    quotes: tuple[Quote, ...]

    latent_heat: float | None  # J/kg, where the line holds steam
    flow: float | None  # kg/s
    max_temperature_change: float | None
    fluid_specific_heat: float
    fluid_density: float
    fluid_is_water: bool  # the fluid's figures are water's, so it can freeze at 0 °C
    hold_temperature: float | None
    hold_time: float | None
    depth: float | None
    soil_k: float
    fittings: tuple[Fitting, ...]
    fittings_insulated: bool
    allowance: float
    starts: float

    event: Literal["heat-up", "cool-down", "cycle"]
    initial_temperature: float
    times: tuple[float, ...]  # none: until it has settled, or one period
    swing: float | None
    period: float

    other_end: float | None = None  # of an operating range; `temperature` is the end farther from ambient
    steam_pressure: float | None = None  # gauge; of the contents only where there is a `latent_heat`
    superheat: Superheat | None = None
    traced: bool = False
    cold_purpose: bool = False  # it is in cold service, even where `ambient` is colder still
    may_sweat: bool = False  # the user set `no condensation` to no
    condensation_wind: float = 0.0
    condensation_wind_given: bool = False
    condensation_margin: float = 0.4
    named_jacket: str | None = None

    fitted_k_factor: float = 1.0  # on fitted and existing layers, beside `k_factor`
    survey: Survey | None = None  # where `fitted_k_factor` comes from a measurement
    electric: bool = False  # its heat is bought as electricity, whose figures `energy_price` and the like then hold
    steam_price: float | None = None  # per kg, where `energy_price` comes from one
    steam_heat: float | None = None  # J that a kg of that steam gives up

    bare: bool = False  # to be rated with no layers; `insulation` is then only the baseline
    rules: tuple[Rule, ...] = ()  # those whose conditions hold on this line: see `Rule.applies`
    max_materials: int | None = None
    named_wall_material: str | None = None  # for the advice, even where the wall has no thickness
    oversize: bool = False  # on a pipe: the layers start at the next pipe size, and at the process temperature
    energy_code: str | None = None  # a key of `energy_codes()`
    location: Literal["indoor", "outdoor"] = "indoor"  # indoor wherever the code does not read it

    @property
    def insulation_size(self) -> float | None:
        """The NPS for which the first layer is made."""
        return next_size(self.outer_diameter) if self.oversize and self.outer_diameter else self.size

    @property
    def operating_temperatures(self) -> tuple[float, ...]:
        return tuple(end for end in (self.temperature, self.other_end) if end is not None)

    @property
    def process_temperatures(self) -> tuple[float, ...]:
        """All that the materials must stand."""
        return self.operating_temperatures + self.design_temperatures

    @property
    def in_air(self) -> bool:
        """The outer face is neither buried nor held at a temperature."""
        return self.outside_temperature is None and self.depth is None


class LineError(ValueError):
    """This line cannot be answered as given. `field` names the column that would mend it."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
