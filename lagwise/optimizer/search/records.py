"""The records of the compiled search. `relaxation.py` explains κ, α, λ and the resistance R."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lagwise.thermal.conduction import Curves
from lagwise.thermal.records import Flags, Floats, Integers, Records, floats

# The bounds round radii into BINS, try STEPS surface temperatures, and give κ at KNOTS temperatures.
BINS, STEPS, KNOTS = 100, 48, 8
# Columns of `Bounds.cost_to_go`: λ = 0, then rising λ, and last −R alone.
COLUMNS = 12
# Wider than every tolerance of `assess`, so that rounding never cuts off a winner.
SAFETY = 1 + 1e-6
# What sets a `FlowCap`: the score and the caps on heat loss, a limit on the surface, or a given layer's own limit.
BY_SCORE, BY_SURFACE, BY_LAYER = range(3)
# What a search keeps: all that no other beats in every respect, the best, the best two, the first that it meets,
# or every one.
PARETO, BEST, BEST_TWO, ANY, EVERY = range(5)


@dataclass(slots=True)
class Goal:
    """What to minimize, as weights on a build-up's figures, and how the search stands."""

    cost: float  # on the installed cost
    loss: float  # on each W lost
    gain: float  # on each W gained
    stored: float  # on each J stored
    thickness: float  # on each metre chosen
    threshold: float  # only scores up to this count; it falls as the search finds better ones
    keep: int  # PARETO, BEST, BEST_TWO, ANY or EVERY
    max_work: float  # in steady states solved; the search is cut short there
    bound_work: float = 0.0  # done on bounds so far, in the same unit
    count: int = 0  # of the entries kept
    cut: bool = False


@dataclass(slots=True)
class Pattern:
    """A sequence of positions, each of which holds a range of options."""

    stripping: float  # the cost of taking off fitted insulation that it does not keep
    loss_without_new_layers: float  # W
    start: int  # its first row of `Space.positions`
    length: int


@dataclass(slots=True)
class Entry:
    """A build-up that the search has kept."""

    score: float
    installed: float
    heat_loss: float
    stored: float
    length: int
    signature: int  # the same for build-ups that differ only in how one material is cut into layers


@dataclass(slots=True)
class BoundInputs:
    """What the bounds know of the line. Their flows are for a metre, a m² or a sphere of `shape`."""

    shape: int  # flat for a tank: that resists more than its shell, and as much as its roof
    extent: float  # turns such a flow into the line's W
    bare_loss: float  # W that bare fittings add
    heated: bool  # a layer releases heat
    fixed_loss: float  # W that any build-up loses, where a heat input is all that heats the line; else 0
    # A share x of the excess over ambient keeps at least x^power / step_down of the flow.
    power: float
    step_down: float
    max_inlet_loss: float  # W at the inlet temperature, over which the line cannot last its hold time
    # The search fills in the rest.
    bin_width: float = 0.0  # m
    max_loss: float = 0.0  # W that the limits allow the present pattern
    flow_price: float = 0.0  # the least that a unit of flow adds to the score, in units of installed cost; 0: unknown
    least_alpha: float = 0.0
    most_kappa: float = 0.0
    code_asks: float = 0.0  # see `code_bound.py`: the Σ ln(r₂/r₁)/K to reach; 0 where there is none
    least_code_k: float = 0.0
    least_code_ratio: float = 0.0  # the least R for each unit of that sum
    lambdas: list[float] = floats(COLUMNS)


@dataclass(slots=True)
class FlowCap:
    """A condition in which a winning build-up's heat flow has an upper bound."""

    kind: int  # BY_SCORE, which only the first is; BY_SURFACE; or BY_LAYER
    condition: int
    sign: float  # +1 where the heat flows outward
    step_down: float  # the most by which a correlation lowers the surface's flow as the surface grows or warms
    scale: float  # turns a flow from that surface into one of the bounds' shape
    temperature: float = 0.0  # the limit, of the surface or of the layer
    # BY_LAYER only. The search fills in all but the first for each pattern.
    rank: int = 0  # it is for the given layer of this number, counted among those outside the first layer
    position: int = -1  # that layer's; −1 where the pattern has none, or its limit is beyond the process
    flow: float = 0.0
    resistance: float = 0.0  # the least R of that layer itself


@dataclass(slots=True)
class Level:
    """One position of the pattern that is being searched."""

    # Sums over this position and those after it:
    thinnest: float  # m, of the chosen layers
    thickest: float  # m, of all layers
    given: float  # m, of the given layers
    contact: float  # the most R of contacts
    cheapest: float
    new: bool  # any of them is new, so the line needs a jacket
    # Of the layers before it:
    cost: float
    thickness: float  # m chosen
    max_flow: float  # at which a build-up that starts so can still win
    needed: float  # the R that the rest must then have
    fall: float  # the least by which φ must fall across the rest
    cursor: int  # the next option to try here
    heat_terms: list[float] = floats(COLUMNS)  # for each λ, the least of λ·R + the cost of heat: see `set_heat_terms`


class Bounds(NamedTuple):
    inputs: BoundInputs
    caps: Records[FlowCap]  # none: only costs bound the search
    levels: Records[Level]
    kappa: Curves
    alpha: Floats  # for each option; 0 where it is not on offer
    cost_to_go: Floats  # [position, bin, column]
    surface_flows: Floats  # [bin, step]: of the first cap's surface, NaN until needed
    capped_flows: Floats  # [cap, bin]: of a surface that is at its limit, NaN until needed


class BoundArrays(NamedTuple):
    """`Bounds` as Python hands them over, with `inputs` in an array of one."""

    inputs: Records[BoundInputs]
    caps: Records[FlowCap]
    levels: Records[Level]
    kappa: Curves
    alpha: Floats
    cost_to_go: Floats
    surface_flows: Floats
    capped_flows: Floats


class Space(NamedTuple):
    """The build-ups to search."""

    patterns: Records[Pattern]
    positions: Integers  # a row for each: its first option, and the one after its last
    offered: Flags  # for each option


class Kept(NamedTuple):
    """What the search finds. The last row of `entries` and `paths` is scratch."""

    goals: Records[Goal]  # one
    entries: Records[Entry]
    paths: Integers  # for each entry, the option at each position
