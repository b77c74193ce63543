"""A sweep's part of the JSON result."""

from __future__ import annotations

from typing import Any

from lagwise.reports.commands.sweep.samples import verdict
from lagwise.reports.commands.sweep.view import View
from lagwise.reports.document import limit_document, number, row_document, totals_document
from lagwise.reports.figures import FIGURES
from lagwise.scenarios.sweep.axes import Axis
from lagwise.scenarios.sweep.designs import Design, breaches
from lagwise.scenarios.sweep.grid import COLUMNS
from lagwise.scenarios.sweep.spread import Spread
from lagwise.scenarios.sweep.switching import Span
from lagwise.scenarios.sweep.uncertainty import LineUncertainty
from lagwise.study.measures import Units
from lagwise.study.results import Results

_STORED = [figure for figure in FIGURES if figure.attribute in COLUMNS]
_METRIC = Units()


def extend_json(results: Results, document: dict[str, Any]) -> None:
    view = View(results)
    document["sweep"] = [_point(view, point) for point in range(len(view.points))]
    for line, spans in enumerate(view.sweep.spans):
        document["lines"][line]["switching"] = [_span(view.axes[0], span) for span in spans]
    if view.plan.tornado:
        document["tornado"] = _tornado(view)
    if whole := view.sweep.uncertainty:
        for entry, found in zip(document["lines"], whole.lines, strict=True):
            entry["uncertainty"] = _uncertainty(view, found)
        document["uncertainty"] = {
            "samples": view.plan.samples,
            "seed": view.plan.seed,
            "lifecycle_cost": _spread(whole.lifecycle_cost),
            "heat_loss_W": _spread(whole.heat_loss),
        }


def _value(axis: Axis, value: Any, units: Units) -> Any:
    """A number in the metric unit of the field; a change, or a name, as text."""
    if axis.numeric and axis.mode == "set":
        return number(_METRIC.value(axis.measure, value))
    if axis.field.kind == "size" or isinstance(value, bool):
        return value
    return axis.text(value, Units(currency=units.currency)).replace(" %", "%")


def _point(view: View, point: int) -> dict[str, Any]:
    pairs = ((view.axes[axis], value) for axis, value in view.points[point])
    return {
        "values": {axis.name: _value(axis, value, view.units) for axis, value in pairs},
        "lines": [_line(view, point, line) for line in view.lines],
        "totals": totals_document(view.grid.totals(point)),
    }


def _line(view: View, point: int, line: int) -> dict[str, Any]:
    cell = view.grid.cell(point, line)
    figures = cell.figures
    layers = [
        {
            **part,
            "thickness_mm": number(own["thickness"], 1000),
            "nominal_thickness_mm": part["thickness_mm"],
            "k_W_mK": number(own["k"]),
            "inner_temperature_C": number(own["inner_temperature"]),
            "outer_temperature_C": number(own["outer_temperature"]),
        }
        for part, own in zip(_layers(cell.words.design), cell.layers, strict=True)
    ]
    present = None
    if (broken := figures["kept_broken"]) is not None:
        present = {
            "heat_loss_W": number(figures["kept_heat_loss"]),
            "installed_cost": number(figures["kept_installed_cost"]),
            "lifecycle_cost": number(figures["kept_lifecycle_cost"]),
            "cost_of_keeping": number(view.grid.extra_cost[point, line]),
            "still_best": figures["same"] == 1,
            "broken_limits": list(breaches(broken)),
        }
    return {
        "tag": view.tag(line),
        **row_document(view.results.lines[line].row),
        "status": cell.words.status,
        "outer_diameter_mm": number(figures["outer_diameter"], 1000),
        "temperature_C": number(figures["temperature"]),
        "layers": layers,
        **{figure.key: number(figures[figure.attribute], figure.scale) for figure in _STORED},
        "retrofit": cell.words.retrofit,
        "limits": [limit_document(limit) for limit in cell.limits],
        "explanation": cell.words.explanation,
        "present": present,
    }


def _layers(design: Design | None) -> list[dict[str, Any]]:
    return [
        {"material": part.material, "thickness_mm": number(part.thickness, 1000), "existing": part.existing}
        for part in design or ()
    ]


def _span(axis: Axis, span: Span) -> dict[str, Any]:
    low, high = (number(_METRIC.value(axis.measure, end)) for end in (span.low, span.high))
    return {"from": low, "to": high, "status": span.first.status, "layers": _layers(span.first.design)}


def _tornado(view: View) -> list[dict[str, Any]]:
    costs = view.costs(view.comparable)
    return [
        {
            "name": view.axes[axis].name,
            "range": view.reach(view.axes[axis]),
            "points": [2 * axis, 2 * axis + 1],
            "lifecycle_cost": [number(cost) if view.comparable else None for cost in costs.kept[2 * axis :][:2]],
        }
        for axis in view.swings(costs)
    ]


def _spread(spread: Spread | None) -> dict[str, Any]:
    drivers = spread.drivers if spread else ()
    return {
        **{key: number(getattr(spread, key, None)) for key in ("p5", "p50", "p95", "mean")},
        "drivers": [{"name": d.name, "share": number(d.share), "correlation": number(d.correlation)} for d in drivers],
    }


def _uncertainty(view: View, line: LineUncertainty | None) -> dict[str, Any]:
    line = line or LineUncertainty(0, None, None, None, None, 0, 0, None, None)
    robust = line.robust and {
        "layers": _layers(line.robust.design),
        "share_within_limits": number(line.robust.share_within_limits),
        "mean_lifecycle_cost": number(line.robust.mean_lifecycle_cost),
        "mean_installed_cost": number(line.robust.mean_installed_cost),
        "premium": number(line.premium),
    }
    return {
        "lifecycle_cost": _spread(line.lifecycle_cost),
        "heat_loss_W": _spread(line.heat_loss),
        "share_within_limits": number(line.present.share_within_limits) if line.present else None,
        "share_still_best": number(line.share_best),
        "samples": line.samples,
        "robust": robust,
        "explanation": verdict(view, line) if line.samples else "The line could be set up in no sample.",
    }
