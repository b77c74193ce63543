"""A specification table as it is issued, and what it costs over the best cells."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from string import ascii_uppercase

from lagwise.optimizer.line import material_of
from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.commands.table.grid import HOW_TO_READ, band_label, basis_notes, size_label, titled
from lagwise.reports.document import number
from lagwise.scenarios.table.axes import Band
from lagwise.scenarios.table.cells import TableCell, ThicknessTable
from lagwise.scenarios.wording.explain import listed
from lagwise.study.measures import Units
from lagwise.study.results import Results

# For each objective: its measure, the words for its total, and its JSON unit with the scale from SI.
_TOTALS = {
    "lifecycle cost": ("money", "lifecycle cost", None, 1),
    "installed cost": ("money", "installed cost", None, 1),
    "heat loss": ("power", "heat flow", "W", 1),
    "thickness": ("thickness", "mean thickness", "mm", 1000),
}


def _materials(grid: ThicknessTable, band: Band) -> list[str]:
    """From the pipe outward. Every cell of the band that has new layers has these."""
    ratings = (grid.cells[size, band].result.rating for size in grid.sizes)
    names = ([material_of(spec).name for spec in rating.specs if not spec.existing] for rating in ratings if rating)
    return [name for name, _ in groupby(next(filter(None, names), []))]


def _thicknesses(grid: ThicknessTable) -> list[float]:
    return sorted({round(cell.thickness, 6) for cell in grid.cells.values() if cell.thickness})


def issued_table(grid: ThicknessTable, results: Results) -> Table:
    units = results.study.units
    systems = {band: _materials(grid, band) for band in grid.bands}
    # A letter stands for the same material throughout the table.
    mixed = dict.fromkeys(name for names in systems.values() if len(names) > 1 for name in names)
    letters = dict(zip(mixed, ascii_uppercase, strict=False))

    def heading(names: list[str]) -> str:
        return "\n".join(f"{letters[name]}: {name}" for name in names) if len(names) > 1 else "".join(names) or "none"

    rows: list[list[str | Marked]] = [
        ["Material", *map(heading, systems.values())],
        *(
            [
                size_label(size, units),
                *(_cell(grid.cells[size, band], letters if len(systems[band]) > 1 else {}, units) for band in systems),
            ]
            for size in grid.sizes
        ),
    ]
    headings = [Heading("Size"), *(Heading(band_label(band, units)) for band in grid.bands)]
    legend = f"Total thickness ({units.label('thickness')}), with the layers in brackets. {HOW_TO_READ}"
    return Table(titled(grid, "Table"), headings, lambda: rows, [legend, *basis_notes(grid, results)], one_page=True)


def _cell(cell: TableCell, letters: dict[str, str], units: Units) -> str | Marked:
    rating = cell.result.rating
    if rating is None or cell.thickness is None:
        return Marked(cell.result.status, cell.result.status)
    if not rating.layers:
        return "bare"
    layers = [
        f"{units.number('thickness', spec.thickness or 0.0)} "
        + ("existing" if spec.existing else letters.get(material_of(spec).name, ""))
        for spec in rating.specs
    ]
    total, parts = units.number("thickness", cell.thickness), " + ".join(layer.strip() for layer in layers)
    return total if parts == total else f"{total}\n({parts})"


def headline(grid: ThicknessTable, units: Units) -> Iterator[str]:
    which = f" for purpose {grid.purpose}" if grid.purpose else ""
    if (specified := grid.specified) is None:
        yield f"There is no specification{which}, so each cell's own best build-up is shown. Problems says why."
        return
    measure, words, _, _ = _TOTALS[specified.objective]
    sizes = [units.number("thickness", size) for size in _thicknesses(grid)]
    has = f"{len(sizes)} thickness{'es' * (len(sizes) != 1)}"
    has += f" ({listed(sizes)} {units.label('thickness')})" * (0 < len(sizes) <= 12)
    extra = specified.total - specified.best_total
    share = f" ({units.text('percent', abs(extra) / specified.best_total)})" if specified.best_total else ""
    over = f"{units.text(measure, abs(extra))}{share} {'more' if extra > 0 else 'less'} than"
    gap = units.safe_text("percent", specified.gap, upward=True)
    yield (
        f"The specification{which} has {has}. Over {units.text('length', sum(specified.lengths.values()))} of pipe "
        f"(the file's, and {units.text('length', 1)} more in each cell), its {words} is "
        f"{units.text(measure, specified.total)}: {over if abs(extra) > 1e-9 * specified.total else 'the same as'} "
        "with the best build-up in each cell. "
        + (f"No specification is better by more than {gap}." if specified.gap else "No specification is better.")
    )


def document(grid: ThicknessTable) -> dict[str, object] | None:
    if (specified := grid.specified) is None:
        return None
    _, _, unit, scale = _TOTALS[specified.objective]
    return {
        "gap": number(specified.gap),
        "objective": specified.objective,
        "unit": unit,
        "total": number(specified.total, scale),
        "best_cells_total": number(specified.best_total, scale),
        "extra": number(specified.total - specified.best_total, scale),
        "length_m": number(sum(specified.lengths.values())),
        "thicknesses_mm": [number(size, 1000) for size in _thicknesses(grid)],
        "materials": [_materials(grid, band) for band in grid.bands],
    }
