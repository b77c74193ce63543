"""Areas, volumes and shape factors, for a m² of wall, a metre of cylinder or a whole sphere."""

from __future__ import annotations

import math

from lagwise.thermal.jit import inlined

FLAT, CYLINDER, SPHERE = 0, 1, 2


@inlined
def area(shape: int, radius: float) -> float:
    if shape == FLAT:
        return 1.0
    return 2 * math.pi * radius if shape == CYLINDER else 4 * math.pi * radius * radius


@inlined
def volume(shape: int, inner: float, outer: float) -> float:
    if shape == FLAT:
        return outer - inner
    if shape == CYLINDER:
        return math.pi * (outer * outer - inner * inner)
    return 4 / 3 * math.pi * (outer**3 - inner**3)


@inlined
def shape_factor(shape: int, inner: float, outer: float) -> float:
    """S in θ(T_inner) − θ(T_outer) = Q·S. With a constant k, the layer's resistance is S/k.

    The textbooks' conduction shape factor is 1/S. This way round, those of layers in series add up.
    """
    if shape == FLAT:
        return outer - inner
    if shape == CYLINDER:
        return math.log(outer / inner) / (2 * math.pi)
    return (1 / inner - 1 / outer) / (4 * math.pi)


@inlined
def radius_for(shape: int, inner: float, factor: float) -> float:
    """The outer radius that gives this shape factor; infinite where no sphere has one so large."""
    if shape == FLAT:
        return inner + factor
    if shape == CYLINDER:
        return inner * math.exp(2 * math.pi * factor)
    return 1 / max(1 / inner - 4 * math.pi * factor, 0.0)
