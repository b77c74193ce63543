"""One thickness table: its grid, the basis under it, and its heat map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lagwise.inputs.lines.resolve import effective_value
from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.limits import LIMITS
from lagwise.optimizer.line import Line
from lagwise.reports import basis
from lagwise.reports.blocks import Chart, Heading, Marked, Table
from lagwise.reports.html import charts
from lagwise.reports.prices.standing import price_footnote
from lagwise.reports.title_block import TitleBlock
from lagwise.scenarios.table.axes import Band
from lagwise.scenarios.table.cells import SPECIFICATION, TableCell, ThicknessTable
from lagwise.scenarios.wording.explain import build_up, limits_in_words
from lagwise.study.fields import FIELDS
from lagwise.study.measures import Units
from lagwise.study.results import Results
from lagwise.study.study import Row, Study

_DN = {size: dn for dn, size in NPS_BY_DN.items()}
_OBJECTIVES = {
    "lifecycle cost": "economic",
    "installed cost": "cheapest",
    "thickness": "thinnest",
    "heat loss": "least loss",
}
_LIMITS = {limit.name: limit.mark for limit in LIMITS.values()}
HOW_TO_READ = (
    "Layers run from the pipe outward. Each cell is designed for the end of its band that is farther from "
    "ambient, and the band includes that end. A pipe between two sizes takes the larger."
)
_WITH_SIZE, _WITH_TEMPERATURE = "†", "‡"
# Always stated under a table, where they have a value; any other field only if somebody gave it.
_STATED = ("objective", "max thickness", "max layers", "stock", "practice", "hours", "life", "discount rate")
_NOT_STATED = ("tag", "shape", "size", "temperature", "purpose")


def size_label(size: float, units: Units) -> str:
    return f"NPS {size:g}" + (f"\nDN {_DN[size]}" if units.system == "metric" and size in _DN else "")


def band_label(band: Band, units: Units) -> str:
    low, high = sorted((band.near, band.far))
    return f"{units.number('temperature', low)} to {units.text('temperature', high)}".replace("-", "−")


def titled(grid: ThicknessTable, kind: str) -> str:
    return f"{kind}, purpose {grid.purpose}" if grid.purpose else kind


def _marks(cell: TableCell) -> str:
    return _WITH_SIZE * cell.falls_with_size + _WITH_TEMPERATURE * cell.falls_with_temperature


def _cell_text(cell: TableCell, units: Units) -> str | Marked:
    rating, status = cell.result.rating, cell.result.status
    why = ", ".join((_OBJECTIVES | _LIMITS | {SPECIFICATION: SPECIFICATION})[name] for name in cell.decided_by)
    if rating is None:
        return Marked(f"{status}\n({why})" if why else status, status)
    layers = [build_up([spec], units) for spec in rating.specs] or ["bare"]
    unproved = ", not proved best" * (status == "feasible")
    text = "\n+ ".join(layers) + f"\n({why}{unproved}) {_marks(cell)}".rstrip()
    return Marked(text, "marked") if _marks(cell) else text


def grid_table(grid: ThicknessTable, results: Results) -> Table:
    units = results.study.units
    rows = [
        [size_label(size, units), *(_cell_text(grid.cells[size, band], units) for band in grid.bands)]
        for size in grid.sizes
    ]
    headings = [Heading("Size"), *(Heading(band_label(band, units)) for band in grid.bands)]
    notes = [*_legend(grid), *basis_notes(grid, results)]
    title = "Not a specification" if results.extra.specifies else "Table"
    return Table(titled(grid, title), headings, lambda: rows, notes, one_page=True)


def _legend(grid: ThicknessTable) -> Iterator[str]:
    yield HOW_TO_READ
    used = {name for cell in grid.cells.values() for name in cell.decided_by}
    words = [f"{word} = the least {name}, with no limit deciding" for name, word in _OBJECTIVES.items() if name in used]
    words += [f"{word} = {limits_in_words([name])}" for name, word in _LIMITS.items() if name in used]
    if words:
        yield f"In brackets, what decided the cell: {'; '.join(words)}."
    if any(map(_marks, grid.cells.values())):
        yield (
            f"{_WITH_SIZE} Thinner than the size before. {_WITH_TEMPERATURE} Thinner than the next band toward "
            "ambient. A change of material, or a step between stock sizes, can do that."
        )


def basis_notes(grid: ThicknessTable, results: Results) -> Iterator[str]:
    study = results.study
    rows = [cell.result.row for cell in grid.cells.values() if cell.result.row.line]
    if grid.purpose in (readings := {code.upper(): text for code, text in study.code_readings.items()}):
        yield f"Purpose {grid.purpose}: {readings[grid.purpose]}."
    if rows:
        lines = [row.line for row in rows if row.line]
        yield f"Basis: {'; '.join(_stated(study, rows[-1], _usual_fields(lines)))}."
    if own := [rule.place for rule in study.rules if any(row.line and rule in row.line.rules for row in rows)]:
        yield f"Your rules that apply: {', '.join(own)}."
    prices = price_footnote(results)
    yield f"{basis.title(results)}.{prices} No conformity with a standard is claimed."
    if entries := [f"{name}: {value}" for name, value in TitleBlock.of(study).entries()[1:] if value]:
        yield " · ".join(entries)


def _usual_fields(lines: Sequence[Line]) -> set[str]:
    """The defaults that these lines depend on."""
    line, names = lines[0], set(_STATED)
    flows = [(each.temperature or 0.0) - each.ambient for each in lines]
    if line.outside_temperature is None:
        names |= {"ambient", "soil k"} if line.depth else {"ambient"}
        if line.depth is None and line.outside_h is None:
            names |= {"method", "wind", "emissivity", "orientation"}
        if line.depth is None and line.max_surface_temperature is not None:
            names |= {"touch ambient", "touch wind"}
    if any(each.no_condensation for each in lines):
        names |= {"condensation ambient", "humidity", "condensation wind", "condensation margin"}
    if any(flow > 0 and not each.electric for flow, each in zip(flows, lines, strict=True)):
        names |= {"energy price", "efficiency"}
    if min(flows) < 0 or any(each.electric for each in lines):
        names |= {"electricity price"}
    return names


def _stated(study: Study, row: Row, usual: set[str]) -> Iterator[str]:
    for name, field in FIELDS.items():
        if field.scope == "study" or field.group == "Transient" or name in _NOT_STATED:
            continue
        value, origin = effective_value(study, row, name)
        if value not in (None, ()) and (name in usual or origin != "default"):
            yield f"{name} {field.text(value, study.units).replace('; ', ', ')}"


def _total(cell: TableCell, units: Units) -> str:
    return "–" if cell.thickness is None else units.number("thickness", cell.thickness)


def thickness_grid(grid: ThicknessTable, units: Units) -> Table:
    """Narrow enough for a terminal."""
    rows = [[f"NPS {size:g}", *(_total(grid.cells[size, band], units) for band in grid.bands)] for size in grid.sizes]
    headings = [Heading("Size"), *(Heading(units.text("temperature", band.far)) for band in grid.bands)]
    return Table(titled(grid, f"Total thickness in {units.label('thickness')}"), headings, lambda: rows)


def heat_map(grid: ThicknessTable, units: Units) -> Chart:
    rows = [[grid.cells[size, band] for band in grid.bands] for size in grid.sizes]

    def label(cell: TableCell) -> str:
        return _total(cell, units) + _marks(cell)

    def hover(cell: TableCell) -> str:
        text = _cell_text(cell, units)
        lines = [cell.result.row.tag, *(text.text if isinstance(text, Marked) else text).split("\n")]
        return "<br>".join(map(charts.escape, lines))

    def shown(cell: TableCell) -> float | None:
        return None if cell.thickness is None else round(units.value("thickness", cell.thickness), 3)

    trace = {
        "type": "heatmap",
        "x": [band_label(band, units) for band in grid.bands],
        "y": [size_label(size, units).replace("\n", ", ") for size in grid.sizes],
        **{
            key: [list(map(of, row)) for row in rows]
            for key, of in (("z", shown), ("text", label), ("hovertext", hover))
        },
        **{"texttemplate": "%{text}", "hoverinfo": "text", "xgap": 2, "ygap": 2, "zmin": 0},
        "colorscale": [[0, "#F2F8FC"], [0.5, "#8CC3E6"], [1, "#08457E"]],
        "colorbar": {"title": {"text": units.label("thickness")}, "thickness": 14},
    }
    plain = {"type": "category", "showgrid": False}
    figure = charts.figure(
        [trace],
        "Process temperature",
        xaxis=plain,
        yaxis=plain | {"autorange": "reversed"},
        height=max(240, 130 + 28 * len(grid.sizes)),
    )
    return Chart(titled(grid, "Total thickness"), figure, "Point at a cell for its build-up and what decided it.")
