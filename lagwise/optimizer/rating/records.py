"""The records that Python hands to the compiled code."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from lagwise.thermal.steady import STEP
from lagwise.thermal.surface import CASE

# Masks of limits, in the order of `outcome.LIMITS`.
HEAT_LOSS, TOUCH, DEW, TOO_HOT, TOO_COLD, CRITICAL, CHANGE, HOLD, THICKNESS = (1 << bit for bit in range(9))
# Not a limit: the layers reach the ground surface, or nothing at all resists the flow.
IMPOSSIBLE = 1 << 9
# What a heat-loss cap is on.
WHOLE, PER_METRE, PER_AREA, SHARE = range(4)
# Rounding that a limit forgives, and within which two scores tie.
TOLERANCE = 1e-9
FACE_TOLERANCE = 1e-7  # K
RADIUS_TOLERANCE = 1e-6  # the critical radius comes from finite differences


def _record(floats: str = "", integers: str = "", base: Any = (), **arrays: int) -> np.dtype[Any]:
    return np.dtype(
        [*base]
        + [(name, "f8") for name in floats.split()]
        + [(name, "i8") for name in integers.split()]
        + [(name, "f8", (size,)) for name, size in arrays.items()]
    )


def new(dtype: np.dtype[Any], **values: Any) -> tuple[Any, ...]:
    """One record's values in its type's order; those not given are zero."""
    return tuple([values.get(name, 0) for name in dtype.names or ()])


def as_dict(record: Any) -> dict[str, Any]:
    return dict(zip(record.dtype.names, record.item(), strict=True))


# A case that the line must stand. `role` is TOUCH, DEW or 0; `extent` is the length or area it covers.
# `watched` ones count for the materials' limits, and `extreme` ones are at a design temperature.
CONDITION = _record("extent", "role watched extreme", base=CASE.descr)

# A step of the stack, with its worst faces over all conditions, and its figures in the bound's geometry.
LAYER = _record("hottest coldest cost bound_factor bound_gap", "option", base=STEP.descr)

# One material at one thickness. `quote` is NaN where the formula prices it; `nests`: an ASTM C585 size.
OPTION = _record(
    "thickness k_factor contact source coldest hottest price labour quote capacity",
    "first last material new chosen insulating nests",
)

# The line. `active` is the mask of limits in force. `base` is 1 where the stack starts with a wall.
# `fitted_loss`: on a retrofit, what a cap in % is of; else 0.
# The first `parts` conditions are the weather for heat loss: two on a tank, else one.
JOB = _record(
    "radius largest_radius contact emissivity bare_emissivity extent roof_area bare_length allowance"
    " fixing jacket cap fitted_loss max_surface min_surface max_change hold_temperature hold_time max_thickness"
    " heat_rate latent heat_capacity",
    "shape base parts active cap_kind stores",
    nested=9,  # outer radii of C585 sizes 1 to 5 in on the bare pipe; 0 where the size is not listed
)

# What `assess` found. `flow` and `surface` are the first condition's; `condensing` is in W.
FIGURES = _record(
    "heat_loss flow surface radius thickness installed jacket stored capped touch wettest critical"
    " outlet condensing hold_time",
    "broken",
)

# A sequence of positions, each a range of options: rows `start` onward of the positions array.
# `stripping` is a cost that comes with it; `reference` is the size of the flow without its new layers.
PATTERN = _record("stripping reference", "start length")

# Least is best: the weights of installed cost, W lost, W gained, J stored and metres chosen.
# Only scores up to `threshold` count. `keep` is 1 or 2 for the best, or 0 for the whole front.
GOAL = _record("cost loss gain stored thickness threshold", "keep allowance rated count cut")

FOUND = _record("score installed heat_loss stored", "pattern length signature")


class Model(NamedTuple):
    job: Any
    conditions: Any
    curves: Any
    options: Any
    stack: Any
    figures: Any
