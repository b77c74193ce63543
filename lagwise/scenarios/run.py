"""Running a study: each line designed or rated, or another command called on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from lagwise.optimizer.alike import outcome_like
from lagwise.optimizer.design import check_line, design_line
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome
from lagwise.scenarios.threads import in_threads, once_for_alike
from lagwise.scenarios.wording.advice import advice, design_warnings, warnings
from lagwise.scenarios.wording.caveats import caveats
from lagwise.scenarios.wording.doubts import doubts
from lagwise.scenarios.wording.explain import explain
from lagwise.scenarios.wording.struck import with_struck_share
from lagwise.scenarios.wording.weather import weather_warnings
from lagwise.study.problems import Problem, merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study

# Loaded on use: some bring in Pyomo or SciPy.
_COMMANDS = {
    "plan": "lagwise.scenarios.plan.command",
    "table": "lagwise.scenarios.table.command",
    "sweep": "lagwise.scenarios.sweep.command",
    "transient": "lagwise.scenarios.transient",
}


def run_study(study: Study, *, progress: Progress | None = None, **options: Any) -> Results:
    if study.command in ("design", "check"):
        lines, problems = solve_rows(study, study.rows, check=study.command == "check", progress=progress)
        return with_struck_share(Results(study, tuple(lines), merged([*study.problems, *problems])))
    return with_struck_share(import_module(_COMMANDS[study.command]).run(study, progress=progress, **options))


def solve_rows(
    study: Study,
    rows: Sequence[Row],
    *,
    check: bool = False,
    detail: bool = True,
    progress: Progress | None = None,
    threads: int | None = None,
) -> tuple[list[LineResult], list[Problem]]:
    """Design or rate each row. Identical lines are solved once, and alike ones are searched once."""
    numbers: dict[Line, int] = {}
    places = [None if row.line is None else numbers.setdefault(row.line, len(numbers)) for row in rows]
    lines = list(numbers)
    if check:  # with no search, a second thread would only wait for the first
        outcomes = list(in_threads(lambda line: _or_error(check_line, line), lines, "Rating", progress, 1))
    else:
        outcomes = once_for_alike(
            lambda line: _or_error(design_line, line, detail),
            lambda line, model, own: _or_error(outcome_like, line, model, own) if isinstance(own, Outcome) else own,
            lines,
            "Designing",
            progress,
            threads,
        )
    results, problems = [], []
    for row, place in zip(rows, places, strict=True):
        result, found = describe(study, row, None if place is None else outcomes[place])
        results.append(result)
        problems += found
    return results, problems


def _or_error(solve: Callable[..., Outcome], *arguments: object) -> Outcome | LineError:
    try:
        return solve(*arguments)
    except LineError as error:
        return error


def describe(study: Study, row: Row, outcome: Outcome | LineError | None) -> tuple[LineResult, list[Problem]]:
    """A row's result in words, and the problems that it raises. No outcome: the row had no line."""

    def problem(level: Any, message: str, field: str) -> Problem:
        return study.problem(level, message, row, field)

    if outcome is None or row.line is None:
        return LineResult(row, Outcome(row.status or "invalid"), row.reason), []
    if isinstance(outcome, LineError):
        return LineResult(row, Outcome("invalid"), str(outcome)), [problem("error", str(outcome), outcome.field)]
    line, rating, units = row.line, outcome.rating, study.units
    doubted = [*doubts(line, units), *(caveats(line, rating, units) if rating else ())]
    explanation = explain(line, outcome, units, list(dict.fromkeys(one.subject for one in doubted)))
    found = [*dict.fromkeys((one.message, one.field) for one in doubted), *weather_warnings(line, outcome)]
    if rating is None:
        result = LineResult(row, outcome, explanation)
    else:
        result = LineResult(row, outcome, explanation, tuple(advice(line, outcome, rating, units)))
        found += [*design_warnings(outcome, rating), *warnings(line, rating, units)]
    return result, [problem("warning", *warning) for warning in found]
