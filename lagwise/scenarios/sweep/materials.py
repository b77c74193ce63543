"""Materials with a figure changed. The optimizer caches by identity, so each is made once and kept."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

from lagwise.materials.material import Material, side_by_side
from lagwise.materials.names import name_key
from lagwise.scenarios.sweep.axes import ALL_MATERIALS, Axis
from lagwise.study.measures import Units


def is_named(axis: Axis, name: str) -> bool:
    return axis.material == ALL_MATERIALS or name_key(axis.material) == name_key(name)


def figure_of(axis: Axis, material: Material) -> Any:
    return getattr(material, axis.field.name.replace(" ", "_"))


def changed(material: Material, changes: list[tuple[Axis, Any]], units: Units) -> Material:
    """As if the figures had been typed on the Materials sheet. Raises `OutOfRange`."""
    for axis, value in changes:
        own = figure_of(axis, material)
        if is_named(axis, material.name) and (own is not None or axis.mode == "set"):
            figure = axis.field.name.replace(" ", "_")
            material = _with(material, figure, axis.applied(value, own, units), axis.mode == "set")
    return material


@lru_cache(maxsize=4096)
def _with(material: Material, figure: str, value: Any, typed: bool) -> Material:
    builtin = material.limit_is_builtin and not (typed and figure == "max_temperature")
    return replace(material, limit_is_builtin=builtin, **{figure: value})


mixed = lru_cache(maxsize=256)(side_by_side)
