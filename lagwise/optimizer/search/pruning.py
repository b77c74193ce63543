"""Whether a partial build-up can still win. Compiled.

To win, its heat flow must stay under a ceiling. Marching at that ceiling shows the least resistance
that is still needed, which has a least cost, which lowers the ceiling; and so on, until it is out.
Less flow only brings each face nearer the process temperature, so a layer too hot at the ceiling is out too.
"""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.rating.records import HEAT_LOSS, PER_AREA, PER_METRE, THICKNESS, TOO_COLD, TOO_HOT, Model
from lagwise.optimizer.rating.stack import radius_after, whole_area
from lagwise.optimizer.search.relaxation import BINS, COLUMNS, KNOTS, RUNGS, Bounds, bin_of
from lagwise.thermal.conduction import across, potential
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.steady import solve, warmth
from lagwise.thermal.surface import HELD, surface_flow

# Wider than every tolerance of `assess`, so that rounding never cuts off a winner.
SAFETY = 1 + 1e-6
_RUNG = tuple(0.88**rung for rung in range(RUNGS))


@compiled
def may_win(m: Model, b: Bounds, goal: Any, depth: int, length: int) -> bool:
    """For the first `depth` of `length` layers. Sets that level's ceiling, and the resistance it needs."""
    job, level = m.job, b.levels[depth]
    radius = radius_after(job, m.stack, depth)
    room = job.max_thickness if job.active & THICKNESS else math.inf
    if goal.thickness > 0:
        room = min(room, goal.threshold / goal.thickness)
    room = room * SAFETY - level.thickness
    if room < level.thinnest:
        return False
    widest = min(radius + min(room + level.given, level.thickest), job.largest_radius)
    left = goal.threshold * SAFETY - goal.cost * level.cost
    if depth == length:
        least, most = job.jacket * b.levels[0].new * whole_area(job, radius), 0.0
    else:
        finish = b.finish[depth, bin_of(job, b.scope, radius)]
        least, most = finish[0], -finish[COLUMNS - 1]
        if goal.thickness > 0:
            most = min(most, shape_factor(b.scope.shape, radius, widest) / b.scope.least_alpha + level.contact)
    if least == math.inf or goal.cost * least > left:
        return False

    for view in range(len(b.views) - 1, -1, -1):  # the ceilings that do not move come first
        stored = 0.0
        for _ in range(12):
            if view:
                flow = _surface_ceiling(m, b, view, widest)
            else:
                flow = _ceiling(m, b, goal, left - goal.cost * least - goal.stored * stored, widest)
                flow = level.ceiling = min(flow, level.ceiling)
            if flow == math.inf:
                break
            need = _need(m, b, view, depth, radius, flow) if flow > 0 else math.inf
            if need > most * SAFETY:
                return False
            before = goal.cost * least + goal.stored * stored
            if depth < length:
                finish = b.finish[depth, bin_of(job, b.scope, radius)]
                for column in range(1, COLUMNS - 1):
                    least = max(least, finish[column] + b.scope.slopes[column] * need)
            if view == 0:
                level.need = need
                if goal.stored > 0 and job.parts == 1:
                    stored = _stored(m, depth, b.views[0].sign)
            spent = goal.cost * least + goal.stored * stored
            if spent > left:
                return False
            if view or spent - before <= 0.002 * (left - before):
                break
    return True


@inlined
def _ceiling(m: Model, b: Bounds, goal: Any, left: float, widest: float) -> float:
    """The most flow, in the bound's geometry, that the caps and what is left of the score allow."""
    job, scope = m.job, b.scope
    weight = goal.loss if b.views[0].sign > 0 else goal.gain
    loss, flow = min(scope.loss_cap, left / weight) if weight > 0 else scope.loss_cap, math.inf
    if job.active & HEAT_LOSS and job.cap_kind == PER_METRE:
        flow = job.cap / job.allowance
    elif job.active & HEAT_LOSS and job.cap_kind == PER_AREA:
        if job.parts > 1:
            loss = min(loss, job.cap * whole_area(job, widest))
        else:
            flow = job.cap * area(job.shape, widest) / job.allowance
    if job.heat_rate > 0 and loss > job.latent:
        case = m.conditions[0]
        sensible = job.heat_rate * abs(case.temperature - case.ambient)
        loss = job.latent + inlet_rate(sensible, 1 - (loss - job.latent) / sensible, scope.power, scope.jump)
    return min(flow, (min(loss, scope.inlet_cap) - scope.fixed_loss) / scope.extent) * SAFETY


@compiled
def inlet_rate(heat: float, share: float, power: float, jump: float) -> float:
    """The most that the first loss can be, if a fall to `share` of the excess over ambient is all that
    is allowed. `heat` is the whole excess per unit of time; the loss falls no faster than share^power."""
    if share <= 1e-6:
        return math.inf
    return jump * heat * (share ** (1 - power) - 1) / (power - 1)


@inlined
def _surface_ceiling(m: Model, b: Bounds, index: int, widest: float) -> float:
    """The most flow that leaves a surface which is at its limit."""
    view, row = b.views[index], bin_of(m.job, b.scope, widest - 1e-9) + 1
    case = m.conditions[view.condition]
    if row == BINS:
        return math.inf
    if math.isnan(b.ladder[index, row, 0]):
        flow = surface_flow(case, m.job.radius + row * b.scope.width, view.surface, m.job.emissivity)
        b.ladder[index, row, 0] = view.sign * flow * view.scale * view.slack * SAFETY
    return b.ladder[index, row, 0]


@inlined
def _need(m: Model, b: Bounds, index: int, depth: int, radius: float, flow: float) -> float:
    """The R still needed to hold the flow to this; infinite if a layer is then past its limit."""
    view, job = b.views[index], m.job
    case, signed = m.conditions[view.condition], view.sign * flow
    temperature = case.temperature - signed * case.film / area(b.scope.shape, case.inner_radius)
    for i in range(job.base + depth):
        layer = m.stack[i]
        layer.inner, layer.flow = temperature - signed * layer.bound_gap, signed
        if i >= job.base and _past_limit(job, m.options[layer.option], view.sign, layer.inner):
            return math.inf
        temperature = across(m.curves, layer.first, layer.last, layer.inner, signed * layer.bound_factor)
    surface = view.surface if index else _warmest_surface(m, b, bin_of(job, b.scope, radius), flow)
    if view.sign * (temperature - surface) <= 1e-6:
        return 0.0
    fall = potential(b.kappa, 0, KNOTS - 1, temperature)[0] - potential(b.kappa, 0, KNOTS - 1, surface)[0]
    return view.sign * fall / flow


@inlined
def _past_limit(job: Any, option: Any, sign: float, temperature: float) -> bool:
    if sign > 0:
        return job.active & TOO_HOT != 0 and temperature > option.hottest + 1e-6
    return job.active & TOO_COLD != 0 and temperature < option.coldest - 1e-6


@inlined
def _warmest_surface(m: Model, b: Bounds, row: int, flow: float) -> float:
    """As far from ambient as the surface can be at this flow, from a ladder of surface temperatures."""
    case = m.conditions[0]
    if case.mode == HELD:
        return case.ambient
    rung, count = 0, RUNGS
    while count > 1:
        half = count >> 1
        if math.isnan(b.ladder[0, row, rung + half]):
            _fill_rung(m, b, row, rung + half)
        rung += half * (b.ladder[0, row, rung + half] >= flow)
        count -= half
    return case.ambient + (case.temperature - case.ambient) * _RUNG[rung]


@compiled
def _fill_rung(m: Model, b: Bounds, row: int, rung: int) -> None:
    view, least = b.views[0], math.inf
    for part in range(m.job.parts):
        case = m.conditions[part]
        surface = case.ambient + (case.temperature - case.ambient) * _RUNG[rung]
        flow = surface_flow(case, m.job.radius + row * b.scope.width, surface, m.job.emissivity)
        least = min(least, abs(flow) * (1.0 if part else view.scale))
    b.ladder[0, row, rung] = least / view.slack


@compiled
def _stored(m: Model, depth: int, sign: float) -> float:
    """The least heat that the layers so far can store: what they hold at the ceiling just marched."""
    case, total = m.conditions[0], 0.0
    for i in range(m.job.base, m.job.base + depth):
        layer = m.stack[i]
        total += m.options[layer.option].capacity * warmth(m.curves, case.shape, layer, case.ambient, sign)
    return total * case.extent


@compiled
def survives_extremes(m: Model, depth: int) -> bool:
    """Whether the layers so far keep their limits even with nothing outside them, which is their best case."""
    job = m.job
    for index in range(len(m.conditions)):
        case = m.conditions[index]
        if case.extreme or (index == 0 and depth == 1):
            solve(m.curves, case, m.stack, job.base + depth, 0.0, 0.0, True)
            for i in range(job.base, job.base + depth):
                layer = m.stack[i]
                if _past_limit(job, m.options[layer.option], case.temperature - case.ambient, layer.inner):
                    return False
    return True
