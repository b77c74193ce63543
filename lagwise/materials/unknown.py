"""What stands in for insulation that was measured, but whose material nobody knows."""

from __future__ import annotations

from functools import cache

from lagwise.materials.insulation import builtin_materials
from lagwise.materials.material import Material
from lagwise.thermal.conductivity import Conductivity

UNKNOWN = "unknown insulation"
_SOURCE = "the survey"
# Model estimates, which carry the curve of stone wool on down to cryogenic lines.
_COLD_POINTS = ((-180.0, 0.013), (-50.0, 0.026))


@cache
def unknown_insulation() -> Material:
    """The measurement sets its k. This curve only carries that from the day's weather to the usual one."""
    wool = next(material for material in builtin_materials(edition=1) if material.name == "stone wool")
    return Material(
        UNKNOWN,
        Conductivity(points=(*_COLD_POINTS, *wool.k.points)),
        offered=False,
        source=_SOURCE,
        note="This k is that of typical new mineral wool. The survey's k factor scales it",
    )


def is_unknown(material: Material | None) -> bool:
    """A material of the user's own may have the same name."""
    return material is not None and (material.name, material.source) == (UNKNOWN, _SOURCE)
