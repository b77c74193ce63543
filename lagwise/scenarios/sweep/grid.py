"""Each line designed at each point, kept as a few hundred bytes: numbers in arrays, and words shared."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lagwise.optimizer.outcome import LimitCheck, Status
from lagwise.scenarios.sweep.axes import Point
from lagwise.scenarios.sweep.batches import Batch, Task, tasks_for
from lagwise.scenarios.sweep.designs import Design, Kept, as_design, is_same
from lagwise.scenarios.sweep.remarks import Remarks
from lagwise.scenarios.sweep.runner import Runner
from lagwise.scenarios.sweep.subjects import Subject
from lagwise.scenarios.sweep.variants import Context, Variant
from lagwise.scenarios.wording.explain import explain
from lagwise.study.results import Totals

_OF_RATING = (
    *("heat_loss", "heat_loss_per_metre", "heat_flux", "baseline_heat_loss", "surface_temperature"),
    *("touch_temperature", "dew_point", "frost_point", "critical_radius", "installed_cost", "annual_energy_cost"),
    *("annual_saving", "lifecycle_cost", "payback", "co2", "baseline_co2", "outlet_temperature", "condensate"),
    *("cooldown_time", "freeze_time", "trace_power", "stored_heat"),
)
_OF_LINE = ("outer_diameter", "temperature", "per_unit")
_OF_LAYER = ("thickness", "k", "inner_temperature", "outer_temperature")
# "kept" is the present design at the point, and "same" whether it is still the best.
COLUMNS = (*_OF_RATING, *_OF_LINE, *(f"kept_{name}" for name in Kept._fields), "thickness", "same")


class Words(NamedTuple):
    """All of a result that is not a number. Most points of a line have the same."""

    status: Status
    design: Design | None
    limits: tuple[tuple[str, bool, bool, str, int | None], ...]
    retrofit: str | None
    explanation: str


@dataclass(frozen=True)
class SweepCell:
    """One line at one point."""

    words: Words
    figures: dict[str, float | None]  # by the names of COLUMNS
    layers: list[dict[str, float]]
    limits: list[LimitCheck]


@dataclass(eq=False)
class SweepGrid:
    points: Sequence[Point]
    figures: Any  # points × lines × COLUMNS; NaN where a figure does not apply
    places: Any  # points × lines × 3: which of `words`, which of `details`, and where in that
    words: list[Words] = field(default_factory=list)
    details: list[Any] = field(default_factory=list)  # for each batch, its layers' and limits' numbers

    def column(self, name: str) -> Any:
        """Points × lines."""
        return self.figures[:, :, COLUMNS.index(name)]

    @cached_property
    def extra_cost(self) -> Any:
        """Of keeping the present design, over the best; NaN where it breaks a limit, and so is no choice."""
        extra = self.column("kept_lifecycle_cost") - self.column("lifecycle_cost")
        return np.where(self.column("kept_broken") == 0, np.where(self.column("same") == 1, extra * 0, extra), np.nan)

    def words_at(self, point: int, line: int) -> Words:
        return self.words[int(self.places[point, line, 0])]

    def figures_at(self, point: int, line: int) -> dict[str, Any]:
        numbers = self.figures[point, line].tolist()
        return {name: None if math.isnan(value) else value for name, value in zip(COLUMNS, numbers, strict=True)}

    def cell(self, point: int, line: int) -> SweepCell:
        words, (_, batch, start) = self.words_at(point, line), self.places[point, line].tolist()
        count = len(words.design or ())
        numbers = iter(self.details[batch][start : start + len(_OF_LAYER) * count + 2 * len(words.limits)].tolist())
        layers = [{name: next(numbers) for name in _OF_LAYER} for _ in range(count)]
        limits = [LimitCheck(own[0], next(numbers), next(numbers), *own[1:]) for own in words.limits]
        return SweepCell(words, self.figures_at(point, line), layers, limits)

    def totals(self, point: int) -> Totals:
        of = dict(zip(COLUMNS, self.figures[point].T, strict=True))
        rated, compared = ~np.isnan(of["heat_loss"]), ~np.isnan(of["baseline_heat_loss"])
        sums = {
            **{name: of[name] for name in ("installed_cost", "annual_energy_cost", "lifecycle_cost", "co2")},
            "heat_loss": abs(of["heat_loss"]),
            "annual_saving": of["annual_saving"],
            "baseline_heat_loss": abs(of["baseline_heat_loss"]),
            "compared_heat_loss": abs(of["heat_loss"][compared]),
            "co2_avoided": of["baseline_co2"] - of["co2"],
        }
        return Totals(
            **{name: float(np.nansum(values)) for name, values in sums.items()},
            rated=int(rated.sum()),
            unpriced=int(np.isnan(of["installed_cost"][rated]).sum()),
            per_unit=int(of["per_unit"][rated].sum()),
        )


def run_grid(runner: Runner, subjects: Sequence[Subject], points: Sequence[Point]) -> tuple[SweepGrid, Remarks]:
    shape = len(points), len(subjects)
    grid = SweepGrid(points, np.empty((*shape, len(COLUMNS))), np.empty((*shape, 3), np.int32))
    numbers: dict[Words, int] = {}
    remarks = Remarks()
    for task, batch in runner.run("Sweeping", tasks_for(_design_points, subjects, points)):
        own = np.array([numbers.setdefault(_as_words(*words), len(numbers)) for words in batch.notes["words"]])
        which, starts = batch.arrays["places"].T
        places = np.column_stack([own[which], np.full(task.size, len(grid.details)), starts])
        grid.places[task.place] = places.reshape(len(task.points), -1, 3)
        grid.figures[task.place] = batch.arrays["figures"].reshape(len(task.points), -1, len(COLUMNS))
        grid.details.append(batch.arrays["details"])
        remarks.add(batch.notes["remarks"])
    grid.words.extend(numbers)
    return grid, remarks


def _as_words(status: Status, design: Any, limits: Any, retrofit: str | None, explanation: str) -> Words:
    return Words(
        status, None if design is None else as_design(design), tuple(map(tuple, limits)), retrofit, explanation
    )


def _design_points(context: Context, task: Task) -> Batch:
    numbers: dict[Words, int] = {}
    figures, places, remarks = [], [], Remarks()
    details: list[float] = []
    last: dict[int, tuple[Variant, list[Any], tuple[int, int]]] = {}
    for place, subject, variant in task.variants(context):
        # A line that the point leaves alone is not designed again.
        if variant.line is None or place not in last or last[place][0].line != variant.line:
            where = numbers.setdefault(_words(variant), len(numbers)), len(details)
            last[place] = variant, _figures(variant, subject.present), where
            details += _details(variant)
        figures.append(last[place][1])
        places.append(last[place][2])
        remarks.note(subject.index, last[place][0])
    arrays = {"figures": np.array(figures, float), "places": np.array(places), "details": np.array(details, float)}
    return Batch({"words": list(numbers), "remarks": remarks.plain()}, arrays)


def _words(variant: Variant) -> Words:
    outcome, line = variant.outcome, variant.line
    rating = outcome.rating
    if line is None or outcome.status == "invalid":
        text = variant.reason
    elif outcome.status in ("optimal", "feasible") and not any(spec.find_k for spec in line.layers):
        # The quick design does not look for the limit that decides it, so nothing is said of that.
        text = f"The least {line.objective} at this point{'' if outcome.proved else ' that was found'}."
    else:
        text = explain(line, outcome, variant.study.units)
    limits = tuple((c.name, bool(c.met), bool(c.upper), c.measure, c.layer) for c in rating.limits) if rating else ()
    return Words(outcome.status, variant.best, limits, rating.retrofit if rating else None, text)


def _figures(variant: Variant, present: Design | None) -> list[Any]:
    rating = variant.outcome.rating
    kept: Sequence[Any]
    if rating and rating.met and variant.best == present:
        kept = rating.heat_loss, rating.installed_cost, rating.lifecycle_cost, 0
    else:
        kept = variant.rate(present)
    return [
        *(getattr(rating, name, None) for name in _OF_RATING),
        *(getattr(variant.line, name, None) for name in _OF_LINE),
        *kept,
        sum(part.thickness for part in variant.best or ()) if rating else None,
        is_same(variant.best, present) if rating and present is not None else None,
    ]


def _details(variant: Variant) -> list[float]:
    if (rating := variant.outcome.rating) is None:
        return []
    layers = [getattr(layer, name) for layer in rating.layers for name in _OF_LAYER]
    return layers + [number for check in rating.limits for number in (check.limit, check.value)]
