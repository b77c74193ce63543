"""Branch and bound over every build-up of a line, from the process outward. Compiled."""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.rating.assess import check, measure, share_of
from lagwise.optimizer.rating.records import CHANGE, CRITICAL, HEAT_LOSS, SHARE, THICKNESS, TOLERANCE, WHOLE, Model
from lagwise.optimizer.rating.stack import lay, whole_area
from lagwise.optimizer.search.pruning import SAFETY, may_win, survives_extremes
from lagwise.optimizer.search.ranking import keep, score_of
from lagwise.optimizer.search.relaxation import (
    COLUMNS,
    Bounds,
    bin_of,
    set_bins,
    set_finish,
    set_levels,
    set_yardstick,
)
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined


@compiled
def branch_and_bound(
    jobs: Any,
    conditions: Any,
    curves: Any,
    options: Any,
    stack: Any,
    rows: Any,
    scopes: Any,
    views: Any,
    levels: Any,
    kappa: Any,
    alpha: Any,
    finish: Any,
    ladder: Any,
    patterns: Any,
    positions: Any,
    offered: Any,
    goals: Any,
    found: Any,
    paths: Any,
) -> None:
    """Fill `found` and `paths`. With no views, as where a layer releases heat, only costs bound the search."""
    m = Model(jobs[0], conditions, curves, options, stack, rows[0])
    b = Bounds(scopes[0], views, levels, kappa, alpha, finish, ladder)
    job, goal = m.job, goals[0]
    if len(views):
        set_yardstick(m, b, offered, goal.cost > 0)
    else:
        b.scope.least_alpha = b.scope.most_kappa = 1.0
        for index in range(len(options)):
            alpha[index] = offered[index]
    widest = 0.0
    for pattern in patterns:
        if set_levels(m, b, positions[pattern.start : pattern.start + pattern.length]):
            widest = max(widest, _room(job, levels[0]))
    set_bins(m, b, widest)
    if job.base:
        _set_bound_factors(b, stack[0])
    for number in range(len(patterns)):
        pattern = patterns[number]
        own = positions[pattern.start : pattern.start + pattern.length]
        if pattern.length == 0:
            _try(m, goal, pattern, number, found, paths)
        elif set_levels(m, b, own) and goal.cost * _least_cost(job, levels[0]) <= goal.threshold * SAFETY:
            b.scope.loss_cap = _loss_cap(job, pattern.reference)
            set_finish(m, b, own, _room(job, levels[0]))
            _descend(m, b, goal, pattern, number, own, found, paths)


@inlined
def _room(job: Any, level: Any) -> float:
    """The thickest that a pattern can be, given layers included."""
    chosen = job.max_thickness * SAFETY if job.active & THICKNESS else math.inf
    return min(level.thickest, chosen + level.given, (job.largest_radius - job.radius) * (1 - 1e-9))


@inlined
def _least_cost(job: Any, level: Any) -> float:
    return level.cheapest + level.new * job.jacket * whole_area(job, job.radius + level.thinnest)


@inlined
def _loss_cap(job: Any, reference: float) -> float:
    cap = reference if job.active & CRITICAL else math.inf
    if job.active & HEAT_LOSS and job.cap_kind in (WHOLE, SHARE):
        cap = min(cap, job.cap * (share_of(job, reference) if job.cap_kind == SHARE else 1.0))
    if job.active & CHANGE:
        cap = min(cap, job.latent + job.heat_rate * job.max_change)
    return cap * SAFETY


@inlined
def _set_bound_factors(b: Bounds, layer: Any) -> None:
    layer.bound_factor = shape_factor(b.scope.shape, layer.inner_radius, layer.outer_radius) / layer.k_factor
    layer.bound_gap = layer.contact / area(b.scope.shape, layer.inner_radius)


@inlined
def _descend(m: Model, b: Bounds, goal: Any, pattern: Any, number: int, positions: Any, found: Any, paths: Any) -> None:
    job, length, depth = m.job, pattern.length, 0
    root = b.levels[0]
    root.cost, root.thickness, root.ceiling, root.need = pattern.stripping, 0.0, math.inf, 0.0
    root.cursor = positions[0, 0]
    if not may_win(m, b, goal, 0, length):
        return
    while depth >= 0 and not goal.cut:
        level, child = b.levels[depth], b.levels[depth + 1]
        index = level.cursor
        if index == positions[depth, 1]:
            depth -= 1
            continue
        level.cursor += 1
        if b.alpha[index] == 0:
            continue
        lay(job, m.options, m.stack, depth, index)
        layer = m.stack[job.base + depth]
        child.cost = level.cost + layer.cost
        child.thickness = level.thickness + m.options[index].chosen * (layer.outer_radius - layer.inner_radius)
        if layer.outer_radius - job.radius > _room(job, root) + 1e-9:
            continue
        _set_bound_factors(b, layer)
        # What this layer leaves of the parent's need must fit the rest; most are out by that alone.
        need = level.need - layer.bound_factor * layer.k_factor / b.alpha[index]
        need -= layer.bound_gap * b.scope.most_kappa
        if need > 1e-6 * level.need - b.finish[depth + 1, bin_of(job, b.scope, layer.outer_radius), COLUMNS - 1]:
            continue
        child.ceiling, child.need = level.ceiling, 0.0
        if not may_win(m, b, goal, depth + 1, length):
            continue
        if depth + 1 == length:
            _try(m, goal, pattern, number, found, paths)
        elif len(b.views) == 0 or survives_extremes(m, depth + 1):
            depth += 1
            child.cursor = positions[depth, 0]


@compiled
def _try(m: Model, goal: Any, pattern: Any, number: int, found: Any, paths: Any) -> None:
    goal.rated += 1
    goal.cut |= goal.rated > goal.allowance
    if (
        measure(m, pattern.length, pattern.stripping)
        and score_of(goal, m.figures) <= goal.threshold * (1 + TOLERANCE)
        and not check(m, pattern.length, pattern.reference, False)
    ):
        keep(m, goal, found, paths, number, pattern.length)
