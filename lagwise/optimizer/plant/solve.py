"""The best plan under all the plant's limits: branch and bound over the materials to stock."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from lagwise.optimizer.plant.lagrangian import LOOSE_GAP, Subproblem
from lagwise.optimizer.plant.plant import Plan, Plant
from lagwise.optimizer.plant.pool import CO2, COST, HEAT, INSTALLED, MaterialNames, Stopped, weighing_only

# A plan is optimal where no other can be better by more than this share.
PROVED_GAP = 1e-6
# With more lines to choose for than this, the work stops within the loose gap.
SMALL_PLANT_LINES = 100
# A total may pass its limit by this share, so that rounding cannot refuse a limit that is met exactly.
ROUNDING = 1e-9

MATERIALS = "max plant materials"
CAPPED_QUANTITIES = {"budget": INSTALLED, "max plant heat loss": HEAT, "max plant co2": CO2}
Limits = Mapping[str, float]  # by the names above


@dataclass(frozen=True)
class Solution:
    plan: Plan | None
    value: float  # infinite with no plan
    bound: float  # infinite where there can be none
    stopped: str = ""  # why the work ended early

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.value, 0.0) if self.value else 0.0

    @property
    def proved(self) -> bool:
        """Best; or with no plan, that there is none."""
        return self.gap <= PROVED_GAP if self.plan else self.bound == math.inf


@dataclass
class _Node:
    """The plans that use only `allowed` materials, and count each of `stocked` among their materials."""

    stocked: MaterialNames
    allowed: MaterialNames
    bound: float


def solve(
    plant: Plant, limits: Limits, goal: int = COST, *, start: Plan | None = None, any_plan: bool = False
) -> Solution:
    """The least of one quantity, or with `any_plan` the first plan found. `start` meets the limits already."""
    tree = _BranchAndBound(plant, limits, goal, start)
    if any_plan:
        tree.gap = 1.0
    return tree.search(any_plan)


class _BranchAndBound:
    def __init__(self, plant: Plant, limits: Limits, goal: int, start: Plan | None) -> None:
        self.plant, self.goal = plant, goal
        self.caps = {
            CAPPED_QUANTITIES[name]: limits[name] * (1 + ROUNDING) for name in CAPPED_QUANTITIES if name in limits
        }
        self.max_materials = limits.get(MATERIALS, math.inf)
        self.gap = PROVED_GAP / 2 if len(plant.pools) <= SMALL_PLANT_LINES else LOOSE_GAP
        self.plan, self.value = start, start.totals[goal] if start else math.inf
        self.multipliers = weighing_only(goal)  # those of the best plan: the pools have cached results for them

    def search(self, any_plan: bool) -> Solution:
        plant, closed, stopped = self.plant, math.inf, ""
        nodes = [_Node(plant.required, plant.materials, 0.0)] if len(plant.required) <= self.max_materials else []
        try:
            while nodes and not (any_plan and self.plan):
                material = self._visit(nodes[-1])
                node = nodes.pop()
                if material is None:
                    closed = min(closed, node.bound)
                else:
                    nodes.append(_Node(node.stocked, node.allowed - {material}, node.bound))
                    nodes.append(_Node(node.stocked | {material}, node.allowed, node.bound))
        except Stopped as stop:
            stopped = str(stop)
        return Solution(self.plan, self.value, min(closed, self.value, *(n.bound for n in nodes)), stopped)

    def _visit(self, node: _Node) -> str | None:
        """Raise the node's bound, and name the material to branch on, if any."""
        cutoff = self.value * (1 - PROVED_GAP / 2)
        if node.bound >= cutoff:
            return None
        allowed = node.stocked if len(node.stocked) == self.max_materials else node.allowed
        part = Subproblem(self.plant, self.goal, self.caps, allowed, self.gap, cutoff)
        try:
            return self._work(part, node)
        finally:
            node.bound = max(node.bound, part.bound)
            if part.plan and part.value < self.value and len(part.plan.materials) <= self.max_materials:
                self.plan, self.value, self.multipliers = part.plan, part.value, part.multipliers

    def _work(self, part: Subproblem, node: _Node) -> str | None:
        """Each step costs more than the last, so branch as soon as one shows too many materials."""
        part.evaluate_dual(self.multipliers)
        if part.dual_plan is None:
            return None
        if part.allowed == self.plant.materials and not node.bound:
            part.maximize_dual()
            self.multipliers = part.multipliers
        elif material := self._branching_material(part.dual_plan, node):
            if not self.plan and self._out_of_reach(part.allowed):
                part.bound = math.inf
                return None
            return material
        else:
            part.maximize_dual()
        if part.pruned:
            return None
        if material := self._branching_material(part.dual_plan, node):
            return material
        part.close_gap()
        return self._branching_material(part.plan, node) if part.plan and not part.pruned else None

    def _branching_material(self, plan: Plan, node: _Node) -> str | None:
        """Where a plan has too many materials, the one that it spends most on, of those not yet decided."""
        if len(plan.materials) <= self.max_materials:
            return None
        spending = plan.spending()
        return max(sorted(plan.materials - node.stocked), key=lambda name: spending[name])

    def _out_of_reach(self, allowed: MaterialNames) -> bool:
        """Some cap cannot be met even by itself."""
        return any(self.plant.least_score(weighing_only(f), allowed, cap)[0] is None for f, cap in self.caps.items())
