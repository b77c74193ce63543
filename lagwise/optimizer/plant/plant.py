"""The plant's lines together. With its limits relaxed, the plan of least score is each line's own best."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from lagwise.optimizer.plant.control import RunControl
from lagwise.optimizer.plant.pool import (
    INSTALLED,
    CandidatePool,
    Choice,
    MaterialNames,
    PricingResult,
    Quantities,
)

Caps = Mapping[int, float]  # the most that each limited quantity may add up to


@dataclass(frozen=True)
class Plan:
    choices: tuple[Choice, ...]  # one for each line that the plan chooses for
    totals: Quantities  # of all lines, also those whose design is fixed; so is the next
    materials: MaterialNames

    def meets(self, caps: Caps) -> bool:
        return all(self.totals[quantity] <= cap for quantity, cap in caps.items())

    def spending(self) -> Mapping[str, float]:
        """Roughly what goes on each material."""
        spent: dict[str, float] = {}
        for choice in self.choices:
            for name in choice.materials:
                spent[name] = spent.get(name, 0.0) + choice.quantities[INSTALLED] / len(choice.materials)
        return spent


class Plant:
    """Identical lines share a pool. `fixed_totals` and `fixed_materials` are of the lines with a fixed design."""

    def __init__(
        self,
        pools: Sequence[CandidatePool],
        fixed_totals: Quantities,
        fixed_materials: MaterialNames,
        control: RunControl,
    ) -> None:
        self.pools, self.fixed_totals, self.control = pools, fixed_totals, control
        self.counts = Counter(pools)
        self.required = fixed_materials.union(*(pool.required for pool in pools))
        self.materials = self.required.union(*(pool.materials for pool in pools))

    def plan(self, choices: Iterable[Choice]) -> Plan:
        chosen = tuple(choices)
        totals = tuple(map(math.fsum, zip(self.fixed_totals, *(choice.quantities for choice in chosen), strict=True)))
        return Plan(chosen, totals, self.required.union(*(choice.materials for choice in chosen)))

    def least_score(
        self, multipliers: Quantities, allowed: MaterialNames, cutoff: float = math.inf
    ) -> tuple[Plan | None, float]:
        """The plan with the least score, and a score that no plan of these materials is under.

        No plan comes back once that bound passes the cutoff; it is infinite where a line has no build-up.
        """
        answers: dict[CandidatePool, PricingResult] = {}
        lower_bounds: dict[CandidatePool, float] = {}
        for pool in self.counts:
            cached = pool.cached_best(multipliers, allowed)
            if isinstance(cached, PricingResult):
                answers[pool] = cached
            lower_bounds[pool] = cached.lower_bound if isinstance(cached, PricingResult) else cached
        total = sum(multiplier * quantity for multiplier, quantity in zip(multipliers, self.fixed_totals, strict=True))
        total += math.fsum(lower_bounds[pool] * count for pool, count in self.counts.items())
        # Lines that are likely to be infeasible, or to pass the cutoff, are searched first.
        rest = sorted(
            (m for m in self.counts if m not in answers), key=lambda m: (-m.times_infeasible, -lower_bounds[m])
        )
        searched = self.control.in_batches(lambda pool: pool.best(multipliers, allowed), rest)
        while total <= cutoff and total < math.inf:
            if not (step := next(searched, None)):
                return self.plan(filter(None, (answers[pool].choice for pool in self.pools))), total
            pool, answers[pool] = step
            total += max(answers[pool].lower_bound - lower_bounds[pool], 0.0) * self.counts[pool]
        return None, total
