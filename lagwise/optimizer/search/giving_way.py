"""The best build-up under a line's rules, and the rules that must give way where it would otherwise have none."""

from __future__ import annotations

from dataclasses import replace

from lagwise.optimizer.limits import ALL_LIMITS, MATERIAL_TEMPERATURES
from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rules import binds
from lagwise.optimizer.search.continuous import has_design, optimize
from lagwise.optimizer.search.search import AS_IT_IS, Found, Search, Terms, Weights

# Any lagging at all that stands the temperatures and obeys the rules.
ANY_LAGGING = Terms(ignoring=ALL_LIMITS & ~MATERIAL_TEMPERATURES, lagged=True)


def best_under_rules(search: Search, weights: Weights, keep: int) -> tuple[list[Found], Terms]:
    """Sets `search.lifted`. With no design, gives the terms on which there is none.

    A line that is worth lagging, but that nothing allowed can lag, has no design: bare is then no answer.
    """
    found, terms = _best(search, weights, keep)
    if not found and (needed := [clause for clause in search.clauses() if clause.demand == "if needed"]):
        found, terms = _with_what_is_needed(search, weights, keep, needed)
    if not found and (clauses := _against_the_user(search, terms)):
        search.lifted |= clauses
        found, terms = _best(search, weights, keep)
    if not found and _nothing_can_lag(search):  # the real cause, whatever other limit the bare line breaks
        return [], ANY_LAGGING
    return found, terms


def _with_what_is_needed(
    search: Search, weights: Weights, keep: int, needed: list[Clause]
) -> tuple[list[Found], Terms]:
    """That a line needs one product that is kept for need does not let a second one in."""
    held = search.lifted
    search.lifted = held | frozenset(needed)
    found, terms = _best(search, weights, keep)
    used = [clause for clause in needed if found and any(binds(clause, spec) for spec in found[0].layers)]
    if len(used) < 2:
        return found, terms
    best, lifted = None, search.lifted
    for clause in needed:
        search.lifted = held | {clause}
        with_one, _ = _best(search, weights, keep)
        if with_one and (best is None or with_one[0].score < best[0].score):
            best, lifted = with_one, search.lifted
    search.lifted = lifted
    return best or found, terms


def _nothing_can_lag(search: Search) -> bool:
    free = search.candidates.longest > 0 and not search.evaluator.line.layers
    return free and not has_design(search, ANY_LAGGING) and search.work_left > 0


def _best(search: Search, weights: Weights, keep: int) -> tuple[list[Found], Terms]:
    found = optimize(search, weights, keep=keep)
    if not found or found[0].layers or not found[0].score:
        return found, AS_IT_IS
    if has_design(search, ANY_LAGGING) or search.work_left <= 0:
        return found, AS_IT_IS
    ideal = Terms(ignoring=MATERIAL_TEMPERATURES, lifted=frozenset(search.clauses()))
    worth_lagging = optimize(search, weights, ideal, under=found[0].score * (1 - 1e-6))
    return ([], ANY_LAGGING) if worth_lagging else (found, AS_IT_IS)


def _against_the_user(search: Search, terms: Terms) -> frozenset[Clause]:
    """As few built-in rules as must go, where it is what the user typed that they cannot be squared with."""
    line, builtin = search.evaluator.line, [clause for clause in search.clauses() if clause.rule.builtin]
    typed = line.materials_named or line.first_layer or line.layers or line.max_layers == 1
    lifted = frozenset(builtin)
    if not builtin or not typed or not has_design(search, replace(terms, lifted=lifted)):
        return frozenset()
    if not line.materials_named and not line.layers and not _has_design_untyped(search, terms):
        return frozenset()
    for clause in builtin:
        if has_design(search, replace(terms, lifted=lifted - {clause})):
            lifted -= {clause}
    return lifted


def _has_design_untyped(search: Search, terms: Terms) -> bool:
    """If not, the rules conflict with the limits, whatever `first layer` and `max layers` say."""
    line = search.evaluator.line
    evaluator = Evaluator(replace(line, first_layer=(), max_layers=max(line.max_layers, 3)))
    evaluator.work = search.evaluator.work
    try:
        free = Search(evaluator)
    except LineError:  # `first layer` named all that suits
        return True
    free.lifted = search.lifted
    free.renew(0.25)
    return has_design(free, terms)
