"""What is found about a design's alternatives: frozen, in SI units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lagwise.materials.material import Material
from lagwise.optimizer.line import LayerSpec
from lagwise.optimizer.outcome import Alternative, Clause


@dataclass(frozen=True, slots=True)
class InMaterial:
    """The best design whose chosen layers are all of one material."""

    material: Material
    design: Alternative
    fitted: tuple[float, ...]  # each layer's thickness, which under ASTM C585 is not the nominal one
    excess: float  # over the line's own design, in the measure of its objective
    proved: bool


@dataclass(frozen=True, slots=True)
class Unfit:
    """A material that cannot do the line alone, with the limits and rules that it cannot meet together."""

    material: Material
    limits: int = 0  # a mask
    clauses: tuple[Clause, ...] = ()
    proved: bool = True


class AtThickness(NamedTuple):
    """The design with its outermost chosen layer at another stock thickness."""

    thickness: float  # nominal
    heat_loss: float
    surface_temperature: float
    installed_cost: float | None
    lifecycle_cost: float | None
    broken: int  # a mask of limits


@dataclass(frozen=True, slots=True)
class PriceLimit:
    """The price for each m³ of one of the design's materials, above which other materials make the best design."""

    material: Material
    price: float
    then: tuple[LayerSpec, ...] | None  # the best design just above; None: still no other, as far as was tried


@dataclass(frozen=True, slots=True)
class Alternatives:
    designs: tuple[InMaterial, ...]  # the best first
    unfit: tuple[Unfit, ...]
    varied: int | None  # the layer of `thicknesses`
    thicknesses: tuple[AtThickness, ...]
    price_limits: tuple[PriceLimit, ...]
