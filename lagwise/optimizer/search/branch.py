"""Branch and bound over every build-up of a line, depth first from the process outward. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.limits import CHANGE, CODE_THICKNESS, CRITICAL, HEAT_LOSS, MATERIAL_COUNT, THICKNESS
from lagwise.optimizer.rating.assess import check, loss_of_whole_share, measure
from lagwise.optimizer.rating.flow import given_up_by
from lagwise.optimizer.rating.records import SHARE, TOLERANCE, WHOLE, Layer, Model, ModelArrays, PackedLine, row_of
from lagwise.optimizer.rating.stack import chosen_kinds, lay, whole_area
from lagwise.optimizer.search.code_bound import set_code_bound
from lagwise.optimizer.search.flow_caps import set_layer_caps
from lagwise.optimizer.search.pruning import may_extend, may_win, set_heat_terms, survives_uncovered
from lagwise.optimizer.search.ranking import keep, score_of
from lagwise.optimizer.search.records import BY_SCORE, SAFETY, BoundArrays, Bounds, Goal, Kept, Level, Pattern, Space
from lagwise.optimizer.search.relaxation import set_bins, set_cost_to_go, set_levels, set_reference_conductivity
from lagwise.optimizer.search.rule_tables import RuleTables, may_follow, may_obey_sums
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined, long_running
from lagwise.thermal.records import Integers

# What it takes to lay a layer, and to bound a partial build-up, beside solving one steady state.
_WORK_TO_LAY, _WORK_TO_BOUND = 0.02, 0.12


@long_running
def branch_and_bound(arrays: ModelArrays, scratch: BoundArrays, space: Space, rules: RuleTables, kept: Kept) -> None:
    """Fill `kept`."""
    model = Model(arrays.lines[0], arrays.conditions, arrays.curves, arrays.options, arrays.stack, arrays.rows[0])
    bounds = Bounds(
        scratch.inputs[0],
        scratch.caps,
        scratch.levels,
        scratch.kappa,
        scratch.alpha,
        scratch.cost_to_go,
        scratch.surface_flows,
        scratch.capped_flows,
    )
    line, goal, root = model.line, kept.goals[0], bounds.levels[0]
    if len(bounds.caps):
        set_reference_conductivity(model, bounds, space.offered, goal.cost > 0)
        # A flow that cools along the line loses less than at its inlet, and a line at ambient loses nothing.
        if goal.cost > 0 and line.heat_rate == 0 and bounds.caps[0].kind == BY_SCORE:
            bounds.inputs.flow_price = (
                (goal.loss if bounds.caps[0].sign > 0 else goal.gain) * bounds.inputs.extent / goal.cost
            )
    else:
        bounds.inputs.least_alpha = bounds.inputs.most_kappa = 1.0
        for index in range(len(model.options)):
            bounds.alpha[index] = space.offered[index]
    if line.active & CODE_THICKNESS:
        set_code_bound(model, bounds)
    widest = 0.0
    for pattern in space.patterns:
        if set_levels(model, bounds, space.positions[pattern.start : pattern.start + pattern.length]):
            widest = max(widest, _room(line, root))
    set_bins(bounds, widest)
    if line.wall_steps:
        _set_bound_factors(bounds, model.stack[0])
    for pattern in space.patterns:
        positions = space.positions[pattern.start : pattern.start + pattern.length]
        if (
            pattern.length
            and set_levels(model, bounds, positions)
            and goal.cost * _least_cost(line, root) <= goal.threshold * SAFETY
        ):
            bounds.inputs.max_loss = _max_loss(line, pattern.loss_without_new_layers)
            set_cost_to_go(model, bounds, positions, _room(line, root), goal.threshold / goal.cost)
            set_layer_caps(model, bounds, positions, line.radius + _room(line, root))
            _descend(model, bounds, rules, pattern, positions, kept)
        elif pattern.length == 0 and may_obey_sums(rules, model, 0, 0.0):
            _try(model, goal, pattern, kept)


@inlined
def _room(line: PackedLine, root: Level) -> float:
    """The thickest that a pattern can be, given layers included."""
    chosen = line.limits[row_of(THICKNESS)] * SAFETY if line.active & THICKNESS else math.inf
    return min(root.thickest, chosen + root.given, (line.largest_radius - line.radius) * (1 - 1e-9))


@inlined
def _least_cost(line: PackedLine, root: Level) -> float:
    return root.cheapest + root.new * line.jacket * whole_area(line, line.radius + root.thinnest)


@inlined
def _max_loss(line: PackedLine, loss_without_new_layers: float) -> float:
    """The W that the limits on the whole line's loss allow."""
    most = loss_without_new_layers if line.active & CRITICAL else math.inf
    if line.active & HEAT_LOSS and line.cap_kind in (WHOLE, SHARE):
        whole = loss_of_whole_share(line, loss_without_new_layers) if line.cap_kind == SHARE else 1.0
        most = min(most, line.limits[row_of(HEAT_LOSS)] * whole)
    if line.active & CHANGE:
        most = min(most, given_up_by(line, line.limits[row_of(CHANGE)] * SAFETY))
    return most * SAFETY


@inlined
def _set_bound_factors(bounds: Bounds, layer: Layer) -> None:
    layer.bound_factor = shape_factor(bounds.inputs.shape, layer.inner_radius, layer.outer_radius) / layer.k_factor
    layer.bound_gap = layer.contact / area(bounds.inputs.shape, layer.inner_radius)


@inlined
def _descend(
    model: Model, bounds: Bounds, rules: RuleTables, pattern: Pattern, positions: Integers, kept: Kept
) -> None:
    line, goal, length, depth = model.line, kept.goals[0], pattern.length, 0
    root = bounds.levels[0]
    root.cost, root.thickness, root.max_flow, root.needed = pattern.stripping, 0.0, math.inf, 0.0
    root.fall, root.cursor = 0.0, positions[0, 0]
    if not may_win(model, bounds, goal, 0, length):
        return
    set_heat_terms(bounds, root)
    room = _room(line, root) + 1e-9
    most_kinds = line.limits[row_of(MATERIAL_COUNT)] if line.active & MATERIAL_COUNT else math.inf
    while depth >= 0 and not goal.cut:
        level, child = bounds.levels[depth], bounds.levels[depth + 1]
        index = level.cursor
        if index == positions[depth, 1]:
            depth -= 1
            goal.cut |= goal.bound_work + model.figures.solves > goal.max_work
            continue
        level.cursor += 1
        if bounds.alpha[index] == 0 or not may_follow(rules, model, depth, index):
            continue
        goal.bound_work += _WORK_TO_LAY
        lay(line, model.options, model.stack, depth, index)
        layer = model.stack[line.wall_steps + depth]
        child.cost = level.cost + layer.cost
        child.thickness = level.thickness + model.options[index].chosen * (layer.outer_radius - layer.inner_radius)
        if layer.outer_radius - line.radius > room or (
            depth >= most_kinds and chosen_kinds(model, depth + 1) > most_kinds
        ):
            continue
        _set_bound_factors(bounds, layer)
        if not may_extend(model, bounds, goal, depth, length) or not may_obey_sums(
            rules, model, depth + 1, child.thickest
        ):
            continue
        child.max_flow, child.needed, child.fall = level.max_flow, 0.0, 0.0
        goal.bound_work += _WORK_TO_BOUND
        if not may_win(model, bounds, goal, depth + 1, length):
            continue
        if depth + 1 == length:
            _try(model, goal, pattern, kept)
        elif survives_uncovered(model, bounds, depth + 1):
            depth += 1
            set_heat_terms(bounds, child)
            child.cursor = positions[depth, 0]


@compiled
def _try(model: Model, goal: Goal, pattern: Pattern, kept: Kept) -> None:
    """Rate the whole build-up on the stack, and keep it if it is good enough and meets the limits."""
    if (
        measure(model, pattern.length, pattern.stripping)
        and score_of(goal, model.figures) <= goal.threshold * (1 + TOLERANCE)
        and not check(model, pattern.length, pattern.loss_without_new_layers, False)
    ):
        keep(model, kept, pattern.length)
