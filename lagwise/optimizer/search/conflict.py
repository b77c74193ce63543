"""Why a line has no design: the limits that cannot hold together, and how near each can come."""

from __future__ import annotations

from dataclasses import replace

from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import LIMITS, LimitCheck, Outcome, limit_names
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.limit_checks import SIMPLE, simple_limit
from lagwise.optimizer.search.continuous import optimize
from lagwise.optimizer.search.search import Search, Weights

_MOST_STEPS = 60


def infeasible(search: Search) -> Outcome:
    """A line may have several conflicts, each of which would be enough. All of them are named."""
    conflicts: list[int] = []
    while not conflicts or not _has_design(search, sum(conflicts)):
        conflicts.append(_conflict(search, sum(conflicts)))
    every = sum(conflicts)
    nearest = (_nearest(search, bit, every & ~own) for bit in SIMPLE for own in conflicts if own & bit)
    found = tuple(check for check in nearest if check)
    return Outcome("infeasible", conflict=limit_names(every), nearest=found, proved=search.complete)


def _has_design(search: Search, lifted: int) -> bool:
    return bool(optimize(search, Weights(cost=1), ignoring=lifted))


def _conflict(search: Search, lifted: int) -> int:
    """Lift each limit in turn, and leave it lifted if there is still no design. Those left are a conflict."""
    active = search.evaluator.job["active"]
    for bit in (1 << n for n in reversed(range(len(LIMITS)))):
        if active & bit & ~lifted and not _has_design(search, lifted | bit):
            lifted |= bit
    if not active & ~lifted:
        raise LineError(
            "No build-up can be formed from what this line allows. Check 'max layers', 'materials' and 'depth'.",
            "max layers",
        )
    return active & ~lifted


def _nearest(search: Search, bit: int, lifted: int) -> LimitCheck | None:
    """The best value of one limit's figure while all others but the `lifted` ones hold.

    The least heat flow is nearly always that; asking again for anything better makes sure.
    """
    weights = Weights(thickness=1) if bit == records.THICKNESS else Weights(loss=1, gain=1)
    found, best = optimize(search, weights, ignoring=bit | lifted), None
    for _ in range(_MOST_STEPS):
        if not found:
            break
        figures = search.evaluator.run(found[0].layers, found[0].chosen).figures
        best = replace(simple_limit(search.evaluator, bit, figures), met=False)
        step = 0.02 if best.measure == "temperature" else 2e-4 * abs(best.value)
        tighter = {SIMPLE[bit][0]: best.value - step if best.upper else best.value + step}
        found = optimize(search, weights, count=1, ignoring=lifted, **tighter) if step else []
    return best
