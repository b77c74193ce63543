"""A line's shape, size and wall."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials import pipes
from lagwise.materials.material import Wall
from lagwise.thermal.conductivity import Conductivity

_WALL_FIELDS = ("wall material", "wall k")
_OUTSIDE = ("size", "outer diameter")


def geometry(draft: Draft) -> dict[str, Any]:
    """The fields of Line that say what the thing is."""
    values, given = draft.values, draft.given
    shape = values["shape"]
    if shape != "pipe":
        draft.reject_inapplicable(("size", "schedule"), f"on a {shape}")
        draft.reject_inapplicable(
            ("length",), f"on a {shape}", "Clear the cell. A wall takes an area, and a tank a height."
        )
    if shape != "wall":
        draft.reject_inapplicable(("area",), f"on a {shape}", "Clear the cell, or set shape to wall.")
    size, diameter = _diameter(draft, shape)
    orientation = _orientation(draft, shape)
    if shape == "sphere" or orientation == "horizontal":
        draft.reject_inapplicable(("height",), "on a sphere or a horizontal pipe")
    elif shape == "tank" and "height" not in given:
        height = draft.units.text("length", values["height"])
        draft.warn("height", f"A tank with no height is taken as {height} high. Give its height.")
    return {
        "shape": shape,
        "size": size,
        "outer_diameter": diameter,
        "wall": _wall(draft, size, diameter),
        "length": values["length"],
        "area": values["area"],
        "per_unit": shape in ("pipe", "wall") and "length" not in given and "area" not in given,
        "orientation": orientation,
        "height": values["height"],
    }


def _diameter(draft: Draft, shape: str) -> tuple[float | None, float | None]:
    if shape == "wall":
        draft.reject_inapplicable(("outer diameter", "inner diameter"), "on a wall")
        return None, None
    size, diameter = draft.values["size"], draft.values["outer diameter"]
    if "inner diameter" in draft.given and draft.rank("inner diameter") < min(map(draft.rank, _OUTSIDE)):
        draft.drop("size")
        return None, _around_the_bore(draft)
    if draft.prefers("outer diameter", "size"):
        if draft.rank("size") > draft.rank("outer diameter"):
            draft.drop("size")
            return (pipes.size_with_diameter(diameter) if shape == "pipe" else None), diameter
        if all(abs(diameter / usual - 1) > 0.02 for usual in _usual_diameters(size)):
            draft.warn("outer diameter", "The outer diameter is not that of the size. The outer diameter was used.")
        return size, diameter
    if size is not None:
        return size, _of_size(draft, size)
    if not draft.row.faults.keys() & {*_OUTSIDE, "inner diameter", "shape"}:
        wanted = "size or outer diameter" if shape == "pipe" else "outer diameter"
        draft.refuse("size" if shape == "pipe" else wanted, f"This {shape} has no {wanted}. Give it one.")
    return None, None


def _around_the_bore(draft: Draft) -> float | None:
    if (wall := draft.values["wall thickness"]) is not None:
        return float(draft.values["inner diameter"] + 2 * wall)
    if "wall thickness" not in draft.row.faults:
        draft.refuse("inner diameter", "An inner diameter needs a wall thickness. Give that, or the outer diameter.")
    return None


def _usual_diameters(size: float) -> tuple[float, ...]:
    """Of ASME pipe, of copper tube, and of EN pipe where that differs by more than rounding."""
    return pipes.outer_diameter(size), pipes.copper_tube_diameter(size), *([0.0761] if size == 2.5 else [])


def _is_copper_tube(draft: Draft, size: float) -> bool:
    """Copper in the sizes of steel pipe is rare, and shows itself by having a schedule."""
    is_copper = draft.values["wall material"] == "copper" and size in pipes.COPPER_TUBE_WALLS
    return is_copper and draft.rank("schedule") > draft.rank("wall material")


def _of_size(draft: Draft, size: float) -> float:
    if _is_copper_tube(draft, size):
        draft.say("note", "size", "Copper of a nominal size is tube to ASTM B88: 1/8 in larger than that size.")
        return pipes.copper_tube_diameter(size)
    if draft.values["wall material"] == "copper" and size in pipes.COPPER_TUBE_WALLS:
        draft.warn(
            "schedule", "Copper with a schedule has the diameter of steel pipe. If it is tube, clear the schedule."
        )
    return pipes.outer_diameter(size)


def _orientation(draft: Draft, shape: str) -> str:
    allowed = {"pipe": ("horizontal", "vertical"), "wall": ("vertical", "up", "down"), "tank": ("vertical",)}
    choices = allowed.get(shape, ("horizontal", "vertical"))
    if (orientation := draft.values["orientation"]) and orientation not in choices:
        draft.reject_inapplicable(("orientation",), f"as {orientation} on a {shape}", f"Use {' or '.join(choices)}.")
    if shape == "sphere":
        draft.note_unused(("orientation",), "to a sphere")
    return draft.values["orientation"] or choices[0]


def _wall(draft: Draft, size: float | None, diameter: float | None) -> Wall | None:
    values, given = draft.values, draft.given
    if draft.prefers("wall thickness", "schedule") or (size is None and "wall thickness" in given):
        thickness = values["wall thickness"]
    elif size is not None and "size" in given and _is_copper_tube(draft, size):
        thickness = pipes.COPPER_TUBE_WALLS[size] * pipes.INCH
    elif size is not None and ("size" in given or "schedule" in given):
        thickness = pipes.wall_thickness(size, values["schedule"] or "STD")
        if thickness is None:
            draft.warn("schedule", f"Schedule {values['schedule']} is not listed for this size, so STD was used.")
            thickness = pipes.wall_thickness(size, "STD")
    else:
        draft.note_unused(("schedule",), "where the outer diameter is not that of a pipe size")
        thickness = 0.0
    if not thickness:
        # The material has done its work if it told that a size is a tube's diameter.
        is_tube = "outer diameter" in draft.row.values and not draft.study.has_column(draft.row, "outer diameter")
        if not draft.errors and not draft.row.faults and (not is_tube or "wall k" in given):
            draft.note_unused(_WALL_FIELDS, "where there is no size or wall thickness")
        return None
    if diameter is not None and 2 * thickness >= diameter:
        draft.refuse("wall thickness", "The wall is as thick as the radius or more. Check both, and their units.")
    k = values["wall k"] if draft.prefers("wall k", "wall material") else None
    return _shared_wall(values["wall material"], thickness, k, given.keys().isdisjoint(_WALL_FIELDS))


@lru_cache(maxsize=4096)
def _shared_wall(material: str, thickness: float, k: Conductivity | float | None, assumed: bool) -> Wall:
    _, density, specific_heat = pipes.WALL_MATERIALS[material]
    curve = Conductivity.constant(k) if isinstance(k, int | float) else k or pipes.wall_conductivity(material)
    return Wall(material, thickness, curve, density, specific_heat, assumed)
