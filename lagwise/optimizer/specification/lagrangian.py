"""Lower bounds on a table's cost, by Lagrangian relaxation of what ties its bands together.

Two things do: a cell may not be thinner than the one in the band before, and the table has few thicknesses. With
multipliers in their place, each band is a shortest path through its sizes. Any multipliers give a true bound, so
their quality decides only how many options are left for the solver.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lagwise.optimizer.specification.costs import Costs
from lagwise.thermal.records import Flags, Floats, Integers

STEPS = 600
_PATIENCE = 12  # steps without a better bound, after which it aims lower
_MOMENTUM = 0.7
_RANKED_EVERY, _RIVALS = 20, 3  # in between, only this many systems in each band are tried


@dataclass(frozen=True, eq=False)
class Multipliers:
    falling: Floats  # [step, size, thickness]: on reaching a thickness that the next band's cell does not
    using: Floats  # [band, thickness]: on a band's use of a thickness

    @classmethod
    def zero(cls, costs: Costs) -> Multipliers:
        _, sizes, thicknesses = costs.values.shape
        return cls(np.zeros((len(costs.steps), sizes, thicknesses)), np.zeros((len(costs.blank), thicknesses)))


class Relaxation:
    """The best that each band can do by itself under some multipliers, with all its systems or only some `rows`."""

    def __init__(self, costs: Costs, multipliers: Multipliers, rows: Integers | None = None) -> None:
        self.costs, self.multipliers = costs, multipliers
        self.rows = np.arange(len(costs.bands)) if rows is None else rows
        self._bands = costs.bands[self.rows]
        self.charges = np.zeros((len(costs.blank), *costs.values.shape[1:]))  # [band, size, thickness]
        for (milder, harsher), charge in zip(costs.steps, multipliers.falling.cumsum(axis=2), strict=True):
            self.charges[milder] += charge
            self.charges[harsher] -= charge
        self._values = costs.values[self.rows] + self.charges[self._bands]
        self._using = multipliers.using[self._bands]
        self._up_to = _cheapest_paths(self._values, self._using)
        self.row_values = self._up_to[:, -1].min(axis=1)
        self.band_values = np.full(len(costs.blank), np.inf)
        np.minimum.at(self.band_values, self._bands, self.row_values)
        # The thicknesses for which the bands pay most are the ones that the table takes.
        self._paid = multipliers.using.sum(axis=0)
        self._taken = 1 + np.argsort(-self._paid[1:], kind="stable")[: costs.most_thicknesses]
        self.bound = float(self.band_values.sum() - self._paid[self._taken].sum())

    def excess(self) -> Floats:
        """For each option, how far over `bound` any table that takes it must be."""
        onward = _cheapest_paths(self._values[:, ::-1, ::-1], self._using[:, ::-1])[:, ::-1, ::-1]
        own = np.where(np.isfinite(self._values), self._values, 0.0) + self._using[:, None, :]
        displacing = np.maximum(self._paid[self._taken].min(initial=np.inf) - self._paid, 0.0)
        displacing[0] = 0.0
        return np.asarray(self._up_to + onward - own - self.band_values[self._bands, None, None] + displacing)

    def best_rows(self, count: int) -> Integers:
        ranked = np.lexsort((self.row_values, self._bands))
        places = np.arange(len(ranked)) - np.searchsorted(self._bands[ranked], self._bands[ranked])
        return np.asarray(ranked[places < count])

    def subgradient(self) -> Multipliers:
        chosen, every = self._chosen_thicknesses(), np.arange(self._values.shape[2])
        reaches: Flags = chosen[:, :, None] >= every
        falling = np.zeros_like(self.multipliers.falling)
        for step, (milder, harsher) in enumerate(self.costs.steps):
            falling[step] = reaches[milder].astype(float) - reaches[harsher]
        using = (chosen[:, :, None] == every).any(axis=1).astype(float)
        using[:, self._taken] -= 1
        using[:, 0] = 0
        return Multipliers(falling, using * (self.costs.most_thicknesses is not None))

    def _chosen_thicknesses(self) -> Integers:
        """[band, size], traced back from the largest size."""
        best = self.best_rows(1)
        up_to, using, every = self._up_to[best], self._using[best], np.arange(self._values.shape[2])
        chosen = np.empty(self.costs.blank.shape, np.int64)
        chosen[:, -1] = up_to[:, -1].argmin(axis=1)
        for size in reversed(range(len(chosen[0]) - 1)):
            later = chosen[:, size + 1, None]
            entering = np.where(every < later, np.take_along_axis(using, later, axis=1), np.inf)
            chosen[:, size] = (up_to[:, size] + np.where(every == later, 0.0, entering)).argmin(axis=1)
        return chosen


def _cheapest_paths(values: Floats, using: Floats) -> Floats:
    """[row, size, thickness]: the least cost of the sizes up to this one, ending in this thickness."""
    paths = np.empty(values.shape)
    paths[:, 0] = values[:, 0] + using
    thinner = np.full(using.shape, np.inf)
    for size in range(1, values.shape[1]):
        before = paths[:, size - 1]
        np.minimum.accumulate(before[:, :-1], axis=1, out=thinner[:, 1:])
        paths[:, size] = values[:, size] + np.minimum(before, thinner + using)
    return paths


def tightened(costs: Costs, enough: float, tick: Callable[[int], None]) -> Relaxation:
    """The best bound that subgradient steps find; they stop at `enough`. `tick` is called with the steps done.

    Each step is Polyak's, towards a target over the best bound so far that is raised when met and lowered when not.
    """
    best = current = Relaxation(costs, Multipliers.zero(costs))
    if not np.isfinite(best.bound):
        return best
    # Bands differ in cost a thousandfold, and so must their multipliers.
    cells = np.array([costs.values[rows].min(axis=(0, 2)) for rows in costs.rows_of])
    cells = np.maximum(cells, 0.1 * cells.mean(axis=1, keepdims=True) + 1e-6 * cells.mean() + 1e-12)
    falling_scale = np.array([np.minimum(cells[a], cells[b]) for a, b in costs.steps]).reshape(-1, cells.shape[1], 1)
    using_scale = cells.sum(axis=1, keepdims=True)
    reach, failures, direction = 0.01 * cells.sum(), 0, Multipliers.zero(costs)
    leading, rows = best, best.best_rows(_RIVALS)
    for step in range(1, STEPS + 1):
        tick(step)
        now, slope = current.multipliers, current.subgradient()
        falling = _within(now.falling, slope.falling + _MOMENTUM * direction.falling)
        using = _within(now.using, slope.using + _MOMENTUM * direction.using)
        direction = Multipliers(falling, using)
        steepness = (falling**2 * falling_scale).sum() + (using**2 * using_scale).sum()
        if not steepness or best.bound >= enough or reach < 1e-7 * cells.sum():
            break
        length = (leading.bound + reach - current.bound) / steepness
        moved = now.falling + length * falling * falling_scale, now.using + length * using * using_scale
        current = Relaxation(costs, Multipliers(*(np.maximum(part, 0.0) for part in moved)), rows)
        if current.bound > leading.bound:
            reach *= 1.5 if current.bound > leading.bound + 0.3 * reach else 1.0
            leading, failures = current, 0
        elif (failures := failures + 1) == _PATIENCE:
            reach, failures = reach / 2, 0
        if step % _RANKED_EVERY == 0:
            leading = Relaxation(costs, leading.multipliers)
            best, rows = max(best, leading, key=lambda one: one.bound), np.union1d(rows, leading.best_rows(_RIVALS))
    return max(best, Relaxation(costs, leading.multipliers), key=lambda one: one.bound)


def _within(multipliers: Floats, direction: Floats) -> Floats:
    """A multiplier that is 0 cannot fall."""
    return np.where((multipliers <= 0) & (direction < 0), 0.0, direction)
