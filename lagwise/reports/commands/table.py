"""What `table` adds to the reports: each table with its basis and heat map, and the cost of following it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.reports import basis
from lagwise.reports.blocks import Additions, Chart, Heading, Marked, Table
from lagwise.reports.document import number
from lagwise.reports.html import charts
from lagwise.reports.text import counted
from lagwise.scenarios.explain import build_up, limits_in_words
from lagwise.scenarios.fields import FIELDS
from lagwise.scenarios.measures import Units
from lagwise.scenarios.resolve import effective_value
from lagwise.scenarios.results import Results
from lagwise.scenarios.study import Row, Study
from lagwise.scenarios.table import Cell, Grid, Use
from lagwise.scenarios.table_axes import Band

_DN = {size: dn for dn, size in NPS_BY_DN.items()}
_OBJECTIVES = {
    "lifecycle cost": "economic",
    "installed cost": "cheapest",
    "thickness": "thinnest",
    "heat loss": "least loss",
}
_LIMITS = {
    "max heat loss": "cap",
    "max surface temperature": "touch",
    "no condensation": "dew",
    "max temperature": "too hot",
    "min temperature": "too cold",
    "avoid critical radius": "radius",
    "max temperature change": "change",
    "hold time": "hold",
    "max thickness": "space",
}
_WITH_SIZE, _WITH_TEMPERATURE = "†", "‡"
# Always stated under a table, where they have a value; any other field only if somebody gave it.
_STATED = ("objective", "max thickness", "max layers", "stock", "hours", "life", "discount rate")
_NOT_STATED = ("tag", "shape", "size", "temperature", "purpose")
# The figures that are compared: the rating's name, the title, the measure and the JSON key.
_COMPARED = (
    ("installed_cost", "Installed cost", "money", "installed_cost"),
    ("lifecycle_cost", "Lifecycle cost", "money", "lifecycle_cost"),
    ("heat_loss", "Heat flow", "power", "heat_loss_W"),
    ("co2", "CO₂", "co2", "co2_t_year"),
)


def extend_json(results: Results, document: dict[str, Any]) -> None:
    for entry, cell in zip(document["lines"], _cells(results), strict=True):
        entry["cell"] = {
            "purpose": cell.purpose or None,
            "size_nps": cell.size,
            "band_C": [number(cell.band.near), number(cell.band.far)],
            "thickness_mm": number(cell.thickness, 1000),
            "decided_by": list(cell.decided_by),
            "falls_with_size": cell.falls_with_size,
            "falls_with_temperature": cell.falls_with_temperature,
        }
    compared = _compared(results.extra.uses)
    document["table"] = {
        "tables": [
            {
                "purpose": grid.purpose or None,
                "sizes_nps": list(grid.sizes),
                "temperatures_C": [number(band.far) for band in grid.bands],
            }
            for grid in results.extra.grids
        ],
        "lines_compared": len(compared),
        "by_table": _figures([use.rating for use in compared]),
        "alone": _figures([use.alone for use in compared]),
        "lines": [
            {
                "tag": use.row.tag,
                "row": use.row.number,
                "status": _status(use),
                "cell": use.cell.result.row.number - 1 if use.cell else None,
                "reasons": list(use.faults),
                "by_table": _figures([use.rating]),
                "alone": _figures([use.alone]),
            }
            for use in results.extra.uses
        ],
    }


def additions(results: Results) -> Additions:
    study, uses = results.study, results.extra.uses
    blocks: list[Table | Chart] = []
    for grid in results.extra.grids:
        blocks += [_grid_table(grid, results), _heat_map(grid, study.units)]
    if compared := _compared(uses):
        blocks.append(_cost_table(compared))
    if uses:
        blocks.append(_uses_table(uses, study.units))
    notes = {index: words for index, cell in enumerate(_cells(results)) if (words := list(_falls(cell)))}
    return Additions(list(_headline(results)), blocks, notes)


def _cells(results: Results) -> list[Cell]:
    return [cell for grid in results.extra.grids for cell in grid.cells.values()]


def _status(use: Use) -> str:
    return "not covered" if use.rating is None else "fails" if use.faults else "ok"


def _compared(uses: Sequence[Use]) -> list[Use]:
    """Like against like: a build-up that breaks a limit may well be the cheaper one."""
    return [
        use
        for use in uses
        if not use.faults and all(rating and rating.lifecycle_cost is not None for rating in (use.rating, use.alone))
    ]


def _total(ratings: Sequence[Rating | None], name: str) -> float | None:
    values: list[Any] = [getattr(rating, name, None) for rating in ratings]
    return None if not values or None in values else sum(map(abs, values))


def _figures(ratings: Sequence[Rating | None]) -> dict[str, float | None]:
    return {key: number(_total(ratings, name)) for name, _, _, key in _COMPARED}


def _both(uses: Sequence[Use], name: str) -> tuple[float, float]:
    return _total([use.rating for use in uses], name) or 0.0, _total([use.alone for use in uses], name) or 0.0


def _headline(results: Results) -> Iterator[str]:
    units, uses, cells = results.study.units, results.extra.uses, _cells(results)
    text = f"{counted(len(results.extra.grids), 'table')} of {counted(len(cells), 'cell')} in all."
    if falling := sum(cell.falls_with_size or cell.falls_with_temperature for cell in cells):
        text += f" In {falling:,} of them the thickness falls as size or temperature rises."
    yield text
    if compared := _compared(uses):
        by_table, alone = _both(compared, "lifecycle_cost")
        extra = by_table - alone
        share = f" ({units.text('percent', abs(extra) / alone)})" if alone else ""
        difference = f"{units.text('money', abs(extra))}{share} {'more' if extra > 0 else 'less'} than"
        yield (
            f"On {counted(len(compared), 'line')} of the file, following the table has a lifecycle cost of "
            f"{units.text('money', by_table)}: {difference if abs(extra) > 1e-9 * alone else 'the same as'} "
            "designing each alone."
        )
    statuses = [_status(use) for use in uses]
    if failing := statuses.count("fails"):
        yield f"The table's build-up breaks a limit of {counted(failing, 'line')}, left out of that comparison."
    if missing := statuses.count("not covered"):
        yield f"The table does not cover {counted(missing, 'line')}."
    if unpriced := statuses.count("ok") - len(compared):
        yield f"For want of a price or of a design alone, the comparison leaves out {counted(unpriced, 'line')}."


def _size_label(size: float, units: Units) -> str:
    return f"NPS {size:g}" + (f"\nDN {_DN[size]}" if units.system == "metric" and size in _DN else "")


def _band_label(band: Band, units: Units) -> str:
    low, high = sorted((band.near, band.far))
    return f"{units.number('temperature', low)} to {units.text('temperature', high)}".replace("-", "−")


def _title(grid: Grid, kind: str) -> str:
    return f"{kind}, purpose {grid.purpose}" if grid.purpose else kind


def _marks(cell: Cell) -> str:
    return _WITH_SIZE * cell.falls_with_size + _WITH_TEMPERATURE * cell.falls_with_temperature


def _falls(cell: Cell) -> Iterator[str]:
    if cell.falls_with_size:
        yield "This cell is thinner than that of the size before it."
    if cell.falls_with_temperature:
        yield "This cell is thinner than that of the next band toward ambient."


def _cell_text(cell: Cell, units: Units) -> str | Marked:
    rating, status = cell.result.rating, cell.result.status
    why = ", ".join((_OBJECTIVES | _LIMITS)[name] for name in cell.decided_by)
    if rating is None:
        return Marked(f"{status}\n({why})" if why else status, status)
    layers = [build_up([spec], units) for spec in rating.specs] or ["bare"]
    unproved = ", not proved best" * (status == "feasible")
    text = "\n+ ".join(layers) + f"\n({why}{unproved}) {_marks(cell)}".rstrip()
    return Marked(text, "marked") if _marks(cell) else text


def _grid_table(grid: Grid, results: Results) -> Table:
    units = results.study.units
    rows = [
        [_size_label(size, units), *(_cell_text(grid.cells[size, band], units) for band in grid.bands)]
        for size in grid.sizes
    ]
    headings = [Heading("Size"), *(Heading(_band_label(band, units)) for band in grid.bands)]
    notes = [*_legend(grid), *_basis(grid, results)]
    return Table(_title(grid, "Table"), headings, lambda: rows, notes, one_page=True)


def _legend(grid: Grid) -> Iterator[str]:
    yield (
        "Layers run from the pipe outward. Each cell is designed for the end of its band that is farther from "
        "ambient, and the band includes that end. A pipe between two sizes takes the larger."
    )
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


def _basis(grid: Grid, results: Results) -> Iterator[str]:
    study = results.study
    rows = [cell.result.row for cell in grid.cells.values() if cell.result.row.line]
    if grid.purpose in (readings := {code.upper(): text for code, text in study.code_readings.items()}):
        yield f"Purpose {grid.purpose}: {readings[grid.purpose]}."
    if rows:
        lines = [row.line for row in rows if row.line]
        yield f"Basis: {'; '.join(_stated(study, rows[-1], _usual_fields(lines)))}."
    prices = " Costs rest on built-in prices, not on quotes." * basis.rests_on_builtin_prices(results)
    yield f"{basis.title(results)}.{prices} No conformity with a standard is claimed."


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
        names |= {"condensation ambient", "humidity"}
    if max(flows) > 0:
        names |= {"energy price", "efficiency"}
    if min(flows) < 0:
        names |= {"electricity price"}
    return names


def _stated(study: Study, row: Row, usual: set[str]) -> Iterator[str]:
    for name, field in FIELDS.items():
        if field.scope == "study" or field.group == "Transient" or name in _NOT_STATED:
            continue
        value, origin = effective_value(study, row, name)
        if value not in (None, ()) and (name in usual or origin != "default"):
            yield f"{name} {field.text(value, study.units).replace('; ', ', ')}"


def _heat_map(grid: Grid, units: Units) -> Chart:
    rows = [[grid.cells[size, band] for band in grid.bands] for size in grid.sizes]

    def label(cell: Cell) -> str:
        return "–" if cell.thickness is None else units.number("thickness", cell.thickness) + _marks(cell)

    def hover(cell: Cell) -> str:
        text = _cell_text(cell, units)
        lines = [cell.result.row.tag, *(text.text if isinstance(text, Marked) else text).split("\n")]
        return "<br>".join(map(charts.escape, lines))

    def shown(cell: Cell) -> float | None:
        return None if cell.thickness is None else round(units.value("thickness", cell.thickness), 3)

    trace = {
        "type": "heatmap",
        "x": [_band_label(band, units) for band in grid.bands],
        "y": [_size_label(size, units).replace("\n", ", ") for size in grid.sizes],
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
    return Chart(_title(grid, "Total thickness"), figure, "Point at a cell for its build-up and what decided it.")


def _cost_table(compared: Sequence[Use]) -> Table:
    pairs = [_both(compared, name) for name, _, _, _ in _COMPARED]
    rows = [
        ["By the table", *(by_table for by_table, _ in pairs)],
        ["Each line designed alone", *(alone for _, alone in pairs)],
        ["Difference", *(by_table - alone for by_table, alone in pairs)],
    ]
    headings = [Heading("Insulated"), *(Heading(title, measure) for _, title, measure, _ in _COMPARED)]
    notes = [f"Over the {counted(len(compared), 'line')} whose limits hold with the table's build-up."]
    if per_unit := sum(bool(use.row.line and use.row.line.per_unit) for use in compared):
        notes.append(f"With no length given, the sums take {counted(per_unit, 'line')} as 1 m (3.28 ft) of pipe.")
    return Table("Cost of following the table", headings, lambda: rows, notes)


def _uses_table(uses: Sequence[Use], units: Units) -> Table:
    def rows() -> Iterator[list[Any]]:
        for use in uses:
            status, pair = _status(use), (use.rating, use.alone)
            costs = [rating.lifecycle_cost if rating else None for rating in pair]
            yield [
                use.row.tag,
                Marked(status, "marked" if use.rating is None else status),
                use.cell.result.row.tag if use.cell else None,
                *(build_up(rating.specs, units) if rating else None for rating in pair),
                *costs,
                None if costs[0] is None or costs[1] is None else costs[0] - costs[1],
                "; ".join(use.faults),
            ]

    headings = [
        *map(Heading, ("Tag", "Status", "Cell", "By the table", "Designed alone")),
        *(Heading(title, "money") for title in ("Lifecycle by the table", "Lifecycle alone", "Difference")),
        Heading("Why"),
    ]
    note = "Each line is rated at its own size, temperature and weather, against its own limits."
    return Table("Your lines under the table", headings, rows, [note])
