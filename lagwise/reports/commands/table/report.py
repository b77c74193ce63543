"""What `table` adds to the reports: each table with its basis and heat map, and the cost of following it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Additions, Chart, Heading, Marked, Table
from lagwise.reports.commands.table import specification
from lagwise.reports.commands.table.grid import grid_table, heat_map, thickness_grid
from lagwise.reports.document import number, row_document
from lagwise.reports.text import counted
from lagwise.scenarios.table.cells import TableCell
from lagwise.scenarios.table.uses import Use
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.measures import Units
from lagwise.study.results import Results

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
    specified = [grid.specified for grid in results.extra.grids if grid.specified]
    document["table"] = {
        "style": "specification" if results.extra.specifies else "best",
        "gap": max((number(one.gap) or 0.0 for one in specified), default=None),
        "tables": [
            {
                "purpose": grid.purpose or None,
                "sizes_nps": list(grid.sizes),
                "temperatures_C": [number(band.far) for band in grid.bands],
                "specification": specification.document(grid),
            }
            for grid in results.extra.grids
        ],
        "lines_compared": len(compared),
        "by_table": _figures([use.rating for use in compared]),
        "alone": _figures([use.alone for use in compared]),
        "lines": [
            {
                "tag": use.row.tag,
                **row_document(use.row),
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
        table = specification.issued_table if grid.specified else grid_table
        blocks += [table(grid, results), heat_map(grid, study.units)]
    if compared := _compared(uses):
        blocks.append(_cost_table(compared))
    if uses:
        blocks.append(_uses_table(uses, study.units))
    notes = {index: words for index, cell in enumerate(_cells(results)) if (words := list(_falls(cell)))}
    brief = [thickness_grid(grid, study.units) for grid in results.extra.grids]
    return Additions(list(_headline(results)), blocks, on_terminal=brief, line_notes=notes)


def _cells(results: Results) -> list[TableCell]:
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
    text = f"{counted(len(results.extra.grids), 'table')}, with {counted(len(cells), 'cell')}."
    if falling := sum(cell.falls_with_size or cell.falls_with_temperature for cell in cells):
        text += f" In {counted(falling, 'cell')} the thickness falls as size or temperature rises."
    yield text
    for grid in results.extra.grids if results.extra.specifies else ():
        yield from specification.headline(grid, units)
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


def _falls(cell: TableCell) -> Iterator[str]:
    if cell.falls_with_size:
        yield "This cell is thinner than that of the size before it."
    if cell.falls_with_temperature:
        yield "This cell is thinner than that of the next band toward ambient."


def _cost_table(compared: Sequence[Use]) -> Table:
    pairs = [_both(compared, name) for name, _, _, _ in _COMPARED]
    rows = [
        ["By the table", *(by_table for by_table, _ in pairs)],
        ["Each line designed alone", *(alone for _, alone in pairs)],
        ["Difference", *(by_table - alone for by_table, alone in pairs)],
    ]
    headings = [Heading("Insulation chosen"), *(Heading(title, measure) for _, title, measure, _ in _COMPARED)]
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
