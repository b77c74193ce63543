"""Inputs drawn from distributions: the spread of each line's present design, and the design that is safe."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lagwise.scenarios.sweep.axes import Distribution, Point
from lagwise.scenarios.sweep.batches import Batch, Task, tasks_for
from lagwise.scenarios.sweep.designs import Design, Kept, as_design, is_same
from lagwise.scenarios.sweep.remarks import Remarks
from lagwise.scenarios.sweep.request import SweepRequest
from lagwise.scenarios.sweep.runner import Runner
from lagwise.scenarios.sweep.spread import Spread, spread_of
from lagwise.scenarios.sweep.subjects import Subject
from lagwise.scenarios.sweep.variants import Context

# The share of samples in which a robust design meets the limits.
ROBUST_SHARE = 0.95
# Where a thickness is free, each sample has its own winner, and rating all in all samples has no end.
MOST_CANDIDATES = 128


@dataclass(frozen=True)
class Candidate:
    """A design over all samples."""

    design: Design
    share_within_limits: float
    mean_lifecycle_cost: float | None
    mean_installed_cost: float | None


@dataclass(frozen=True)
class LineUncertainty:
    samples: int  # in which the line could be set up; the others are reported and left out
    present: Candidate | None
    lifecycle_cost: Spread | None
    heat_loss: Spread | None
    share_best: float | None  # of samples in which the present design wins
    winners: int
    tried: int  # of the winners
    robust: Candidate | None
    safest: Candidate | None  # the winner that is most often within the limits

    @property
    def premium(self) -> float | None:
        """The robust design's mean lifecycle cost over the present design's."""
        if not self.robust or not self.present:
            return None
        if is_same(self.robust.design, self.present.design):
            return 0.0
        own, other = self.robust.mean_lifecycle_cost, self.present.mean_lifecycle_cost
        return None if own is None or other is None else own - other


@dataclass(frozen=True)
class Uncertainty:
    lines: tuple[LineUncertainty | None, ...]  # None: the line is in no sample
    # Of all present designs together, over the samples in which each has a figure.
    lifecycle_cost: Spread | None
    heat_loss: Spread | None


def run_samples(runner: Runner, subjects: Sequence[Subject], plan: SweepRequest) -> tuple[Uncertainty, Remarks]:
    draws = _draw(plan)
    numbers = range(len(plan.grid), len(plan.axes))
    points: list[Point] = [tuple(zip(numbers, row, strict=True)) for row in draws.tolist()]
    kept = np.empty((len(points), len(subjects), len(Kept._fields) + 1))
    wins: list[Counter[Design]] = [Counter() for _ in subjects]
    remarks = Remarks()
    for task, batch in runner.run("Sampling", tasks_for(_design_samples, subjects, points)):
        kept[task.place] = batch.arrays["kept"].reshape(len(task.points), len(task.subjects), -1)
        for subject, counts in zip(task.subjects, batch.notes["wins"], strict=True):
            wins[subject.index].update({as_design(design): count for design, count in counts})
        remarks.add(batch.notes["remarks"])
    heat, installed, lifecycle, broken, counted = np.moveaxis(kept, 2, 0)
    candidates = _rate_winners(runner, subjects, points, wins)
    lines: list[LineUncertainty | None] = []
    for subject, won, tried in zip(subjects, wins, candidates, strict=True):
        at, samples = subject.index, int(counted[:, subject.index].sum())
        if not samples:
            lines.append(None)
            continue
        inputs = {axis.name: draws[:, n] for n, axis in enumerate(plan.sampled) if numbers[n] in subject.own}
        present, share_best = None, None
        if subject.present is not None:
            share = float((broken[:, at] == 0).sum() / samples)
            present = Candidate(subject.present, share, _mean(lifecycle[:, at]), _mean(installed[:, at]))
            share_best = sum(n for design, n in won.items() if is_same(design, subject.present)) / samples
        spreads = spread_of(lifecycle[:, at], inputs), spread_of(heat[:, at], inputs)
        lines.append(LineUncertainty(samples, present, *spreads, share_best, len(won), len(tried), *_pick(tried)))
    inputs = {axis.name: draws[:, n] for n, axis in enumerate(plan.sampled)}
    return Uncertainty(tuple(lines), spread_of(_sum(lifecycle), inputs), spread_of(_sum(abs(heat)), inputs)), remarks


def _draw(plan: SweepRequest) -> Any:
    """Samples × inputs, from a scrambled Sobol sequence. All lines share each sample, as they share a price."""
    from scipy.stats import qmc

    sequence = qmc.Sobol(len(plan.sampled), seed=plan.seed)
    shares = sequence.random_base2(math.ceil(math.log2(plan.samples)))[: plan.samples]
    # The sequence has 30 bits, and could give exactly 0, where a normal distribution has no value.
    shares += 2.0**-31
    distributions = [axis.distribution for axis in plan.sampled if axis.distribution]
    return np.column_stack([_quantiles(*pair) for pair in zip(distributions, shares.T, strict=True)])


def _quantiles(distribution: Distribution, shares: Any) -> Any:
    from scipy import stats

    low, *_, high = numbers = distribution.parameters
    if distribution.kind == "normal":
        return stats.norm.ppf(shares, *numbers)
    if distribution.kind == "uniform":
        return stats.uniform.ppf(shares, low, high - low)
    return stats.triang.ppf(shares, (numbers[1] - low) / (high - low), low, high - low)


def _mean(values: Any) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmean(values))


def _sum(figures: Any) -> Any:
    """For each sample, over the lines that ever have the figure; NaN where one of those lacks it."""
    known = ~np.isnan(figures).all(axis=0)
    return figures[:, known].sum(axis=1) if known.any() else np.full(len(figures), np.nan)


def _design_samples(context: Context, task: Task) -> Batch:
    kept, remarks = [], Remarks()
    wins: list[Counter[Design]] = [Counter() for _ in task.subjects]
    for place, subject, variant in task.variants(context):
        remarks.note(subject.index, variant)
        counted, present = variant.outcome.status not in ("invalid", "skipped"), subject.present
        rated = variant.rate(variant.as_built(present)) if counted and present is not None else Kept()
        kept.append((*rated, counted))
        # A sampled thickness is no choice, so such a line has no design but its present one.
        winner = present if variant.thicknesses else variant.best
        if winner is not None and variant.outcome.status in ("optimal", "feasible", "ok"):
            wins[place][winner] += 1
    notes = {"wins": [list(counts.items()) for counts in wins], "remarks": remarks.plain()}
    return Batch(notes, {"kept": np.array(kept, float)})


def _shortlist(wins: Counter[Design]) -> list[Design]:
    """All the winners, thinnest first; if they are too many, an even spread of them."""
    ranked = sorted(wins, key=lambda design: (sum(part.thickness - (part.k or 0) for part in design), repr(design)))
    places = np.linspace(0, len(ranked) - 1, min(len(ranked), MOST_CANDIDATES))
    return [ranked[round(place)] for place in places.tolist()]


def _rate_winners(
    runner: Runner, subjects: Sequence[Subject], points: Sequence[Point], wins: Sequence[Counter[Design]]
) -> list[list[Candidate]]:
    lists = [_shortlist(won) for won in wins]
    sums = [np.zeros((len(designs), 5)) for designs in lists]
    some = [subject for subject in subjects if lists[subject.index]]
    tasks = tasks_for(_rate_samples, some, points, [lists[subject.index] for subject in some])
    for task, batch in runner.run("Finding robust designs", tasks):
        for subject, own in zip(task.subjects, batch.notes, strict=True):
            sums[subject.index] += own
    return [
        [
            Candidate(design, met / count, *((cost / priced if priced else None) for cost in (lifecycle, installed)))
            for design, (count, met, priced, lifecycle, installed) in zip(designs, own.tolist(), strict=True)
            if count
        ]
        for designs, own in zip(lists, sums, strict=True)
    ]


def _rate_samples(context: Context, task: Task) -> Batch:
    sums = [np.zeros((len(designs), 5)) for designs in task.given]
    for place, _, variant in task.variants(context):
        if variant.evaluator is None:
            continue
        for own, design in zip(sums[place], task.given[place], strict=True):
            kept = variant.rate(variant.as_built(design) if variant.thicknesses else design)
            costs = (0, 0, 0) if math.isnan(kept.lifecycle_cost) else (1, kept.lifecycle_cost, kept.installed_cost)
            own += (1, kept.broken == 0, *costs)
    return Batch([own.tolist() for own in sums])


def _pick(candidates: Sequence[Candidate]) -> tuple[Candidate | None, Candidate | None]:
    """The robust design, and the one that is most often within the limits."""
    safe = [one for one in candidates if one.share_within_limits >= ROBUST_SHARE]
    priced = [one for one in safe if one.mean_lifecycle_cost is not None]
    # With a single safe design there are no costs to compare, so it needs no price.
    robust = min(priced, key=lambda one: one.mean_lifecycle_cost or 0.0, default=safe[0] if len(safe) == 1 else None)
    return robust, max(candidates, key=lambda one: one.share_within_limits, default=None)
