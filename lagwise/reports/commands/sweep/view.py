"""A sweep's results as its tables, charts and sentences all look at them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lagwise.materials.material import Material
from lagwise.optimizer.line import LayerSpec
from lagwise.reports.blocks import Heading
from lagwise.reports.html.charts import axis_title, escape
from lagwise.reports.html.packing import short
from lagwise.scenarios.sweep.axes import Axis
from lagwise.scenarios.sweep.command import Sweep
from lagwise.scenarios.sweep.designs import Design
from lagwise.scenarios.sweep.switching import Span
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.results import Results
from lagwise.thermal.conductivity import Conductivity


@dataclass(frozen=True)
class Costs:
    """Lifecycle costs of one line or of several together, for each point. NaN: there is none."""

    best: Any
    kept: Any
    installed: Any
    breaks: Any  # whether a present design breaks a limit
    present: float  # at the file's own values


class View:
    def __init__(self, results: Results) -> None:
        self.results, self.units = results, results.study.units
        self.sweep: Sweep = results.extra
        self.plan, self.grid = self.sweep.plan, self.sweep.grid
        self.axes, self.points = self.plan.grid, self.grid.points
        self.lines = range(len(results.lines))
        self._names: dict[tuple[Any, ...], str] = {}

    def tag(self, line: int) -> str:
        return self.results.lines[line].row.tag

    def row(self, line: int) -> int | str:
        return self.results.lines[line].row.key

    def name(self, design: Design | None, status: str = "", also: Design | None = None) -> str:
        """A design in words. A thickness that is not the same in `also` is left out."""
        if design is None:
            return "no design meets the limits" if status == "infeasible" else status
        if (key := (design, also)) not in self._names:
            specs = [
                LayerSpec(Material(part.material, Conductivity()), part.thickness, part.existing) for part in design
            ]
            for place, (one, other) in enumerate(zip(design, also or (), strict=False)):
                if not math.isclose(one.thickness, other.thickness, rel_tol=1e-6):
                    specs[place] = replace(specs[place], thickness=None)
            varies = any(spec.thickness is None for spec in specs)
            self._names[key] = build_up(specs, self.units) + " (thickness varies)" * varies
        return self._names[key]

    def span_name(self, span: Span) -> str:
        return self.name(span.first.design, span.first.status, span.last.design)

    def where(self, point: int) -> str:
        pairs = ((self.axes[number], value) for number, value in self.points[point])
        return ", ".join(f"{axis.name} {axis.text(value, self.units)}" for axis, value in pairs)

    def between(self, axis: Axis, low: float, high: float) -> str:
        """With the unit said once."""
        return f"{axis.text(low, self.units, 4).split()[0]} to {axis.text(high, self.units, 4)}"

    def reach(self, axis: Axis) -> str:
        """A tornado's range, with the stops that it keeps to."""
        span = self.between(axis, *axis.values)
        stops = [
            f", not {side} {self.units.text(axis.field.measure, end)}"
            for side, end in zip(("under", "over"), axis.ends, strict=True)
            if math.isfinite(end)
        ]
        return span + "".join(stops)

    def point_headings(self) -> list[Heading]:
        if self.plan.tornado:
            return [Heading("Input"), Heading("Change")]
        return [Heading(axis.title, axis.measure if axis.numeric else None) for axis in self.axes]

    def point_cells(self, point: int) -> list[Any]:
        pairs = [(self.axes[number], value) for number, value in self.points[point]]
        if self.plan.tornado:
            return [pairs[0][0].name, pairs[0][0].text(pairs[0][1], self.units)]
        return [value if axis.numeric else axis.text(value, self.units) for axis, value in pairs]

    def shown(self, measure: str, values: Any) -> Any:
        """An array in the study's units, with no more digits than a chart can use."""
        return [short(value) for value in np.asarray(self.units.value(measure, values)).tolist()]

    def scale(self, axis: Axis) -> tuple[list[Any], dict[str, Any]]:
        """Where each of an input's values lies on a chart, and the layout of that axis."""
        if not axis.numeric:
            labels = [escape(axis.text(value, self.units)) for value in axis.values]
            return labels, {"title": {"text": escape(axis.title)}, "type": "category"}
        title = axis_title(axis.title, axis.measure, self.units)
        return self.shown(axis.measure, np.array(axis.values)), {"title": {"text": title}}

    @cached_property
    def changes(self) -> Any:
        """Points × lines: the best design is not the present one, or there is none where there was one."""
        answered = np.array([words.status not in ("invalid", "skipped") for words in self.grid.words])
        had = np.array([design is not None for design in self.sweep.present])
        has = ~np.isnan(self.grid.column("heat_loss"))
        return answered[self.grid.places[:, :, 0]] & (had | has) & (self.grid.column("same") != 1)

    @cached_property
    def breaks(self) -> Any:
        """Points × lines: the present design breaks a limit."""
        return self.grid.column("kept_broken") > 0

    @cached_property
    def comparable(self) -> list[int]:
        """The lines that have both costs at every point, so that sums over them set like against like."""
        known = ~np.isnan(self.grid.column("lifecycle_cost") + self.grid.column("kept_lifecycle_cost"))
        return [line for line in np.flatnonzero(known.all(axis=0)).tolist() if self._present_cost(line) >= 0]

    def costs(self, lines: Sequence[int]) -> Costs:
        names = ("lifecycle_cost", "kept_lifecycle_cost", "installed_cost")
        best, kept, installed = (self.grid.column(name)[:, lines].sum(axis=1) for name in names)
        return Costs(best, kept, installed, self.breaks[:, lines].any(axis=1), sum(map(self._present_cost, lines)))

    def swings(self, costs: Costs) -> list[int]:
        """A tornado's axes, the widest first. Axis n has the points 2n and 2n + 1."""
        widths = np.nan_to_num(abs(costs.kept[1::2] - costs.kept[::2]))
        return sorted(range(len(self.axes)), key=lambda number: -widths[number])

    def _present_cost(self, line: int) -> float:
        rating = self.results.lines[line].rating
        return math.nan if rating is None or rating.lifecycle_cost is None else rating.lifecycle_cost


def known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
