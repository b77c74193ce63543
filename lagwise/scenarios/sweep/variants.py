"""A line at one point of a sweep."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lagwise.inputs.lines.resolve import resolve_row
from lagwise.inputs.prices.market import in_market
from lagwise.materials.material import Material
from lagwise.optimizer.design import design_line, is_idle
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.scenarios.sweep import materials
from lagwise.scenarios.sweep.axes import Axis, OutOfRange, Point
from lagwise.scenarios.sweep.designs import Design, Kept, design_of, rate_kept, specs_of
from lagwise.scenarios.sweep.subjects import Subject
from lagwise.study.problems import Problem
from lagwise.study.study import Study


@dataclass(frozen=True)
class Context:
    """What all batches share. Every material is in here, so that one pickle keeps their identities."""

    study: Study  # without its rows
    axes: tuple[Axis, ...]
    layers: Mapping[int, Layers]  # each line's rows of the Layers sheet

    @classmethod
    def of(cls, study: Study, axes: tuple[Axis, ...]) -> Context:
        layers = {index: row.layers for index, row in enumerate(study.rows) if row.layers}
        return cls(replace(study, rows=(), problems=(), sweeps=(), path=None, name=""), axes, layers)


@dataclass
class Variant:
    study: Study
    line: Line | None
    status: Any = None  # and the reason, where there is no line or it has no answer
    reason: str = ""
    problems: list[Problem] = field(default_factory=list)
    thicknesses: Mapping[int, float] = field(default_factory=dict)  # those that the point sets, by place

    @cached_property
    def outcome(self) -> Outcome:
        if self.line is None:
            return Outcome(self.status)
        try:
            return design_line(self.line, detail=False)
        except LineError as error:
            self.reason = str(error)
            return Outcome("invalid")

    @cached_property
    def best(self) -> Design | None:
        rating = self.outcome.rating
        return design_of(self.line, rating) if self.line and rating else None

    @cached_property
    def evaluator(self) -> Evaluator | None:
        try:
            return None if self.line is None or is_idle(self.line) else Evaluator(self.line)
        except LineError:
            return None

    def rate(self, design: Design | None) -> Kept:
        if design is None or self.evaluator is None:
            return Kept()
        return rate_kept(self.evaluator, design, self.study, lambda: self.outcome.lifted)

    def as_built(self, design: Design) -> Design:
        """With the thicknesses of this point: in a sample, they stand for how the layer turns out."""
        by_row = any(part.row >= 0 for part in design)
        return tuple(
            part._replace(thickness=self.thicknesses.get(part.row if by_row else place, part.thickness))
            for place, part in enumerate(design)
        )


class Setting:
    """One point. Its lines share the changed catalog."""

    def __init__(self, context: Context, point: Point) -> None:
        self.context, self.point, self.units = context, point, context.study.units
        self._studies: dict[tuple[int, ...], Study] = {(): context.study}

    def variant(self, subject: Subject) -> Variant:
        try:
            return self._variant(subject)
        except OutOfRange as error:
            return Variant(self.context.study, None, "invalid", f"{error}.")

    def _variant(self, subject: Subject) -> Variant:
        fields, figures, market = {}, {}, {}
        thicknesses: dict[int, float] = {}
        for number, value in self.point:
            if number not in subject.own:
                continue
            axis, own = self.context.axes[number], subject.own[number]
            if axis.target == "line":
                fields[axis.field.name] = axis.applied(value, own, self.units)
            elif axis.target == "market":
                market[number] = axis.applied(value, own, self.units)
            elif axis.target == "layer":
                thicknesses |= {place: axis.applied(value, size, self.units) for place, size in own.items()}
            else:
                figures[number] = (axis, value)
        study, row = self._study(figures, market), subject.row
        if layers := self.context.layers.get(subject.index):
            changes = list(figures.values())
            own_layers = (replace(s, material=self._label(s.material, changes)) if s.material else s for s in layers)
            row = replace(row, layers=tuple(own_layers) if changes else layers)
        row, problems = resolve_row(study, row, fields)
        line = row.line
        if line and thicknesses:
            specs = line.layers or specs_of(subject.present or (), line, study)
            sized = (replace(spec, thickness=thicknesses.get(n, spec.thickness)) for n, spec in enumerate(specs))
            line = replace(line, layers=tuple(sized))
        return Variant(study, line, row.status, row.reason, problems if line else [], thicknesses)

    def _study(self, figures: Mapping[int, tuple[Axis, Any]], market: Mapping[int, Any]) -> Study:
        if (key := (*figures, *market)) not in self._studies:
            study, changes = self.context.study, list(figures.values())
            if market:
                study = in_market(study, {self.context.axes[n].field.name: value for n, value in market.items()})
            catalog = tuple(materials.changed(material, changes, self.units) for material in study.catalog)
            self._studies[key] = replace(study, catalog=catalog)
        return self._studies[key]

    def _label(self, material: Material, changes: list[tuple[Axis, Any]]) -> Material:
        """A layer that has its own k. One that came from the catalog follows it in `resolve_row`."""
        if material.parts:
            parts = tuple((self._label(part, changes), share) for part, share in material.parts)
            return material if parts == material.parts else materials.mixed(parts)
        if material in self.context.study.layer_origins:
            return material
        return materials.changed(material, changes, self.units)
