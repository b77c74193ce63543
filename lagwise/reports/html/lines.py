"""The data from which the page draws one line and its calculation sheet. Figures stay in SI."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import fields
from datetime import date
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from lagwise.inputs.lines.resolve import setting
from lagwise.materials.material import Material
from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.limits import ALL_LIMITS, limit_names
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Curve, LayerResult, LimitCheck, Outcome, Rating
from lagwise.optimizer.rules import stock_of
from lagwise.reports import basis
from lagwise.reports.blocks import Chart
from lagwise.reports.html import charts
from lagwise.reports.html.packing import figures, packed_floats, plain, short
from lagwise.reports.text import visible
from lagwise.scenarios.wording.explain import build_up, unfit_materials
from lagwise.study.measures import MEASURES, Units
from lagwise.study.results import LineResult, Results
from lagwise.study.study import Study
from lagwise.thermal.conductivity import Conductivity
from lagwise.version import __version__

# A curve with more knots than this across a layer is a formula's, and is sampled evenly instead.
_MOST_K_POINTS = 12
_DN_BY_NPS = {nps: dn for dn, nps in NPS_BY_DN.items()}


def _single_values(record: type) -> tuple[str, ...]:
    """The fields that hold one number or word, so that a new one reaches the page by itself."""
    simple = ("float", "int", "bool", "str", "Literal", "Shape", "Objective")
    return tuple(field.name for field in fields(record) if str(field.type).startswith(simple))


_INPUTS, _RATING, _LAYER, _LIMIT = map(_single_values, (Line, Rating, LayerResult, LimitCheck))
_input_values = attrgetter(*_INPUTS)


def line_data(result: LineResult, results: Results) -> dict[str, Any]:
    """What `Lagwise.showLine` takes for one of `results.lines`, ready to be sent as JSON."""
    warnings = warnings_by_row(results).get(result.row.number, ())
    shared = context(results.study, basis.stated(results))
    return dict(plain({"context": shared, "line": line_record(result, results.study, warnings)}))


def context(study: Study, stated: basis.Basis) -> dict[str, Any]:
    """What all the lines of a study share."""
    units = study.units
    measures = {name: {**vars(units.unit(name)), "label": units.label(name)} for name in MEASURES}
    return {
        "project": setting(study, "project"),
        "file": visible(study.path.name) if study.path else "",
        "version": __version__,
        "date": date.today().isoformat(),
        "system": units.system,
        "measures": measures,
        "limits": limit_names(ALL_LIMITS),
        "layout": charts.layout(),
        "sources": _sources(stated),
    }


def _sources(stated: basis.Basis) -> list[str]:
    """The part of the basis that a calculation sheet repeats, since it is signed on its own."""
    published: dict[str, dict[str, None]] = {}
    for what, source, _ in stated.other_data.rows():
        published.setdefault(what, {})[source] = None
    method = [how for part, how in stated.method.rows() if part in ("Outer surface", "Standards")]
    return [
        " ".join(f"{what}: {'; '.join(sources)}." for what, sources in published.items()),
        " ".join(method),
    ]


def warnings_by_row(results: Results) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for problem in results.problems:
        if problem.level == "warning" and problem.sheet == results.study.sheet:
            for row in problem.rows:
                found.setdefault(row, []).append(problem.message)
    return found


def line_record(
    result: LineResult,
    study: Study,
    warnings: Sequence[str] = (),
    notes: Sequence[str] = (),
    own_charts: Sequence[Chart] = (),
) -> dict[str, Any]:
    row, outcome, units = result.row, result.outcome, study.units
    record: dict[str, Any] = {
        "tag": visible(row.tag),
        "place": "" if study.command == "table" else f"row {row.number} of {visible(study.sheet)}",
        "status": result.status,
        "explanation": result.explanation,
        "advice": result.advice,
        "warnings": warnings,
        "notes": notes,
        "charts": [vars(chart) for chart in own_charts],
        "nearest": [_nearest(check, units) for check in outcome.nearest],
        "alternatives": _alternatives(outcome, units),
    }
    if row.line:
        record |= _inputs(row.line, units)
    if row.line and outcome.rating:
        record |= _rated(row.line, outcome.rating, units)
        record["curve"] = outcome.curve and _curve(outcome.curve)
    return record


def size_text(line: Line, units: Units) -> str:
    if line.size is not None:
        metric = units.system == "metric" and line.size in _DN_BY_NPS
        return f"NPS {line.size:g}" + (f", DN {_DN_BY_NPS[line.size]}" if metric else "")
    return "" if line.outer_diameter is None else f"Ø {units.text('thickness', line.outer_diameter)}"


def _inputs(line: Line, units: Units) -> dict[str, Any]:
    values = zip(_INPUTS, _input_values(line), strict=True)
    return {
        "inputs": {name: value for name, value in values if value is not None},
        "size": size_text(line, units),
        "design_temperatures": line.design_temperatures,
        "present": build_up(line.insulation, units) if line.insulation else "",
        "fittings": [vars(fitting) for fitting in line.fittings],
    }


def _rated(line: Line, rating: Rating, units: Units) -> dict[str, Any]:
    step = ("kind", "name", "value", "inner_temperature", "outer_temperature")
    loss = ("kind", "count", "insulated", "heat_loss", "saving")
    return {
        "build_up": build_up(rating.specs, units),
        "wall": _wall(line, rating),
        "air": _air(line, rating),
        "rating": {
            **figures(rating, _RATING),
            "layers": [_layer(layer, line) for layer in rating.layers],
            "resistances": [figures(resistance, step) for resistance in rating.resistances],
            "limits": [figures(check, _LIMIT) for check in rating.limits],
            "fittings": [figures(fitting, loss) for fitting in rating.fittings],
            "roof": rating.roof and figures(rating.roof, ("area", "heat_loss", "temperatures")),
        },
    }


def _layer(layer: LayerResult, line: Line) -> dict[str, Any]:
    stock = () if line.quotes else stock_of(layer.material, line.stock)  # a quote adds its own size
    return {
        **figures(layer, _LAYER),
        **figures(layer.spec, ("existing", "contact_resistance", "heat_input")),
        "material": _material(layer.material),
        "thickest": max(stock, default=None),
        "k_points": _k_points(layer.material.k, layer.inner_temperature, layer.outer_temperature),
    }


@lru_cache(maxsize=256)
def _material(material: Material) -> dict[str, Any]:
    return {
        **figures(material, ("name", "min_temperature", "price", "labour")),
        "colour": charts.material_colour(material.name),
        "source": _source(material),
    }


def _source(material: Material) -> str:
    if material.parts:
        return " ".join(f"{part.name}: {_source(part)}" for part, _ in material.parts)
    prices = {
        "fitted": "The price is built in, fitted to published costs.",
        "listed": "The price is built in, from sellers' lists.",
        "estimate": "The price is built in, a model estimate.",
        "quotes": "The price is fitted to the study's quotes.",
        "user": "" if material.price is None else "The price is the study's own.",
    }
    origin = ", ".join(filter(None, (material.product, material.source))) or "as given in the study"
    return f"{origin}. {prices[material.price_basis]}".strip()


def _k_points(curve: Conductivity, first: float, second: float) -> list[tuple[float, float]]:
    """k at both faces, and at each bend of the curve between them."""
    low, high = sorted((first, second))
    knots = curve.knots[0]
    within = knots[bisect_right(knots, low) : bisect_left(knots, high)].tolist()
    if len(within) > _MOST_K_POINTS:
        within = np.linspace(low, high, _MOST_K_POINTS)[1:-1].tolist()
    temperatures = [low, *within, high]
    values = np.interp(temperatures, *curve.knots).tolist()
    return [(short(t), short(k)) for t, k in zip(temperatures, values, strict=True)]


def _wall(line: Line, rating: Rating) -> dict[str, Any] | None:
    step = next((step for step in rating.resistances if step.kind == "wall"), None)
    if line.wall is None or step is None:
        return None
    points = _k_points(line.wall.k, step.inner_temperature, step.outer_temperature)
    span = points[-1][0] - points[0][0]
    integral = sum((t2 - t1) * (k1 + k2) / 2 for (t1, k1), (t2, k2) in pairwise(points))
    mean = integral / span if span else points[0][1]
    return {"material": line.wall.material, "thickness": line.wall.thickness, "k": short(mean)}


def _air(line: Line, rating: Rating) -> list[float] | None:
    """The film temperature in K, then the air's properties at it."""
    from lagwise.thermal.convection import KELVIN, air

    if rating.h_convection is None:
        return None
    film = (rating.surface_temperature + line.ambient) / 2 + KELVIN
    return [short(value) for value in (film, *air(film))]


def _curve(curve: Curve) -> dict[str, Any]:
    names = ("thickness", "outer_radius", "heat_loss", "installed_cost", "lifecycle_cost", "broken")
    columns = {name: column for name in names if (column := getattr(curve, name)) is not None}
    return {"layer": curve.layer, "columns": list(columns), "numbers": packed_floats(columns.values())}


def _nearest(check: LimitCheck, units: Units) -> tuple[str, str, str]:
    nearest = units.safe_text(check.measure, check.value, upward=check.upper)
    return check.name, units.text(check.measure, check.limit), nearest


def _alternatives(outcome: Outcome, units: Units) -> list[dict[str, Any]]:
    others = {
        "Next best": outcome.runner_up,
        "Ruled out": outcome.ruled_out,
        "With a high-emissivity jacket": outcome.with_dark_jacket,
    }
    shown = ("heat_loss", "installed_cost", "lifecycle_cost", "broken")
    return [
        {"kind": kind, "build_up": build_up(other.layers, units), **figures(other, shown)}
        for kind, other in others.items()
        if other and not unfit_materials(other)
    ]
