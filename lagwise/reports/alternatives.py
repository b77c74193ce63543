"""A design's alternatives, as tables for the workbook and as data for the page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from lagwise.inputs.lines.resolve import setting
from lagwise.optimizer.alternatives.records import Alternatives, InMaterial
from lagwise.optimizer.limits import limit_names
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.scenarios.alternatives import for_reports, is_long
from lagwise.scenarios.wording.alternatives import OBJECTIVE_MEASURES, left_out, price_sentence
from lagwise.scenarios.wording.explain import build_up, limits_in_words
from lagwise.study.fields import MOST_LINES_WITH_ALTERNATIVES
from lagwise.study.measures import Units
from lagwise.study.results import Results
from lagwise.study.study import Row
from lagwise.study.workbook_format import KEY

_WHICH = (Heading("tag"), Heading(KEY))
_COSTS = (Heading("installed cost", "money"), Heading("lifecycle cost", "money"))
_CHOSEN = Marked("chosen", "optimal")


def alternatives_tables(results: Results) -> list[Table]:
    units, found = results.study.units, for_reports(results)
    lines = [
        (result.row, line, result.rating, own)
        for result in (results.lines if found else ())
        if (line := result.row.line) and result.rating and (own := found[line])
    ]
    by_material = Table(
        "Alternatives",
        (
            *(*_WHICH, Heading("material"), Heading("build-up"), Heading("heat loss", "power"), *_COSTS),
            *(Heading("over the design"), Heading("remark")),
        ),
        lambda: (cells for entry in lines for cells in _material_rows(*entry, units)),
        ["The best design in each single material. “Over the design” is in the measure of the line's objective."],
        working=True,
    )
    by_thickness = Table(
        "Stock thicknesses",
        (
            *(*_WHICH, Heading("layer"), Heading("thickness", "thickness"), Heading("heat loss", "power")),
            *(Heading("surface temperature", "temperature"), *_COSTS, Heading("remark")),
        ),
        lambda: (cells for row, _, rating, own in lines for cells in _thickness_rows(row, rating, own)),
        ["The design with its outermost chosen layer at each stock thickness. Any other layers stay as they are."],
        working=True,
    )
    return [table for table in (by_material, by_thickness) if next(iter(table.rows()), None)]


def _material_rows(row: Row, line: Line, rating: Rating, found: Alternatives, units: Units) -> Iterator[Sequence[Any]]:
    which, blank = (row.tag, row.key), (None,) * 5
    for one in found.designs:
        design, over = one.design, _over(one, line, rating, units)
        figures = design.heat_loss, design.installed_cost, design.lifecycle_cost
        yield (
            *which,
            one.material.name,
            build_up(design.layers, units),
            *figures,
            _CHOSEN if over is None else over,
            None,
        )
    for names, reason in left_out(line, found, units):
        # A long list of names would widen the column until the figures are off the screen.
        yield (*which, names, *blank, reason) if len(names) < 30 else (*which, "others", *blank, f"{names}: {reason}")
    for limit in found.price_limits:
        yield *which, limit.material.name, *blank, price_sentence(limit, units)


def _over(one: InMaterial, line: Line, rating: Rating, units: Units) -> str | None:
    """None for the design itself."""
    if one.design.layers == rating.specs:
        return None
    # Where a heat input fixes the loss, the least heat loss goes to the cheapest.
    by_cost = line.temperature is None and line.objective == "heat loss"
    excess = units.text("money" if by_cost else OBJECTIVE_MEASURES[line.objective], one.excess)
    return "+" * (one.excess >= 0) + excess + " (not proved best)" * (not one.proved)


def _thickness_rows(row: Row, rating: Rating, found: Alternatives) -> Iterator[Sequence[Any]]:
    place = found.varied or 0
    for size in found.thicknesses:
        layer = rating.layers[place]
        remark = _CHOSEN if size.thickness == layer.spec.thickness else _breaks(size.broken)
        yield row.tag, row.key, f"{place + 1}. {layer.material.name}", *size[:-1], remark or None


@lru_cache(maxsize=256)
def _breaks(mask: int) -> str:
    return f"breaks {limits_in_words(limit_names(mask))}" if mask else ""


def page_data(line: Line, rating: Rating, found: Alternatives, units: Units) -> dict[str, Any]:
    """For `static/alternatives.js`. Rows are plain lists, which pack smallest."""
    return {
        "designs": [
            (build_up(design.layers, units), design.heat_loss, design.installed_cost, design.lifecycle_cost, over)
            for design, over in ((one.design, _over(one, line, rating, units)) for one in found.designs)
        ],
        "left_out": left_out(line, found, units),
        "prices": [price_sentence(limit, units) for limit in found.price_limits],
        "varied": found.varied,
        "chosen": next(
            (
                n
                for n, size in enumerate(found.thicknesses)
                if size.thickness == rating.specs[found.varied or 0].thickness
            ),
            None,
        ),
        "thicknesses": [(*size[:-1], _breaks(size.broken)) for size in found.thicknesses],
    }


def why_none(results: Results) -> str:
    """For the basis, where a long list or the command leaves them out though the user did not say no."""
    asked = setting(results.study, "alternatives")
    if results.command != "design":
        return "Only design finds them." * bool(asked)
    if asked is None and is_long(results):
        return f"Left out on over {MOST_LINES_WITH_ALTERNATIVES:,} different lines. Set 'alternatives' to yes for them."
    return ""
