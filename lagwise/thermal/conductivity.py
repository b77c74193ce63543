"""Thermal conductivity against temperature, as a curve that is linear between points."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

ABSOLUTE_ZERO = -273.15
_TOP = 4000.0
# Chords this short follow a polynomial of any real material within about 1e-5.
_POLYNOMIAL_STEP = 2.0
# Keeps θ invertible where a polynomial falls to zero. Such a span is refused: see `lowest`.
_FLOOR = 1e-9


@dataclass(frozen=True)
class Conductivity:
    """k in W/(m·K) against T in °C: either `points` (T rising) or `polynomial` (constant term first).

    Below the first point k is held. Above the last, the last slope goes on if it rises, else k is held.

    >>> Conductivity(points=((50, 0.04), (150, 0.06))).at(100)
    0.05
    """

    points: tuple[tuple[float, float], ...] = ()
    polynomial: tuple[float, ...] = ()

    @classmethod
    def constant(cls, k: float) -> Conductivity:
        return cls(polynomial=(k,))

    @classmethod
    def side_by_side(cls, parts: Iterable[tuple[Conductivity, float]]) -> Conductivity:
        """k = Σ share·k, for parts that have both face temperatures in common."""
        parts = list(parts)
        knots = np.unique(np.concatenate([curve.knots[0] for curve, _ in parts]))
        k = np.sum([share * np.interp(knots, *curve.knots) for curve, share in parts], axis=0)
        return cls(points=tuple(zip(knots.tolist(), k.tolist(), strict=True)))

    def scaled(self, factor: float) -> Conductivity:
        return Conductivity(tuple((t, k * factor) for t, k in self.points), tuple(c * factor for c in self.polynomial))

    def at(self, temperature: float) -> float:
        return float(np.interp(temperature, *self.knots))

    def lowest(self, start: float, end: float) -> float:
        """The least k between two temperatures; 0 where a polynomial is not positive there."""
        low, high = sorted((start, end))
        knots, k = self.knots
        least = min(self.at(low), self.at(high), k[(knots > low) & (knots < high)].min(initial=np.inf))
        return 0.0 if least <= _FLOOR * 1.001 else float(least)

    @property
    def data_range(self) -> tuple[float, float] | None:
        """The span of the measured points; None for a formula or a single value."""
        return (self.points[0][0], self.points[-1][0]) if len(self.points) > 1 else None

    @cached_property
    def knots(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """T and k from absolute zero to above any furnace, with the extrapolation rules applied."""
        if self.polynomial:
            curved = len(self.polynomial) > 2
            t = np.arange(-274, _TOP + 1, _POLYNOMIAL_STEP) if curved else np.array([-274, _TOP])
            if len(self.polynomial) == 2 and self.polynomial[1]:
                zero = -self.polynomial[0] / self.polynomial[1]
                t = np.unique(np.append(t, np.clip(zero, -274, _TOP)))
            return t, np.maximum(np.polynomial.polynomial.polyval(t, self.polynomial), _FLOOR)
        t, k = np.array(self.points, dtype=float).T
        if t[-1] < _TOP:
            slope = max((k[-1] - k[-2]) / (t[-1] - t[-2]), 0.0) if len(t) > 1 else 0.0
            t, k = np.append(t, _TOP), np.append(k, k[-1] + slope * (_TOP - t[-1]))
        if t[0] > -274:
            t, k = np.insert(t, 0, -274), np.insert(k, 0, k[0])
        return t, k

    @cached_property
    def table(self) -> NDArray[np.float64]:
        """A row for each knot: T, k, the slope above it, and θ = ∫k dT up to it."""
        t, k = self.knots
        slope = np.append(np.diff(k) / np.diff(t), 0.0)
        theta = np.concatenate([[0.0], np.cumsum(np.diff(t) * (k[1:] + k[:-1]) / 2)])
        return np.column_stack([t, k, slope, theta])
