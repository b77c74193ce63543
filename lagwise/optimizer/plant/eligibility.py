"""Which lines a plan may change, and which keep their own design."""

from __future__ import annotations

from collections.abc import Sequence

from lagwise.optimizer.design import design_line, is_given, is_idle, open_search
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome, Status
from lagwise.optimizer.plant.control import RunControl
from lagwise.optimizer.plant.plant import Plant
from lagwise.optimizer.plant.pool import COST, CandidatePool, Choice, Stopped, materials_bought, weighing_only
from lagwise.optimizer.rating.rate import rate_on

# A search holds some 150 kB. The lines beyond this many open theirs again for each use.
_MOST_SEARCHES = 4000

# A line whose design the plan chooses; one with a design of its own, or none; one that cannot be answered.
LineEntry = CandidatePool | Outcome | LineError


def classify_lines(lines: Sequence[Line], control: RunControl, entries: dict[Line, LineEntry]) -> None:
    """Fill `entries`: a pool of candidates for each line that a plan may change, and for the rest their own answer."""
    distinct = list(dict.fromkeys(lines))
    for (_, line), entry in control.in_batches(lambda pair: _entry(pair[1], pair[0]), list(enumerate(distinct))):
        entries[line] = entry


def _entry(line: Line, number: int) -> LineEntry:
    try:
        if is_idle(line) or is_given(line) or not line.objective.endswith("cost"):
            return design_line(line)
        search = open_search(line)
        if search.candidates.unsized:
            return design_line(line)
        pool = CandidatePool(search, keep_search=number < _MOST_SEARCHES)
        choice = pool.best(weighing_only(COST), pool.materials, search).choice
        if choice and choice.found.layers:
            return pool
        # Rules may have to give way, or the line may be bare only because nothing can lag it.
        own = design_line(line)
        if own.rating is None or not own.lifted:
            return pool if own.rating else own
        search.lifted = frozenset(own.lifted)
        search.renew()
        pool = CandidatePool(search, keep_search=number < _MOST_SEARCHES)
        return pool if pool.best(weighing_only(COST), pool.materials, search).choice else own
    except Stopped:  # too many build-ups to search: its own design says how far that got
        return design_line(line)
    except LineError as error:
        return error


def plant_of(lines: Sequence[Line], entries: dict[Line, LineEntry], control: RunControl) -> Plant:
    """The pools keep the order of their lines. A cost that is unknown stays out, as it does of any total."""
    pools, fixed_totals, materials = [], [0.0] * 4, frozenset[str]()
    for line in lines:
        entry = entries[line]
        if isinstance(entry, CandidatePool):
            pools.append(entry)
        elif isinstance(entry, Outcome) and (rating := entry.rating):
            cost = rating.installed_cost if line.objective == "installed cost" else rating.lifecycle_cost
            own = cost or 0.0, rating.installed_cost or 0.0, abs(rating.heat_loss), rating.co2
            fixed_totals = [total + quantity for total, quantity in zip(fixed_totals, own, strict=True)]
            materials |= materials_bought(rating.specs)
    return Plant(pools, tuple(fixed_totals), materials, control)


def outcome_of(pool: CandidatePool, choice: Choice, status: Status) -> Outcome:
    evaluator = pool.search().evaluator
    rating = rate_on(evaluator, choice.found.layers, choice.found.chosen, pool.lifted)
    return Outcome(status, rating, lifted=tuple(pool.lifted), proved=status == "optimal")
