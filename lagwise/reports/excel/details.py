"""The sheets that go into each line: limits, resistances, fittings, and roofs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.figures import resistance_measure
from lagwise.study.results import Results
from lagwise.study.study import Row
from lagwise.study.workbook_format import KEY

Rows = Iterator[Sequence[Any]]
WHICH_LINE = (Heading("tag"), Heading(KEY))
FACES = (Heading("inner temperature", "temperature"), Heading("outer temperature", "temperature"))
_MET = {True: "yes", False: Marked("no", "fails")}


def rated(results: Results) -> Iterator[tuple[Row, Line, Rating]]:
    return ((line.row, line.row.line, line.rating) for line in results.lines if line.rating and line.row.line)


def limits_table(results: Results) -> Table:
    units = results.study.units

    def rows() -> Rows:
        for line in results.lines:
            layers = line.rating.layers if line.rating else ()
            for check in line.rating.limits if line.rating else line.outcome.nearest:
                name = check.name
                if check.layer is not None and layers:
                    name += f", layer {check.layer + 1} ({layers[check.layer].material.name})"
                limit, value = (units.value(check.measure, figure) for figure in (check.limit, check.value))
                bound, unit = "at most" if check.upper else "at least", units.label(check.measure)
                yield line.row.tag, line.row.key, name, bound, limit, value, unit, _MET[check.met]

    figures = (Heading("limit", "number"), Heading("value", "number"))
    headings = (*WHICH_LINE, Heading("name"), Heading("must be"), *figures, Heading("unit"), Heading("met"))
    note = "Each value is the worst over the weathers and design temperatures that apply. "
    return Table(
        "Limits", headings, rows, [note + "On an infeasible line it is the nearest within reach."], working=True
    )


def resistances_table(results: Results) -> Table:
    units = results.study.units

    def rows() -> Rows:
        for row, line, rating in rated(results):
            measure = resistance_measure(line)
            label, total = units.label(measure), sum(step.value for step in rating.resistances)
            for step in rating.resistances:
                name = step.kind if step.name in ("", step.kind) else f"{step.kind}: {step.name}"
                value, share = units.value(measure, step.value), step.value / total if total else None
                faces = step.inner_temperature, step.outer_temperature
                yield row.tag, row.key, name, value, label, share, *faces

    figures = (Heading("resistance", "number"), Heading("unit"), Heading("share", "percent"))
    note = "From the process outward, for a unit length of pipe or tank shell, a unit area of wall, or a sphere."
    return Table("Resistances", (*WHICH_LINE, Heading("step"), *figures, *FACES), rows, [note], working=True)


def fittings_table(results: Results) -> Table:
    found = [
        (row.tag, row.key, f.kind, f.count, abs(f.heat_loss), abs(f.heat_loss) / f.count, abs(f.saving))
        for row, _, rating in rated(results)
        for f in rating.fittings
        if f.count and not f.insulated
    ]
    found.sort(key=lambda cells: -cells[4])
    losses = (Heading(title, "power") for title in ("heat loss or gain", "for each", "saved if insulated"))
    headings = (*WHICH_LINE, Heading("fitting"), Heading("count", "count"), *losses)
    note = "The largest loss first. A fitting counts as a length of the pipe, which is approximate."
    return Table("Bare fittings", headings, lambda: found, [note], working=True)


def roofs_table(results: Results) -> Table:
    found = [
        (row.tag, row.key, roof.area, roof.heat_loss, rating.heat_loss, roof.temperatures[-1])
        for row, _, rating in rated(results)
        if (roof := rating.roof)
    ]
    losses = (Heading("roof's heat loss", "power"), Heading("whole tank's heat loss", "power"))
    headings = (*WHICH_LINE, Heading("roof's area", "area"), *losses, Heading("roof's surface", "temperature"))
    note = "The roof has the shell's build-up. Temperatures and resistances on the other sheets are the shell's."
    return Table("Tank roofs", headings, lambda: found, [note], working=True)
