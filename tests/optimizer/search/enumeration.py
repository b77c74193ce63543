"""Rating every candidate, with no bound at all: what the search is held against, and timed beside."""

import math

import numpy as np

from lagwise.optimizer.rating.assess import check, measure
from lagwise.optimizer.rating.records import TOLERANCE, Model
from lagwise.optimizer.rating.stack import lay
from lagwise.optimizer.search.ranking import keep, score_of
from lagwise.thermal.jit import compiled


@compiled
def _rate_all(jobs, conditions, curves, options, stack, rows, patterns, positions, goals, found, paths, cursor):
    m, goal = Model(jobs[0], conditions, curves, options, stack, rows[0]), goals[0]
    for number in range(len(patterns)):
        pattern = patterns[number]
        for position in range(pattern.length):
            cursor[position] = positions[pattern.start + position, 0]
        changed = 0
        while changed >= 0:
            for position in range(changed, pattern.length):
                lay(m.job, options, stack, position, cursor[position])
            # Limits are only looked at for a build-up that would win, as a fair enumeration would do.
            if (
                measure(m, pattern.length, pattern.stripping)
                and score_of(goal, m.figures) <= goal.threshold * (1 + TOLERANCE)
                and not check(m, pattern.length, pattern.reference, False)
            ):
                keep(m, goal, found, paths, number, pattern.length)
            changed = pattern.length - 1
            while changed >= 0 and cursor[changed] == positions[pattern.start + changed, 1] - 1:
                cursor[changed] = positions[pattern.start + changed, 0]
                changed -= 1
            if changed >= 0:
                cursor[changed] += 1


def enumerate_best(search, weights, count=1, under=math.inf, most=2):
    arguments = search.arguments(weights, count, under, None, 0, {}, most)
    cursor = np.zeros(search.candidates.longest, np.int64)
    _rate_all(*arguments[:6], search.patterns, search.candidates.positions, *arguments[-3:], cursor)
    return search.results(*arguments[-3:])
