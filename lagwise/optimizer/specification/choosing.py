"""The best table of the build-ups that are listed: bounds first, then the solver on ever more of what they leave."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lagwise.optimizer.specification.costs import CellOption, Costs
from lagwise.optimizer.specification.lagrangian import STEPS, Relaxation, tightened
from lagwise.optimizer.specification.model import TableModel
from lagwise.thermal.records import Floats

# In each round the solver is given about this many options in all, shared evenly among the bands.
_ROUNDS = (1000, 4000)
# A gap under this is rounding.
CLOSED = 1e-9


@dataclass(frozen=True)
class Chosen:
    options: tuple[CellOption, ...] | None  # one for each cell that is not blank; None where no table was found
    total: float  # infinite with no table
    bound: float  # no table of these costs is under it; infinite where there is none
    relaxation: Relaxation


def choose(costs: Costs, progress: Callable[[str, int, int], None]) -> Chosen:
    finite = np.where(np.isfinite(costs.values), costs.values, 0.0).max(axis=2)
    dearest = sum(finite[rows].max(axis=0).sum() for rows in costs.rows_of) * (1 + 1e-6) + 1e-9
    relaxation = tightened(costs, dearest, lambda step: progress("Bounding the table's cost", step, STEPS))
    options, total, bound = None, math.inf, relaxation.bound
    if bound > dearest:
        return Chosen(None, math.inf, math.inf, relaxation)
    excess = _distinct(costs, relaxation.excess())
    for done, count in enumerate((*_ROUNDS, 4 * _ROUNDS[-1], excess.size * len(costs.blank))):
        if bound >= total * (1 - CLOSED) or (options and done >= len(_ROUNDS)):
            break
        progress("Choosing the table", min(done, len(_ROUNDS) - 1), len(_ROUNDS))
        core, least_left_out = _core(costs, excess, count // len(costs.blank), total * (1 + CLOSED) - relaxation.bound)
        if len({costs.cell_of(option) for option in core}) < (~costs.blank).sum():
            continue
        found = TableModel(costs, core).solve(relaxation.bound)
        bound = max(bound, min(found.bound, relaxation.bound + least_left_out))
        if found.options and (cost := sum(costs.values[option] for option in found.options)) < total:
            options, total = found.options, float(cost)
    return Chosen(options, total, min(bound, total), relaxation)


def _distinct(costs: Costs, excess: Floats) -> Floats:
    """Without the blank cells, and with a bare cell only under its band's first system."""
    excess[costs.blank[costs.bands]] = np.inf
    for rows in costs.rows_of:
        bare = excess[rows, :, 0].min(axis=0)
        excess[rows, :, 0] = np.inf
        excess[rows[0], :, 0] = bare
    return excess


def _core(costs: Costs, excess: Floats, count: int, room: float) -> tuple[list[CellOption], float]:
    """In each band the `count` options of least excess, up to `room`; and the least excess of all the others."""
    core, least_left_out = [], math.inf
    for rows in costs.rows_of:
        own = excess[rows]
        ranked = np.sort(own[np.isfinite(own)])
        if not len(ranked):
            continue
        # The options along one path have the same excess but for rounding, and must stay together.
        most = min(room, ranked[min(count, len(ranked)) - 1])
        most += CLOSED * np.abs(costs.values[rows][np.isfinite(own)]).max()
        core += [
            CellOption(int(rows[row]), size, thickness) for row, size, thickness in np.argwhere(own <= most).tolist()
        ]
        least_left_out = min(least_left_out, ranked[ranked > most].min(initial=math.inf))
    return core, least_left_out
