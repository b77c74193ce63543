"""One temperature band's systems: those that are listed in full, and a floor under each of the others."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rules import clauses_in_force
from lagwise.optimizer.specification.listing import NO_MATERIAL, CellListing, Listed, System

_BATCH = 8  # systems listed in one search


@dataclass(frozen=True)
class CellRequest:
    """A cell that has a design of its own."""

    line: Line
    weight: float
    lifted: frozenset[Clause]  # the rules that gave way in that design


class BandListing:
    def __init__(self, cells: Mapping[int, CellRequest], tick: Callable[[], None]) -> None:
        """`cells` are by size, rising. `tick` is called often, so that the work can be stopped."""
        self.requests, self._tick = cells, tick
        self._start(any(clause.demand == "if needed" for cell in cells.values() for clause in cell.lifted))

    def _start(self, specialist: bool) -> None:
        """A material that is allowed only if needed, and that one cell needs, is allowed throughout its band."""
        self._specialist, self.work = specialist, 0
        self.cells = {
            size: CellListing(cell.line, cell.lifted | (_if_needed(cell.line) if specialist else frozenset()))
            for size, cell in self.requests.items()
        }
        self.viable: list[System] = []  # listed in full, with a build-up in every cell
        for cell in self.cells.values():
            self._tick()
            cell.list_in_full([NO_MATERIAL])
            cell.screen()
        systems = {system for cell in self.cells.values() for system in cell.systems} - {NO_MATERIAL}
        floors = {system: self._weighted(CellListing.floor, system) for system in systems}
        ranked = sorted(systems, key=lambda one: (floors[one], self._weighted(CellListing.lagged_floor, one), one))
        # What each system that is not yet listed must cost at least, the most promising first.
        self.floors = {system: floors[system] for system in ranked if floors[system] < math.inf}

    def list_first(self, count: int) -> None:
        """Each material alone and the `count` most promising systems; and more until one can serve the band."""
        self._list([system for place, system in enumerate(self.floors) if place < count or len(system) == 1])
        while self.floors and not self.has_rising_path():
            self._list(list(self.floors)[:_BATCH])
        if not self.has_rising_path():
            self.allow_specialists(count)

    def allow_specialists(self, count: int) -> bool:
        """False where that would change nothing."""
        if self._specialist or not any(_if_needed(cell.line) for cell in self.requests.values()):
            return False
        self._start(specialist=True)
        self.list_first(count)
        return True

    def list_under(self, floor: float, most_work: float) -> bool:
        """The systems that may cost less than `floor`, as far as the work allows. False if none is viable."""
        before = len(self.viable)
        while self.work < most_work and (batch := [one for one, own in self.floors.items() if own < floor][:_BATCH]):
            self._list(batch)
        return len(self.viable) > before

    def options(self, system: System, size: int) -> dict[int, Listed]:
        """By total thickness. Any system may leave a cell without new layers."""
        listed = self.cells[size].listed
        own, plain = listed.get(system, {}), listed[NO_MATERIAL]
        return own | {total: one for total, one in plain.items() if total not in own or one.value <= own[total].value}

    def has_rising_path(self) -> bool:
        return any(map(self._rises, (NO_MATERIAL, *self.viable)))

    def _rises(self, system: System) -> bool:
        reached = 0.0
        for size in self.cells:
            reached = min((total for total in self.options(system, size) if total >= reached), default=math.inf)
        return reached < math.inf

    def _list(self, systems: Sequence[System]) -> None:
        """A system is dropped at the first cell that it cannot serve."""
        for system in systems:
            del self.floors[system]
        for size, cell in self.cells.items():
            self._tick()
            cell.list_in_full(systems)
            self.work += sum(cell.count(system) for system in systems if cell.listed[system])
            systems = [system for system in systems if self.options(system, size)]
        self.viable += [system for system in systems if any(cell.listed[system] for cell in self.cells.values())]

    def _weighted(self, floor: Callable[[CellListing, System], float], system: System) -> float:
        return sum(self.requests[size].weight * floor(cell, system) for size, cell in self.cells.items())


def _if_needed(line: Line) -> frozenset[Clause]:
    return frozenset(clause for clause in clauses_in_force(line) if clause.demand == "if needed")
