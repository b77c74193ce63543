"""How one figure is spread over the samples, and which inputs spread it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

_BINS = 24


@dataclass(frozen=True)
class Driver:
    name: str
    share: float  # its squared rank correlation, over the sum of them all
    correlation: float  # Spearman's


@dataclass(frozen=True, eq=False)
class Spread:
    p5: float
    p50: float
    p95: float
    mean: float
    samples: int
    edges: Any  # of a histogram; empty where the figure does not vary
    counts: Any
    drivers: tuple[Driver, ...]  # the strongest first


def spread_of(values: Any, inputs: Mapping[str, Any]) -> Spread | None:
    """NaN marks a sample that has no figure."""
    known = ~np.isnan(values)
    if not known.any():
        return None
    values = values[known]
    low, middle, high = np.percentile(values, (5, 50, 95)).tolist()
    summary = low, middle, high, float(values.mean()), len(values)
    if np.ptp(values) <= 1e-9 * abs(values).max():
        return Spread(*summary, np.empty(0), np.empty(0), ())
    counts, edges = np.histogram(values, _BINS)
    return Spread(*summary, edges, counts, _drivers(values, {name: own[known] for name, own in inputs.items()}))


def _drivers(values: Any, inputs: Mapping[str, Any]) -> tuple[Driver, ...]:
    from scipy.stats import rankdata

    ranks = rankdata(values)
    found = {name: float(np.corrcoef(ranks, rankdata(draws))[0, 1]) for name, draws in inputs.items()}
    total = sum(correlation**2 for correlation in found.values())
    drivers = (Driver(name, correlation**2 / total, correlation) for name, correlation in found.items() if total)
    return tuple(sorted(drivers, key=lambda driver: -driver.share))
