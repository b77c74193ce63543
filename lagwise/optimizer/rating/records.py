"""The records that Python hands to the compiled code which rates a build-up. Units are SI, with temperatures in °C."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lagwise.materials.steam import SUPERHEAT_POINTS
from lagwise.optimizer.limits import LIMITS
from lagwise.thermal.conduction import Curves
from lagwise.thermal.jit import inlined
from lagwise.thermal.records import Records, floats
from lagwise.thermal.steady import Step
from lagwise.thermal.surface import Case

# What a heat-loss cap is on.
WHOLE, PER_METRE, PER_AREA, SHARE = range(4)
# Rounding that a limit forgives, and within which two scores tie.
TOLERANCE = 1e-9
FACE_TOLERANCE = 1e-7  # K
RADIUS_TOLERANCE = 1e-6  # the critical radius comes from finite differences


@inlined
def row_of(limit: int) -> int:
    """The place of a limit's bit in the table of limits, and so in `PackedLine.limits` and `Figures.limited`."""
    row = 0
    while limit > 1:
        limit >>= 1
        row += 1
    return row


@dataclass(slots=True)
class Condition(Case):
    """One part of the line, at one process temperature, in one weather."""

    extent: float = 0.0  # the metres or m² of that part
    surface_limit: int = 0  # the limit that its surface is held to: TOUCH, DEW or 0
    checks_materials: bool = False  # the materials' temperature limits must hold in it
    at_design_temperature: bool = False  # or at the other end of a range, in the weather for heat loss


@dataclass(slots=True)
class Layer(Step):
    """A step of the stack that holds an option."""

    option: int = 0
    cost: float = 0.0  # without the jacket
    hottest: float = 0.0  # its worst faces over all conditions
    coldest: float = 0.0
    bound_factor: float = 0.0  # `factor` and `gap` in the geometry of the search's bounds
    bound_gap: float = 0.0


@dataclass(slots=True)
class Option:
    """One material at one thickness, which a position in the stack may hold."""

    first: int  # its rows of `Curves`
    last: int
    kind: int  # the same for options that differ only in thickness
    thickness: float  # nominal
    k_factor: float
    contact: float  # m²·K/W at its inner face
    source: float  # W released there
    coldest: float  # the material's limits, with the margin taken off; infinite where it has none
    hottest: float
    price: float  # per m³
    labour: float  # per m² of its outer face, for each ply
    ply: float  # the thickest that one ply may be; infinite where a layer is always one
    quote: float  # per metre, installed on the bare pipe; NaN where the formula prices it
    capacity: float  # J/(m³·K)
    code_k: float  # as the line's energy code counts it; NaN where that asks for no thickness
    new: bool
    chosen: bool  # by the search, so it counts towards `max thickness`
    insulating: bool  # not a metal casing
    nests: bool  # an ASTM C585 size


@dataclass(slots=True)
class PackedLine:
    """What all build-ups on a line share."""

    shape: int  # see `thermal.geometry`; a tank's is that of its shell
    wall_steps: int  # 1 where the stack starts with the pipe's own wall, else 0
    parts: int  # 2 on a tank, else 1. The first conditions are these parts in the weather for heat loss.
    radius: float  # at which the layers start
    bare_radius: float  # of the bare outer face; less than `radius` under oversize insulation
    # Oversize layers start at the process temperature, so only the bare pipe has the wall and the inside film.
    bare_wall_steps: int  # 1 where such a wall is the stack's last step, else 0
    bare_film: float  # m²·K/W
    largest_radius: float  # where a buried pipe would reach the ground surface
    extent: float  # the metres or m² that the layers cover; of a tank, its shell's height
    roof_area: float
    bare_length: float  # of pipe that loses as much as the bare fittings
    contact: float  # m²·K/W under the first layer
    emissivity: float
    bare_emissivity: float
    allowance: float  # multiplies each heat flow, for supports and joints
    fixing: float  # the cost of each new layer, whatever its size
    jacket: float  # price per m²
    stores: bool  # the heat stored in the layers has a cost
    heat_rate: float  # W/K: mass flow × specific heat
    latent: float  # W that the flow gives up by condensing
    heat_capacity: float  # J/K of a standing line's contents and wall
    hold_temperature: float  # NaN where there is none
    code_k: float  # for which the energy code gives its thickness; NaN where it gives none
    active: int  # the mask of the limits in force
    cap_kind: int  # WHOLE, PER_METRE, PER_AREA or SHARE
    fitted_loss: float = 0.0  # W that a cap in % is of, on a retrofit; else 0
    # A flow of superheated steam on its way down to saturation; all 0 where there is none.
    steam_temperatures: list[float] = floats(SUPERHEAT_POINTS)
    steam_given_up: list[float] = floats(SUPERHEAT_POINTS)  # W by then
    least_steam_rate: float = 0.0  # W/K: mass flow × the least specific heat on the way
    limits: list[float] = floats(len(LIMITS))  # each limit's bound, by `row_of`; infinite where there is none
    nested: list[float] = floats(9)  # outer radii of C585 sizes 1 to 5 in on the bare pipe; 0 where not listed


@dataclass(slots=True)
class Figures:
    """What `assess` finds for one build-up."""

    heat_loss: float  # W outward, of the whole line
    flow: float  # W through a metre or m² of the first part, at the inlet
    surface: float  # its surface temperature, in the weather for heat loss
    radius: float  # outer
    thickness: float  # of the chosen layers, as fitted
    installed: float  # cost
    jacket: float  # the jacket's part of that
    stored: float  # J in the layers
    touch: float  # the hottest surface in the weather for touch
    critical: float  # radius; NaN where there is none
    outlet: float  # temperature of the flow
    condensing: float  # W that steam gives up by condensing
    hold_time: float  # s for a standing line to reach its hold temperature
    broken: int  # a mask of limits, or IMPOSSIBLE
    solves: int  # how many steady states it has taken so far, as a measure of work
    limited: list[float] = floats(len(LIMITS))  # the figure that each limit bounds, by `row_of`


class Model(NamedTuple):
    """All that compiled code needs to rate a build-up. It works in `stack` and `figures`."""

    line: PackedLine
    conditions: Records[Condition]
    curves: Curves
    options: Records[Option]
    stack: Records[Layer]
    figures: Figures


class ModelArrays(NamedTuple):
    """A `Model` as Python hands it over: `lines` holds one record, and `rows` one for each build-up to rate."""

    lines: Records[PackedLine]
    conditions: Records[Condition]
    curves: Curves
    options: Records[Option]
    stack: Records[Layer]
    rows: Records[Figures]
