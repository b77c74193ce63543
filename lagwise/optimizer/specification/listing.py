"""One cell's build-ups: the best of each system at each total thickness, found by the line's own search."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, product

import numpy as np

from lagwise.optimizer.design import open_search
from lagwise.optimizer.line import Line, material_of
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.evaluator import Layers
from lagwise.optimizer.search.branch import branch_and_bound
from lagwise.optimizer.search.candidates import Candidates
from lagwise.optimizer.search.records import EVERY, Kept, Space
from lagwise.optimizer.search.search import Terms, Weights
from lagwise.thermal.records import Floats, Integers

System = tuple[str, ...]  # the new materials, from the pipe outward
Spans = tuple[tuple[int, int], ...]  # for each position, its range of options
NO_MATERIAL: System = ()

# Screening lists all that score within these multiples of the best, until it has seen enough.
_REACHES = (1.04, 1.08, 1.15, 1.25, 1.4, 1.7, 2.2, 3.0)
_ENOUGH_SEEN, _MOST_SEEN = 600, 20_000
# Of build-ups that tie in thickness or heat loss, the cheapest wins by up to this share of the score.
TIE_BREAK = 1e-6
_MICROMETRE = 1e-6


@dataclass(frozen=True, slots=True)
class Listed:
    score: float  # the objective
    value: float  # the same, with ties broken
    path: tuple[int, ...]  # the option at each position


class CellListing:
    """Holds a search: use it from one thread at a time."""

    def __init__(self, line: Line, lifted: Collection[Clause]) -> None:
        self._search = open_search(line)
        self._search.lifted = self.lifted = frozenset(lifted)
        self._weights = Weights.of(line, line.objective)
        self._candidates = self._search.candidates
        self.systems = _patterns_by_system(self._candidates)
        self.listed: dict[System, dict[int, Listed]] = {}  # by total thickness in µm
        self._seen: dict[System, float] = {}
        self._unseen = 0.0

    def count(self, system: System) -> int:
        """How many build-ups it takes to list a system."""
        return sum(math.prod(end - start for start, end in spans) for _, spans in self.systems.get(system, ()))

    def lagged_floor(self, system: System) -> float:
        """After `screen`: no build-up of the system scores less."""
        return self._seen.get(system, self._unseen) if system in self.systems else math.inf

    def floor(self, system: System) -> float:
        """Likewise, but the cell may also do without new layers."""
        return min([self.lagged_floor(system), *(one.score for one in self.listed[NO_MATERIAL].values())])

    def screen(self) -> None:
        """Find each system's least score, where that is near the best of all."""
        self._search.renew()
        best = self._search.best(self._weights, Terms(lagged=True))
        if not self._search.complete:
            return
        self._unseen = least = best[0].score if best else math.inf
        for reach in _REACHES if best else ():
            kept = self._run(None, least * reach, _MOST_SEEN)
            if kept.goals["cut"][0]:
                return
            systems, places = self._systems_of(self._paths(kept))
            scores = np.full(len(systems), np.inf)
            np.minimum.at(scores, places, kept.entries["score"][: len(places)])
            self._seen, self._unseen = dict(zip(systems, scores.tolist(), strict=True)), least * reach
            if len(places) >= _ENOUGH_SEEN:
                return

    def list_in_full(self, wanted: Collection[System]) -> None:
        self.listed |= {system: {} for system in wanted}
        patterns = [pattern for system in wanted for pattern in self.systems.get(system, ())]
        if not patterns:
            return
        kept = self._run(patterns, math.inf, sum(map(self.count, wanted)))
        paths = self._paths(kept)
        systems, places = self._systems_of(paths)
        sizes = np.array([*(spec.thickness for spec in self._candidates.options.specs), 0.0])
        totals = np.rint(sizes[paths].sum(axis=1) / _MICROMETRE).astype(np.int64)
        scores, values = self._scores(kept)
        ranked = np.lexsort(((paths >= 0).sum(axis=1), values, totals, places))
        firsts = np.flatnonzero(np.diff(places[ranked], prepend=-1) | np.diff(totals[ranked], prepend=-1))
        for best in ranked[firsts].tolist():
            path = tuple(option for option in paths[best].tolist() if option >= 0)
            self.listed[systems[places[best]]][int(totals[best])] = Listed(scores[best], values[best], path)

    def layers(self, listed: Listed) -> Layers:
        return tuple(self._candidates.options.specs[option] for option in listed.path)

    def _run(self, patterns: list[tuple[int, Spans]] | None, under: float, most: int) -> Kept:
        self._search.renew(math.inf)
        arguments = self._search.arguments(self._weights, Terms(), EVERY, under, most)
        if patterns is not None:
            own = arguments.space.patterns[[number for number, _ in patterns]]
            own["start"] = np.cumsum(own["length"]) - own["length"]
            positions = np.array([span for _, spans in patterns for span in spans], np.int64).reshape(-1, 2)
            arguments = arguments._replace(space=Space(own, positions, arguments.space.offered))
        branch_and_bound(*arguments)
        return arguments.kept

    def _paths(self, kept: Kept) -> Integers:
        """With −1 beyond each one's last layer."""
        count = kept.goals["count"][0]
        beyond = np.arange(kept.paths.shape[1]) >= kept.entries["length"][:count, None]
        return np.where(beyond, -1, kept.paths[:count])

    def _scores(self, kept: Kept) -> tuple[Floats, Floats]:
        entries = kept.entries[: kept.goals["count"][0]]
        scores, installed = entries["score"], entries["installed"]
        if self._weights.cost:
            return scores, scores
        # This share stays under 1, so that a material with no price cannot swamp the objective.
        usual = 10 * self._search.evaluator.line.length * (self._search.evaluator.line.jacket_price or 1.0)
        return scores, scores * (1 + TIE_BREAK * installed / (installed + usual))

    def _systems_of(self, paths: Integers) -> tuple[list[System], Integers]:
        """The different systems, and each path's place among them."""
        names = _new_names(self._candidates)
        known = ["", *dict.fromkeys(filter(None, names))]
        numbers = np.array([*map(known.index, names), 0])[paths]
        codes = numbers @ len(known) ** np.arange(paths.shape[1])
        _, firsts, places = np.unique(codes, return_index=True, return_inverse=True)
        found = [_system(known[number] for number in row) for row in numbers[firsts].tolist()]
        systems = {system: place for place, system in enumerate(dict.fromkeys(found))}
        return list(systems), np.array([systems[system] for system in found], np.int64)[places]


def _system(names: Iterator[str]) -> System:
    return tuple(name for name, _ in groupby(filter(None, names)))


def _new_names(candidates: Candidates) -> list[str]:
    """Of each option's material; "" for a layer that is there already."""
    return ["" if spec.existing else material_of(spec).name for spec in candidates.options.specs]


@lru_cache(maxsize=64)
def _patterns_by_system(candidates: Candidates) -> dict[System, list[tuple[int, Spans]]]:
    """The search's patterns, each by its number, cut up so that every position holds one material."""
    names, found = _new_names(candidates), defaultdict(list)

    def by_material(start: int, end: int) -> list[tuple[int, int]]:
        runs = [list(run) for _, run in groupby(range(start, end), names.__getitem__)]
        return [(run[0], run[-1] + 1) for run in runs]

    for number, pattern in enumerate(candidates.patterns):
        for spans in product(*(by_material(*span) for span in pattern)):
            found[_system(names[start] for start, _ in spans)].append((number, spans))
    return dict(found)
