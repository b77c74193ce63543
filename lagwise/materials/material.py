"""What is known of one insulation, and of a pipe wall."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lagwise.thermal.conductivity import Conductivity

# The share of a built-in upper limit, in °C, that is kept in hand unless the line sets a margin.
DEFAULT_MARGIN = 0.05
# A ply may be this much over its size, as 2 in is over 50 mm.
_PLY_SLACK = 1.02


@dataclass(frozen=True, eq=False)
class Material:
    """An insulation or refractory, in SI units. Compared by identity, so that lines hash quickly."""

    name: str
    k: Conductivity
    min_temperature: float | None = None
    max_temperature: float | None = None
    limit_is_builtin: bool = False
    thicknesses: tuple[float, ...] = ()  # rising; none: any thickness
    inch_thicknesses: tuple[float, ...] = ()  # in metres too; the same as above where the user typed them
    price: float | None = None  # per m³, in the study's currency; None is unknown, never free
    labour: float = 0.0  # per m² of the layer's outer face, for each ply
    price_basis: Literal["fitted", "listed", "estimate", "quotes", "user"] = "user"  # quotes: fitted to the user's
    labour_is_typed: bool = False
    density: float | None = None
    specific_heat: float | None = None
    service: Literal["hot", "cold", "both"] = "both"
    use: Literal["lagging", "lining", "both"] = "both"
    combustible: bool = False
    offered: bool = True  # if not, it is used only where a line names it
    ply: float | None = None  # a thicker layer is laid in several plies; None: always in one
    closed_cell: bool | None = None  # None: not known
    product: str = ""
    standard: str = ""  # the product specification that it is made to
    source: str = ""  # where the figures were published
    read_from: str = ""  # where they were actually read
    note: str = ""
    parts: tuple[tuple[Material, float], ...] = ()  # of a side-by-side layer, each with its share

    def allowed_temperature(self, margin: float | None) -> float | None:
        """The upper limit less the margin in K; None as a margin means the default."""
        if self.parts:
            limits = [part.allowed_temperature(margin) for part, _ in self.parts]
            return min((limit for limit in limits if limit is not None), default=None)
        if self.max_temperature is None:
            return None
        if margin is None:
            margin = DEFAULT_MARGIN * abs(self.max_temperature) if self.limit_is_builtin else 0.0
        return self.max_temperature - margin

    @property
    def thickest_ply(self) -> float:
        return self.ply * _PLY_SLACK if self.ply else math.inf

    def plies(self, thickness: float) -> int:
        """How many times a layer of this nominal thickness pays for labour."""
        return max(math.ceil(thickness / self.thickest_ply), 1)

    @property
    def heat_capacity(self) -> float | None:
        """In J/(m³·K)."""
        if self.density is None or self.specific_heat is None:
            return None
        return self.density * self.specific_heat


def side_by_side(parts: Sequence[tuple[Material, float]]) -> Material:
    """One layer made of parts whose shares add up to 1."""

    def mean(figure: str) -> float | None:
        values = [getattr(part, figure) for part, _ in parts]
        return None if None in values else sum(v * share for v, (_, share) in zip(values, parts, strict=True))

    def known(figure: str) -> list[float]:
        return [value for part, _ in parts if (value := getattr(part, figure)) is not None]

    main = max(parts, key=lambda part: part[1])[0]
    cells = {part.closed_cell for part, _ in parts}
    density, capacity = mean("density"), mean("heat_capacity")
    return Material(
        name=" + ".join(f"{part.name} {100 * share:g} %" for part, share in parts),
        k=Conductivity.side_by_side((part.k, share) for part, share in parts),
        min_temperature=max(known("min_temperature"), default=None),
        max_temperature=min(known("max_temperature"), default=None),
        thicknesses=main.thicknesses,
        inch_thicknesses=main.inch_thicknesses,
        price=mean("price"),
        labour=mean("labour") or 0.0,
        price_basis="user" if all(part.price_basis == "user" for part, _ in parts) else "estimate",
        density=density,
        specific_heat=capacity / density if capacity and density else None,
        combustible=any(part.combustible for part, _ in parts),
        ply=main.ply,
        closed_cell=False if False in cells else None if None in cells else True,
        parts=tuple(parts),
    )


@dataclass(frozen=True)
class Wall:
    """The wall of the pipe or vessel itself. It lies inside the bare outer diameter."""

    material: str  # "carbon steel" and so on
    thickness: float
    k: Conductivity
    density: float
    specific_heat: float
    assumed: bool  # neither `wall material` nor `wall k` was given
