"""The JSON result: plain Python values, in the units that the keys name, and never NaN or infinity."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from lagwise.inputs.lines.resolve import setting
from lagwise.materials.energy_codes import energy_codes
from lagwise.materials.material import Material
from lagwise.optimizer.alternatives.records import Alternatives
from lagwise.optimizer.energy_codes import requirement
from lagwise.optimizer.line import LayerSpec, Line, Survey, material_of
from lagwise.optimizer.outcome import FittingLoss, LayerResult, LimitCheck, Rating, Resistance, Roof
from lagwise.reports.blocks import command_module
from lagwise.reports.energy_codes import is_met
from lagwise.reports.figures import FIGURES, insulated_diameter, mass_per_metre, resistance_measure
from lagwise.reports.prices.document import prices_document
from lagwise.scenarios.alternatives import for_json
from lagwise.scenarios.wording.energy_codes import row_text
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.study.results import LineResult, Results, Totals
from lagwise.study.study import Row
from lagwise.version import FORMAT

_METRIC = Units()


def to_document(results: Results) -> dict[str, Any]:
    study, found = results.study, for_json(results)
    document = {
        "format": FORMAT,
        "currency": study.units.currency,
        "catalog": study.edition,
        "prices": prices_document(study),
        "lines": [
            line_document(line, found.get(line.row.line) if found and line.row.line else None) for line in results.lines
        ],
        "practice": setting(study, "practice"),
        "totals": totals_document(results.totals),
        "problems": [problem_document(problem) for problem in results.problems],
        "columns": [
            {"column": study.column_place(place), "header": column.header, "name": column.field, "unit": column.unit}
            for place, column in enumerate(study.columns)
        ],
        "codes": dict(study.code_readings),
    }
    if module := command_module(results):
        module.extend_json(results, document)
    return document


def failure_document(problems: Iterable[Problem]) -> dict[str, Any]:
    """For an unusable file or call: the same keys, with no lines and no figures."""
    return {
        "format": FORMAT,
        "currency": None,
        "catalog": None,
        "prices": None,
        "practice": None,
        "lines": [],
        "totals": dict.fromkeys(totals_document(Totals.of(()))),
        "problems": [problem_document(problem) for problem in problems],
        "columns": [],
        "codes": {},
    }


def line_document(result: LineResult, alternatives: Alternatives | None = None) -> dict[str, Any]:
    line, rating = result.row.line, result.rating
    limits = rating.limits if rating else result.outcome.nearest
    return {
        "tag": result.row.tag,
        **row_document(result.row),
        "status": result.status,
        "outer_diameter_mm": number(line.outer_diameter, 1000) if line else None,
        "temperature_C": number(line.temperature) if line else None,
        "layers": [_layer(layer) for layer in rating.layers] if rating else [],
        **{figure.key: number(figure.of(rating), figure.scale) for figure in FIGURES},
        "insulated_diameter_mm": number(insulated_diameter(line, rating), 1000) if line and rating else None,
        "mass_kg_m": number(mass_per_metre(line, rating)) if line and rating else None,
        "retrofit": rating.retrofit if rating else None,
        "survey": _survey(line.survey) if line and line.survey else None,
        "resistances": [_resistance(step, line) for step in rating.resistances] if rating and line else [],
        "fittings": [_fitting(fitting) for fitting in rating.fittings] if rating else [],
        "roof": _roof(rating.roof) if rating and rating.roof else None,
        "limits": [limit_document(limit) for limit in limits],
        "energy_code": _energy_code(line, rating) if line and line.energy_code else None,
        "alternatives": _alternatives(alternatives) if alternatives else [],
        "price_limits": _price_limits(alternatives) if alternatives else [],
        "explanation": result.explanation,
        "advice": list(result.advice),
    }


def row_document(row: Row) -> dict[str, Any]:
    return {"row": row.number, "sheet": row.sheet or None}


def totals_document(totals: Totals) -> dict[str, Any]:
    return {
        "heat_loss_W": number(totals.heat_loss),
        "installed_cost": number(totals.installed_cost),
        "annual_energy_cost": number(totals.annual_energy_cost),
        "annual_saving": number(totals.annual_saving),
        "lifecycle_cost": number(totals.lifecycle_cost),
        "co2_t_year": number(totals.co2),
        "baseline_heat_loss_W": number(totals.baseline_heat_loss),
        "lines_rated": totals.rated,
        "lines_unpriced": totals.unpriced,
        "lines_per_unit": totals.per_unit,
    }


def problem_document(problem: Problem) -> dict[str, Any]:
    return {
        "level": problem.level,
        "sheet": problem.sheet or None,
        "cell": problem.cell or None,
        "rows": list(problem.rows),
        "message": problem.message,
    }


def material_document(material: Material) -> dict[str, Any]:
    return {
        "name": material.name,
        "product": material.product,
        "service": material.service,
        "use": material.use,
        "combustible": material.combustible,
        "offered": material.offered,
        "closed_cell": material.closed_cell,
        "ply_mm": number(material.ply, 1000),
        "min_temperature_C": number(material.min_temperature),
        "max_temperature_C": number(material.max_temperature),
        "k_points": [{"temperature_C": t, "k_W_mK": k} for t, k in material.k.points],
        "k_polynomial": list(material.k.polynomial),
        "thicknesses_mm": [number(size, 1000) for size in material.thicknesses],
        "thicknesses_in": [number(size, 1 / 0.0254) for size in material.inch_thicknesses],
        "price_per_m3": number(material.price),
        "labour_per_m2": number(material.labour),
        "price_basis": material.price_basis,
        "density_kg_m3": number(material.density),
        "specific_heat_J_kgK": number(material.specific_heat),
        "source": material.source,
        "read_from": material.read_from,
        "standard": material.standard,
        "note": material.note,
    }


def number(value: float | None, scale: float = 1.0) -> float | None:
    """Twelve figures, so that 60 mm is not 59.99999999999999 after two changes of unit."""
    if value is None or not math.isfinite(value):
        return None
    return float(f"{value * scale:z.12g}")


def _layer(layer: LayerResult) -> dict[str, Any]:
    return {
        "material": layer.material.name,
        "thickness_mm": number(layer.thickness, 1000),
        "nominal_thickness_mm": number(layer.spec.thickness, 1000),
        "existing": layer.spec.existing,
        "k_W_mK": number(layer.k),
        "inner_temperature_C": number(layer.inner_temperature),
        "outer_temperature_C": number(layer.outer_temperature),
    }


def limit_document(limit: LimitCheck) -> dict[str, Any]:
    return {
        "name": limit.name,
        "limit": number(_METRIC.value(limit.measure, limit.limit)),
        "value": number(_METRIC.value(limit.measure, limit.value)),
        "unit": _METRIC.label(limit.measure),
        "met": bool(limit.met),
        "layer": limit.layer,
    }


def _alternatives(found: Alternatives) -> list[dict[str, Any]]:
    return [
        {
            "material": one.material.name,
            "layers": [
                _spec(spec) | {"thickness_mm": number(fitted, 1000)}
                for spec, fitted in zip(one.design.layers, one.fitted, strict=True)
            ],
            "heat_loss_W": number(one.design.heat_loss),
            "installed_cost": number(one.design.installed_cost),
            "lifecycle_cost": number(one.design.lifecycle_cost),
            "proved": bool(one.proved),
        }
        for one in found.designs
    ]


def _price_limits(found: Alternatives) -> list[dict[str, Any]]:
    return [
        {
            "material": limit.material.name,
            "price_per_m3": number(limit.material.price),
            "holds_to_price_per_m3": number(limit.price),
            "then": None if limit.then is None else [_spec(spec) for spec in limit.then],
        }
        for limit in found.price_limits
    ]


def _spec(spec: LayerSpec) -> dict[str, Any]:
    return {
        "material": material_of(spec).name,
        "nominal_thickness_mm": number(spec.thickness, 1000),
        "existing": spec.existing,
    }


def _energy_code(line: Line, rating: Rating | None) -> dict[str, Any]:
    code, asked = energy_codes()[line.energy_code or ""], requirement(line)
    reference = asked.row.reference if asked else None
    return {
        "name": code.name,
        "edition": code.edition,
        "row": row_text(asked, line, _METRIC) if asked else None,
        "thickness_mm": number(asked.thickness, 1000) if asked else None,
        "reference_k_W_mK": number(reference.k) if reference else None,
        "max_u_W_mK": number(asked.transmittance) if asked else None,
        "materials": [
            {"material": name, "thickness_mm": number(size, 1000)}
            for name, size in (rating.code_thicknesses if rating else ())
        ],
        "met": is_met(rating),
    }


def _survey(survey: Survey) -> dict[str, Any]:
    return {
        "k_factor": number(survey.k_factor),
        "k_factor_low": number(survey.k_factor_low),
        "k_factor_high": number(survey.k_factor_high),
        "excess_loss_W": number(survey.excess_loss),
        "loss_W": number(survey.loss),
        "loss_low_W": number(survey.least_loss),
        "loss_high_W": number(survey.most_loss),
    }


def _resistance(step: Resistance, line: Line) -> dict[str, Any]:
    return {
        "kind": step.kind,
        "name": step.name,
        "value": number(step.value),
        "unit": _METRIC.label(resistance_measure(line)),
        "inner_temperature_C": number(step.inner_temperature),
        "outer_temperature_C": number(step.outer_temperature),
    }


def _fitting(fitting: FittingLoss) -> dict[str, Any]:
    return {
        "kind": fitting.kind,
        "count": number(fitting.count),
        "insulated": bool(fitting.insulated),
        "heat_loss_W": number(fitting.heat_loss),
        "saving_W": number(fitting.saving),
    }


def _roof(roof: Roof) -> dict[str, Any]:
    return {
        "area_m2": number(roof.area),
        "heat_loss_W": number(roof.heat_loss),
        "surface_temperature_C": number(roof.temperatures[-1]),
    }
