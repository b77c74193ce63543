"""The figures of one build-up, and the limits that it breaks. Rating and search share this. Compiled."""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.rating.losses import line_loss, outlet_temperature, solve_condition, time_to
from lagwise.optimizer.rating.records import (
    CHANGE,
    CRITICAL,
    DEW,
    FACE_TOLERANCE,
    HEAT_LOSS,
    HOLD,
    IMPOSSIBLE,
    PER_AREA,
    PER_METRE,
    RADIUS_TOLERANCE,
    SHARE,
    THICKNESS,
    TOLERANCE,
    TOO_COLD,
    TOO_HOT,
    TOUCH,
    Model,
)
from lagwise.optimizer.rating.stack import lay, radius_after, whole_area
from lagwise.thermal.conduction import potential
from lagwise.thermal.geometry import FLAT, area
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.surface import FIXED_H, critical_radius


@inlined
def exceeds(value: float, limit: float) -> bool:
    return not value <= limit + TOLERANCE * abs(limit)


@compiled
def measure(m: Model, count: int, stripping: float) -> bool:
    """Heat flow and cost of the `count` layers on the stack. False where they cannot exist."""
    job, figures, case = m.job, m.figures, m.conditions[0]
    figures.radius = radius_after(job, m.stack, count)
    figures.broken = IMPOSSIBLE
    if figures.radius >= job.largest_radius:
        return False
    figures.installed, figures.thickness, figures.jacket = stripping, 0.0, 0.0
    for i in range(job.base, job.base + count):
        layer = m.stack[i]
        option = m.options[layer.option]
        figures.installed += layer.cost
        figures.thickness += option.chosen * (layer.outer_radius - layer.inner_radius)
        if option.new:
            figures.jacket = job.jacket * whole_area(job, figures.radius)
    figures.installed += figures.jacket
    loss, figures.flow, figures.surface, figures.stored = line_loss(m, count, case.temperature)
    if not abs(loss) < math.inf:
        return False
    if job.heat_rate > 0:
        figures.condensing = min(abs(loss), job.latent)
        figures.outlet = outlet_temperature(m, count, loss)
        loss = figures.condensing + job.heat_rate * (case.temperature - figures.outlet)
    figures.heat_loss, figures.broken = loss, 0
    return True


@compiled
def check(m: Model, count: int, reference: float, thorough: bool) -> int:
    """After `measure`: the mask of limits broken. Unless `thorough`, it stops at the first."""
    job, figures = m.job, m.figures
    size = abs(figures.heat_loss)
    figures.capped = _capped(job, figures, reference)
    broken = (
        HEAT_LOSS * exceeds(figures.capped, job.cap)
        | THICKNESS * exceeds(figures.thickness, job.max_thickness)
        | CRITICAL * (count > 0 and exceeds(size, reference))
        | CHANGE * exceeds(abs(figures.outlet - m.conditions[0].temperature), job.max_change)
    )
    for i in range(job.base, job.base + count):
        m.stack[i].hottest, m.stack[i].coldest = -math.inf, math.inf
    figures.touch, figures.wettest = -math.inf, math.inf
    for index in range(len(m.conditions)):
        case = m.conditions[index]
        if not thorough and (broken & job.active or not case.watched):
            continue
        # `measure` left the first condition on the stack, unless it went on to follow the flow.
        surface = figures.surface if index == 0 and job.heat_rate == 0 else solve_condition(m, index, count)[1]
        if case.role == TOUCH:
            figures.touch = max(figures.touch, surface)
            broken |= TOUCH * exceeds(surface, job.max_surface)
        elif case.role == DEW:
            figures.wettest = min(figures.wettest, surface)
            broken |= DEW * exceeds(job.min_surface, surface)
        if case.watched:
            broken |= _watch(m, count)
    if thorough or not broken & job.active:
        figures.critical = _critical(m, count)
        broken |= CRITICAL * (figures.critical > figures.radius * (1 + RADIUS_TOLERANCE))
    if not math.isnan(job.hold_temperature) and (thorough or (job.active & HOLD and not broken & job.active)):
        figures.hold_time = time_to(m, count, job.hold_temperature)
        broken |= HOLD * (figures.hold_time < job.hold_time * (1 - TOLERANCE))
    figures.broken = broken & job.active
    return figures.broken


@inlined
def share_of(job: Any, reference: float) -> float:
    """The flow that a cap in % is of. New layers over fitted ones and in their place must meet the same cap."""
    return job.fitted_loss if job.fitted_loss > 0 else reference


@inlined
def _capped(job: Any, figures: Any, reference: float) -> float:
    """The figure that the heat-loss cap is on."""
    if job.cap_kind == SHARE:
        return abs(figures.heat_loss) / share_of(job, reference)
    if job.cap_kind == PER_AREA and job.parts > 1:
        return abs(figures.heat_loss) / whole_area(job, figures.radius)
    if job.cap_kind == PER_AREA:
        return abs(figures.flow) * job.allowance / area(job.shape, figures.radius)
    return abs(figures.flow) * job.allowance if job.cap_kind == PER_METRE else abs(figures.heat_loss)


@inlined
def _watch(m: Model, count: int) -> int:
    """Note each layer's faces in the condition just solved."""
    broken = 0
    for i in range(m.job.base, m.job.base + count):
        layer = m.stack[i]
        option = m.options[layer.option]
        layer.hottest = max(layer.hottest, layer.inner, layer.outer)
        layer.coldest = min(layer.coldest, layer.inner, layer.outer)
        broken |= TOO_HOT * (layer.hottest > option.hottest + FACE_TOLERANCE)
        broken |= TOO_COLD * (layer.coldest < option.coldest - FACE_TOLERANCE)
    return broken


@compiled
def _critical(m: Model, count: int) -> float:
    """Of the outermost layer that is not metal; NaN where there is no such radius."""
    job, case = m.job, m.conditions[0]
    if job.shape == FLAT or case.mode > FIXED_H:
        return math.nan
    for i in range(job.base + count - 1, job.base - 1, -1):
        layer = m.stack[i]
        if m.options[layer.option].insulating:
            k = potential(m.curves, layer.first, layer.last, m.figures.surface)[1] * layer.k_factor
            return critical_radius(case, m.figures.radius, m.figures.surface, job.emissivity, k)
    return math.nan


@compiled
def assess(
    jobs: Any,
    conditions: Any,
    curves: Any,
    options: Any,
    stack: Any,
    rows: Any,
    varied: int,
    sizes: Any,
    stripping: float,
    reference: float,
    checked: bool,
) -> None:
    """Rate the options in their order, once for each of `rows`, with layer `varied` at each of `sizes`.

    `varied` may be −1. The stack is left with the last one's temperatures in the first condition.
    """
    for row in range(len(rows)):
        m = Model(jobs[0], conditions, curves, options, stack, rows[row])
        if varied >= 0:
            options[varied].thickness = sizes[row]
        for position in range(len(options)):
            lay(m.job, options, stack, position, position)
        if measure(m, len(options), stripping) and checked:
            check(m, len(options), reference, True)
            if row == len(rows) - 1:
                solve_condition(m, 0, len(options))


@compiled
def standing(
    jobs: Any, conditions: Any, curves: Any, options: Any, stack: Any, rows: Any, count: int, target: float
) -> tuple[float, float]:
    """After `assess`: the time that a standing line takes to reach `target`, and its W once there."""
    m = Model(jobs[0], conditions, curves, options, stack, rows[0])
    return time_to(m, count, target), line_loss(m, count, target)[0]
