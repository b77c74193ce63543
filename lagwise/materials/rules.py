"""A rule of practice: a row of a firm's insulation specification, or a built-in row of the same kind."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, get_args

from lagwise.materials.material import Material
from lagwise.materials.names import name_key

# What a rule can ask for, by the names of its columns. `allowed` stands for `allowed = no`.
Demand = Literal[
    "allowed", "if needed", "first layer", "not backed by", "layered above", "max layer", "max total", "min thickness"
]
# These stand for every material of their kind, wherever a rule names materials.
CLASSES = ("combustible", "porous")
# Unit conversions must not move a value that lies on the end of a range.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Rule:
    """In SI units. Compared by identity, so that lines hash quickly. An empty condition always holds."""

    materials: tuple[str, ...] = ()  # catalog names, and CLASSES
    shapes: tuple[str, ...] = ()
    orientations: tuple[str, ...] = ()
    fluids: tuple[str, ...] = ()
    purposes: tuple[str, ...] = ()
    tracings: tuple[str, ...] = ()
    buried: bool | None = None
    from_temperature: float | None = None  # each range is above its first end, and at or under its second
    to_temperature: float | None = None
    from_diameter: float | None = None
    to_diameter: float | None = None

    allowed: Literal["yes", "no", "if needed"] = "yes"
    first_layer: bool = True  # it may lie on the process side
    not_backed_by: tuple[str, ...] = ()  # like `materials`
    layered_above: float | None = None
    max_layer: float | None = None
    max_total: float | None = None  # of all the layers that the rule covers, together
    min_thickness: float | None = None

    reason: str = ""
    source: str = ""
    builtin: bool = False
    place: str = ""  # of a user's rule, such as "Rules row 4"

    def applies(
        self,
        shape: str,
        orientation: str,
        fluid: str,
        purpose: str,
        tracing: str,
        buried: bool,
        temperatures: Collection[float],
        diameter: float | None,
    ) -> bool:
        """Whether the conditions on the line hold, at any of its operating temperatures."""
        return (
            (not self.shapes or shape in self.shapes)
            and (not self.orientations or orientation in self.orientations)
            and (not self.tracings or tracing in self.tracings)
            and self.buried in (None, buried)
            and (not self.purposes or purpose.casefold() in map(str.casefold, self.purposes))
            and (not self.fluids or any(_has_words(fluid, words) for words in self.fluids))
            and _any_within(temperatures, self.from_temperature, self.to_temperature)
            and _any_within(() if diameter is None else (diameter,), self.from_diameter, self.to_diameter)
        )

    def covers(self, material: Material) -> bool:
        return not self.materials or is_among(material, self.materials)

    @cached_property
    def demands(self) -> tuple[Demand, ...]:
        made = (
            self.allowed == "no",
            self.allowed == "if needed",
            not self.first_layer,
            bool(self.not_backed_by),
            *(size is not None for size in (self.layered_above, self.max_layer, self.max_total, self.min_thickness)),
        )
        return tuple(demand for demand, is_made in zip(get_args(Demand), made, strict=True) if is_made)


@lru_cache(maxsize=8192)
def is_among(material: Material, names: tuple[str, ...]) -> bool:
    """A layer of parts side by side counts if any part does."""
    if material.parts:
        return any(is_among(part, names) for part, _ in material.parts)
    classes = {"combustible": material.combustible, "porous": material.closed_cell is False}
    return any(classes[name] if name in classes else name_key(name) == name_key(material.name) for name in names)


@lru_cache(maxsize=64)
def _temperature_edges(rules: tuple[Rule, ...]) -> list[float]:
    edges = {edge for rule in rules for edge in (rule.from_temperature, rule.to_temperature) if edge is not None}
    return [*sorted(edges), math.inf]


def band_tops(rules: tuple[Rule, ...], temperatures: Iterable[float]) -> frozenset[float]:
    """For each temperature, the highest one that these rules do not tell from it."""
    edges = _temperature_edges(rules)
    return frozenset(edges[bisect_left(edges, temperature - _ROUNDING)] for temperature in temperatures)


def _any_within(values: Collection[float], above: float | None, up_to: float | None) -> bool:
    if above is None and up_to is None:
        return True
    return any(
        (above is None or value > above + _ROUNDING) and (up_to is None or value <= up_to + _ROUNDING)
        for value in values
    )


@lru_cache(maxsize=4096)
def _has_words(text: str, words: str) -> bool:
    """
    >>> _has_words("Hot-Oil return", "hot oil"), _has_words("deoxygenated water", "oxygen")
    (True, False)
    """
    own, wanted = (" ".join(re.findall(r"[^\W_]+", one.casefold())) for one in (text, words))
    return f" {wanted} " in f" {own} "
