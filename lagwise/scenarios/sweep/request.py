"""What a sweep is asked to do, checked in full before any work starts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

from lagwise.inputs.cells.cells import CellError
from lagwise.inputs.lines.resolve import setting
from lagwise.scenarios.sweep import names, values
from lagwise.scenarios.sweep.axes import Axis, Point
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Study, SweepRow

MOST_POINTS = 100_000
MOST_DESIGNS = 5_000_000  # points or samples, times lines
_FULL_YEAR = 8760.0


@dataclass(frozen=True)
class SweepRequest:
    grid: tuple[Axis, ...]
    sampled: tuple[Axis, ...] = ()
    tornado: bool = False  # each axis is varied alone
    samples: int = 0
    seed: int = 0

    @property
    def axes(self) -> tuple[Axis, ...]:
        return self.grid + self.sampled

    def points(self) -> list[Point]:
        """The last axis changes fastest."""
        each = [[(number, value) for value in axis.values] for number, axis in enumerate(self.grid)]
        if self.tornado:
            return [(pair,) for pairs in each for pair in pairs]
        return list(product(*each)) if each else []


def said(level: Any, axis: Axis, message: str) -> Problem:
    """A problem with an axis, placed at its cell where it has one."""
    return Problem(level, message, "Sweeps" if axis.cell else "", axis.cell)


def read_plan(study: Study, vary: Sequence[str]) -> tuple[SweepRequest, list[Problem]]:
    """Raises `InputError` with every fault that it finds."""
    rows = [_as_row(text) for text in vary] or study.sweeps
    if not rows:
        return _tornado(study), []
    reader = _Reader(study)
    if vary and study.sweeps:
        reader.problems.append(Problem("note", "--vary stands in place of the Sweeps sheet, which was not used."))
    for row in rows:
        reader.add(row)
    reader.require_size()
    grid, sampled = reader.axes()
    if errors := [problem for problem in reader.problems if problem.level == "error"]:
        raise InputError(errors)
    samples = setting(study, "samples") if sampled else 0
    if samples * len(study.rows) > MOST_DESIGNS:
        raise InputError(
            f"{samples:,} samples of {len(study.rows):,} lines make {samples * len(study.rows):,} designs, and "
            f"the limit is {MOST_DESIGNS:,}. Lower 'samples', or split the list."
        )
    return SweepRequest(grid, sampled, False, samples, setting(study, "seed")), reader.problems


def _tornado(study: Study) -> SweepRequest:
    def axis(name: str, mode: Any, low: float, high: float, **more: Any) -> Axis:
        return replace(names.axis_named(study, name)[0], mode=mode, values=(low, high), **more)

    gust = study.units.unit("speed").to_si(10 if study.units.system == "US" else 5)
    axes = (
        axis("energy price", "scale", -0.5, 0.5),
        axis("electricity price", "scale", -0.5, 0.5),
        axis("hours", "scale", -0.25, 0.25, ends=(-math.inf, _FULL_YEAR)),
        axis("discount rate", "shift", -0.04, 0.04, ends=(0.0, math.inf)),
        axis("all materials: price", "scale", -0.25, 0.25),
        axis("k factor", "scale", -0.1, 0.25),
        axis("wind", "shift", -gust, gust, ends=(0.0, math.inf)),
    )
    return SweepRequest(axes, tornado=True)


def _as_row(text: str) -> SweepRow:
    name, equals, given = map(str.strip, text.partition("="))
    if not (name and equals):
        raise InputError(f'--vary "{text}" needs a name, "=" and values, such as --vary "wind=0 to 8 step 2".')
    drawn = values.is_distribution(given)
    return SweepRow(0, name, "" if drawn else given, given if drawn else "", "", {})


class _Reader:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.problems: list[Problem] = []
        self.named: list[tuple[SweepRow, Axis, str]] = []
        self.counts: list[int] = []

    @contextmanager
    def reading(self, row: SweepRow, column: str) -> Iterator[list[str]]:
        """Places what is said of a cell, and an error that ends the block."""
        notes: list[str] = []
        try:
            yield notes
        except CellError as error:
            self.say("error", row, column, str(error))
        for note in dict.fromkeys(notes):
            self.say("warning", row, column, note)

    def say(self, level: Any, row: SweepRow, column: str, message: str) -> None:
        if row.number:
            self.problems.append(Problem(level, message, "Sweeps", row.cells.get(column, "")))
        else:
            self.problems.append(Problem(level, f'--vary "{row.name}": {message}'))

    def add(self, row: SweepRow) -> None:
        if not row.distribution and values.is_distribution(row.values):
            cells = {**row.cells, "distribution": row.cells.get("values", "")}
            row = replace(row, values="", distribution=row.values, cells=cells)
        axis = None
        with self.reading(row, "name"):
            axis, unit = names.axis_named(self.study, row.name)
        if axis is None:
            return
        with self.reading(row, "tags"):
            axis = names.with_tags(self.study, axis, row.tags)
        with self.reading(row, "values"):
            if row.values or not row.distribution:
                self.counts.append(values.count_values(axis, row.values))
            self.named.append((row, replace(axis, cell=row.cells.get("name", "")), unit))
        if axis.target in ("line", "market") and axis.name in self.study.overrides:
            self.say("note", row, "name", f"The sweep varies '{axis.name}', so --set gives only its present value.")

    def require_size(self) -> None:
        points, lines = math.prod(self.counts), len(self.study.rows)
        if points <= MOST_POINTS and points * lines <= MOST_DESIGNS:
            return
        factors = " × ".join(f"{count:,}" for count in self.counts) + " = " if len(self.counts) > 1 else ""
        size = Problem(
            "error",
            f"The grid has {factors}{points:,} points, and with each of the list's lines {points * lines:,} designs. "
            f"The limits are {MOST_POINTS:,} points and {MOST_DESIGNS:,} designs. Take larger steps or fewer inputs.",
        )
        raise InputError([*(problem for problem in self.problems if problem.level == "error"), size])

    def axes(self) -> tuple[tuple[Axis, ...], tuple[Axis, ...]]:
        grid, sampled, units = [], [], self.study.units
        for row, axis, unit in self.named:
            with self.reading(row, "values") as notes:
                if row.values:
                    grid.append(values.with_values(axis, row.values, unit, units, notes))
                    names.require_materials(self.study, grid[-1])
                    names.require_markets(self.study, grid[-1])
            with self.reading(row, "distribution") as notes:
                if row.distribution:
                    sampled.append(values.with_distribution(axis, row.distribution, unit, units, notes))
                    names.require_markets(self.study, sampled[-1])
        for axis in (*(axis for axis in grid if axis.mode != "set"), *sampled):
            if axis.field.kind == "integer":
                message = f"'{axis.name}' is a whole number, so each value is rounded to the nearest."
                self.problems.append(said("note", axis, message))
        return self._distinct(grid), self._distinct(sampled)

    def _distinct(self, axes: Sequence[Axis]) -> tuple[Axis, ...]:
        """One input may stand twice only for different lines, and each then carries its tags in its name."""
        for first, second in combinations(axes, 2):
            if first.name == second.name and (not first.tags or not second.tags or {*first.tags} & {*second.tags}):
                message = f"'{first.name}' is varied twice on the same lines. Keep one, or give each its own tags."
                self.problems.append(said("error", second, message))
        count = Counter(axis.name for axis in axes)
        return tuple(
            replace(axis, name=f"{axis.name} ({'; '.join(axis.tags)})") if count[axis.name] > 1 else axis
            for axis in axes
        )
