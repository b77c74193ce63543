"""Conduction through one layer with k(T), by the Kirchhoff transform θ = ∫k dT.

`Curves` is several `Conductivity.table`s, one under another; rows `first` to `last` are one material's.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from lagwise.thermal.jit import inlined
from lagwise.thermal.records import Floats

# Its columns: °C, W/(m·K), the slope of k above that temperature, and θ in W/m.
Curves: TypeAlias = Floats
T, K, SLOPE, THETA = 0, 1, 2, 3


@inlined
def _row(curves: Curves, first: int, last: int, column: int, value: float) -> int:
    """The last row whose `column` is at or under the value; the first if there is none."""
    count = last - first + 1
    while count > 1:
        half = count >> 1
        first += half * (curves[first + half, column] <= value)
        count -= half
    return first


@inlined
def potential(curves: Curves, first: int, last: int, temperature: float) -> tuple[float, float]:
    """The Kirchhoff potential θ, and k, at a temperature."""
    row = _row(curves, first, last, T, temperature)
    above = temperature - curves[row, T]
    k = curves[row, K] + curves[row, SLOPE] * max(above, 0.0)
    return curves[row, THETA] + above * (curves[row, K] + k) / 2, k


@inlined
def temperature_at(curves: Curves, first: int, last: int, theta: float) -> tuple[float, float]:
    """T and k at a value of θ. With k linear in T, k² is linear in θ."""
    row = _row(curves, first, last, THETA, theta)
    above, start = theta - curves[row, THETA], curves[row, K]
    k = math.sqrt(max(start * start + 2 * curves[row, SLOPE] * max(above, 0.0), 1e-18))
    return curves[row, T] + 2 * above / (start + k), k


@inlined
def across(curves: Curves, first: int, last: int, temperature: float, drop: float) -> float:
    """The temperature on the far side of a layer, where `drop` is the fall in θ: flow × shape factor."""
    return temperature_at(curves, first, last, potential(curves, first, last, temperature)[0] - drop)[0]
