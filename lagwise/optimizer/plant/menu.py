"""One line's candidates for a plan, found as the bounds ask for them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from lagwise.optimizer.design import open_search
from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.optimizer.line import LayerSpec
from lagwise.optimizer.search.search import Found, Search, Terms, Weights

# A build-up's figures, and the prices put on them, come in this order. COST is the line's objective.
COST, INSTALLED, HEAT, CO2 = range(4)
Figures = tuple[float, ...]
Names = frozenset[str]


class Stopped(Exception):
    """The work ended early. The message says why, as a clause."""


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    found: Found
    figures: Figures
    materials: Names  # those that it buys

    def score(self, prices: Figures) -> float:
        own = self.figures
        return prices[0] * own[0] + prices[1] * own[1] + prices[2] * own[2] + prices[3] * own[3]


@dataclass(frozen=True, slots=True)
class Answer:
    """The best choice among some materials, or None; and a score that no build-up of them is under."""

    allowed: Names
    choice: Choice | None
    floor: float


def only(figure: int) -> Figures:
    """Prices that count one figure alone."""
    return tuple(float(index == figure) for index in range(4))


def bought(layers: Iterable[LayerSpec]) -> Names:
    """The new materials in these layers; each part of a side-by-side layer is one."""
    materials = [spec.material for spec in layers if spec.material and not spec.existing]
    return frozenset(part.name for m in materials for part, _ in m.parts or ((m, 1.0),))


class Menu:
    """Holds a search: use it from one thread at a time."""

    def __init__(self, search: Search, keep_search: bool = True) -> None:
        self.line = line = search.evaluator.line
        self.required = bought(line.layers)
        self.materials = self.required | bought(search.candidates.each_material)
        self.choices: dict[tuple[LayerSpec, ...], Choice] = {}
        self.dead_ends = 0  # how many sets of materials have left it with no build-up
        self.lifted = search.lifted  # the rules that have given way on this line
        self._search = search if keep_search else None
        self._named = {spec.material.name for spec in line.layers if spec.material and not spec.existing}
        self._answers: dict[Figures, list[Answer]] = {}
        hot, cold = Tariff.of(line, cold=False), Tariff.of(line, cold=True)
        own = cold if is_cold(line) else hot
        co2 = Weights(0.0, hot.co2(hot.energy(1)), cold.co2(cold.energy(1)), own.co2(own.energy(0, 1)))
        each = Weights.of(line, line.objective), Weights(cost=1), Weights(loss=1, gain=1), co2
        self._rates = [(w.cost, w.loss, w.gain, w.stored) for w in each]

    def search(self) -> Search:
        search = self._search or open_search(self.line)
        search.lifted = self.lifted
        search.renew()
        return search

    def known(self, allowed: Names) -> list[Choice]:
        return [choice for choice in self.choices.values() if choice.materials <= allowed]

    def recall(self, prices: Figures, allowed: Names) -> Answer | float:
        """The answer, where one for more materials settles it; else the highest floor that those give."""
        allowed, floor = allowed & self.materials, 0.0
        for answer in self._answers.get(prices, ()):
            if allowed <= answer.allowed:
                if answer.choice is None or answer.choice.materials <= allowed:
                    return answer
                floor = max(floor, answer.floor)
        return floor

    def best(self, prices: Figures, allowed: Names, search: Search | None = None) -> Answer:
        search, weights = search or self.search(), self._weights(prices)
        rival = min(self.known(allowed), key=lambda choice: choice.score(prices), default=None)
        under = rival.score(prices) * (1 + 1e-8) if rival else math.inf
        if not self._counts(weights):  # all tie at zero, and nothing would cut the search short
            weights, under = Weights(cost=1), math.inf
        found = search.best(weights, self._terms(allowed), under=under)
        choice = self._add(found[0]) if found else rival
        if choice is None and not search.complete:
            raise Stopped("a line has too many build-ups to search")
        self.dead_ends += choice is None
        floor = math.inf if choice is None else choice.score(prices) * search.complete
        answer = Answer(allowed & self.materials, choice, floor)
        self._answers.setdefault(prices, []).append(answer)
        return answer

    def list_up_to(self, prices: Figures, allowed: Names, under: float) -> bool:
        """Add every build-up that scores up to `under` and that no other beats. False if cut short."""
        search = self.search()
        for found in search.pareto_set(self._weights(prices), under, self._terms(allowed)):
            self._add(found)
        return search.complete

    def _counts(self, weights: Weights) -> bool:
        heat = weights.gain if is_cold(self.line) else weights.loss
        return bool(weights.cost or heat or weights.stored or self.line.layers)

    def _terms(self, allowed: Names) -> Terms:
        return Terms(materials=None if self.materials <= allowed else allowed | self._named)

    def _weights(self, prices: Figures) -> Weights:
        columns = zip(*self._rates, strict=True)
        return Weights(*(sum(p * rate for p, rate in zip(prices, rates, strict=True)) for rates in columns))

    def _add(self, found: Found) -> Choice:
        if found.layers not in self.choices:
            flow = found.heat_loss
            figures = tuple(
                cost * found.installed + max(loss * flow, -gain * flow) + stored * found.stored
                for cost, loss, gain, stored in self._rates
            )
            self.choices[found.layers] = Choice(found, figures, bought(found.layers))
        return self.choices[found.layers]
