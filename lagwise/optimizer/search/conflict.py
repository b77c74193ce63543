"""Why a line has no design: the limits and rules that cannot hold together, and how near each limit can come."""

from __future__ import annotations

from dataclasses import replace

from lagwise.optimizer.limits import LIMITS, RULES, bits_in, limit_names
from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import Clause, LimitCheck, Outcome
from lagwise.optimizer.rating.limit_checks import bounded_figure
from lagwise.optimizer.search.continuous import has_design, optimize
from lagwise.optimizer.search.search import AS_IT_IS, Search, Terms, Weights

_MOST_STEPS = 80
# A limit's bit, or a rule's clause.
Constraint = int | Clause


def lifting(terms: Terms, *constraints: Constraint) -> Terms:
    ignoring = terms.ignoring | sum({constraint for constraint in constraints if isinstance(constraint, int)})
    return replace(terms, ignoring=ignoring, lifted=terms.lifted | {c for c in constraints if isinstance(c, Clause)})


def infeasible(search: Search, terms: Terms = AS_IT_IS) -> Outcome:
    """For a line that has no design on these terms. It may have several conflicts, each of which would be enough.

    All of them are named, unless the work allowed runs out first.
    """
    conflicts: list[list[Constraint]] = []
    every: list[Constraint] = []
    while search.complete and (not conflicts or not has_design(search, lifting(terms, *every))):
        conflicts.append(one_conflict(search, lifting(terms, *every)))
        every += conflicts[-1]
    nearest = []
    for own in conflicts if search.complete else ():
        others = lifting(terms, *(constraint for constraint in every if constraint not in own))
        nearest += [(bit, _nearest(search, bit, others)) for bit in own if isinstance(bit, int) and LIMITS[bit].bound]
    clauses = tuple(constraint for constraint in every if isinstance(constraint, Clause))
    return Outcome(
        "infeasible",
        conflict=limit_names(lifting(AS_IT_IS, *every).ignoring | RULES * bool(clauses)),
        conflict_clauses=clauses,
        detailed=search.complete,
        nearest=tuple(check for _, check in sorted(nearest, key=lambda pair: pair[0]) if check),
    )


def one_conflict(search: Search, terms: Terms) -> list[Constraint]:
    """Lift each constraint in turn, and leave it lifted if there is still no design. Those left are a conflict.

    Rules go first, so that they are named only where the limits alone could be met.
    """
    clauses = search.clauses(terms)
    constraints: list[Constraint] = [*clauses, *reversed(bits_in(search.evaluator.packed.active & ~terms.ignoring))]
    if clauses and _has_none(search, lifting(terms, *clauses)):
        terms, constraints = lifting(terms, *clauses), constraints[len(clauses) :]
    left = []
    for constraint in constraints:
        if _has_none(search, lifting(terms, constraint)):
            terms = lifting(terms, constraint)
        else:
            left.append(constraint)
    if not left and search.complete:
        raise LineError(
            "No build-up can be formed from what this line allows. Check 'max layers', 'materials' and 'depth'.",
            "max layers",
        )
    return left


def _has_none(search: Search, terms: Terms) -> bool:
    """Proved: a search that was cut short shows nothing."""
    return not has_design(search, terms) and (search.work_left > 0 or search.complete)


def _nearest(search: Search, bit: int, terms: Terms) -> LimitCheck | None:
    """The best value of one limit's figure while all other constraints in these terms hold.

    The least heat flow, or the thinnest build-up, nearly always has it. Asking again for anything better makes sure;
    where that keeps finding better, the steps grow.
    """
    weights = Weights(thickness=1) if LIMITS[bit].of_chosen else Weights(loss=1, gain=1)
    found, best, stride = optimize(search, weights, lifting(terms, bit)), None, 1.0
    for attempt in range(_MOST_STEPS):
        if search.work_left <= 0:
            break
        if found:
            figures = search.evaluator.run(found[0].layers, found[0].chosen).figures
            best = replace(bounded_figure(search.evaluator, bit, figures), met=False)
            stride *= 4 if attempt > 2 else 1
        elif best is None or stride == 1:
            return best
        else:
            stride = max(stride / 16, 1.0)
        assert best
        step = stride * (0.02 if best.measure == "temperature" else 2e-4 * abs(best.value))
        tighter = {bit: best.value - step if best.upper else best.value + step}
        found = optimize(search, weights, replace(terms, bounds=tighter)) if step else []
    return None
