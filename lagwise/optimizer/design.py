"""Designing one line, or rating it as it stands."""

from __future__ import annotations

from dataclasses import replace

from lagwise.optimizer.economics import is_at_ambient
from lagwise.optimizer.limits import ALL_LIMITS, DEW, RULES, TOUCH, bits_in, limit_names, mask_of
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Alternative, Outcome
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.rate import rate_on
from lagwise.optimizer.rules import clauses_of
from lagwise.optimizer.search.candidates import is_open
from lagwise.optimizer.search.conflict import infeasible
from lagwise.optimizer.search.continuous import optimize
from lagwise.optimizer.search.giving_way import best_under_rules
from lagwise.optimizer.search.records import BEST, BEST_TWO
from lagwise.optimizer.search.search import Found, Search, Terms, Weights
from lagwise.optimizer.search.unknown_k import largest_k, with_k

# The emissivity of a painted or plastic jacket, to set beside a bright one.
DARK_JACKET = 0.9
BRIGHT_JACKET = 0.7  # and under
# The share of a search's work that is allowed on top of it, to explain its answer.
_WORK_TO_EXPLAIN = 0.4


def design_line(line: Line, detail: bool = True) -> Outcome:
    """The best build-up. `detail` adds the runner-up, what the limits ruled out, and the reasons why a
    line is infeasible. Raises `LineError` where the line cannot be answered."""
    if is_idle(line):
        return Outcome("skipped")
    if is_given(line):
        return _as_given(Evaluator(line), line.layers)
    search = open_search(line)
    evaluator, weights = search.evaluator, Weights.of(line, line.objective)
    found, terms = best_under_rules(search, weights, BEST_TWO if detail else BEST)
    proved, lifted = search.complete, tuple(clause for clause in clauses_of(line.rules) if clause in search.lifted)
    if not found and search.work_left <= 0:
        return Outcome("unsolved", proved=False)
    search.renew(_WORK_TO_EXPLAIN)
    if not found:
        return replace(infeasible(search, terms) if detail else Outcome("infeasible"), proved=proved)
    rating = rate_on(evaluator, found[0].layers, found[0].chosen, lifted)
    assert rating.met, "the search and `rules.objections` agree on what a line may have"
    outcome = Outcome("optimal" if proved else "feasible", rating, lifted=lifted, proved=proved)
    if not detail:
        return outcome
    ruled_out = _ruled_out(search, weights, found[0])
    return replace(
        outcome,
        runner_up=in_brief(evaluator, found[1]) if len(found) > 1 else None,
        ruled_out=ruled_out,
        detailed=search.work_left > 0,
        with_dark_jacket=_with_dark_jacket(search, weights, found[0]) if _surface_decides(line, ruled_out) else None,
    )


def check_line(line: Line) -> Outcome:
    """Rate the line's `Layers` rows, or else its listed insulation, or else the bare line."""
    if is_idle(line):
        return Outcome("skipped")
    if any(map(is_open, line.layers)):
        raise LineError(
            "A layer has no thickness, or is 'any', so there is nothing to rate. Fill it in, or use design."
        )
    evaluator = Evaluator(line)
    return _as_given(evaluator, () if line.bare else line.layers or evaluator.fitted or line.insulation)


def is_idle(line: Line) -> bool:
    """No heat flows, and the line need not be kept dry in other weather."""
    at_rest = line.temperature is None or (is_at_ambient(line) and not (line.cold_purpose and line.no_condensation))
    return at_rest and not any(spec.heat_input for spec in line.layers)


def is_given(line: Line) -> bool:
    """The Layers sheet leaves no material or thickness to choose."""
    return bool(line.layers) and not any(map(is_open, line.layers))


def open_search(line: Line) -> Search:
    """The search for a line that has something to choose, once it is sure that its question has an answer."""
    if any(spec.find_k for spec in line.layers):
        raise LineError("'k = ?' needs every material and thickness of the line. Fill them in on the Layers sheet.")
    search = Search(Evaluator(line))
    if line.objective.endswith("cost") and (unpriced := search.unpriced()):
        raise LineError(
            f"'{unpriced[0]}' has no price, so the least {line.objective} cannot be found. Give it a price on "
            "the Materials sheet, leave it out with 'materials', or make the objective 'thickness' or 'heat loss'.",
            "objective",
        )
    for kept in search.candidates.kept[:1] + search.candidates.kept[-1:]:
        search.evaluator.require_baseline_for_cap(kept)
    return search


def _as_given(evaluator: Evaluator, layers: Layers) -> Outcome:
    unknown = sum(spec.find_k for spec in layers)
    if unknown > 1:
        raise LineError("Two layers have 'k = ?', and only one can be found. Give the other's k.")
    decided: tuple[str, ...] = ()
    if unknown:
        evaluator.require_baseline_for_cap(layers)
        k, broken = largest_k(evaluator, layers)
        if k is None:
            return Outcome("infeasible", conflict=limit_names(broken))
        layers, decided = with_k(layers, k), limit_names(broken)
    rating = rate_on(evaluator, layers)
    return Outcome("optimal" if unknown else "ok" if rating.met else "fails", rating, conflict=decided)


def in_brief(evaluator: Evaluator, found: Found) -> Alternative:
    thickness = found.score if evaluator.line.objective == "thickness" else None
    return Alternative(found.layers, found.heat_loss, *evaluator.costs(found.layers, found), thickness=thickness)


def _ruled_out(search: Search, weights: Weights, best: Found) -> Alternative | None:
    """What would have won but for limits and rules; if possible, but for a single one."""

    def without(terms: Terms) -> Alternative | None:
        found = optimize(search, weights, terms, under=best.score * (1 - 1e-6)) if best.score else []
        return search.evaluator.alternative(found[0].layers, found[0].chosen, search.lifted) if found else None

    # `if needed` only keeps specialist products out of the everyday choice, so it is not what decides a line.
    rules = frozenset(clause for clause in search.clauses() if clause.demand != "if needed")
    free = without(Terms(ALL_LIMITS, rules))
    if free is None:
        return None
    limits = bits_in(mask_of(free.broken) & ~RULES)
    if not limits:
        return free
    # A rule is named where it costs anything at all, since the engineer may not have thought of it.
    if rules and (by_rules := without(Terms(lifted=rules))):
        return by_rules
    if len(limits) == 1 and not free.clauses:
        return free
    singles = (without(Terms(ignoring=bit)) for bit in limits)
    return next((single for single in singles if single), free)


def _surface_decides(line: Line, ruled_out: Alternative | None) -> bool:
    radiates = line.outside_h is None and line.in_air
    return (
        radiates and line.emissivity < BRIGHT_JACKET and bool(ruled_out and mask_of(ruled_out.broken) & (TOUCH | DEW))
    )


def _with_dark_jacket(search: Search, weights: Weights, best: Found) -> Alternative | None:
    dark = Search(Evaluator(replace(search.evaluator.line, emissivity=DARK_JACKET)))
    dark.lifted = search.lifted
    dark.renew(_WORK_TO_EXPLAIN / 2)
    found = optimize(dark, weights, under=best.score * (1 - 1e-6))
    return in_brief(dark.evaluator, found[0]) if found else None
