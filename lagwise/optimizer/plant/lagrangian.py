"""Lagrangian relaxation of the plant-wide limits: the best plan from one set of materials.

With a multiplier on each capped quantity, the lines separate. The sum of their least scores, less the multipliers times
the caps, is the dual bound: no plan is under it, over all build-ups. Column generation finds the best multipliers.

A build-up's reduced cost is its score over its line's least. A plan within θ of the dual bound has no build-up with a
reduced cost above θ, so the integer model needs only those to prove the optimum.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from lagwise.optimizer.plant.model import SelectionModel
from lagwise.optimizer.plant.pareto import ParetoWalk
from lagwise.optimizer.plant.plant import Caps, Plan, Plant
from lagwise.optimizer.plant.pool import CandidatePool, Choice, MaterialNames, Quantities, weighing_only
from lagwise.thermal.records import Floats

# Where proof would take too long, the work stops within this gap.
LOOSE_GAP = 1e-3
_MOST_ROUNDS = 60
# The first integer solve takes this many candidates of least reduced cost, beyond each line's best.
_CORE_SIZE = 400
# Whether caps can be met at all is settled to this share.
_EXACT = 1e-10
# In s. No one solve takes longer, so that progress shows and the user can cancel.
_LONGEST_SOLVE = 20.0

Shortlist = list[list[Choice]]


class Subproblem:
    """The least of the quantity `goal`. `plan` and `bound` are valid at every moment, so work may stop anywhere.

    It is done within `gap` of the bound, once the bound passes `cutoff`, or with a plan that reaches `target`.
    """

    def __init__(
        self,
        plant: Plant,
        goal: int,
        caps: Caps,
        allowed: MaterialNames,
        gap: float,
        cutoff: float = math.inf,
        target: float = -math.inf,
    ) -> None:
        self.plant, self.goal, self.caps, self.allowed = plant, goal, caps, allowed
        self.gap, self.cutoff, self.target = gap, cutoff, target
        self.plan: Plan | None = None
        self.value, self.bound = math.inf, 0.0
        # The multipliers that gave the highest bound, that bound, and the lines' best choices at them.
        self.multipliers, self.dual_bound = weighing_only(goal), -math.inf
        self.dual_plan: Plan | None = None

    @property
    def pruned(self) -> bool:
        return self.bound > self.cutoff or self.bound == math.inf

    def _within(self, gap: float) -> bool:
        close = self.plan is not None and self.bound >= self.value * (1 - gap)
        return close or self.pruned or self.value <= self.target

    def evaluate_dual(self, multipliers: Quantities) -> None:
        """Raise the bound, if these multipliers can. The lines' best choices may also make a better plan."""
        value_of_caps = sum(multipliers[quantity] * cap for quantity, cap in self.caps.items())
        plan, lower_bound = self.plant.least_score(multipliers, self.allowed, self.cutoff + value_of_caps)
        self.bound = max(self.bound, lower_bound - value_of_caps)
        if plan:
            self._update_incumbent(plan)
            if lower_bound - value_of_caps > self.dual_bound:
                self.multipliers, self.dual_bound, self.dual_plan = multipliers, lower_bound - value_of_caps, plan

    def maximize_dual(self) -> None:
        """Find a first plan, then generate columns: the LP's duals are the next multipliers to search with."""
        self.evaluate_dual(weighing_only(self.goal))
        if not self.pruned and not self.plan:
            self._find_feasible()
        for _ in range(_MOST_ROUNDS):
            if self._within(self.gap / 10) or not self.plan or not self.caps:
                return
            known = self._shortlist()
            relaxed = self._model(known).solve_lp(self.plant.control.seconds_left())
            if relaxed is None:
                continue
            own = dict(zip(self.caps, relaxed.multipliers, strict=True))
            multipliers = tuple(own.get(quantity, 0.0) + unit for quantity, unit in enumerate(weighing_only(self.goal)))
            self._round_lp(known, relaxed.shares, tuple(own.get(quantity, 0.0) for quantity in range(4)))
            if self.value <= self.target:
                return
            before = sum(len(pool.choices) for pool in self.plant.counts)
            self.evaluate_dual(multipliers)
            nothing_new = before == sum(len(pool.choices) for pool in self.plant.counts)
            if nothing_new or relaxed.value - self.bound <= self.gap / 10 * self.value:
                return

    def close_gap(self) -> None:
        """After `maximize_dual`: choose whole build-ups, and close the gap."""
        if not (self.plan and self.dual_plan and self.caps) or self._within(_EXACT):
            return
        least = {
            pool: choice.score(self.multipliers)
            for pool, choice in zip(self.plant.pools, self.dual_plan.choices, strict=True)
        }
        reduced_costs = sorted(
            c.score(self.multipliers) - least[m] for m in self.plant.pools for c in m.known(self.allowed)
        )
        core = reduced_costs[min(len(self.plant.pools) + _CORE_SIZE, len(reduced_costs) - 1)]
        _, finished = self._solve_restricted(least, min(core, self._duality_gap()))
        if finished and not self._within(self.gap) and core < self._duality_gap():
            _, finished = self._solve_restricted(least, self._duality_gap())
        if finished or not self._within(LOOSE_GAP):
            self._enumerate_within_gap(least)

    def _enumerate_within_gap(self, least: dict[CandidatePool, float]) -> None:
        """List build-ups of ever greater reduced cost, until no better plan can be left."""
        walks = {pool: ParetoWalk(pool, self.allowed, self.plant.control.seconds_left) for pool in least}
        max_reduced_cost = self._duality_gap() / 16
        while not self._within(self.gap):
            complete = self._enumerate(walks, least, max_reduced_cost)
            bound, finished = self._solve_restricted(least, max_reduced_cost)
            if complete:
                self.bound = max(self.bound, min(bound, self.dual_bound + max_reduced_cost))
            if not complete or max_reduced_cost >= self._duality_gap() or (not finished and self._within(LOOSE_GAP)):
                return
            max_reduced_cost = min(4 * max_reduced_cost, self._duality_gap())

    def _duality_gap(self) -> float:
        """How far above the dual bound a plan can lie and still matter."""
        return max(min(self.value, self.cutoff) * (1 + _EXACT) - self.dual_bound, 0.0)

    def _update_incumbent(self, plan: Plan) -> None:
        if plan.totals[self.goal] < self.value and plan.meets(self.caps):
            self.plan, self.value = plan, plan.totals[self.goal]

    def _find_feasible(self) -> None:
        """The caps can be met if the least of one quantity, under the other caps, is within its own."""
        (quantity, cap), *others = self.caps.items()
        first = Subproblem(self.plant, quantity, dict(others), self.allowed, _EXACT, cutoff=cap, target=cap)
        try:
            first.maximize_dual()
            first.close_gap()
        finally:
            if first.plan:
                self._update_incumbent(first.plan)
        if not self.plan and first.bound > cap:
            self.bound = math.inf

    def _round_lp(self, known: Shortlist, shares: Sequence[Floats], multipliers: Quantities) -> None:
        """Where the LP splits a line between choices, take the one that uses less of the caps."""
        parts = (
            [choice for choice, share in zip(choices, own, strict=True) if share > 1e-7]
            for choices, own in zip(known, shares[:-1], strict=True)
        )
        self._update_incumbent(self.plant.plan(min(own, key=lambda choice: choice.score(multipliers)) for own in parts))

    def _enumerate(
        self, walks: dict[CandidatePool, ParetoWalk], least: dict[CandidatePool, float], max_reduced_cost: float
    ) -> bool:
        def work(pool: CandidatePool) -> bool:
            return walks[pool].list_up_to(self.multipliers, least[pool] + max_reduced_cost, (self.goal, *self.caps))

        return all(complete for _, complete in self.plant.control.in_batches(work, list(least)))

    def _solve_restricted(self, least: dict[CandidatePool, float], max_reduced_cost: float) -> tuple[float, bool]:
        """Solve the integer model on the choices up to this reduced cost. Gives its bound, and whether it finished."""
        known = self._shortlist({pool: (score + max_reduced_cost) * (1 + 1e-8) for pool, score in least.items()})
        seconds = min(self.plant.control.seconds_left(), _LONGEST_SOLVE)
        picked = self._model(known).solve_milp(self.gap / 20 * self.value, seconds)
        if picked.rows is not None:
            self._update_incumbent(self.plant.plan(own[row] for own, row in zip(known, picked.rows[:-1], strict=True)))
        if not picked.finished:
            self.plant.control.seconds_left()
        return picked.bound, picked.finished

    def _shortlist(self, most: dict[CandidatePool, float] | None = None) -> Shortlist:
        """Each line's choices that score up to its `most`, less those that another dominates."""
        quantities = (self.goal, *self.caps)
        lists = {}
        for pool in self.plant.counts:
            near = (c for c in pool.known(self.allowed) if not most or c.score(self.multipliers) <= most[pool])
            kept: list[Choice] = []
            for choice in sorted(near, key=lambda c: ([c.quantities[f] for f in quantities], len(c.found.layers))):
                if not any(all(k.quantities[f] <= choice.quantities[f] for f in self.caps) for k in reversed(kept)):
                    kept.append(choice)
            lists[pool] = kept
        return [lists[pool] for pool in self.plant.pools]

    def _model(self, known: Shortlist) -> SelectionModel:
        """The lines that have no choice come in as a last line with one candidate."""
        columns = [self.goal, *self.caps]
        rows = [[choice.quantities for choice in choices] for choices in known] + [[self.plant.fixed_totals]]
        return SelectionModel([np.array(own)[:, columns] for own in rows], list(self.caps.values()), self.value)
