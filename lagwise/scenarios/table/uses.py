"""The file's own lines under a thickness table: the cell that each takes, and how it fares there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from lagwise.optimizer.design import is_idle
from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import Rating
from lagwise.scenarios.imposed import impose
from lagwise.scenarios.run import solve_rows
from lagwise.scenarios.table import axes
from lagwise.scenarios.table.cells import TableCell, ThicknessTable
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.study.results import Progress
from lagwise.study.study import Row, Study


@dataclass(frozen=True)
class Use:
    """One of the file's lines under the table."""

    row: Row
    cell: TableCell | None = None
    rating: Rating | None = None  # with the cell's build-up; None where the table does not cover the line
    alone: Rating | None = None  # with its own best design, if it has one
    faults: tuple[str, ...] = ()  # the limits that it then breaks, or why it is not covered


def placed_lines(study: Study, grids: Sequence[ThicknessTable]) -> list[Use]:
    """Each line that is not skipped, with its cell, but not yet rated."""
    rows = [row for row in study.rows if row.status != "skipped" and not (row.line and is_idle(row.line))]
    by_purpose = {grid.purpose: grid for grid in grids}
    return [_place(study, row, by_purpose) for row in rows]


def rated_uses(study: Study, placed: Sequence[Use], progress: Progress | None) -> Iterator[Use]:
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
    assert use.row.line and use.cell and use.cell.result.rating
    try:
        rating, faults = impose(use.row.line, use.cell.result.rating.specs, units, use.cell.result.outcome.lifted)
    except LineError as error:
        return replace(use, faults=(f"it cannot be rated with its cell's build-up ({error})",))
    return replace(use, rating=rating, alone=alone, faults=faults)


def problems_of_uses(study: Study, uses: Sequence[Use]) -> Iterator[Problem]:
    for use in uses:
        if use.faults and use.row.line:
            message = (
                "With the table's build-up this line breaks one of its own limits. Design it by itself."
                if use.rating
                else f"The table does not cover this line: {use.faults[0]}. Design it by itself."
            )
            yield study.problem("warning", message, use.row, "tag")
