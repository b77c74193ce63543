"""The Pyomo model: one candidate for each line, within the plant's limits. HiGHS solves it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lagwise.optimizer.plant.highs import SolverError, SolverResult, minimize
from lagwise.optimizer.plant.pool import Stopped
from lagwise.thermal.records import Floats

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel, Expression

# The objective and the rows are scaled to these sizes, so that HiGHS's absolute tolerances are far
# smaller than ours whatever the currency.
_OBJECTIVE_SIZE = 1e6
_ROW_SIZE = 100.0
# A solve that needs more nodes than this returns its best choice and its bound.
_MOST_NODES = 20_000


@dataclass(frozen=True)
class LpSolution:
    value: float
    multipliers: list[float]  # the duals: what one more unit of each limit would save
    shares: list[Floats]  # for each line, of each candidate


@dataclass(frozen=True)
class MilpSolution:
    rows: list[int] | None  # for each line, its candidate; None where no choice was found
    bound: float  # no choice among these candidates is under it
    finished: bool


class SelectionModel:
    """Each line has a table: a row for each candidate, with its objective and then its use of each limit.

    `size` is about that of the whole objective. Each table's least values are taken out as constants.
    """

    def __init__(self, tables: Sequence[Floats], limits: Sequence[float], size: float) -> None:
        least = [table.min(axis=0) for table in tables]
        constants = np.sum(least, axis=0)
        self.tables = [table - low for table, low in zip(tables, least, strict=True)]
        self.constant, self.slack = float(constants[0]), np.array(limits) - constants[1:]
        self.free_lines = [line for line, table in enumerate(tables) if len(table) > 1]
        largest = np.max([table.max(axis=0) for table in self.tables], axis=0)
        self.scales = [_OBJECTIVE_SIZE / (size or 1.0), *(_ROW_SIZE / (most or 1.0) for most in largest[1:])]
        self.limits_in_play = [limit for limit in range(len(limits)) if largest[limit + 1] > 0]

    def solve_lp(self, seconds: float) -> LpSolution | None:
        """The linear relaxation, in which a line may take shares of candidates. None if time ran out.

        The caller knows of a choice that fits.
        """
        shares = [np.ones(1) for _ in self.tables]
        multipliers = [0.0] * len(self.slack)
        if not self.free_lines:
            return LpSolution(self.constant, multipliers, shares)
        model = self._build(integer=False)
        result = _solve(model, seconds)
        if result.ending == "time limit":
            return None
        if result.ending != "optimal" or result.objective is None:
            raise Stopped(f"the solver failed ({result.ending})")
        for limit in self.limits_in_play:
            multipliers[limit] = float(
                max(-result.duals[model.limit[limit]], 0) * self.scales[limit + 1] / self.scales[0]
            )
        for line, values in self._values(model).items():
            shares[line] = values
        return LpSolution(self._unscaled(result.objective), multipliers, shares)

    def solve_milp(self, gap: float, seconds: float) -> MilpSolution:
        """One whole candidate for each line, within `gap` of the least objective."""
        rows = [0] * len(self.tables)
        if (self.slack < 0).any():
            return MilpSolution(None, math.inf, True)
        if not self.free_lines:
            return MilpSolution(rows, self.constant, True)
        model = self._build(integer=True)
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": gap * self.scales[0], "mip_max_nodes": _MOST_NODES}
        result = _solve(model, seconds, mip_feasibility_tolerance=1e-9, **options)
        bound = self._unscaled(result.bound)
        if result.objective is None:
            return MilpSolution(None, bound, result.ending == "infeasible")
        for line, values in self._values(model).items():
            rows[line] = int(values.argmax())
        return MilpSolution(rows, bound, result.ending == "optimal")

    def _build(self, integer: bool) -> ConcreteModel:
        import pyomo.environ as pyo

        pairs = [(line, row) for line in self.free_lines for row in range(len(self.tables[line]))]
        quantities = (np.concatenate([self.tables[line] for line in self.free_lines]) * self.scales).T.tolist()
        model = pyo.ConcreteModel()
        model.take = pyo.Var(pairs, domain=pyo.Binary if integer else pyo.NonNegativeReals)

        def total(column: int) -> Expression:
            terms = zip(quantities[column], model.take.values(), strict=True)
            return pyo.quicksum(quantity * take for quantity, take in terms if quantity)

        def one_each(model: ConcreteModel, line: int) -> Expression:
            return pyo.quicksum(model.take[line, row] for row in range(len(self.tables[line]))) == 1

        def within(model: ConcreteModel, limit: int) -> Expression:
            return total(limit + 1) <= float(self.slack[limit] * self.scales[limit + 1])

        model.one_each = pyo.Constraint(self.free_lines, rule=one_each)
        model.limit = pyo.Constraint(self.limits_in_play, rule=within)
        model.objective = pyo.Objective(expr=total(0))
        return model

    def _values(self, model: ConcreteModel) -> dict[int, Floats]:
        return {
            line: np.array([model.take[line, row].value for row in range(len(self.tables[line]))])
            for line in self.free_lines
        }

    def _unscaled(self, objective: float) -> float:
        return float(self.constant + objective / self.scales[0])


def _solve(model: ConcreteModel, seconds: float, **options: float) -> SolverResult:
    try:
        return minimize(model, seconds, presolve="off", **options)
    except SolverError as error:
        raise Stopped(str(error)) from error
