"""Along one input, the values at which a line's best design changes, found between the grid's points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from lagwise.scenarios.sweep.axes import Axis
from lagwise.scenarios.sweep.batches import Batch, Task
from lagwise.scenarios.sweep.designs import Design, as_design, outline
from lagwise.scenarios.sweep.grid import SweepGrid
from lagwise.scenarios.sweep.runner import Runner
from lagwise.scenarios.sweep.subjects import Subject
from lagwise.scenarios.sweep.variants import Context, Setting, Variant

# A switch is narrowed to this share of its value.
PRECISION = 1e-4
_GAPS_IN_A_BATCH = 16


class Probe(NamedTuple):
    value: float
    status: str
    design: Design | None
    installed_cost: float  # NaN where there is none

    @property
    def thickness(self) -> float:
        return math.nan if self.design is None else sum(part.thickness for part in self.design)

    @property
    def kind(self) -> tuple[Any, ...]:
        return "optimal" if self.status == "feasible" else self.status, outline(self.design)


@dataclass(frozen=True)
class Span:
    """One design stays best from `low` to `high`. Those are the switches, or the ends of the sweep."""

    low: float
    high: float
    first: Probe  # the lowest and highest values at which it was found best
    last: Probe


def find_spans(runner: Runner, subjects: Sequence[Subject], grid: SweepGrid, axis: Axis) -> list[tuple[Span, ...]]:
    """For each line, in rising order."""
    order = sorted({value: point for point, value in enumerate(axis.values)}.items())
    found: list[list[Probe]] = []
    gaps = []
    for subject in subjects:
        costs = grid.column("installed_cost")[:, subject.index].tolist()
        probes = [Probe(value, *grid.words_at(point, subject.index)[:2], costs[point]) for value, point in order]
        changes = [pair for pair in pairwise(probes) if pair[0].kind != pair[1].kind]
        gaps += [(subject, pair) for pair in changes]
        found.append([probes[0], *(probe for pair in changes for probe in pair), probes[-1]])
    tasks = []
    for start in range(0, len(gaps), _GAPS_IN_A_BATCH):
        some, pairs = zip(*gaps[start : start + _GAPS_IN_A_BATCH], strict=True)
        tasks.append(Task(_narrow_gaps, some, [()], given=pairs))
    for task, batch in runner.run("Finding switching points", tasks):
        for subject, probes in zip(task.subjects, batch.notes, strict=True):
            found[subject.index] += [
                Probe(x, status, None if design is None else as_design(design), cost)
                for x, status, design, cost in probes
            ]
    return [_spans(sorted(probes, key=lambda probe: probe.value), axis.whole) for probes in found]


def _spans(probes: Sequence[Probe], whole: bool) -> tuple[Span, ...]:
    runs = [list(run) for _, run in groupby(probes, key=lambda probe: probe.kind)]
    if whole:
        return tuple(Span(run[0].value, run[-1].value, run[0], run[-1]) for run in runs)
    edges = [probes[0].value, *((a[-1].value + b[0].value) / 2 for a, b in pairwise(runs)), probes[-1].value]
    return tuple(Span(*ends, run[0], run[-1]) for ends, run in zip(pairwise(edges), runs, strict=True))


def _narrow_gaps(context: Context, task: Task) -> Batch:
    return Batch([list(_Gap(context, subject, *pair)) for subject, pair in zip(task.subjects, task.given, strict=True)])


class _Gap:
    """Between two points whose designs differ. Other designs may win in between, and each is found."""

    def __init__(self, context: Context, subject: Subject, low: Probe, high: Probe) -> None:
        self.context, self.subject, self.ends = context, subject, (low, high)
        self.whole = context.axes[0].whole
        self._variants: dict[float, Variant] = {}

    def __iter__(self) -> Iterator[Probe]:
        first, last = self.ends
        widest = last.value - first.value
        gaps = [(first, last, True)]
        while gaps:
            low, high, may_guess = gaps.pop()
            size = max(abs(low.value), abs(high.value), widest / 100)
            precision = 1.0 if self.whole else min(PRECISION * size, widest / 100)
            if low.kind == high.kind or high.value - low.value <= precision:
                continue
            guess = self._crossing(low, high) if may_guess and not self.whole else None
            if guess is None:
                middle = (low.value + high.value) / 2
                values = [float(math.floor(middle)) if self.whole else middle]
            else:
                values = [guess - 0.4 * precision, guess + 0.4 * precision]
            probes = [self._probe(value) for value in values if low.value < value < high.value]
            if not probes and guess is None:
                continue
            yield from probes
            # A guess that leaves most of the gap is followed by a halving, so the gap is sure to close.
            gaps += [
                (a, b, guess is None or b.value - a.value < 0.7 * (high.value - low.value))
                for a, b in pairwise([low, *probes, high])
            ]

    def _variant(self, value: float) -> Variant:
        if value not in self._variants:
            self._variants[value] = Setting(self.context, ((0, value),)).variant(self.subject)
        return self._variants[value]

    def _probe(self, value: float) -> Probe:
        variant = self._variant(value)
        cost = getattr(variant.outcome.rating, "installed_cost", None)
        return Probe(value, variant.outcome.status, variant.best, math.nan if cost is None else cost)

    def _crossing(self, low: Probe, high: Probe) -> float | None:
        """Where the two designs' costs would cross if they ran straight, as they do against any price."""
        leads = []
        for probe in (low, high):
            variant = self._variant(probe.value)
            if variant.line is None or variant.line.objective != "lifecycle cost" or variant.thicknesses:
                return None
            one, other = variant.rate(low.design), variant.rate(high.design)
            if one.broken != 0 or other.broken != 0:
                return None
            leads.append(other.lifecycle_cost - one.lifecycle_cost)
        if not leads[0] > 0 > leads[1]:
            return None
        return low.value + (high.value - low.value) * leads[0] / (leads[0] - leads[1])
