"""Rating every candidate, with no bound at all: what the search is held against, and timed beside."""

import math

import numpy as np

from lagwise.optimizer.rating.assess import check, measure
from lagwise.optimizer.rating.records import TOLERANCE, Model
from lagwise.optimizer.rating.stack import lay
from lagwise.optimizer.search.ranking import keep, score_of
from lagwise.optimizer.search.records import BEST
from lagwise.optimizer.search.rule_tables import may_follow, may_obey_sums
from lagwise.optimizer.search.search import AS_IT_IS
from lagwise.thermal.jit import compiled


@compiled
def _rate_all(arrays, space, rules, kept, cursor):
    model = Model(arrays.lines[0], arrays.conditions, arrays.curves, arrays.options, arrays.stack, arrays.rows[0])
    goal, positions = kept.goals[0], space.positions
    for pattern in space.patterns:
        for position in range(pattern.length):
            cursor[position] = positions[pattern.start + position, 0]
        changed = 0
        while changed >= 0:
            for position in range(changed, pattern.length):
                lay(model.line, model.options, model.stack, position, cursor[position])
            allowed = may_obey_sums(rules, model, pattern.length, 0.0)
            for position in range(pattern.length):
                allowed &= space.offered[cursor[position]] and may_follow(rules, model, position, cursor[position])
            # Limits are only looked at for a build-up that would win, as a fair enumeration would do.
            if (
                allowed
                and measure(model, pattern.length, pattern.stripping)
                and score_of(goal, model.figures) <= goal.threshold * (1 + TOLERANCE)
                and not check(model, pattern.length, pattern.loss_without_new_layers, False)
            ):
                keep(model, kept, pattern.length)
            changed = pattern.length - 1
            while changed >= 0 and cursor[changed] == positions[pattern.start + changed, 1] - 1:
                cursor[changed] = positions[pattern.start + changed, 0]
                changed -= 1
            if changed >= 0:
                cursor[changed] += 1


def enumerate_best(search, weights, keep=BEST, under=math.inf, most=2):
    arguments = search.arguments(weights, AS_IT_IS, keep, under, most)
    cursor = np.zeros(search.candidates.longest, np.int64)
    _rate_all(arguments.arrays, arguments.space, arguments.rules, arguments.kept, cursor)
    found = search.results(arguments)
    search.renew()
    return found
