"""Running a study: each line designed or rated, or another command called on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from lagwise.optimizer.alike import outcome_like
from lagwise.optimizer.design import check_line, design_line
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome
from lagwise.scenarios.wording.advice import advice, design_warnings, warnings
from lagwise.scenarios.wording.caveats import caveats
from lagwise.scenarios.wording.doubts import doubts
from lagwise.scenarios.wording.explain import explain
from lagwise.scenarios.wording.struck import with_struck_share
from lagwise.scenarios.wording.weather import weather_warnings
from lagwise.scenarios.workers.alike import by_likeness
from lagwise.study.measures import Units
from lagwise.study.problems import Level, Problem, merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study

# Loaded on use: some bring in Pyomo or SciPy.
_COMMANDS = {
    "plan": "lagwise.scenarios.plan.command",
    "table": "lagwise.scenarios.table.command",
    "sweep": "lagwise.scenarios.sweep.command",
    "transient": "lagwise.scenarios.transient",
}


class _Worded(NamedTuple):
    """An outcome with all that is to be said of it, whichever row has its line."""

    outcome: Outcome
    explanation: str
    advice: tuple[str, ...] = ()
    problems: tuple[tuple[Level, str, str], ...] = ()  # each with its message and field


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
) -> tuple[list[LineResult], list[Problem]]:
    """Design or rate each row. Identical lines are solved once, and alike ones are searched once."""
    numbers: dict[Line, int] = {}
    places = [None if row.line is None else numbers.setdefault(row.line, len(numbers)) for row in rows]
    lines, stage = list(numbers), "Rating" if check else "Designing"
    answers = by_likeness(partial(_solve_alike, study.units, check, detail), lines, lines, stage, progress)
    results, problems = [], []
    for row, place in zip(rows, places, strict=True):
        result, found = describe(study, row, None) if place is None else _on_row(study, row, answers[place])
        results.append(result)
        problems += found
    return results, problems


def _solve_alike(units: Units, check: bool, detail: bool, lines: Sequence[Line]) -> list[_Worded]:
    model, *others = lines
    if check:
        outcomes = [_or_error(check_line, line) for line in lines]
    elif isinstance(own := _or_error(design_line, model, detail), LineError):
        outcomes = [own] * len(lines)
    else:
        outcomes = [own, *(_or_error(outcome_like, line, model, own) for line in others)]
    return [_worded(line, outcome, units) for line, outcome in zip(lines, outcomes, strict=True)]


def _or_error(solve: Callable[..., Outcome], *arguments: object) -> Outcome | LineError:
    try:
        return solve(*arguments)
    except LineError as error:
        return error


def describe(study: Study, row: Row, outcome: Outcome | LineError | None) -> tuple[LineResult, list[Problem]]:
    """A row's result in words, and the problems that it raises. No outcome: the row had no line."""
    if outcome is None or row.line is None:
        return LineResult(row, Outcome(row.status or "invalid"), row.reason), []
    return _on_row(study, row, _worded(row.line, outcome, study.units))


def _on_row(study: Study, row: Row, worded: _Worded) -> tuple[LineResult, list[Problem]]:
    problems = [study.problem(level, message, row, field) for level, message, field in worded.problems]
    return LineResult(row, worded.outcome, worded.explanation, worded.advice), problems


def _worded(line: Line, outcome: Outcome | LineError, units: Units) -> _Worded:
    if isinstance(outcome, LineError):
        return _Worded(Outcome("invalid"), str(outcome), problems=(("error", str(outcome), outcome.field),))
    rating = outcome.rating
    doubted = [*doubts(line, units), *(caveats(line, rating, units) if rating else ())]
    explanation = explain(line, outcome, units, list(dict.fromkeys(one.subject for one in doubted)))
    found = [*dict.fromkeys((one.message, one.field) for one in doubted), *weather_warnings(line, outcome)]
    if rating:
        found += [*design_warnings(outcome, rating), *warnings(line, rating, units)]
    advised = tuple(advice(line, outcome, rating, units)) if rating else ()
    return _Worded(outcome, explanation, advised, tuple(("warning", message, field) for message, field in found))
