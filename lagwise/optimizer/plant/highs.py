"""Solving a linear Pyomo model with HiGHS, without disturbing the program around it.

Pyomo's own interface redirects the process's output while it solves. That fails where `sys.stdout` is None, as under
pythonw, and swallows Ctrl-C and what other threads print. So Pyomo only writes the matrices, and HiGHS is given them.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

if TYPE_CHECKING:
    from highspy import Highs, HighsLp
    from pyomo.environ import ConcreteModel
    from pyomo.repn.plugins.standard_form import LinearStandardFormInfo

Ending = Literal["optimal", "infeasible", "time limit", "node limit"]
_ENDINGS: dict[str, Ending] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible",
    "kTimeLimit": "time limit",
    "kSolutionLimit": "node limit",
    "kIterationLimit": "node limit",
}
_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait


class SolverError(Exception):
    """HiGHS gave no answer. The message can be shown to the user."""


@dataclass(frozen=True)
class SolverResult:
    ending: Ending
    objective: float | None = None  # of the best solution; None where none was found
    bound: float = -math.inf  # no solution is under it
    duals: Mapping[object, float] = field(default_factory=dict)  # by constraint, where no variable is an integer


def minimize(model: ConcreteModel, seconds: float = math.inf, **options: float | str) -> SolverResult:
    """Solve a model whose objective is bounded, and leave the best solution found in its variables' `value`.

    `options` are HiGHS's own, such as `mip_rel_gap`. Ctrl-C stops HiGHS, and is raised as `KeyboardInterrupt`.
    """
    import highspy
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

    try:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds), **options}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name} = {value}")
        highs.passModel(_linear_program(form))
        _run(highs)
    except InfeasibleConstraintException:
        return SolverResult("infeasible", bound=math.inf)
    except Exception as error:
        raise SolverError(f"the solver failed ({type(error).__name__}: {error})") from error
    return _result(highs, form)


def _linear_program(form: LinearStandardFormInfo) -> HighsLp:
    import highspy

    program, matrix = highspy.HighsLp(), form.A.tocsc()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_, program.offset_ = form.c.toarray()[0], float(form.c_offset[0])
    bounds = [variable.bounds for variable in form.columns]
    program.col_lower_ = np.array([-math.inf if low is None else low for low, _ in bounds], dtype=float)
    program.col_upper_ = np.array([math.inf if high is None else high for _, high in bounds], dtype=float)
    senses = np.array([row.bound_type for row in form.rows])  # -1, 0 and 1 for ≥, = and ≤
    program.row_lower_ = np.where(senses <= 0, form.rhs, -math.inf)
    program.row_upper_ = np.where(senses >= 0, form.rhs, math.inf)
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    integer = [variable.is_integer() for variable in form.columns]
    if any(integer):
        kinds = highspy.HighsVarType
        program.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in integer]
    return program


def _run(highs: Highs) -> None:
    """In a thread of its own, so that this one can hear Ctrl-C."""
    done, errors = threading.Event(), []

    def run() -> None:
        try:
            highs.run()
            # HiGHS keeps a pool of workers for each calling thread, which can hang when that thread ends.
            highs.resetGlobalScheduler(True)
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    highs.HandleUserInterrupt = True
    try:
        # Not a daemon: Python must not end under HiGHS while it is still stopping.
        threading.Thread(target=run, name="HiGHS", daemon=False).start()
        while not done.wait(_WAKE_SECONDS):
            pass
    finally:
        highs.cancelSolve()
    if errors:
        raise errors[0]


def _result(highs: Highs, form: LinearStandardFormInfo) -> SolverResult:
    import highspy

    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if (ending := _ENDINGS.get(status.name)) is None:
        raise SolverError(f"the solver failed ({highs.modelStatusToString(status)})")
    if ending == "infeasible":
        return SolverResult(ending, bound=math.inf)
    has_integers = info.mip_node_count >= 0
    bound = info.mip_dual_bound if has_integers else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return SolverResult(ending, bound=bound)
    for variable, value in zip(form.columns, solution.col_value, strict=True):
        variable.set_value(value, skip_validation=True)
    if has_integers or ending != "optimal":
        return SolverResult(ending, info.objective_function_value, bound)
    duals: dict[object, float] = {}
    for row, dual in zip(form.rows, solution.row_dual, strict=True):  # a constraint with two bounds has two rows
        duals[row.constraint] = duals.get(row.constraint, 0.0) + dual
    return SolverResult(ending, info.objective_function_value, info.objective_function_value, duals)
