"""Stock sizes for the materials that have none: a specification's thicknesses must come from a list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lagwise.optimizer.rules import is_only_quoted, suitable
from lagwise.scenarios.wording.explain import listed
from lagwise.study.problems import Problem
from lagwise.study.results import LineResult
from lagwise.study.study import Study

_MILLIMETRES = (10, 20, 25, 30, 40, 50, 60, 80, 100, 120, 150, 200)
_INCHES = (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8)


def with_stock_sizes(study: Study) -> Study:
    metric, inch = tuple(size / 1000 for size in _MILLIMETRES), tuple(size * 0.0254 for size in _INCHES)
    catalog = (
        material if material.thicknesses else replace(material, thicknesses=metric, inch_thicknesses=inch)
        for material in study.catalog
    )
    return replace(study, catalog=tuple(catalog))


def assumed_sizes(study: Study, cells: Sequence[LineResult]) -> Iterator[Problem]:
    """Of the materials on offer in these cells. `study` is as it was read."""
    unsized = {material.name for material in study.catalog if not material.thicknesses}
    lines = [cell.row.line for cell in cells if cell.row.line]
    for metric, sizes, unit in ((True, _MILLIMETRES, "mm"), (False, _INCHES, "in")):
        names = {
            material.name
            for line in lines
            if (line.stock == "metric") == metric
            for material in (*suitable(line), *line.first_layer)
            if material.name in unsized and not is_only_quoted(material, line.quotes)
        }
        if names:
            yield Problem(
                "warning",
                f"A specification needs stock sizes, so {listed([f'{size:g}' for size in sizes])} {unit} were assumed "
                f"for {listed(sorted(names))}. Give the true ones under 'thicknesses' on the Materials sheet.",
            )
