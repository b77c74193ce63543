"""Whether a partial build-up can still win. Compiled.

To win, its heat flow must stay under a cap. Marching through its layers at that flow shows the least resistance that
is still needed, which has a least cost, which lowers the cap; and so on, until it is out. Less flow only brings each
face nearer the process temperature, so a layer that is too hot at the cap is out too.
"""

from __future__ import annotations

import math

from lagwise.optimizer.limits import THICKNESS, TOO_COLD, TOO_HOT, TOUCH
from lagwise.optimizer.rating.records import Model, Option, PackedLine, row_of
from lagwise.optimizer.rating.stack import radius_after, whole_area
from lagwise.optimizer.search.code_bound import needed_by_code
from lagwise.optimizer.search.flow_caps import flow_by_score, flow_by_surface
from lagwise.optimizer.search.records import (
    BY_LAYER,
    BY_SCORE,
    BY_SURFACE,
    COLUMNS,
    KNOTS,
    SAFETY,
    STEPS,
    Bounds,
    Goal,
    Level,
)
from lagwise.optimizer.search.relaxation import bin_of
from lagwise.thermal.conduction import across, potential
from lagwise.thermal.geometry import area, radius_for, shape_factor
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Floats
from lagwise.thermal.steady import excess_temperature_integral, solve
from lagwise.thermal.surface import FIXED_H, HELD, surface_flow

# The surface temperatures that are tried, as shares of the process's excess over ambient.
_EXCESS_SHARES = tuple(0.88**step for step in range(STEPS))


@compiled
def may_win(model: Model, bounds: Bounds, goal: Goal, depth: int, length: int) -> bool:
    """For the first `depth` of `length` layers. Sets that level's `max_flow`, and the resistance that is `needed`."""
    line, inputs, level = model.line, bounds.inputs, bounds.levels[depth]
    radius = radius_after(line, model.stack, depth)
    room = line.limits[row_of(THICKNESS)] if line.active & THICKNESS else math.inf
    if goal.thickness > 0:
        room = min(room, goal.threshold / goal.thickness)
    room = room * SAFETY - level.thickness
    if room < level.thinnest:
        return False
    widest = min(radius + min(room + level.given, level.thickest), line.largest_radius)
    score_left = goal.threshold * SAFETY - goal.cost * level.cost - goal.loss * inputs.fixed_loss
    cost_to_go = bounds.cost_to_go[depth, bin_of(line, inputs, radius)]
    if depth == length:
        least_cost, most_resistance = line.jacket * bounds.levels[0].new * whole_area(line, radius), 0.0
    else:
        least_cost, most_resistance = cost_to_go[0], -cost_to_go[COLUMNS - 1]
        if goal.thickness > 0:
            in_room = shape_factor(inputs.shape, radius, widest) / inputs.least_alpha + level.contact
            most_resistance = min(most_resistance, in_room)
    by_code = needed_by_code(model, bounds, depth, widest) if inputs.code_asks > 0 else 0.0
    if by_code > 0:
        if by_code > most_resistance * SAFETY:
            return False
        for column in range(1, COLUMNS - 1):
            least_cost = max(least_cost, cost_to_go[column] + inputs.lambdas[column] * by_code)
    if least_cost == math.inf or goal.cost * least_cost > score_left:
        return False
    if inputs.fixed_loss > 0:
        return _can_shed_heat_input(model, bounds, widest)

    for index in range(len(bounds.caps) - 1, -1, -1):  # the caps that do not move with the score come first
        cap, stored, narrowest = bounds.caps[index], 0.0, radius + level.thinnest
        for _ in range(12):
            if cap.kind == BY_SCORE:
                spare = score_left - goal.cost * least_cost - goal.stored * stored
                flow = level.max_flow = min(flow_by_score(model, bounds, goal, spare, widest), level.max_flow)
            elif cap.kind == BY_SURFACE:
                flow = flow_by_surface(model, bounds, index, widest)
            else:
                flow = cap.flow if depth <= cap.position else math.inf
            if flow == math.inf:
                break
            needed = (
                _resistance_needed(model, bounds, index, depth, min(narrowest, widest), flow) if flow > 0 else math.inf
            )
            if needed > most_resistance * SAFETY:
                return False
            before = goal.cost * least_cost + goal.stored * stored
            if depth < length:
                for column in range(1, COLUMNS - 1):
                    least_cost = max(least_cost, cost_to_go[column] + inputs.lambdas[column] * needed)
            if cap.kind == BY_SCORE:
                level.needed = needed
                if inputs.flow_price > 0 and depth < length and needed > 0:
                    spare = (score_left - goal.stored * stored - _bare_score(bounds, goal)) / goal.cost
                    level.max_flow = _affordable_flow(bounds, cost_to_go, spare, needed * flow, flow)
                    if level.max_flow == 0:
                        return False
                if goal.stored > 0 and line.parts == 1:
                    stored = _least_stored(model, depth, cap.sign)
            spent = goal.cost * least_cost + goal.stored * stored
            if spent > score_left:
                return False
            if cap.kind != BY_SCORE:
                break
            level.fall, row = needed * flow, bin_of(line, inputs, narrowest)
            # That resistance takes room, and a wider surface is nearer to ambient, so that yet more is needed.
            thinnest = radius_for(inputs.shape, radius, (needed / SAFETY - level.contact) * inputs.least_alpha)
            narrowest = max(narrowest, min(thinnest, widest))
            if (
                bin_of(line, inputs, narrowest) <= row + 1
                and level.max_flow > 0.98 * flow
                and spent - before <= 0.002 * (score_left - before)
            ):
                break
    return True


@inlined
def _bare_score(bounds: Bounds, goal: Goal) -> float:
    return bounds.inputs.bare_loss * (goal.loss if bounds.caps[0].sign > 0 else goal.gain)


@inlined
def _affordable_flow(bounds: Bounds, cost_to_go: Floats, spare: float, fall: float, flow: float) -> float:
    """The most flow Q, up to `flow`, at which the rest can cost no more than `spare`; 0 if there is none.

    At any lower flow φ must still `fall` at least as far, so for each λ: cost to go + λ·fall/Q + price·Q ≤ spare.
    """
    inputs = bounds.inputs
    for column in range(1, COLUMNS - 1):
        left = spare - cost_to_go[column]
        discriminant = left * left - 4 * inputs.flow_price * inputs.lambdas[column] * fall
        if left <= 0 or discriminant < 0:
            return 0.0
        flow = min(flow, (left + math.sqrt(discriminant)) / (2 * inputs.flow_price) * SAFETY)
    return flow


@inlined
def set_heat_terms(bounds: Bounds, level: Level) -> None:
    """After `may_win`: for each λ, the least of λ·fall/Q + price·Q over the flows that can still win."""
    inputs = bounds.inputs
    for column in range(COLUMNS - 1):
        pull = inputs.lambdas[column] * level.fall
        flow = min(math.sqrt(pull / inputs.flow_price) if inputs.flow_price > 0 else math.inf, level.max_flow)
        level.heat_terms[column] = pull / flow + inputs.flow_price * flow if pull > 0 else 0.0


@inlined
def may_extend(model: Model, bounds: Bounds, goal: Goal, depth: int, length: int) -> bool:
    """A quick test of the layer just laid at `depth`, from what its parent needs. Most are out by this alone."""
    inputs, level, layer = bounds.inputs, bounds.levels[depth], model.stack[model.line.wall_steps + depth]
    own = layer.bound_factor * layer.k_factor / bounds.alpha[layer.option] + layer.bound_gap * inputs.most_kappa
    cost_to_go = bounds.cost_to_go[depth + 1, bin_of(model.line, inputs, layer.outer_radius)]
    if level.needed * (1 - 1e-6) - own > -cost_to_go[COLUMNS - 1]:
        return False
    if depth + 1 == length:
        least = model.line.jacket * bounds.levels[0].new * whole_area(model.line, layer.outer_radius)
        least += inputs.flow_price * level.fall / own
    else:
        least = cost_to_go[0]
        for column in range(1, COLUMNS - 1):
            least = max(least, cost_to_go[column] - inputs.lambdas[column] * own + level.heat_terms[column])
    return not goal.cost * (level.cost + layer.cost + least) > goal.threshold * SAFETY


@inlined
def _resistance_needed(model: Model, bounds: Bounds, index: int, depth: int, radius: float, flow: float) -> float:
    """The R that must follow, to hold the flow out of the surface to this; infinite if a layer is past its limit.

    The surface lies at `radius` or beyond.
    """
    cap, line, inputs = bounds.caps[index], model.line, bounds.inputs
    case, signed = model.conditions[cap.condition], cap.sign * flow
    for i in range(line.wall_steps, line.wall_steps + depth):
        signed -= model.stack[i].source * case.source_share
    temperature = case.temperature - signed * case.film / area(inputs.shape, case.inner_radius)
    for i in range(line.wall_steps + depth):
        layer = model.stack[i]
        layer.inner = temperature - signed * layer.bound_gap
        layer.flow = signed = signed + layer.source * case.source_share
        if i >= line.wall_steps and _past_limit(line, model.options[layer.option], cap.sign, layer.inner):
            return math.inf
        temperature = across(model.curves, layer.first, layer.last, layer.inner, signed * layer.bound_factor)
    if cap.sign > 0:  # a heat input can pass the process temperature, where α is not known
        temperature = min(temperature, case.temperature)
    end = (
        _farthest_surface(model, bounds, bin_of(line, inputs, radius), flow)
        if cap.kind == BY_SCORE
        else cap.temperature
    )
    if cap.sign * (temperature - end) <= 1e-6:
        return 0.0
    fall = potential(bounds.kappa, 0, KNOTS - 1, temperature)[0] - potential(bounds.kappa, 0, KNOTS - 1, end)[0]
    return cap.sign * fall / flow + (cap.resistance if cap.kind == BY_LAYER else 0.0)


@inlined
def _past_limit(line: PackedLine, option: Option, sign: float, temperature: float) -> bool:
    if sign > 0:
        return line.active & TOO_HOT != 0 and temperature > option.hottest + 1e-6
    return line.active & TOO_COLD != 0 and temperature < option.coldest - 1e-6


@inlined
def _farthest_surface(model: Model, bounds: Bounds, row: int, flow: float) -> float:
    """As far from ambient as the surface can be at this flow, by bisection over `_EXCESS_SHARES`."""
    case = model.conditions[0]
    if case.mode == HELD:
        return case.ambient
    step, count = 0, STEPS
    while count > 1:
        half = count >> 1
        if math.isnan(bounds.surface_flows[row, step + half]):
            _set_surface_flow(model, bounds, row, step + half)
        step += half * (bounds.surface_flows[row, step + half] >= flow)
        count -= half
    return case.ambient + (case.temperature - case.ambient) * _EXCESS_SHARES[step]


@compiled
def _set_surface_flow(model: Model, bounds: Bounds, row: int, step: int) -> None:
    """The least that a surface of this bin gives off at this step's temperature."""
    line, cap, least = model.line, bounds.caps[0], math.inf
    for part in range(line.parts):
        case = model.conditions[part]
        surface = case.ambient + (case.temperature - case.ambient) * _EXCESS_SHARES[step]
        flow = surface_flow(case, line.radius + row * bounds.inputs.bin_width, surface, line.emissivity)
        least = min(least, abs(flow) * (1.0 if part else cap.scale))
    bounds.surface_flows[row, step] = least / cap.step_down


@compiled
def _least_stored(model: Model, depth: int, sign: float) -> float:
    """The least heat that the layers so far can store: what they hold at the flow just marched."""
    case, total = model.conditions[0], 0.0
    for i in range(model.line.wall_steps, model.line.wall_steps + depth):
        layer = model.stack[i]
        excess = excess_temperature_integral(model.curves, case.shape, layer, case.ambient, sign)
        total += model.options[layer.option].capacity * excess
    return total * case.extent


@inlined
def _can_shed_heat_input(model: Model, bounds: Bounds, widest: float) -> bool:
    """Where a heat input fixes the flow: whether the caps allow it, and the widest surface is cool enough."""
    line, inputs = model.line, bounds.inputs
    if inputs.fixed_loss > inputs.max_loss:
        return False
    for case in model.conditions:
        if case.surface_limit & line.active & TOUCH and case.mode <= FIXED_H:
            most = surface_flow(case, widest, line.limits[row_of(TOUCH)], line.emissivity) * inputs.step_down
            if inputs.fixed_loss * case.source_share > most * SAFETY:
                return False
    return True


@compiled
def survives_uncovered(model: Model, bounds: Bounds, depth: int) -> bool:
    """Whether the layers so far keep their limits with their outer face at ambient, which is their best case."""
    line, fixed = model.line, bounds.inputs.fixed_loss > 0
    for index in range(len(model.conditions)):
        case = model.conditions[index]
        sign = 1.0 if math.isnan(case.temperature) else case.temperature - case.ambient
        # The flow caps see to the operating condition, once the score gives them something to go on.
        wanted = case.at_design_temperature or (index == 0 and (depth == 1 or fixed))
        if wanted and (sign > 0 or not bounds.inputs.heated):
            solve(model.curves, case, model.stack, line.wall_steps + depth, 0.0, 0.0, True)
            model.figures.solves += 1
            for i in range(line.wall_steps, line.wall_steps + depth):
                layer = model.stack[i]
                if _past_limit(line, model.options[layer.option], sign, layer.inner):
                    return False
    return True
