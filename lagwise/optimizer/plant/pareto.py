"""Listing a line's build-ups up to a score, without rating all that the score admits.

A short line in a large plant may lie far above its own least score, and millions of its build-ups with it.
But only those on its front of installed cost against heat flow can matter. So the front is walked from one
corner of its convex hull to the next, and each stretch is searched under weights that suit that stretch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

from lagwise.optimizer.plant.menu import HEAT, INSTALLED, Choice, Figures, Menu, Names, only

# Up to this share above the least score, one search lists them all quickly.
_NEAR = 0.01
_SAME = 1e-9


class Front:
    """Of one line and one set of materials. `tick` is called between searches, and may raise."""

    def __init__(self, menu: Menu, allowed: Names, tick: Callable[[], object]) -> None:
        self.menu, self.allowed, self.tick = menu, allowed, tick
        self.complete = True  # no search was cut short
        self._listed: set[tuple[Choice, Choice]] = set()

    def list_up_to(self, prices: Figures, under: float, figures: Iterable[int]) -> bool:
        """Add to the menu each build-up that scores up to `under`, unless another matches it in all `figures`."""
        line, best = self.menu.line, self._best(prices)
        # With stored heat, or a flow that may change its sign, cost and heat flow do not tell all.
        flat = not line.starts and not any(spec.heat_input for spec in line.layers)
        if not flat or under <= best.score(prices) * (1 + _NEAR):
            return self.menu.list_up_to(prices, self.allowed, under) and self.complete
        # Beyond the best for each figure, every figure gets worse.
        stretches = list(pairwise(_unbeaten([best, *(self._best(only(figure)) for figure in figures)])))
        while stretches and self.complete:
            cheap, dear = stretch = stretches.pop()
            if stretch in self._listed or min(cheap.score(prices), dear.score(prices)) > under * (1 + _SAME):
                continue
            saved = cheap.figures[HEAT] - dear.figures[HEAT]
            spent = dear.figures[INSTALLED] - cheap.figures[INSTALLED]
            if saved <= 0 or spent <= 0:
                continue
            level = (0.0, 1.0, spent / saved, 0.0)  # both ends score the same
            between = self._best(level)
            if between.score(level) < min(cheap.score(level), dear.score(level)) * (1 - _SAME):
                stretches += [(cheap, between), (between, dear)]
            else:
                self._list_stretch(cheap, dear, level)
                self._listed.add(stretch)
        return self.complete

    def _best(self, prices: Figures) -> Choice:
        self.tick()
        answer = self.menu.recall(prices, self.allowed)
        if isinstance(answer, float):
            answer = self.menu.best(prices, self.allowed)
        assert answer.choice, "the line has a build-up of these materials"
        self.complete &= answer.floor == answer.choice.score(prices)
        return answer.choice

    def _list_stretch(self, cheap: Choice, dear: Choice, level: Figures) -> None:
        """What each search finds lowers the score that the next must reach."""
        least, listed = cheap.score(level), 0.0
        step = _NEAR * least
        while self.complete and listed < (needed := self._highest_step(cheap, dear, level)):
            self.tick()
            listed, step = min(needed, least + step), 3 * step
            self.complete &= self.menu.list_up_to(level, self.allowed, listed)

    def _highest_step(self, cheap: Choice, dear: Choice, level: Figures) -> float:
        """A build-up in this stretch that scores more is beaten by one that is known."""
        low, high = cheap.figures[INSTALLED], dear.figures[INSTALLED]
        steps = _unbeaten(c for c in self.menu.known(self.allowed) if low <= c.figures[INSTALLED] <= high)
        corners = [(after.figures[INSTALLED], before.figures[HEAT]) for before, after in pairwise([*steps, dear])]
        return max(installed + level[HEAT] * heat for installed, heat in corners)


def _unbeaten(choices: Iterable[Choice]) -> list[Choice]:
    """From the cheapest, each with less heat flow than the last."""
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda choice: (choice.figures[INSTALLED], choice.figures[HEAT])):
        if not kept or choice.figures[HEAT] < kept[-1].figures[HEAT]:
            kept.append(choice)
    return kept
