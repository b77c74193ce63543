"""Finding a specification table: list the likeliest systems, choose, and list whatever could still do better."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.evaluator import Layers
from lagwise.optimizer.specification.band import BandListing, CellRequest
from lagwise.optimizer.specification.choosing import CLOSED, Chosen, choose
from lagwise.optimizer.specification.costs import Costs
from lagwise.optimizer.specification.lagrangian import Multipliers, Relaxation
from lagwise.optimizer.specification.listing import NO_MATERIAL, TIE_BREAK, System
from lagwise.thermal.records import Floats

FIRST_SYSTEMS = 6  # in each band, beside those of one material
MOST_WORK = 2_500_000  # build-ups listed for one table: about 15 s
_MOST_PASSES = 3  # of listing more and choosing again

Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Request:
    bands: Sequence[Mapping[int, CellRequest]]  # each band's cells, by the place of their size
    steps: Sequence[tuple[int, int]]  # each band with the next one away from ambient
    most_thicknesses: int | None


@dataclass(frozen=True)
class SpecifiedCell:
    layers: Layers
    lifted: frozenset[Clause]
    score: float


@dataclass(frozen=True)
class SpecifiedTable:
    cells: Mapping[tuple[int, int], SpecifiedCell]  # by band and size; none where no table was found
    gap: float  # no table is better by more than this share; with no cells, 0 where it is proved that there is none
    unserved: tuple[int, ...] = ()  # the bands that no system can serve by itself


@dataclass(frozen=True)
class _Attempt:
    costs: Costs
    systems: Sequence[System]  # of each row
    totals: Sequence[int]  # each thickness in µm
    chosen: Chosen


def specify(request: Request, progress: Progress) -> SpecifiedTable:
    """Raises `SolverError`."""
    count, stage, done = len(request.bands), "Listing build-ups for each band", 0
    bands: list[BandListing] = []

    def tick() -> None:
        progress(stage, done, count)

    for done, cells in enumerate(request.bands):
        bands.append(BandListing(cells, tick))
        bands[done].list_first(FIRST_SYSTEMS)
    if unserved := tuple(place for place, band in enumerate(bands) if not band.has_rising_path()):
        return SpecifiedTable({}, 0.0, unserved)

    def improved(attempt: _Attempt) -> _Attempt:
        nonlocal stage, done
        for _ in range(_MOST_PASSES):
            stage, floors, more = "Trying other materials in each band", _floors_that_could_win(attempt), False
            for done, band in enumerate(bands):
                spare = MOST_WORK - sum(one.work for one in bands)
                more |= band.list_under(floors[done], band.work + spare / (count - done))
            if not more:
                break
            attempt = _better(attempt, _attempt(request, bands, progress))
        return attempt

    attempt = improved(_attempt(request, bands, progress))
    # Where the bands cannot be squared with each other, the materials that are allowed only if needed are needed.
    if attempt.chosen.options is None and sum(band.allow_specialists(FIRST_SYSTEMS) for band in bands):
        attempt = improved(_attempt(request, bands, progress))
    return _solution(attempt, bands)


def _attempt(request: Request, bands: Sequence[BandListing], progress: Progress) -> _Attempt:
    rows = [(place, system) for place, band in enumerate(bands) for system in band.viable or [NO_MATERIAL]]
    options = {
        (row, size): bands[place].options(system, size)
        for row, (place, system) in enumerate(rows)
        for size in bands[place].cells
    }
    totals = sorted({0}.union(*options.values()))
    places = {total: place for place, total in enumerate(totals)}
    sizes = 1 + max(size for band in bands for size in band.cells)
    blank = np.array([[size not in band.cells for size in range(sizes)] for band in bands])
    of_rows = np.array([place for place, _ in rows])
    values = np.full((len(rows), sizes, len(totals)), np.inf)
    values[blank[of_rows]] = 0.0
    for (row, size), listed in options.items():
        weight = bands[rows[row][0]].requests[size].weight
        values[row, size, [places[total] for total in listed]] = [weight * one.value for one in listed.values()]
    costs = Costs(values, of_rows, blank, request.steps, request.most_thicknesses)
    return _Attempt(costs, [system for _, system in rows], totals, choose(costs, progress))


def _better(first: _Attempt, second: _Attempt) -> _Attempt:
    """The second has more options, so only its bounds hold. If it was cut short, the first's table may be better."""
    if second.chosen.total <= first.chosen.total:
        return second
    return replace(first, chosen=replace(first.chosen, bound=second.chosen.bound, relaxation=second.chosen.relaxation))


def _relaxations(attempt: _Attempt) -> list[Relaxation]:
    """Of a system that is not listed only a floor is known, which fewer multipliers may put to better use."""
    best = attempt.chosen.relaxation
    zero = Multipliers.zero(best.costs)
    return [best, Relaxation(best.costs, replace(zero, using=best.multipliers.using)), Relaxation(best.costs, zero)]


def _break_even(relaxation: Relaxation) -> Floats:
    """For each band, the floor at which an unlisted system would leave the bound as it is."""
    return np.asarray(relaxation.band_values - relaxation.charges.min(axis=2).sum(axis=1))


def _floors_that_could_win(attempt: _Attempt) -> Floats:
    """For each band. Once all under these are listed, `_bound_with_unlisted` reaches the table's own total."""
    relaxations, total = _relaxations(attempt), attempt.chosen.total * (1 - CLOSED)
    even = np.array([_break_even(one) for one in relaxations])
    room = np.array([[total - one.bound] for one in relaxations])
    return np.asarray(np.maximum((even + room).min(axis=0), even.max(axis=0)))


def _bound_with_unlisted(attempt: _Attempt, bands: Sequence[BandListing]) -> float:
    """No table that has an unlisted system in some band is under this."""
    floors = np.array([min(band.floors.values(), default=math.inf) for band in bands])
    bounds = []
    for relaxation in _relaxations(attempt):
        over = floors - _break_even(relaxation)
        # For each band, with that band's system unlisted and the others whichever does better.
        bounds.append(relaxation.bound + np.minimum(over, 0.0).sum() + np.maximum(over, 0.0))
    return float(np.max(bounds, axis=0).min())


def _solution(attempt: _Attempt, bands: Sequence[BandListing]) -> SpecifiedTable:
    chosen = attempt.chosen
    bound = min(chosen.bound, _bound_with_unlisted(attempt, bands))
    if chosen.options is None:
        return SpecifiedTable({}, 0.0 if bound == math.inf else math.inf)
    cells = {}
    for option in chosen.options:
        place, size = attempt.costs.cell_of(option)
        listed = bands[place].options(attempt.systems[option.row], size)[attempt.totals[option.thickness]]
        cell = bands[place].cells[size]
        cells[place, size] = SpecifiedCell(cell.layers(listed), cell.lifted, float(listed.score))
    gap = 1 - bound / chosen.total if chosen.total else 0.0
    return SpecifiedTable(cells, gap if gap > 2 * TIE_BREAK else 0.0)
