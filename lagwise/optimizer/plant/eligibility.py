"""Which lines a plan may change, and which keep their own design."""

from __future__ import annotations

from collections.abc import Sequence

from lagwise.optimizer.design import design_line, is_given, is_idle, open_search
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome, Status
from lagwise.optimizer.plant.menu import COST, Choice, Menu, Stopped, bought, only
from lagwise.optimizer.plant.pricing import Effort, Plant
from lagwise.optimizer.rating.rate import rate_on
from lagwise.optimizer.rating.thickness_curve import curve_of

# A search holds some 150 kB. The lines beyond this many open theirs again for each use.
_MOST_SEARCHES = 4000

Entry = Menu | Outcome | LineError


def sort_lines(lines: Sequence[Line], effort: Effort, entries: dict[Line, Entry]) -> None:
    """Fill `entries`: a menu for each line that a plan may change, and for the rest their own answer."""
    distinct = list(dict.fromkeys(lines))
    for (_, line), entry in effort.each(lambda pair: _entry(pair[1], pair[0]), list(enumerate(distinct))):
        entries[line] = entry


def _entry(line: Line, number: int) -> Entry:
    try:
        if is_idle(line) or is_given(line) or not line.objective.endswith("cost"):
            return design_line(line)
        search = open_search(line)
        if search.candidates.unsized:
            return design_line(line)
        menu = Menu(search, keep_search=number < _MOST_SEARCHES)
        choice = menu.best(only(COST), menu.materials, search).choice
        if choice and choice.found.layers:
            return menu
        # Rules may have to give way, or the line may be bare only because nothing can lag it.
        own = design_line(line)
        if own.rating is None or not own.lifted:
            return menu if own.rating else own
        search.lifted = frozenset(own.lifted)
        search.renew()
        menu = Menu(search, keep_search=number < _MOST_SEARCHES)
        return menu if menu.best(only(COST), menu.materials, search).choice else own
    except Stopped:  # too many build-ups to search: its own design says how far that got
        return design_line(line)
    except LineError as error:
        return error


def plant_of(lines: Sequence[Line], entries: dict[Line, Entry], effort: Effort) -> Plant:
    """The menus keep the order of their lines. A cost that is unknown stays out, as it does of any total."""
    menus, held, materials = [], [0.0] * 4, frozenset[str]()
    for line in lines:
        entry = entries[line]
        if isinstance(entry, Menu):
            menus.append(entry)
        elif isinstance(entry, Outcome) and (rating := entry.rating):
            cost = rating.installed_cost if line.objective == "installed cost" else rating.lifecycle_cost
            own = cost or 0.0, rating.installed_cost or 0.0, abs(rating.heat_loss), rating.co2
            held = [total + figure for total, figure in zip(held, own, strict=True)]
            materials |= bought(rating.specs)
    return Plant(menus, tuple(held), materials, effort)


def outcome_of(menu: Menu, choice: Choice, status: Status) -> Outcome:
    evaluator = menu.search().evaluator
    rating = rate_on(evaluator, choice.found.layers, choice.found.chosen, menu.lifted)
    return Outcome(
        status, rating, curve=curve_of(evaluator, rating), lifted=tuple(menu.lifted), proved=status == "optimal"
    )
