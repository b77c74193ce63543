"""Keeping the best build-ups that the search meets, or the whole front of them. Compiled."""

from __future__ import annotations

from typing import Any

from lagwise.optimizer.rating.records import TOLERANCE, Model
from lagwise.thermal.jit import compiled, inlined


@inlined
def score_of(goal: Any, figures: Any) -> float:
    heat = figures.heat_loss * (goal.loss if figures.heat_loss > 0 else -goal.gain)
    return goal.cost * figures.installed + heat + goal.stored * figures.stored + goal.thickness * figures.thickness


@compiled
def keep(m: Model, goal: Any, found: Any, paths: Any, pattern: int, length: int) -> None:
    """Offer the build-up on the stack, which meets the limits. The last row of `found` is scratch."""
    spare = len(found) - 1
    entry = found[spare]
    entry.score, entry.installed = score_of(goal, m.figures), m.figures.installed
    entry.heat_loss, entry.stored = m.figures.heat_loss, m.figures.stored
    entry.pattern, entry.length, entry.signature = pattern, length, _signature(m, length)
    for position in range(length):
        paths[spare, position] = m.stack[m.job.base + position].option
    if goal.keep == 0:
        _join_front(goal, found, paths)
        return
    twin = goal.count > 0 and entry.signature == found[0].signature
    if goal.count == 0 or _beats(entry, found[0]):
        if goal.count > 0 and goal.keep == 2 and not twin:
            _copy(found, paths, 0, 1)
            goal.count = 2
        _copy(found, paths, spare, 0)
        goal.count = max(goal.count, 1)
    elif goal.keep == 2 and not twin and (goal.count == 1 or _beats(entry, found[1])):
        _copy(found, paths, spare, 1)
        goal.count = 2
    if goal.count == goal.keep:
        goal.threshold = min(goal.threshold, found[goal.keep - 1].score)


@inlined
def _beats(one: Any, other: Any) -> bool:
    """Ties go to the lower installed cost, then to fewer layers, then to the one met first."""
    if abs(one.score - other.score) > TOLERANCE * other.score:
        return one.score < other.score
    if abs(one.installed - other.installed) > TOLERANCE * other.installed:
        return one.installed < other.installed
    return one.length < other.length


@inlined
def _signature(m: Model, length: int) -> int:
    """The same for build-ups that differ only in how a run of one material is cut into layers."""
    signature, run = 0, 0.0
    for position in range(length):
        option = m.options[m.stack[m.job.base + position].option]
        run += option.thickness
        ends = position == length - 1
        if ends or m.options[m.stack[m.job.base + position + 1].option].material != option.material:
            signature = (signature * 1000003 + option.material + 1) * 1000003 + int(run * 1e6 + 0.5)
            run = 0.0
    return signature


@compiled
def _copy(found: Any, paths: Any, source: int, target: int) -> None:
    found[target] = found[source]
    for position in range(found[source].length):
        paths[target, position] = paths[source, position]


@inlined
def _join_front(goal: Any, found: Any, paths: Any) -> None:
    spare = len(found) - 1
    for row in range(goal.count):
        if _dominates(found[row], found[spare]):
            return
    kept = 0
    for row in range(goal.count):
        if not _dominates(found[spare], found[row]):
            _copy(found, paths, row, kept)
            kept += 1
    goal.count = kept
    if kept == spare:
        goal.cut = 1
    else:
        _copy(found, paths, spare, kept)
        goal.count += 1


@inlined
def _dominates(one: Any, two: Any) -> bool:
    """No dearer, and losing and storing no more."""
    slack = 1 + 1e-12
    if one.installed > two.installed * slack or one.stored > two.stored * slack:
        return False
    return abs(one.heat_loss) <= abs(two.heat_loss) * slack and one.heat_loss * two.heat_loss >= 0
