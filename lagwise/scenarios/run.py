"""Running a study: each line designed or rated, or another command called on it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any, TypeVar, cast

from lagwise.optimizer.design import check_line, design_line
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome
from lagwise.scenarios.wording.advice import advice, design_warnings, warnings
from lagwise.scenarios.wording.explain import explain
from lagwise.study.problems import Problem, merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_BATCH = 16
# Loaded on use: some bring in Pyomo or SciPy.
_COMMANDS = {
    "plan": "lagwise.scenarios.plan.command",
    "table": "lagwise.scenarios.table.command",
    "sweep": "lagwise.scenarios.sweep.command",
    "transient": "lagwise.scenarios.transient",
}


def run_study(study: Study, *, progress: Progress | None = None, **options: Any) -> Results:
    if study.command not in ("design", "check"):
        return cast("Results", import_module(_COMMANDS[study.command]).run(study, progress=progress, **options))
    lines, problems = solve_rows(study, study.rows, check=study.command == "check", progress=progress)
    return Results(study, tuple(lines), merged([*study.problems, *problems]))


def solve_rows(
    study: Study,
    rows: Sequence[Row],
    *,
    check: bool = False,
    detail: bool = True,
    progress: Progress | None = None,
    threads: int | None = None,
) -> tuple[list[LineResult], list[Problem]]:
    """Design or rate each row. Identical lines are solved once."""
    solver = check_line if check else design_line

    def solve(line: Line) -> Outcome | LineError:
        try:
            return solver(line, detail)
        except LineError as error:
            return error

    numbers: dict[Line, int] = {}
    places = [None if row.line is None else numbers.setdefault(row.line, len(numbers)) for row in rows]
    outcomes = list(in_threads(solve, list(numbers), "Rating" if check else "Designing", progress, threads))
    results, problems = [], []
    for row, place in zip(rows, places, strict=True):
        result, found = describe(study, row, None if place is None else outcomes[place])
        results.append(result)
        problems += found
    return results, problems


def describe(study: Study, row: Row, outcome: Outcome | LineError | None) -> tuple[LineResult, list[Problem]]:
    """A row's result in words, and the problems that it raises. No outcome: the row had no line."""

    def problem(level: Any, message: str, field: str) -> Problem:
        return study.problem(level, message, row, field)

    if outcome is None or row.line is None:
        return LineResult(row, Outcome(row.status or "invalid"), row.reason), []
    if isinstance(outcome, LineError):
        return LineResult(row, Outcome("invalid"), str(outcome)), [problem("error", str(outcome), outcome.field)]
    line, rating, units = row.line, outcome.rating, study.units
    if rating is None:
        return LineResult(row, outcome, explain(line, outcome, units)), []
    result = LineResult(row, outcome, explain(line, outcome, units), tuple(advice(line, outcome, rating, units)))
    found = (*design_warnings(outcome, rating), *warnings(line, rating, units))
    return result, [problem("warning", *warning) for warning in found]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(
    work: Callable[[Item], Answer],
    items: Sequence[Item],
    stage: str,
    progress: Progress | None,
    threads: int | None = None,
) -> Iterator[Answer]:
    """In order. The compiled search frees the interpreter's lock; the rest does not, so few threads help."""
    batches = [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
    threads = min(threads or min(cores(), 4), len(batches))
    pool = ThreadPoolExecutor(threads) if threads > 1 else None
    done = 0
    try:
        if progress:
            progress(stage, 0, len(items))
        for answers in (pool.map if pool else map)(lambda batch: [work(item) for item in batch], batches):
            done += len(answers)
            if progress:
                progress(stage, done, len(items))
            yield from answers
    finally:
        if pool:
            pool.shutdown(wait=False, cancel_futures=True)
