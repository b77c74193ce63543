"""`lagwise table`: a build-up for each pipe size and temperature band, and what it costs to follow them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from lagwise.inputs.cells.purposes import usual_code
from lagwise.inputs.lines.resolve import effective_value, resolve_row
from lagwise.optimizer.design import is_idle
from lagwise.optimizer.line import SAME_SIZE, LayerSpec, LineError
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.rate import rate_on
from lagwise.scenarios.run import solve_rows
from lagwise.scenarios.table import axes
from lagwise.scenarios.table.axes import Band
from lagwise.scenarios.wording.explain import breaches
from lagwise.study.measures import Units
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study


@dataclass(frozen=True)
class TableCell:
    purpose: str
    size: float
    band: Band
    result: LineResult
    thickness: float | None  # nominal, of all layers; None where there is no design
    decided_by: tuple[str, ...]  # the limits; or else the objective
    falls_with_size: bool  # it is thinner than the size before
    falls_with_temperature: bool  # it is thinner than the band before, which is nearer to ambient


@dataclass(frozen=True)
class ThicknessTable:
    """The table of one purpose code."""

    purpose: str  # "" for the lines that have none
    sizes: tuple[float, ...]
    bands: tuple[Band, ...]
    cells: Mapping[tuple[float, Band], TableCell]  # size by size, then by temperature


@dataclass(frozen=True)
class Use:
    """One of the file's lines under the table."""

    row: Row
    cell: TableCell | None = None
    rating: Rating | None = None  # with the cell's build-up; None where the table does not cover the line
    alone: Rating | None = None  # with its own best design, if it has one
    faults: tuple[str, ...] = ()  # the limits that it then breaks, or why it is not covered


@dataclass(frozen=True)
class Tables:
    grids: tuple[ThicknessTable, ...]
    uses: tuple[Use, ...]  # of every line that is not skipped


def run(study: Study, *, progress: Progress | None = None) -> Results:
    if study.overrides.get("shape", "pipe") != "pipe" or "outer diameter" in study.overrides:
        raise InputError("A table is of pipes by size. Set 'table sizes', and not 'shape' or 'outer diameter'.")
    layouts = list(_layouts(study))
    if not layouts:
        raise InputError("Every purpose code here means 'not insulated', so there is no table. Give another.")
    places = [(purpose, size, band) for purpose, sizes, bands in layouts for size in sizes for band in bands]
    resolved = [_cell_row(study, number, *place) for number, place in enumerate(places, 1)]
    lines, found = solve_rows(study, [row for row, _ in resolved], progress=progress)
    results = dict(zip(places, lines, strict=True))
    grids = tuple(_grid(*layout, results) for layout in layouts)
    uses = tuple(_uses(study, {grid.purpose: grid for grid in grids}, progress))
    found += [problem for _, problems in resolved for problem in problems]
    problems = [*study.problems, *_of_cells(found, lines), *_of_uses(study, uses)]
    unread = any(row.status == "invalid" for row in study.rows)
    return Results(study, tuple(lines), merged(problems), Tables(grids, uses), failed=unread)


def _layouts(study: Study) -> Iterator[tuple[str, tuple[float, ...], tuple[Band, ...]]]:
    pipes = axes.listed_pipes(study)
    every = [line for lines in pipes.values() for line in lines]
    sizes = axes.sizes_for(study, every)
    for purpose in axes.purposes(study, pipes):
        blank = Row(0, "", (), {"purpose": purpose} if purpose else {}, (), None)
        held, air = (effective_value(study, blank, name)[0] for name in ("outside temperature", "ambient"))
        temperatures = [line.temperature or 0.0 for line in pipes.get(purpose, every)]
        meaning = usual_code(purpose) if purpose else None
        usual = axes.USUAL_COLDEST if meaning and meaning[0] == "cold conservation" else axes.USUAL_HOTTEST
        yield purpose, sizes, axes.bands_for(study, temperatures or [usual], air if held is None else held)


def _cell_row(study: Study, number: int, purpose: str, size: float, band: Band) -> tuple[Row, list[Problem]]:
    own = {"shape": "pipe", "size": size, "temperature": band.far}
    tag = f"{purpose}: " * bool(purpose) + f"NPS {size:g} at {study.units.text('temperature', band.far)}"
    values = own | ({"purpose": purpose} if purpose else {})
    row, problems = resolve_row(study, Row(number, tag, (None,) * len(study.columns), values, (), None), own)
    if row.status == "invalid":  # its reason would name a cell of the line list
        row = replace(row, reason=" ".join(problem.message for problem in problems))
    return row, problems


def _grid(
    purpose: str,
    sizes: tuple[float, ...],
    bands: tuple[Band, ...],
    results: Mapping[tuple[str, float, Band], LineResult],
) -> ThicknessTable:
    thickness = {
        (size, band): sum(spec.thickness or 0.0 for spec in rating.specs)
        for size in sizes
        for band in bands
        if (rating := results[purpose, size, band].rating)
    }

    def falls(place: tuple[float, Band], before: Sequence[tuple[float, Band]]) -> bool:
        known = [thickness[other] for other in before if other in thickness]
        return place in thickness and bool(known) and thickness[place] < known[-1] - SAME_SIZE

    cells = {}
    for row, size in enumerate(sizes):
        for column, band in enumerate(bands):
            hot, result = band.far >= band.near, results[purpose, size, band]
            inward = bands[:column] if hot else bands[:column:-1]
            smaller = [(other, band) for other in sizes[:row]]
            milder = [(size, other) for other in inward if (other.far >= other.near) == hot]
            marks = _decided_by(result), falls((size, band), smaller), falls((size, band), milder)
            cells[size, band] = TableCell(purpose, size, band, result, thickness.get((size, band)), *marks)
    return ThicknessTable(purpose, sizes, bands, cells)


def _decided_by(result: LineResult) -> tuple[str, ...]:
    if result.rating is None or result.row.line is None:
        return result.outcome.conflict
    other = result.outcome.ruled_out
    return other.broken if other and other.broken else (result.row.line.objective,)


def _uses(study: Study, grids: Mapping[str, ThicknessTable], progress: Progress | None) -> Iterator[Use]:
    rows = [row for row in study.rows if row.status != "skipped" and not (row.line and is_idle(row.line))]
    placed = [_place(study, row, grids) for row in rows]
    covered = [use.row for use in placed if not use.faults]
    alone = iter(solve_rows(study, covered, detail=False, progress=progress)[0])
    for done, use in enumerate(placed, 1):
        yield use if use.faults else _rated(use, next(alone).rating, study.units)
        if progress:
            progress("Costing the table", done, len(placed))


def _place(study: Study, row: Row, grids: Mapping[str, ThicknessTable]) -> Use:
    line = row.line
    if line is None:
        return Use(row, faults=("its row could not be read",))
    if line.shape != "pipe":
        return Use(row, faults=("it is not a pipe",))
    if line.layers:
        return Use(row, faults=("it has its own rows on the Layers sheet",))
    grid = grids[axes.purpose_of(study, row)]
    size = axes.size_for(line, grid.sizes)
    band = next((band for band in grid.bands if band.holds(line.temperature or 0.0)), None)
    if size is None:
        return Use(row, faults=("it is larger than the largest size",))
    if band is None:
        return Use(row, faults=("its temperature is in no band",))
    cell = grid.cells[size, band]
    return Use(row, cell, faults=() if cell.result.rating else ("its cell has no design",))


def _rated(use: Use, alone: Rating | None, units: Units) -> Use:
    line = use.row.line
    assert line and use.cell and use.cell.result.rating
    layers = tuple(replace(spec, existing=False) for spec in use.cell.result.rating.specs)
    try:
        evaluator = Evaluator(line)
        layers = _over(evaluator.fitted, layers)
        rating = rate_on(evaluator, layers, [not spec.existing for spec in layers], use.cell.result.outcome.lifted)
    except LineError as error:
        return replace(use, faults=(f"it cannot be rated with its cell's build-up ({error})",))
    return replace(use, rating=rating, alone=alone, faults=tuple(breaches(line, rating, units)))


def _over(fitted: tuple[LayerSpec, ...], layers: tuple[LayerSpec, ...]) -> tuple[LayerSpec, ...]:
    """What is fitted stays if the cell's build-up begins with it."""
    same = len(fitted) <= len(layers) and all(
        old.material is new.material and abs((old.thickness or 0.0) - (new.thickness or 0.0)) <= SAME_SIZE
        for old, new in zip(fitted, layers, strict=False)
    )
    return (*fitted, *layers[len(fitted) :]) if same else layers


def _of_cells(problems: Sequence[Problem], lines: Sequence[LineResult]) -> Iterator[Problem]:
    """A cell has no place in the file, so its problems name it by its tag."""
    groups: dict[Problem, list[int]] = {}
    for problem in problems:
        groups.setdefault(Problem(problem.level, problem.message), []).extend(problem.rows)
    for problem, numbers in groups.items():
        first, others = lines[min(numbers) - 1].row.tag, len(set(numbers)) - 1
        where = f"Table cell {first}" + f", and {others:,} more" * bool(others)
        yield replace(problem, message=f"{where}: {problem.message}")


def _of_uses(study: Study, uses: Sequence[Use]) -> Iterator[Problem]:
    for use in uses:
        if use.faults and use.row.line:
            message = (
                "With the table's build-up this line breaks one of its own limits. Design it by itself."
                if use.rating
                else f"The table does not cover this line: {use.faults[0]}. Design it by itself."
            )
            yield study.problem("warning", message, use.row, "tag")
