"""A thickness table and its cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lagwise.optimizer.line import SAME_SIZE, Objective
from lagwise.scenarios.table.axes import Band
from lagwise.study.results import LineResult

Place = tuple[float, Band]  # of a cell: its size and band
# What decided a cell whose build-up is not its own best.
SPECIFICATION = "specification"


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
class Specified:
    """What makes a table a specification. Its totals are of the objective, weighted by `lengths`."""

    objective: Objective
    lengths: Mapping[Place, float]  # m: the file's pipes in each cell that has a design, plus one
    total: float
    best_total: float  # with the best build-up in each cell
    gap: float  # no specification is better by more than this share


@dataclass(frozen=True)
class ThicknessTable:
    """The table of one purpose code."""

    purpose: str  # "" for the lines that have none
    sizes: tuple[float, ...]
    bands: tuple[Band, ...]
    cells: Mapping[Place, TableCell]  # size by size, then by temperature
    specified: Specified | None = None  # None: each cell has its own best build-up


def table_of(
    purpose: str,
    sizes: tuple[float, ...],
    bands: tuple[Band, ...],
    results: Mapping[Place, LineResult],
) -> ThicknessTable:
    thickness = {
        (size, band): sum(spec.thickness or 0.0 for spec in rating.specs)
        for size in sizes
        for band in bands
        if (rating := results[size, band].rating)
    }

    def falls(place: Place, before: Sequence[Place]) -> bool:
        known = [thickness[other] for other in before if other in thickness]
        return place in thickness and bool(known) and thickness[place] < known[-1] - SAME_SIZE

    cells = {}
    for row, size in enumerate(sizes):
        for column, band in enumerate(bands):
            hot, result = band.far >= band.near, results[size, band]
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
