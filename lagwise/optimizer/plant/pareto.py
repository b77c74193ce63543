"""Listing a line's build-ups up to a score, without rating all that the score admits.

A short line in a large plant may have millions of build-ups within the duality gap. Only those on its Pareto front of
installed cost against heat flow can matter. So the front is walked from one corner of its convex hull to the next, by
dichotomic search, and each segment is searched with the weights of its own chord.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

from lagwise.optimizer.plant.pool import (
    HEAT,
    INSTALLED,
    CandidatePool,
    Choice,
    MaterialNames,
    Quantities,
    weighing_only,
)

# Up to this share above the least score, one search lists them all quickly.
_NEAR = 0.01
_SAME = 1e-9


class ParetoWalk:
    """Of one line and one set of materials. `check_time` is called between searches, and may raise."""

    def __init__(self, pool: CandidatePool, allowed: MaterialNames, check_time: Callable[[], object]) -> None:
        self.pool, self.allowed, self.check_time = pool, allowed, check_time
        self.complete = True  # no search was cut short
        self._listed: set[tuple[Choice, Choice]] = set()

    def list_up_to(self, multipliers: Quantities, under: float, quantities: Iterable[int]) -> bool:
        """Add to the pool each build-up that scores up to `under`, unless another dominates it in `quantities`."""
        line, best = self.pool.line, self._best(multipliers)
        # With stored heat, or a flow that may change its sign, cost and heat flow do not tell all.
        two_dimensional = not line.starts and not any(spec.heat_input for spec in line.layers)
        if not two_dimensional or under <= best.score(multipliers) * (1 + _NEAR):
            return self.pool.list_up_to(multipliers, self.allowed, under) and self.complete
        # Beyond the best for each quantity, every quantity gets worse.
        segments = list(
            pairwise(_nondominated([best, *(self._best(weighing_only(quantity)) for quantity in quantities)]))
        )
        while segments and self.complete:
            cheap, dear = segment = segments.pop()
            if segment in self._listed or min(cheap.score(multipliers), dear.score(multipliers)) > under * (1 + _SAME):
                continue
            saved = cheap.quantities[HEAT] - dear.quantities[HEAT]
            spent = dear.quantities[INSTALLED] - cheap.quantities[INSTALLED]
            if saved <= 0 or spent <= 0:
                continue
            chord = (0.0, 1.0, spent / saved, 0.0)  # both ends score the same
            between = self._best(chord)
            if between.score(chord) < min(cheap.score(chord), dear.score(chord)) * (1 - _SAME):
                segments += [(cheap, between), (between, dear)]
            else:
                self._list_segment(cheap, dear, chord)
                self._listed.add(segment)
        return self.complete

    def _best(self, multipliers: Quantities) -> Choice:
        self.check_time()
        answer = self.pool.cached_best(multipliers, self.allowed)
        if isinstance(answer, float):
            answer = self.pool.best(multipliers, self.allowed)
        assert answer.choice, "the line has a build-up of these materials"
        self.complete &= answer.lower_bound == answer.choice.score(multipliers)
        return answer.choice

    def _list_segment(self, cheap: Choice, dear: Choice, chord: Quantities) -> None:
        """What each search finds lowers the score that the next must reach."""
        least, listed = cheap.score(chord), 0.0
        step = _NEAR * least
        while self.complete and listed < (needed := self._highest_corner(cheap, dear, chord)):
            self.check_time()
            listed, step = min(needed, least + step), 3 * step
            self.complete &= self.pool.list_up_to(chord, self.allowed, listed)

    def _highest_corner(self, cheap: Choice, dear: Choice, chord: Quantities) -> float:
        """Of the staircase of known choices. A build-up in this segment that scores more is dominated."""
        low, high = cheap.quantities[INSTALLED], dear.quantities[INSTALLED]
        steps = _nondominated(c for c in self.pool.known(self.allowed) if low <= c.quantities[INSTALLED] <= high)
        corners = [(after.quantities[INSTALLED], before.quantities[HEAT]) for before, after in pairwise([*steps, dear])]
        return max(installed + chord[HEAT] * heat for installed, heat in corners)


def _nondominated(choices: Iterable[Choice]) -> list[Choice]:
    """From the cheapest, each with less heat flow than the last."""
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda choice: (choice.quantities[INSTALLED], choice.quantities[HEAT])):
        if not kept or choice.quantities[HEAT] < kept[-1].quantities[HEAT]:
            kept.append(choice)
    return kept
