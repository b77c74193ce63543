"""Each line as a sweep needs it: its row, its present design, and its own value of what is varied."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from lagwise.inputs.lines.resolve import effective_value, setting
from lagwise.inputs.prices.market import in_market, missing_figures
from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.scenarios.sweep.axes import Axis
from lagwise.scenarios.sweep.designs import Design, design_of
from lagwise.scenarios.sweep.materials import figure_of, is_named
from lagwise.scenarios.sweep.names import layer_materials
from lagwise.scenarios.sweep.request import SweepRequest, said
from lagwise.study.problems import InputError, Problem
from lagwise.study.results import LineResult
from lagwise.study.study import Row, Study

_LACKS = object()


@dataclass(frozen=True)
class Subject:
    """Holds no material, so that it can travel apart from the catalog."""

    index: int
    row: Row
    present: Design | None  # what `design` gives at the file's own values
    own: Mapping[int, Any]  # for each axis that applies; for a layer's thickness, by the layer's place


def subjects_of(study: Study, plan: SweepRequest, lines: Sequence[LineResult]) -> tuple[list[Subject], list[Problem]]:
    """Raises `InputError` where an axis would change nothing on any line."""
    presents = [design_of(line.row.line, line.rating) if line.row.line and line.rating else None for line in lines]
    owns: list[dict[int, Any]] = [{} for _ in lines]
    problems: list[Problem] = []
    for number, axis in enumerate(plan.axes):
        tags = set(axis.tags)
        found = {
            index: _own(study, axis, row, presents[index])
            for index, row in enumerate(study.rows)
            if not tags or row.tag in tags
        }
        for index, own in found.items():
            if own is not _LACKS:
                owns[index][number] = own
        if not plan.tornado:
            problems += _doubts(study, axis, found)
        problems += [*_material_doubts(study, axis), *_market_doubts(study, axis)]
    if not plan.tornado and (errors := [problem for problem in problems if problem.level == "error"]):
        raise InputError(errors)
    subjects = [
        Subject(index, replace(row, cells=(), layers=(), line=None), present, own)
        for index, (row, present, own) in enumerate(zip(study.rows, presents, owns, strict=True))
    ]
    return subjects, [problem for problem in problems if problem.level != "error"]


def _own(study: Study, axis: Axis, row: Row, present: Design | None) -> Any:
    if axis.target == "layer":
        return _thicknesses(axis, row, present) or _LACKS
    if axis.target == "material" or axis.mode == "set":
        return None
    if axis.target == "market":
        return setting(study, axis.field.name)
    if axis.field.name == "cop" and row.line and is_cold(row.line):
        return Tariff.of(row.line, cold=True).conversion
    own = effective_value(study, row, axis.field.name)[0]
    items = own if isinstance(own, tuple) else (own,)
    return _LACKS if not items or any(item is None or isinstance(item, str) for item in items) else own


def _thicknesses(axis: Axis, row: Row, present: Design | None) -> dict[int, float | None]:
    """Of the line's rows on the Layers sheet, or else of its present design's layers."""
    layers: dict[int, tuple[str, float | None]]
    if row.layers:
        chosen = {part.row: part.thickness for part in present or ()}
        layers = {
            place: (spec.material.name, spec.thickness or chosen.get(place))
            for place, spec in enumerate(row.layers)
            if spec.material
        }
    else:
        layers = {place: (part.material, part.thickness) for place, part in enumerate(present or ())}
    return {
        place: thickness
        for place, (name, thickness) in layers.items()
        if (is_named(axis, name) if axis.material else place == axis.layer) and (thickness or axis.mode == "set")
    }


def _doubts(study: Study, axis: Axis, found: Mapping[int, Any]) -> Iterator[Problem]:
    def rows(test: Any) -> list[Row]:
        return [study.rows[index] for index, own in found.items() if study.rows[index].line and test(own)]

    def on_rows(message: str, touched: list[Row]) -> Iterator[Problem]:
        for sheet, own in groupby(touched, lambda row: row.sheet):
            yield Problem("warning", message, sheet, rows=tuple(row.number for row in own))

    what = "such layer" if axis.target == "layer" else "value of their own"
    if lacking := rows(lambda own: own is _LACKS):
        if all(own is _LACKS for own in found.values()):
            remedy = "Give it on the Layers sheet." if axis.target == "layer" else "Give plain values, not changes."
            yield said("error", axis, f"'{axis.name}' cannot be varied: the lines have no {what}. {remedy}")
        else:
            yield from on_rows(f"'{axis.name}' is not varied on lines that have no {what}.", lacking)
    if axis.mode == "scale" and (zero := rows(lambda own: own == 0)):
        message = f"'{axis.name}' is 0 on some lines, so a change in % does nothing there. Give plain values."
        yield from on_rows(message, zero)
    if axis.target == "line" and axis.field.name in ("insulation", "thickness"):
        message = (
            f"'{axis.name}' is what is on the line now: as in design, it sets the baseline, and a choice only with "
            "'retrofit'. To vary the design itself, sweep 'materials' or 'layer 1: thickness'."
        )
        yield said("note", axis, message)


def _material_doubts(study: Study, axis: Axis) -> Iterator[Problem]:
    if axis.target != "material":
        return
    named = [m for m in (*study.catalog, *layer_materials(study)) if is_named(axis, m.name)]
    if axis.mode != "set" and all(figure_of(axis, material) is None for material in named):
        yield said("error", axis, f"'{axis.name}' has no value to change. Give plain values, not changes.")
    quoted = any(is_named(axis, quote.material) for quotes in study.quotes.values() for quote in quotes)
    if quoted and axis.field.name in ("price", "labour"):
        yield said("warning", axis, f"'{axis.name}' does not change the quotes on the Prices sheet.")
    if axis.field.measure == "temperature" and any(
        is_named(axis, layer.name) and figure_of(axis, layer) != figure_of(axis, listed)
        for layer, listed in study.layer_origins.items()
    ):
        yield said("warning", axis, f"'{axis.name}' does not change a limit that is typed on the Layers sheet.")


def _market_doubts(study: Study, axis: Axis) -> Iterator[Problem]:
    if axis.target != "market":
        return
    if study.pricing.fit:
        yield said("warning", axis, f"The prices of materials and work follow your quotes, whatever the {axis.name}.")
    if axis.field.name == "exchange rate":
        yield said("note", axis, "The exchange rate moves only built-in prices. Those that you typed stay.")
    if axis.field.name == "region":
        yield said("note", axis, f"All regions are compared in {study.units.currency}, at the study's exchange rate.")
        given = set().union(study.settings, study.overrides, *(row.values for row in study.rows))
        for name in (name for name in ("energy price", "electricity price") if name in given):
            yield said("warning", axis, f"Where you gave the '{name}', it stays the same in every region.")
        for region in axis.values:
            market = in_market(study, {"region": region}).pricing.market
            yield from (
                said("note", axis, gap) for gap in missing_figures(market, {**study.settings, **study.overrides})
            )
