"""The figures of one build-up, and the limits that it breaks. Rating and search share this. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.limits import (
    CHANGE,
    CODE_LOSS,
    CODE_THICKNESS,
    CRITICAL,
    DEW,
    HEAT_LOSS,
    HOLD,
    IMPOSSIBLE,
    MATERIAL_COUNT,
    THICKNESS,
    TOO_COLD,
    TOO_HOT,
    TOUCH,
    UPPER_LIMITS,
)
from lagwise.optimizer.rating.flow import follow_flow
from lagwise.optimizer.rating.losses import line_loss, solve_condition, time_to
from lagwise.optimizer.rating.records import (
    FACE_TOLERANCE,
    PER_AREA,
    PER_METRE,
    RADIUS_TOLERANCE,
    SHARE,
    TOLERANCE,
    Condition,
    Figures,
    Layer,
    Model,
    Option,
    PackedLine,
    row_of,
)
from lagwise.optimizer.rating.stack import chosen_kinds, code_resistance, lay, radius_after, whole_area
from lagwise.thermal.conduction import Curves, potential
from lagwise.thermal.geometry import FLAT, area
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Floats, Records
from lagwise.thermal.surface import FIXED_H, critical_radius


@compiled
def measure(model: Model, count: int, stripping: float) -> bool:
    """Heat flow and cost of the `count` layers on the stack. False where they cannot exist."""
    line, figures, case = model.line, model.figures, model.conditions[0]
    figures.radius = radius_after(line, model.stack, count) if count else line.bare_radius
    figures.broken = IMPOSSIBLE
    if figures.radius >= line.largest_radius:
        return False
    figures.installed, figures.thickness, figures.jacket = stripping, 0.0, 0.0
    for i in range(line.wall_steps, line.wall_steps + count):
        layer = model.stack[i]
        option = model.options[layer.option]
        figures.installed += layer.cost
        figures.thickness += option.chosen * (layer.outer_radius - layer.inner_radius)
        if option.new:
            figures.jacket = line.jacket * whole_area(line, figures.radius)
    figures.installed += figures.jacket
    loss, figures.flow, figures.surface, figures.stored = line_loss(model, count, case.temperature)
    if not abs(loss) < math.inf:
        return False
    if line.heat_rate > 0:
        loss = follow_flow(model, count, loss)
    figures.heat_loss, figures.broken = loss, 0
    return True


@compiled
def check(model: Model, count: int, loss_without_new_layers: float, thorough: bool) -> int:
    """After `measure`: the mask of limits broken. Unless `thorough`, it stops at the first.

    Only this accepts a build-up, so a limit that is checked here holds in every search.
    """
    line, figures = model.line, model.figures
    broken = (
        _hold_to(model, HEAT_LOSS, _capped_flow(line, figures, loss_without_new_layers))
        | _hold_to(model, THICKNESS, figures.thickness)
        | _hold_to(model, MATERIAL_COUNT, chosen_kinds(model, count))
        | _hold_to(model, CHANGE, abs(figures.outlet - model.conditions[0].temperature))
        | CRITICAL * (count > 0 and exceeds(abs(figures.heat_loss), loss_without_new_layers))
    )
    if line.active & CODE_THICKNESS:  # the thickness at the code's own k that would resist as much
        growth = math.expm1(line.code_k * code_resistance(model, count))
        broken |= _hold_to(model, CODE_THICKNESS, line.bare_radius * growth)
    if line.active & CODE_LOSS:
        excess = model.conditions[0].temperature - model.conditions[0].ambient
        broken |= _hold_to(model, CODE_LOSS, abs(figures.flow * line.allowance / excess))
    for i in range(line.wall_steps, line.wall_steps + count):
        model.stack[i].hottest, model.stack[i].coldest = -math.inf, math.inf
    figures.touch, coldest_surface = -math.inf, math.inf
    for index in range(len(model.conditions)):
        case = model.conditions[index]
        if not thorough and (broken & line.active or not case.checks_materials):
            continue
        # `measure` left the first condition on the stack, unless it went on to follow the flow.
        surface = figures.surface if index == 0 and line.heat_rate == 0 else solve_condition(model, index, count)[1]
        if case.surface_limit == TOUCH:
            figures.touch = max(figures.touch, surface)
            broken |= _hold_to(model, TOUCH, figures.touch) | TOUCH * math.isnan(surface)
        elif case.surface_limit == DEW:
            coldest_surface = min(coldest_surface, surface)
            broken |= _hold_to(model, DEW, coldest_surface) | DEW * math.isnan(surface)
        if case.checks_materials:
            broken |= _check_faces(model, count)
    if thorough or not broken & line.active:
        figures.critical = _critical(model, count)
        broken |= CRITICAL * (figures.critical > figures.radius * (1 + RADIUS_TOLERANCE))
    if not math.isnan(line.hold_temperature) and (thorough or (line.active & HOLD and not broken & line.active)):
        figures.hold_time = time_to(model, count, line.hold_temperature)
        broken |= _hold_to(model, HOLD, figures.hold_time)
    figures.broken = broken & line.active
    return figures.broken


@inlined
def exceeds(value: float, limit: float) -> bool:
    return not value <= limit + TOLERANCE * abs(limit)


@inlined
def _hold_to(model: Model, limit: int, figure: float) -> int:
    """Note the figure that a limit bounds. Gives the limit's bit if the figure is past the bound, else 0."""
    model.figures.limited[row_of(limit)] = figure
    bound = model.line.limits[row_of(limit)]
    return limit * (exceeds(figure, bound) if limit & UPPER_LIMITS else exceeds(bound, figure))


@inlined
def loss_of_whole_share(line: PackedLine, loss_without_new_layers: float) -> float:
    """The W that a cap in % is of. New layers over fitted ones and in their place must meet the same cap."""
    return line.fitted_loss if line.fitted_loss > 0 else loss_without_new_layers


@inlined
def _capped_flow(line: PackedLine, figures: Figures, loss_without_new_layers: float) -> float:
    """The figure that the heat-loss cap is on."""
    if line.cap_kind == SHARE:
        return abs(figures.heat_loss) / loss_of_whole_share(line, loss_without_new_layers)
    if line.cap_kind == PER_AREA and line.parts > 1:
        return abs(figures.heat_loss) / whole_area(line, figures.radius)
    if line.cap_kind == PER_AREA:
        return abs(figures.flow) * line.allowance / area(line.shape, figures.radius)
    return abs(figures.flow) * line.allowance if line.cap_kind == PER_METRE else abs(figures.heat_loss)


@inlined
def _check_faces(model: Model, count: int) -> int:
    """Note each layer's faces in the condition just solved, and hold them to its material's limits."""
    broken = 0
    for i in range(model.line.wall_steps, model.line.wall_steps + count):
        layer = model.stack[i]
        option = model.options[layer.option]
        layer.hottest = max(layer.hottest, layer.inner, layer.outer)
        layer.coldest = min(layer.coldest, layer.inner, layer.outer)
        broken |= TOO_HOT * (layer.hottest > option.hottest + FACE_TOLERANCE)
        broken |= TOO_COLD * (layer.coldest < option.coldest - FACE_TOLERANCE)
    return broken


@compiled
def _critical(model: Model, count: int) -> float:
    """The critical radius of the outermost layer that is not metal; NaN where there is no such radius."""
    line, case, figures = model.line, model.conditions[0], model.figures
    if line.shape == FLAT or case.mode > FIXED_H:
        return math.nan
    for i in range(line.wall_steps + count - 1, line.wall_steps - 1, -1):
        layer = model.stack[i]
        if model.options[layer.option].insulating:
            k = potential(model.curves, layer.first, layer.last, figures.surface)[1] * layer.k_factor
            return critical_radius(case, figures.radius, figures.surface, line.emissivity, k)
    return math.nan


@compiled
def assess(
    lines: Records[PackedLine],
    conditions: Records[Condition],
    curves: Curves,
    options: Records[Option],
    stack: Records[Layer],
    rows: Records[Figures],
    varied: int,
    sizes: Floats,
    stripping: float,
    loss_without_new_layers: float,
    checked: bool,
) -> None:
    """Rate the options in their order, once for each of `rows`, with layer `varied` at each of `sizes`.

    `varied` may be −1. The stack is left with the last one's temperatures in the first condition.
    """
    for row in range(len(rows)):
        model = Model(lines[0], conditions, curves, options, stack, rows[row])
        if varied >= 0:
            options[varied].thickness = sizes[row]
        for position in range(len(options)):
            lay(model.line, options, stack, position, position)
        if measure(model, len(options), stripping) and checked:
            check(model, len(options), loss_without_new_layers, True)
            if row == len(rows) - 1:
                solve_condition(model, 0, len(options))


@compiled
def standing(
    lines: Records[PackedLine],
    conditions: Records[Condition],
    curves: Curves,
    options: Records[Option],
    stack: Records[Layer],
    rows: Records[Figures],
    target: float,
) -> tuple[float, float]:
    """After `assess`: the time that a standing line takes to reach `target`, and its W once there."""
    model = Model(lines[0], conditions, curves, options, stack, rows[0])
    return time_to(model, len(options), target), line_loss(model, len(options), target)[0]
