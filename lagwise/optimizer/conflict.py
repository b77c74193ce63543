"""Why a line has no design: the limits that cannot hold together, and how near each can come."""

from __future__ import annotations

from dataclasses import replace

from lagwise.optimizer import records
from lagwise.optimizer.continuous import optimize
from lagwise.optimizer.limits import SIMPLE, simple_limit
from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import LIMITS, LimitCheck, Outcome, limit_names
from lagwise.optimizer.search import Search, Weights

_MOST_STEPS = 60


def infeasible(search: Search) -> Outcome:
    """Lift each limit in turn, and leave it lifted if there is still no design. Those left are the conflict."""
    active, lifted = search.bench.job["active"], 0
    for bit in (1 << n for n in reversed(range(len(LIMITS)))):
        if active & bit and not optimize(search, Weights(cost=1), ignoring=lifted | bit):
            lifted |= bit
    conflict = active & ~lifted
    if not conflict:
        raise LineError(
            "No build-up can be formed from what this line allows. Check 'max layers', 'materials' and 'depth'.",
            "max layers",
        )
    nearest = (_nearest(search, bit) for bit in SIMPLE if conflict & bit)
    found = tuple(check for check in nearest if check)
    return Outcome("infeasible", conflict=limit_names(conflict), nearest=found, proved=search.complete)


def _nearest(search: Search, bit: int) -> LimitCheck | None:
    """The best value of one limit's figure while all the others hold.

    The least heat flow is nearly always that; asking again for anything better makes sure.
    """
    weights = Weights(thickness=1) if bit == records.THICKNESS else Weights(loss=1, gain=1)
    found, best = optimize(search, weights, ignoring=bit), None
    for _ in range(_MOST_STEPS):
        if not found:
            break
        figures = search.bench.run(found[0].layers, found[0].chosen).figures
        best = replace(simple_limit(search.bench, bit, figures), met=False)
        step = 0.02 if best.measure == "temperature" else 2e-4 * abs(best.value)
        tighter = {SIMPLE[bit][0]: best.value - step if best.upper else best.value + step}
        found = optimize(search, weights, count=1, ignoring=0, **tighter) if step else []
    return best
