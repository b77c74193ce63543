"""The best plan from one set of materials, under caps on the plant's totals.

Put a price on each capped figure. The lines' least scores, less the price of the caps, are then a bound
on every plan, over all build-ups. A plan within θ of that bound has no line more than θ above its own least
score, so the model needs only those build-ups to prove the optimum.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lagwise.optimizer.plant.menu import Choice, Figures, Menu, Names, only
from lagwise.optimizer.plant.model import SelectionModel
from lagwise.optimizer.plant.pareto import Front
from lagwise.optimizer.plant.pricing import Caps, Plan, Plant

# Where proof would take too long, the work stops within this gap.
LOOSE_GAP = 1e-3
_MOST_ROUNDS = 60
# The first solve takes this many candidates beyond each line's best.
_CORE = 400
# Whether caps can be met at all is settled to this share.
_EXACT = 1e-10
# In s. No one solve takes longer, so that progress shows and the user can cancel.
_LONGEST_SOLVE = 20.0

Shortlist = list[list[Choice]]


class Subproblem:
    """The least of the figure `goal`. `plan` and `bound` are valid at every moment, so work may stop anywhere.

    It is done within `gap` of the bound, once the bound passes `cutoff`, or with a plan that reaches `enough`.
    """

    def __init__(
        self,
        plant: Plant,
        goal: int,
        caps: Caps,
        allowed: Names,
        gap: float,
        cutoff: float = math.inf,
        enough: float = -math.inf,
    ) -> None:
        self.plant, self.goal, self.caps, self.allowed = plant, goal, caps, allowed
        self.gap, self.cutoff, self.enough = gap, cutoff, enough
        self.plan: Plan | None = None
        self.value, self.bound = math.inf, 0.0
        # The prices that gave the highest bound, that bound, and the lines' best choices at them.
        self.prices, self.priced_bound = only(goal), -math.inf
        self.priced: Plan | None = None

    @property
    def ruled_out(self) -> bool:
        return self.bound > self.cutoff or self.bound == math.inf

    def _within(self, gap: float) -> bool:
        close = self.plan is not None and self.bound >= self.value * (1 - gap)
        return close or self.ruled_out or self.value <= self.enough

    def try_prices(self, prices: Figures) -> None:
        credit = sum(prices[figure] * cap for figure, cap in self.caps.items())
        plan, floor = self.plant.price(prices, self.allowed, self.cutoff + credit)
        self.bound = max(self.bound, floor - credit)
        if plan:
            self._offer(plan)
            if floor - credit > self.priced_bound:
                self.prices, self.priced_bound, self.priced = prices, floor - credit, plan

    def relax(self) -> None:
        """Find a first plan, and the prices that give the highest bound."""
        self.try_prices(only(self.goal))
        if not self.ruled_out and not self.plan:
            self._find_first()
        for _ in range(_MOST_ROUNDS):
            if self._within(self.gap / 10) or not self.plan or not self.caps:
                return
            known = self._known()
            relaxed = self._model(known).relax(self.plant.effort.seconds_left())
            if relaxed is None:
                continue
            own = dict(zip(self.caps, relaxed.prices, strict=True))
            prices = tuple(own.get(figure, 0.0) + unit for figure, unit in enumerate(only(self.goal)))
            self._round(known, relaxed.shares, tuple(own.get(figure, 0.0) for figure in range(4)))
            if self.value <= self.enough:
                return
            before = sum(len(menu.choices) for menu in self.plant.counts)
            self.try_prices(prices)
            nothing_new = before == sum(len(menu.choices) for menu in self.plant.counts)
            if nothing_new or relaxed.value - self.bound <= self.gap / 10 * self.value:
                return

    def settle(self) -> None:
        """After `relax`: choose whole build-ups, and close the gap."""
        if not (self.plan and self.priced and self.caps) or self._within(_EXACT):
            return
        least = {
            menu: choice.score(self.prices) for menu, choice in zip(self.plant.menus, self.priced.choices, strict=True)
        }
        excesses = sorted(c.score(self.prices) - least[m] for m in self.plant.menus for c in m.known(self.allowed))
        core = excesses[min(len(self.plant.menus) + _CORE, len(excesses) - 1)]
        _, finished = self._pick(least, min(core, self._wanted()))
        if finished and not self._within(self.gap) and core < self._wanted():
            _, finished = self._pick(least, self._wanted())
        if finished or not self._within(LOOSE_GAP):
            self._close(least)

    def _close(self, least: dict[Menu, float]) -> None:
        """List the build-ups ever further above each line's least score, until no better plan can be left."""
        fronts = {menu: Front(menu, self.allowed, self.plant.effort.seconds_left) for menu in least}
        reach = self._wanted() / 16
        while not self._within(self.gap):
            complete = self._list(fronts, least, reach)
            bound, finished = self._pick(least, reach)
            if complete:
                self.bound = max(self.bound, min(bound, self.priced_bound + reach))
            if not complete or reach >= self._wanted() or (not finished and self._within(LOOSE_GAP)):
                return
            reach = min(4 * reach, self._wanted())

    def _wanted(self) -> float:
        """How far above the priced bound the plans that matter may lie."""
        return max(min(self.value, self.cutoff) * (1 + _EXACT) - self.priced_bound, 0.0)

    def _offer(self, plan: Plan) -> None:
        if plan.totals[self.goal] < self.value and plan.meets(self.caps):
            self.plan, self.value = plan, plan.totals[self.goal]

    def _find_first(self) -> None:
        """The caps can be met if the least of one figure, under the other caps, is within its own."""
        (figure, cap), *others = self.caps.items()
        first = Subproblem(self.plant, figure, dict(others), self.allowed, _EXACT, cutoff=cap, enough=cap)
        try:
            first.relax()
            first.settle()
        finally:
            if first.plan:
                self._offer(first.plan)
        if not self.plan and first.bound > cap:
            self.bound = math.inf

    def _round(self, known: Shortlist, shares: Sequence[Any], prices: Figures) -> None:
        """Where the relaxed model splits a line, take the part that is lighter on the caps."""
        parts = (
            [choice for choice, share in zip(choices, own, strict=True) if share > 1e-7]
            for choices, own in zip(known, shares[:-1], strict=True)
        )
        self._offer(self.plant.plan(min(own, key=lambda choice: choice.score(prices)) for own in parts))

    def _list(self, fronts: dict[Menu, Front], least: dict[Menu, float], reach: float) -> bool:
        def work(menu: Menu) -> bool:
            return fronts[menu].list_up_to(self.prices, least[menu] + reach, (self.goal, *self.caps))

        return all(complete for _, complete in self.plant.effort.each(work, list(least)))

    def _pick(self, least: dict[Menu, float], reach: float) -> tuple[float, bool]:
        """Solve the model on the known choices within reach. Gives its bound, and whether it finished."""
        known = self._known({menu: (score + reach) * (1 + 1e-8) for menu, score in least.items()})
        seconds = min(self.plant.effort.seconds_left(), _LONGEST_SOLVE)
        picked = self._model(known).pick(self.gap / 20 * self.value, seconds)
        if picked.rows is not None:
            self._offer(self.plant.plan(own[row] for own, row in zip(known, picked.rows[:-1], strict=True)))
        if not picked.finished:
            self.plant.effort.seconds_left()
        return picked.bound, picked.finished

    def _known(self, most: dict[Menu, float] | None = None) -> Shortlist:
        """Each line's choices that score up to its `most`, less those that another matches on all counts."""
        figures = (self.goal, *self.caps)
        lists = {}
        for menu in self.plant.counts:
            near = (c for c in menu.known(self.allowed) if not most or c.score(self.prices) <= most[menu])
            kept: list[Choice] = []
            for choice in sorted(near, key=lambda c: ([c.figures[f] for f in figures], len(c.found.layers))):
                if not any(all(k.figures[f] <= choice.figures[f] for f in self.caps) for k in reversed(kept)):
                    kept.append(choice)
            lists[menu] = kept
        return [lists[menu] for menu in self.plant.menus]

    def _model(self, known: Shortlist) -> SelectionModel:
        """The lines that have no choice come in as a last line with one candidate."""
        columns = [self.goal, *self.caps]
        rows = [[choice.figures for choice in choices] for choices in known] + [[self.plant.held]]
        return SelectionModel([np.array(own)[:, columns] for own in rows], list(self.caps.values()), self.value)
