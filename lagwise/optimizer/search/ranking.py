"""Keeping the best build-ups that the search meets, or the whole Pareto set of them. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.rating.records import TOLERANCE, Figures, Model
from lagwise.optimizer.search.records import ANY, BEST_TWO, EVERY, PARETO, Entry, Goal, Kept
from lagwise.thermal.jit import compiled, inlined


@inlined
def score_of(goal: Goal, figures: Figures) -> float:
    heat = figures.heat_loss * (goal.loss if figures.heat_loss > 0 else -goal.gain)
    return goal.cost * figures.installed + heat + goal.stored * figures.stored + goal.thickness * figures.thickness


@compiled
def keep(model: Model, kept: Kept, length: int) -> None:
    """Offer the build-up on the stack, which meets the limits."""
    goal, entries, figures, spare = kept.goals[0], kept.entries, model.figures, len(kept.entries) - 1
    entry = entries[spare]
    entry.score, entry.installed = score_of(goal, figures), figures.installed
    entry.heat_loss, entry.stored = figures.heat_loss, figures.stored
    entry.length, entry.signature = length, _signature(model, length)
    for position in range(length):
        kept.paths[spare, position] = model.stack[model.line.wall_steps + position].option
    if goal.keep == PARETO:
        _join_pareto_set(kept)
        return
    if goal.keep == EVERY:
        _append(kept)
        return
    wants_second = goal.keep == BEST_TWO and not (goal.count > 0 and entry.signature == entries[0].signature)
    if goal.count == 0 or _beats(entry, entries[0]):
        if goal.count > 0 and wants_second:
            _copy(kept, 0, 1)
            goal.count = 2
        _copy(kept, spare, 0)
        goal.count = max(goal.count, 1)
    elif wants_second and (goal.count == 1 or _beats(entry, entries[1])):
        _copy(kept, spare, 1)
        goal.count = 2
    if goal.keep == ANY:
        goal.threshold = -math.inf
    elif goal.count == 1 + (goal.keep == BEST_TWO):
        goal.threshold = min(goal.threshold, entries[goal.count - 1].score)


@inlined
def _beats(one: Entry, other: Entry) -> bool:
    """Ties go to the lower installed cost, then to fewer layers, then to the one met first."""
    if abs(one.score - other.score) > TOLERANCE * other.score:
        return one.score < other.score
    if abs(one.installed - other.installed) > TOLERANCE * other.installed:
        return one.installed < other.installed
    return one.length < other.length


@inlined
def _signature(model: Model, length: int) -> int:
    """A hash of each run of one material and its total thickness."""
    signature, run, start = 0, 0.0, model.line.wall_steps
    for i in range(start, start + length):
        option = model.options[model.stack[i].option]
        run += option.thickness
        if i == start + length - 1 or model.options[model.stack[i + 1].option].kind != option.kind:
            signature = (signature * 1000003 + option.kind + 1) * 1000003 + int(run * 1e6 + 0.5)
            run = 0.0
    return signature


@compiled
def _copy(kept: Kept, source: int, target: int) -> None:
    kept.entries[target] = kept.entries[source]
    for position in range(kept.entries[source].length):
        kept.paths[target, position] = kept.paths[source, position]


@inlined
def _join_pareto_set(kept: Kept) -> None:
    goal, entries, spare = kept.goals[0], kept.entries, len(kept.entries) - 1
    for row in range(goal.count):
        if _dominates(entries[row], entries[spare]):
            return
    count = 0
    for row in range(goal.count):
        if not _dominates(entries[spare], entries[row]):
            _copy(kept, row, count)
            count += 1
    goal.count = count
    _append(kept)


@inlined
def _append(kept: Kept) -> None:
    goal, spare = kept.goals[0], len(kept.entries) - 1
    if goal.count == spare:
        goal.cut = True
    else:
        _copy(kept, spare, goal.count)
        goal.count += 1


@inlined
def _dominates(one: Entry, other: Entry) -> bool:
    """No dearer, and losing and storing no more."""
    slack = 1 + 1e-12
    if one.installed > other.installed * slack or one.stored > other.stored * slack:
        return False
    return abs(one.heat_loss) <= abs(other.heat_loss) * slack and one.heat_loss * other.heat_loss >= 0
