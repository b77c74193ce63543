"""What the optimizer finds for one line, in SI units, with heat flow positive outward.

Rows share these, so none is ever changed. Those that every line has are not frozen only because that makes them several
times slower to make and to pickle.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagwise.materials.material import Material
from lagwise.materials.rules import Demand, Rule
from lagwise.optimizer.line import LayerSpec

Status = Literal["optimal", "feasible", "ok", "fails", "infeasible", "unsolved", "invalid", "skipped"]


class Clause(NamedTuple):
    """One demand of one rule. A rule may make several, and each can decide a design or give way by itself."""

    rule: Rule
    demand: Demand

    @property
    def size(self) -> float:
        """The thickness that it names; 0 if it names none."""
        rule = self.rule
        sizes = {
            "layered above": rule.layered_above,
            "max layer": rule.max_layer,
            "max total": rule.max_total,
            "min thickness": rule.min_thickness,
        }
        return sizes.get(self.demand) or 0.0


@dataclass(frozen=True, slots=True)
class Objection:
    """A reason why a line may not have some layers."""

    limit: int  # its bit in the table of limits
    binding: bool  # if not, the layers stand, with a warning
    layer: int | None = None  # None: the build-up as a whole
    clause: Clause | None = None  # where a rule objects


@dataclass(slots=True)
class LayerResult:
    spec: LayerSpec  # complete: rating these specs again gives the same figures
    material: Material
    thickness: float  # as fitted; under ASTM C585 `spec.thickness` is the nominal size
    chosen: bool  # by the optimizer, not given
    k: float  # mean across the layer, with its k factors
    inner_temperature: float
    outer_temperature: float
    inner_radius: float  # on a wall, the distance from the bare face
    outer_radius: float
    max_temperature: float | None  # with the margin taken off
    volume: float  # on the whole line, insulated fittings included
    outer_area: float  # likewise
    cost: float | None  # without the jacket; 0 if existing
    quoted: bool  # the cost is from the Prices sheet


@dataclass(slots=True)
class Resistance:
    """One step from the process to the air, for a metre of pipe or tank shell, a m² of wall, or a sphere."""

    kind: Literal["inside film", "wall", "contact", "layer", "surface", "soil"]
    name: str
    value: float  # m·K/W, m²·K/W or K/W
    inner_temperature: float
    outer_temperature: float


@dataclass(slots=True)
class LimitCheck:
    name: str  # in the table of limits
    limit: float
    value: float  # the worst over the weathers and design temperatures that apply; may be infinite
    met: bool
    upper: bool  # the value must stay at or under the limit; else at or over it
    measure: str  # the kind of quantity, a key of `study.measures.MEASURES`
    layer: int | None = None  # for a material's limit


@dataclass(frozen=True, slots=True)
class FittingLoss:
    kind: str
    count: float
    insulated: bool
    heat_loss: float  # of them all, as they are
    saving: float  # W that insulating bare ones like the pipe would save


@dataclass(frozen=True, slots=True)
class Roof:
    """A tank's roof. The rating's own temperatures and resistances are the shell's."""

    area: float
    heat_loss: float
    temperatures: tuple[float, ...]  # each layer's inner face, then the surface


@dataclass(slots=True)
class Rating:
    """One build-up on one line. A figure that does not apply is None. Money is for the whole line."""

    layers: tuple[LayerResult, ...]
    resistances: tuple[Resistance, ...]
    limits: tuple[LimitCheck, ...]
    objections: tuple[Objection, ...]
    heat_loss: float  # the whole line, with fittings, allowance and the cooling along it
    heat_loss_per_metre: float | None  # straight pipe at the inlet, with the allowance
    heat_flux: float  # at the outer surface, with the allowance
    section_flow: float  # outward through `resistances`, without the allowance
    baseline_heat_loss: float | None
    surface_temperature: float
    touch_temperature: float | None
    dew_point: float | None
    frost_point: float | None  # in air below freezing, where it takes the dew point's place in the check
    h_convection: float | None  # both None unless h is computed
    h_radiation: float | None
    overall_u: float | None  # W/(m²·K) on the outer surface
    outer_area: float
    critical_radius: float | None
    break_even_radius: float | None
    installed_cost: float | None
    jacket_cost: float  # part of the installed cost, as is the next
    stripping_cost: float
    annual_energy: float  # kWh bought
    annual_energy_cost: float
    annual_saving: float | None  # first year's energy and CO₂ cost, against the baseline
    lifecycle_cost: float | None
    payback: float | None  # years
    co2: float  # t/year
    baseline_co2: float | None
    cop: float | None  # as used, on a cold line
    retrofit: Literal["keep", "add", "replace"] | None
    outlet_temperature: float | None
    condensate: float | None  # kg/s
    cooldown_time: float | None  # None also where it never gets there
    freeze_time: float | None
    trace_power: float | None  # W/m
    stored_heat: float | None
    fittings: tuple[FittingLoss, ...]
    fittings_break: tuple[str, ...]  # the limits on the surface that bare fittings do not meet
    roof: Roof | None
    # For each of its insulating materials, the thickness of that alone which meets the line's energy code.
    code_thicknesses: tuple[tuple[str, float], ...] = ()

    @property
    def met(self) -> bool:
        return all(limit.met for limit in self.limits) and not any(one.binding for one in self.objections)

    @property
    def specs(self) -> tuple[LayerSpec, ...]:
        return tuple(layer.spec for layer in self.layers)


@dataclass(frozen=True, eq=False, slots=True)
class ThicknessCurve:
    """The build-up rated again and again, with one layer's thickness varied from near zero upward."""

    layer: int
    thickness: NDArray[np.float64]  # of that layer; includes the design's own
    outer_radius: NDArray[np.float64]
    heat_loss: NDArray[np.float64]
    installed_cost: NDArray[np.float64] | None
    lifecycle_cost: NDArray[np.float64] | None
    broken: NDArray[np.int64]  # masks of limits


@dataclass(slots=True)
class Alternative:
    """Another build-up, in brief."""

    layers: tuple[LayerSpec, ...]
    heat_loss: float
    installed_cost: float | None
    lifecycle_cost: float | None
    broken: tuple[str, ...] = ()
    thickness: float | None = None  # of the chosen layers as fitted, where that is the objective
    clauses: tuple[Clause, ...] = ()  # the rules that it breaks


@dataclass(slots=True)
class Outcome:
    status: Status
    rating: Rating | None = None  # None where nothing meets the limits
    runner_up: Alternative | None = None  # the next best that is not just the same layers cut otherwise
    ruled_out: Alternative | None = None  # better still, but it breaks the limits that decided the line
    with_dark_jacket: Alternative | None = None  # the best with a high-emissivity jacket, where that is better
    conflict: tuple[str, ...] = ()  # limits that cannot hold together; after `k = ?`, those that set k
    conflict_clauses: tuple[Clause, ...] = ()  # the rules in that conflict
    lifted: tuple[Clause, ...] = ()  # rules that had to give way, for the line to have a design at all
    nearest: tuple[LimitCheck, ...] = ()  # each a limit, and the nearest value that the others allow
    proved: bool = True  # the search covered every candidate
    detailed: bool = False  # `runner_up` and `ruled_out` were looked for; or `conflict` was narrowed to the end
