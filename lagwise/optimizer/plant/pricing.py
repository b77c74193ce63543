"""The plant's lines together: each one's best build-up at given prices, within the time allowed."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from lagwise.optimizer.plant.menu import INSTALLED, Answer, Choice, Figures, Menu, Names, Stopped

Item = TypeVar("Item")
Caps = Mapping[int, float]  # the most that each limited figure may add up to

OUT_OF_TIME = "the time limit was reached"
_FIRST_BATCH, _LARGEST_BATCH = 4, 128


def _in_turn(work: Callable[[Any], Any], items: Sequence[Any]) -> Iterable[Any]:
    return map(work, items)


@dataclass
class Effort:
    """How the work is run, shown and cut short."""

    deadline: float = math.inf  # on the monotonic clock
    searches: float = math.inf  # how many more may be made
    stage: str = "Planning"
    progress: Callable[[str, int, int], None] | None = None
    spread: Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]] = _in_turn

    def seconds_left(self) -> float:
        """Raises `Stopped` where there are none."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise Stopped(OUT_OF_TIME)
        return left

    def each(self, work: Callable[[Item], Any], items: Sequence[Item]) -> Iterator[tuple[Item, Any]]:
        """In growing batches, each finished before it is given out, so the caller may leave at any point."""

        def attempt(item: Item) -> Any:
            try:
                self.seconds_left()
                return work(item)
            except Stopped as stop:
                return stop

        done, size = 0, _FIRST_BATCH
        while done < len(items):
            if self.progress:
                self.progress(self.stage, done, len(items))
            if self.searches <= 0:
                raise Stopped("the allowance of searches was used up")
            batch = items[done : done + size]
            self.searches -= len(batch)
            for item, answer in zip(batch, list(self.spread(attempt, batch)), strict=True):
                if isinstance(answer, Stopped):
                    raise answer
                yield item, answer
            done, size = done + size, min(2 * size, _LARGEST_BATCH)


@dataclass(frozen=True)
class Plan:
    choices: tuple[Choice, ...]  # one for each menu
    totals: Figures  # with the lines that have no menu, as is the next
    materials: Names

    def meets(self, caps: Caps) -> bool:
        return all(self.totals[figure] <= cap for figure, cap in caps.items())

    def spending(self) -> Mapping[str, float]:
        """Roughly what goes on each material."""
        spent: dict[str, float] = {}
        for choice in self.choices:
            for name in choice.materials:
                spent[name] = spent.get(name, 0.0) + choice.figures[INSTALLED] / len(choice.materials)
        return spent


class Plant:
    """Identical lines share a menu. `held` and `held_materials` are of the lines that have no choice."""

    def __init__(self, menus: Sequence[Menu], held: Figures, held_materials: Names, effort: Effort) -> None:
        self.menus, self.held, self.effort = menus, held, effort
        self.counts = Counter(menus)
        self.required = held_materials.union(*(menu.required for menu in menus))
        self.materials = self.required.union(*(menu.materials for menu in menus))

    def plan(self, choices: Iterable[Choice]) -> Plan:
        chosen = tuple(choices)
        totals = tuple(map(math.fsum, zip(self.held, *(choice.figures for choice in chosen), strict=True)))
        return Plan(chosen, totals, self.required.union(*(choice.materials for choice in chosen)))

    def price(self, prices: Figures, allowed: Names, cutoff: float = math.inf) -> tuple[Plan | None, float]:
        """The plan with the least score, and a score that no plan of these materials is under.

        No plan comes back once that floor passes the cutoff; it is infinite where a line has no build-up.
        """
        answers: dict[Menu, Answer] = {}
        floors: dict[Menu, float] = {}
        for menu in self.counts:
            recalled = menu.recall(prices, allowed)
            if isinstance(recalled, Answer):
                answers[menu] = recalled
            floors[menu] = recalled.floor if isinstance(recalled, Answer) else recalled
        total = sum(price * figure for price, figure in zip(prices, self.held, strict=True))
        total += math.fsum(floors[menu] * count for menu, count in self.counts.items())
        # Those likeliest to end the matter go first.
        rest = sorted((m for m in self.counts if m not in answers), key=lambda m: (-m.dead_ends, -floors[m]))
        searched = self.effort.each(lambda menu: menu.best(prices, allowed), rest)
        while total <= cutoff and total < math.inf:
            if not (step := next(searched, None)):
                return self.plan(filter(None, (answers[menu].choice for menu in self.menus))), total
            menu, answers[menu] = step
            total += max(answers[menu].floor - floors[menu], 0.0) * self.counts[menu]
        return None, total
