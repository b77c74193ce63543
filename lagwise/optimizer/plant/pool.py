"""One line's candidates for a plan: the columns of the model, generated as the bounds ask for them.

The line's own search is the pricing problem. Given a multiplier for each of the plant's quantities, it finds the
build-up of least score, which is their weighted sum.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from lagwise.optimizer.design import open_search
from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.optimizer.line import LayerSpec
from lagwise.optimizer.search.search import Found, Search, Terms, Weights

# What a build-up adds to the plant's totals: its objective, installed cost, size of heat flow (W) and CO₂ (t/year).
# COST is in the objective's own measure, which need not be money.
# A tuple of these quantities, or of the multipliers on them, is in this order.
COST, INSTALLED, HEAT, CO2 = range(4)
Quantities = tuple[float, ...]
MaterialNames = frozenset[str]


class Stopped(Exception):
    """The work ended early. The message says why, as a clause."""


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """A build-up that a plan may take for one line."""

    found: Found
    quantities: Quantities
    materials: MaterialNames  # those that it buys

    def score(self, multipliers: Quantities) -> float:
        own = self.quantities
        return multipliers[0] * own[0] + multipliers[1] * own[1] + multipliers[2] * own[2] + multipliers[3] * own[3]


@dataclass(frozen=True, slots=True)
class PricingResult:
    """The best choice among some materials, or None; and a score that no build-up of them is under."""

    allowed: MaterialNames
    choice: Choice | None
    lower_bound: float


def weighing_only(quantity: int) -> Quantities:
    """Multipliers that count one quantity alone."""
    return tuple(float(index == quantity) for index in range(4))


def materials_bought(layers: Iterable[LayerSpec]) -> MaterialNames:
    """The new materials in these layers; each part of a side-by-side layer is one."""
    materials = [spec.material for spec in layers if spec.material and not spec.existing]
    return frozenset(part.name for m in materials for part, _ in m.parts or ((m, 1.0),))


class CandidatePool:
    """The choices found so far for one line. Holds a search: use it from one thread at a time."""

    def __init__(self, search: Search, keep_search: bool = True) -> None:
        self.line = line = search.evaluator.line
        self.required = materials_bought(line.layers)
        self.materials = self.required | materials_bought(search.candidates.each_material)
        self.choices: dict[tuple[LayerSpec, ...], Choice] = {}
        self.times_infeasible = 0  # how many sets of materials have left it with no build-up
        self.lifted = search.lifted  # the rules that have given way on this line
        self._search = search if keep_search else None
        self._named = {spec.material.name for spec in line.layers if spec.material and not spec.existing}
        self._answers: dict[Quantities, list[PricingResult]] = {}
        hot, cold = Tariff.of(line, cold=False), Tariff.of(line, cold=True)
        own = cold if is_cold(line) else hot
        co2 = Weights(0.0, hot.co2(hot.energy(1)), cold.co2(cold.energy(1)), own.co2(own.energy(0, 1)))
        each = Weights.of(line, line.objective), Weights(cost=1), Weights(loss=1, gain=1), co2
        # Each quantity as a weighted sum of installed cost, heat loss, heat gain and stored heat.
        self._rates = [(w.cost, w.loss, w.gain, w.stored) for w in each]

    def search(self) -> Search:
        """With a fresh allowance of work."""
        search = self._search or open_search(self.line)
        search.lifted = self.lifted
        search.renew()
        return search

    def known(self, allowed: MaterialNames) -> list[Choice]:
        return [choice for choice in self.choices.values() if choice.materials <= allowed]

    def cached_best(self, multipliers: Quantities, allowed: MaterialNames) -> PricingResult | float:
        """A result for more materials, if its choice is allowed; else the highest lower bound that those give."""
        allowed, lower_bound = allowed & self.materials, 0.0
        for answer in self._answers.get(multipliers, ()):
            if allowed <= answer.allowed:
                if answer.choice is None or answer.choice.materials <= allowed:
                    return answer
                lower_bound = max(lower_bound, answer.lower_bound)
        return lower_bound

    def best(self, multipliers: Quantities, allowed: MaterialNames, search: Search | None = None) -> PricingResult:
        """Solve the pricing problem, and add its build-up to the pool."""
        search, weights = search or self.search(), self._weights(multipliers)
        incumbent = min(self.known(allowed), key=lambda choice: choice.score(multipliers), default=None)
        under = incumbent.score(multipliers) * (1 + 1e-8) if incumbent else math.inf
        if not self._scores_anything(weights):  # all tie at zero, and nothing would cut the search short
            weights, under = Weights(cost=1), math.inf
        found = search.best(weights, self._terms(allowed), under=under)
        choice = self._add(found[0]) if found else incumbent
        if choice is None and not search.complete:
            raise Stopped("a line has too many build-ups to search")
        self.times_infeasible += choice is None
        lower_bound = math.inf if choice is None else choice.score(multipliers) * search.complete
        answer = PricingResult(allowed & self.materials, choice, lower_bound)
        self._answers.setdefault(multipliers, []).append(answer)
        return answer

    def list_up_to(self, multipliers: Quantities, allowed: MaterialNames, under: float) -> bool:
        """Add every build-up that scores up to `under` and that no other beats. False if cut short."""
        search = self.search()
        for found in search.pareto_set(self._weights(multipliers), under, self._terms(allowed)):
            self._add(found)
        return search.complete

    def _scores_anything(self, weights: Weights) -> bool:
        heat = weights.gain if is_cold(self.line) else weights.loss
        return bool(weights.cost or heat or weights.stored or self.line.layers)

    def _terms(self, allowed: MaterialNames) -> Terms:
        return Terms(materials=None if self.materials <= allowed else allowed | self._named)

    def _weights(self, multipliers: Quantities) -> Weights:
        columns = zip(*self._rates, strict=True)
        return Weights(*(sum(p * rate for p, rate in zip(multipliers, rates, strict=True)) for rates in columns))

    def _add(self, found: Found) -> Choice:
        if found.layers not in self.choices:
            flow = found.heat_loss
            quantities = tuple(
                cost * found.installed + max(loss * flow, -gain * flow) + stored * found.stored
                for cost, loss, gain, stored in self._rates
            )
            self.choices[found.layers] = Choice(found, quantities, materials_bought(found.layers))
        return self.choices[found.layers]
