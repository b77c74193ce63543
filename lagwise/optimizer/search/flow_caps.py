"""Upper bounds on the heat flow of a build-up that can still win, in the geometry of the bounds. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.limits import CODE_LOSS, HEAT_LOSS, TOO_COLD, TOO_HOT
from lagwise.optimizer.rating.c585 import PLAY
from lagwise.optimizer.rating.flow import saturation_of, superheat_of
from lagwise.optimizer.rating.records import PER_AREA, PER_METRE, Model, row_of
from lagwise.optimizer.rating.stack import whole_area
from lagwise.optimizer.search.records import BINS, BY_LAYER, SAFETY, Bounds, FlowCap, Goal
from lagwise.optimizer.search.relaxation import bin_of
from lagwise.thermal.conduction import potential
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Integers
from lagwise.thermal.surface import FIXED_H, surface_flow


@inlined
def flow_by_score(model: Model, bounds: Bounds, goal: Goal, score_left: float, widest: float) -> float:
    """The most that the caps on heat loss, and what is left of the score, allow."""
    line, inputs, cap = model.line, bounds.inputs, model.line.limits[row_of(HEAT_LOSS)]
    weight = goal.loss if bounds.caps[0].sign > 0 else goal.gain
    loss, flow = min(inputs.max_loss, score_left / weight) if weight > 0 else inputs.max_loss, math.inf
    if line.active & HEAT_LOSS and line.cap_kind == PER_METRE:
        flow = cap / line.allowance
    elif line.active & HEAT_LOSS and line.cap_kind == PER_AREA:
        if line.parts > 1:
            loss = min(loss, cap * whole_area(line, widest))
        else:
            flow = cap * area(line.shape, widest) / line.allowance
    if line.active & CODE_LOSS:
        excess = abs(model.conditions[0].temperature - model.conditions[0].ambient)
        flow = min(flow, line.limits[row_of(CODE_LOSS)] * excess / line.allowance)
    if superheat_of(line) > 0:
        loss = _max_inlet_loss_of_steam(model, bounds, loss)
    elif line.heat_rate > 0 and loss > line.latent:
        case = model.conditions[0]
        sensible = line.heat_rate * abs(case.temperature - case.ambient)
        share = 1 - (loss - line.latent) / sensible
        loss = line.latent + max_inlet_loss(sensible, share, inputs.power, inputs.step_down)
    return min(flow, (min(loss, inputs.max_inlet_loss) - inputs.bare_loss) / inputs.extent) * SAFETY


@compiled
def max_inlet_loss(heat: float, share: float, power: float, step_down: float) -> float:
    """The most that a cooling fluid can lose at first, if it may fall only to `share` of its excess over ambient.

    `heat` is the whole excess per unit of time. See `BoundInputs` for the last two.
    """
    if share <= 1e-6:
        return math.inf
    return float(step_down * heat * (share ** (1 - power) - 1) / (power - 1))


@compiled
def _max_inlet_loss_of_steam(model: Model, bounds: Bounds, loss: float) -> float:
    """Likewise for superheated steam that may give up `loss`. It is never colder than if it had its least specific
    heat down to saturation, and stayed there until the rest of its superheat and its latent heat were gone."""
    line, case, power, step_down = model.line, model.conditions[0], bounds.inputs.power, bounds.inputs.step_down
    excess = case.temperature - case.ambient
    saturated, as_steam = (saturation_of(line) - case.ambient) / excess, line.least_steam_rate * excess
    most = max_inlet_loss(as_steam, max(1 - loss / as_steam, saturated), power, step_down)
    first, last = as_steam * (1 - saturated), superheat_of(line) + line.latent
    if loss <= first or most == math.inf:
        return most
    as_water = line.heat_rate * excess * saturated
    rest = step_down * (min(loss, last) - first)
    rest += max_inlet_loss(as_water, 1 - max(loss - last, 0.0) / as_water, power, step_down)
    return float(most + rest / saturated**power)


@inlined
def flow_by_surface(model: Model, bounds: Bounds, index: int, widest: float) -> float:
    """The most that leaves a surface which is at its limit."""
    cap, row = bounds.caps[index], bin_of(model.line, bounds.inputs, widest - 1e-9) + 1
    if row == BINS:
        return math.inf
    if math.isnan(bounds.capped_flows[index, row]):
        radius = model.line.radius + row * bounds.inputs.bin_width
        bounds.capped_flows[index, row] = _most_given_off(model, cap, radius, cap.temperature)
    return float(bounds.capped_flows[index, row])


@compiled
def _most_given_off(model: Model, cap: FlowCap, radius: float, surface: float) -> float:
    flow = surface_flow(model.conditions[cap.condition], radius, surface, model.line.emissivity)
    return cap.sign * flow * cap.scale * cap.step_down * SAFETY


@compiled
def set_layer_caps(model: Model, bounds: Bounds, positions: Integers, widest: float) -> None:
    """For a pattern with given layers outside chosen ones: the most flow that each passes within its limit.

    The layers inside it must then bring the temperature down to that limit at no more than this flow.
    """
    line = model.line
    for cap in bounds.caps:
        if cap.kind != BY_LAYER:
            continue
        cap.position, rank, case = -1, 0, model.conditions[cap.condition]
        for position in range(1, len(positions)):
            index = positions[position, 0]
            option = model.options[index]
            if option.chosen:
                continue
            rank += 1
            limit = option.hottest + 1e-6 if cap.sign > 0 else option.coldest - 1e-6
            active = line.active & (TOO_HOT if cap.sign > 0 else TOO_COLD)
            if rank - 1 == cap.rank and active and cap.sign * (case.temperature - limit) > 0:
                thickness = option.thickness - PLAY * option.nests
                factor = shape_factor(bounds.inputs.shape, max(widest - thickness, line.radius), widest)
                cap.position, cap.temperature, cap.resistance = position, limit, factor / bounds.alpha[index]
                cap.flow = _most_passed(model, cap, index, factor, widest)


@inlined
def _most_passed(model: Model, cap: FlowCap, index: int, factor: float, widest: float) -> float:
    """Take any surface temperature. The real one is nearer to ambient, so the surface gives off no more than there,
    or it is farther, so the layer conducts no more. Bisection finds the one for which the larger of the two is least.
    """
    option, case = model.options[index], model.conditions[cap.condition]
    inner = potential(model.curves, option.first, option.last, cap.temperature)[0]
    near, far, most = case.ambient, cap.temperature, math.inf
    for step in range(20 if case.mode <= FIXED_H and model.line.parts == 1 else 1):
        surface = (near + far) / 2 if step else case.ambient
        fall = cap.sign * (inner - potential(model.curves, option.first, option.last, surface)[0])
        conducted = fall * option.k_factor / factor * SAFETY
        given_off = _most_given_off(model, cap, widest, surface) if step else -math.inf
        most = min(most, max(conducted, given_off))
        near, far = (surface, far) if conducted > given_off else (near, surface)
    return most
