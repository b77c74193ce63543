"""The Pyomo model of a specification table, over the options that the bounds have left."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pyomo.environ as pyo

from lagwise.optimizer.plant.highs import minimize
from lagwise.optimizer.specification.costs import CellOption, Costs

# The objective is brought to about this, so that HiGHS's absolute tolerances cannot hide what breaks a tie.
_SCALED_TOTAL = 1e7
# The nodes give out first, so that a table does not depend on the computer's speed.
_MOST_NODES, _MOST_SECONDS = 300, 120.0
_BARE = 0

Cell = tuple[int, int]


@dataclass(frozen=True)
class MilpTable:
    options: tuple[CellOption, ...] | None  # one for each cell that is not blank; None where no table was found
    bound: float  # no table of the options given costs less


class TableModel:
    def __init__(self, costs: Costs, options: Sequence[CellOption]) -> None:
        self._costs, self._options = costs, options
        self._by_thickness: dict[Cell, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, option in enumerate(options):
            self._by_thickness[costs.cell_of(option)][option.thickness].append(number)
        self._model = model = pyo.ConcreteModel()
        model.takes = pyo.Var(range(len(options)), domain=pyo.Binary)
        self._define_one_option_in_each_cell()
        self._define_one_system_in_each_band()
        self._define_thickness_never_falls()
        if costs.most_thicknesses is not None:
            self._define_few_thicknesses(costs.most_thicknesses)

    def solve(self, about: float) -> MilpTable:
        """`about` is roughly the least total. Raises `SolverError`."""
        model, scale = self._model, _SCALED_TOTAL / (about or 1.0)
        terms = (scale * self._costs.values[option] * model.takes[n] for n, option in enumerate(self._options))
        model.total = pyo.Objective(expr=pyo.quicksum(terms))
        result = minimize(model, _MOST_SECONDS, mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        if result.objective is None:
            return MilpTable(None, result.bound / scale)
        taken = tuple(option for number, option in enumerate(self._options) if model.takes[number].value > 0.5)
        return MilpTable(taken, result.bound / scale)

    def _taken(self, numbers: Sequence[int]) -> pyo.Expression:
        return pyo.quicksum(self._model.takes[number] for number in numbers)

    def _define_one_option_in_each_cell(self) -> None:
        """`reaches` is 1 for each of a cell's thicknesses up to the one that it takes."""
        model = self._model
        model.reaches = pyo.Var([(*cell, t) for cell, own in self._by_thickness.items() for t in own], bounds=(0, 1))
        model.one_option = pyo.ConstraintList()
        for cell, own in self._by_thickness.items():
            thicker = 0
            for thickness in sorted(own, reverse=True):
                model.one_option.add(model.reaches[*cell, thickness] == thicker + self._taken(own[thickness]))
                thicker = model.reaches[*cell, thickness]
            model.one_option.add(thicker == 1)

    def _define_one_system_in_each_band(self) -> None:
        """A cell may stay bare whatever its band's system."""
        model, lagged = self._model, defaultdict(list)
        for number, option in enumerate(self._options):
            if option.thickness != _BARE:
                lagged[option.row, option.size].append(number)
        rows = sorted({row for row, _ in lagged})
        model.has_system = pyo.Var(rows, domain=pyo.Binary)
        model.one_system = pyo.ConstraintList()
        for (row, _), numbers in lagged.items():
            model.one_system.add(self._taken(numbers) <= model.has_system[row])
        for band in sorted({self._costs.bands[row] for row in rows}):
            model.one_system.add(sum(model.has_system[row] for row in rows if self._costs.bands[row] == band) == 1)

    def _define_thickness_never_falls(self) -> None:
        model = self._model
        model.never_falls = pyo.ConstraintList()
        for cell, following in self._costs.rising_pairs():
            theirs = sorted(self._by_thickness[following])
            for thickness in self._by_thickness[cell]:
                place = bisect_left(theirs, thickness)
                matches = model.reaches[*following, theirs[place]] if place < len(theirs) else 0
                model.never_falls.add(model.reaches[*cell, thickness] <= matches)

    def _define_few_thicknesses(self, most: int) -> None:
        model, thicknesses = self._model, sorted({option.thickness for option in self._options} - {_BARE})
        if len(thicknesses) <= most:
            return
        model.has_thickness = pyo.Var(thicknesses, domain=pyo.Binary)
        model.few_thicknesses = pyo.ConstraintList()
        model.few_thicknesses.add(sum(model.has_thickness.values()) <= most)
        for own in self._by_thickness.values():
            for thickness in own.keys() - {_BARE}:
                model.few_thicknesses.add(self._taken(own[thickness]) <= model.has_thickness[thickness])
