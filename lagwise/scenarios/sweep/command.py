"""Sweeps: each line designed again over a grid of inputs, one input at a time, or in random samples."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from lagwise.scenarios.run import solve_rows
from lagwise.scenarios.sweep.checkpoint import Checkpoint
from lagwise.scenarios.sweep.cluster import Cluster
from lagwise.scenarios.sweep.designs import Design
from lagwise.scenarios.sweep.grid import SweepGrid, run_grid
from lagwise.scenarios.sweep.local import Local
from lagwise.scenarios.sweep.request import SweepRequest, read_plan
from lagwise.scenarios.sweep.runner import Runner
from lagwise.scenarios.sweep.subjects import Subject, subjects_of
from lagwise.scenarios.sweep.switching import Span, find_spans
from lagwise.scenarios.sweep.uncertainty import Uncertainty, run_samples
from lagwise.scenarios.sweep.variants import Context
from lagwise.scenarios.workers.team import with_workers
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.results import Progress, Results
from lagwise.study.study import Study

__all__ = ["Sweep", "run"]


@dataclass(frozen=True)
class Sweep:
    """What a sweep adds to the results. Their own lines are the present designs."""

    plan: SweepRequest
    present: Sequence[Design | None]
    grid: SweepGrid  # with no points where there are only distributions
    spans: Sequence[tuple[Span, ...]]  # for each line, along a single numeric input; else empty
    uncertainty: Uncertainty | None


def run(
    study: Study,
    *,
    progress: Progress | None = None,
    vary: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: Path | str | None = None,
) -> Results:
    plan, problems = read_plan(study, vary)
    if scheduler is not None and not scheduler.strip():
        raise InputError("The scheduler's address is blank. Give one such as tcp://127.0.0.1:8786.")
    if scheduler and workers:
        problems.append(Problem("note", "--workers has no effect with --scheduler, whose own workers do the work."))
    context = Context.of(study, plan.axes)
    with closing(Cluster(context, scheduler) if scheduler else Local(context, workers)) as pool:
        with with_workers(allowed=workers is None):  # which end before the sweep's own start
            lines, found = solve_rows(study, study.rows, progress=progress)
        subjects, doubts = subjects_of(study, plan, lines)
        problems = [*study.problems, *problems, *found, *doubts]
        saved = None if checkpoint is None else Checkpoint(Path(checkpoint), chain((context, plan), subjects))
        runner = Runner(pool, saved, progress)
        sweep, remarks = _stages(runner, study, plan, subjects, problems)
        return Results(study, tuple(lines), merged([*problems, *remarks, *runner.finish()]), sweep)


def _stages(
    runner: Runner, study: Study, plan: SweepRequest, subjects: Sequence[Subject], known: Sequence[Problem]
) -> tuple[Sweep, list[Problem]]:
    grid, remarks = run_grid(runner, subjects, plan.points())
    problems = list(remarks.problems(study, known, "points", len(grid.points)))
    one_way = len(plan.grid) == 1 and plan.grid[0].numeric and len(set(plan.grid[0].values)) > 1
    spans = find_spans(runner, subjects, grid, plan.grid[0]) if one_way else []
    uncertainty = None
    if plan.sampled:
        uncertainty, remarks = run_samples(runner, subjects, plan)
        problems += remarks.problems(study, known, "samples", plan.samples)
    return Sweep(plan, [subject.present for subject in subjects], grid, spans, uncertainty), problems
