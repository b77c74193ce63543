"""The data from which the page draws one line and its calculation sheet. Figures stay in SI."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from lagwise.materials.material import Material
from lagwise.optimizer.alternatives.records import Alternatives
from lagwise.optimizer.limits import ALL_LIMITS, limit_names
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import LayerResult, LimitCheck, Outcome, Rating
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.thickness_curve import curve_of
from lagwise.optimizer.rules import stock_of
from lagwise.reports import basis
from lagwise.reports.alternatives import page_data
from lagwise.reports.blocks import Chart
from lagwise.reports.html import charts
from lagwise.reports.html.packing import plain
from lagwise.reports.line_text import size_text, warnings_by_row
from lagwise.reports.survey import survey_notes
from lagwise.reports.text import visible
from lagwise.reports.title_block import TitleBlock
from lagwise.scenarios.alternatives import for_reports
from lagwise.scenarios.wording.explain import build_up, unfit_materials
from lagwise.study.measures import MEASURES, Units
from lagwise.study.results import LineResult, Results
from lagwise.study.study import Study
from lagwise.thermal.conductivity import Conductivity
from lagwise.thermal.records import uncompiled
from lagwise.version import __version__

# A curve with more knots than this across a layer is a formula's, and is sampled evenly instead.
_MOST_K_POINTS = 12


def _single_values(record: type) -> tuple[str, ...]:
    """The fields that hold one number or word, so that a new one reaches the page by itself."""
    simple = ("float", "int", "bool", "str", "Literal", "Shape", "Objective")
    return tuple(field.name for field in fields(record) if str(field.type).startswith(simple))


def _reader(*names: str) -> Callable[[object], dict[str, Any]]:
    """Gives those attributes of a record."""
    values = attrgetter(*names)
    return lambda record: dict(zip(names, values(record), strict=True))


_of_line, _of_rating, _of_layer, _of_limit = (
    _reader(*_single_values(record)) for record in (Line, Rating, LayerResult, LimitCheck)
)
_of_step = _reader("kind", "name", "value", "inner_temperature", "outer_temperature")
_of_fitting = _reader("kind", "count", "insulated", "heat_loss", "saving")
_of_roof = _reader("area", "heat_loss", "temperatures")
_of_spec = _reader("existing", "contact_resistance", "heat_input")
_of_material = _reader("name", "min_temperature", "price", "labour")
_of_curve = _reader("layer", "thickness", "outer_radius", "heat_loss", "installed_cost", "lifecycle_cost", "broken")
_of_other = _reader("heat_loss", "installed_cost", "lifecycle_cost", "broken")


def line_data(result: LineResult, results: Results) -> dict[str, Any]:
    """What `Lagwise.showLine` takes for one of `results.lines`, ready to be sent as JSON."""
    warnings = warnings_by_row(results).get(result.row.key, ())
    shared = context(results.study, basis.stated(results))
    notes = survey_notes(result.row.line, results.study.units) if result.row.line else ()
    record = line_record(Shown.of(result, results.study, for_reports(results), warnings, notes), results.study.units)
    return {"context": plain(shared), "line": plain(record, rounded=True)}


def context(study: Study, stated: basis.Basis) -> dict[str, Any]:
    """What all the lines of a study share."""
    units, block = study.units, TitleBlock.of(study)
    measures = {name: {**vars(units.unit(name)), "label": units.label(name)} for name in MEASURES}
    return {
        "project": block.project,
        "title_block": block.entries(),
        "reference": block.reference,
        "file": visible(study.path.name) if study.path else "",
        "version": __version__,
        "date": block.date,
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


class Shown(NamedTuple):
    """All that a line's record is made from. It is light enough to send to a worker, as a row and its study are not."""

    texts: dict[str, Any]
    line: Line | None
    outcome: Outcome
    alternatives: Alternatives | None

    @classmethod
    def of(
        cls,
        result: LineResult,
        study: Study,
        alternatives: Mapping[Line, Alternatives | None],
        warnings: Sequence[str] = (),
        notes: Sequence[str] = (),
        own_charts: Sequence[Chart] = (),
    ) -> Shown:
        row = result.row
        texts = {
            "tag": visible(row.tag),
            "place": "" if study.command == "table" else f"row {row.number} of {visible(study.sheet_of(row))}",
            "status": result.status,
            "explanation": result.explanation,
            "advice": result.advice,
            "warnings": warnings,
            "notes": notes,
            "charts": [vars(chart) for chart in own_charts],
        }
        return cls(texts, row.line, result.outcome, alternatives[row.line] if alternatives and row.line else None)


def line_record(shown: Shown, units: Units) -> dict[str, Any]:
    texts, line, outcome, alternatives = shown
    nearest = [_nearest(check, units) for check in outcome.nearest]
    record = {**texts, "nearest": nearest, "alternatives": _alternatives(outcome, units)}
    if line:
        record |= _inputs(line, units)
    if line and outcome.rating:
        record |= _rated(line, outcome.rating, units)
        curve = curve_of(Evaluator(line), outcome.rating)
        record["curve"] = curve and _of_curve(curve)
        if alternatives:
            record["choices"] = page_data(line, outcome.rating, alternatives, units)
    return record


def _inputs(line: Line, units: Units) -> dict[str, Any]:
    return {
        "inputs": _of_line(line),
        "size": size_text(line, units),
        "design_temperatures": line.design_temperatures,
        "superheat": line.superheat
        and {"saturation": line.superheat.temperatures[-1], "enthalpy": line.superheat.given_up[-1]},
        "present": build_up(line.insulation, units) if line.insulation else "",
        "fittings": [vars(fitting) for fitting in line.fittings],
        "measured": line.survey and vars(line.survey.measured),
    }


def _rated(line: Line, rating: Rating, units: Units) -> dict[str, Any]:
    return {
        "build_up": build_up(rating.specs, units),
        "wall": _wall(line, rating),
        "air": _air(line, rating),
        "rating": {
            **_of_rating(rating),
            "layers": [_layer(layer, line) for layer in rating.layers],
            "resistances": list(map(_of_step, rating.resistances)),
            "limits": list(map(_of_limit, rating.limits)),
            "fittings": list(map(_of_fitting, rating.fittings)),
            "roof": rating.roof and _of_roof(rating.roof),
        },
    }


def _layer(layer: LayerResult, line: Line) -> dict[str, Any]:
    stock = () if line.quotes else stock_of(layer.material, line.stock)  # a quote adds its own size
    return {
        **_of_layer(layer),
        **_of_spec(layer.spec),
        "material": _material(layer.material),
        "plies": layer.material.plies(layer.spec.thickness or 0.0),
        "thickest": max(stock, default=None),
        "k_points": _k_points(layer.material.k, layer.inner_temperature, layer.outer_temperature),
    }


@lru_cache(maxsize=256)
def _material(material: Material) -> dict[str, Any]:
    return {
        **_of_material(material),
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
    knots, values = _knots(curve)
    start, end = bisect_right(knots, low), bisect_left(knots, high)
    if end - start > _MOST_K_POINTS:
        even = np.linspace(low, high, _MOST_K_POINTS)
        return list(zip(even.tolist(), np.interp(even, *curve.knots).tolist(), strict=True))

    def point(temperature: float, above: int) -> tuple[float, float]:
        if not 0 < above < len(knots):
            return temperature, values[above - bool(above)]
        share = (temperature - knots[above - 1]) / (knots[above] - knots[above - 1])
        return temperature, values[above - 1] + share * (values[above] - values[above - 1])

    return [point(low, start), *zip(knots[start:end], values[start:end], strict=True), point(high, end)]


@lru_cache(maxsize=256)
def _knots(curve: Conductivity) -> tuple[list[float], list[float]]:
    """As lists: NumPy is slow on a few numbers at a time."""
    return curve.knots[0].tolist(), curve.knots[1].tolist()


def _wall(line: Line, rating: Rating) -> dict[str, Any] | None:
    step = next((step for step in rating.resistances if step.kind == "wall"), None)
    if line.wall is None:
        return None
    if step is None:  # under oversize insulation
        return {"material": line.wall.material, "thickness": line.wall.thickness, "k": None}
    points = _k_points(line.wall.k, step.inner_temperature, step.outer_temperature)
    span = points[-1][0] - points[0][0]
    integral = sum((t2 - t1) * (k1 + k2) / 2 for (t1, k1), (t2, k2) in pairwise(points))
    mean = integral / span if span else points[0][1]
    return {"material": line.wall.material, "thickness": line.wall.thickness, "k": mean}


def _air(line: Line, rating: Rating) -> list[float] | None:
    """The film temperature in K, then the air's properties at it."""
    from lagwise.thermal.convection import KELVIN, air

    if rating.h_convection is None:
        return None
    film = (rating.surface_temperature + line.ambient) / 2 + KELVIN
    return [film, *uncompiled(air)(film)]


def _nearest(check: LimitCheck, units: Units) -> tuple[str, str, str]:
    nearest = units.safe_text(check.measure, check.value, upward=check.upper)
    return check.name, units.text(check.measure, check.limit), nearest


def _alternatives(outcome: Outcome, units: Units) -> list[dict[str, Any]]:
    others = {
        "Next best": outcome.runner_up,
        "Ruled out": outcome.ruled_out,
        "With a high-emissivity jacket": outcome.with_dark_jacket,
    }
    return [
        {"kind": kind, "build_up": build_up(other.layers, units), **_of_other(other)}
        for kind, other in others.items()
        if other and not unfit_materials(other)
    ]
