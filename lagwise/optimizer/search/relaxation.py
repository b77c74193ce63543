"""What the layers still to be laid could do at the very best: a relaxation of the search. Compiled.

κ(T) is a reference conductivity and φ = ∫κ dT. A material whose k is at least α·κ wherever it may be used lets φ
fall by at most Q·S/α, so R = S/α adds up like a resistance. For a few prices λ of that resistance (Lagrange
multipliers), a dynamic programme over position and radius gives the least of cost − λ·R among all ways to complete a
build-up. Any completion that needs R then costs at least the largest, over λ, of that least + λ·R.

Cost rises with radius and R falls, so rounding a radius down to its bin keeps the bound valid. So does leaving out
the rules between layers.
"""

from __future__ import annotations

import math

from lagwise.optimizer.limits import TOO_COLD, TOO_HOT
from lagwise.optimizer.rating.c585 import PLAY
from lagwise.optimizer.rating.records import Model, Option, PackedLine
from lagwise.optimizer.rating.stack import layer_cost, whole_area
from lagwise.optimizer.search.records import BINS, COLUMNS, KNOTS, STEPS, BoundInputs, Bounds
from lagwise.thermal.conduction import SLOPE, THETA, Curves, K, T, potential
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Flags, Floats, Integers, Records

# Multiples of the λ at which heat makes half of the score: close together where the economic optimum usually lies.
_AROUND_THE_OPTIMUM = (0.0, 0.08, 0.2, 0.35, 0.52, 0.72, 1.0, 1.4, 2.0, 4.0, 12.0)
_BIN_WIDTH = 0.01  # m, unless the build-ups are too thick for BINS of these


@inlined
def bin_of(line: PackedLine, inputs: BoundInputs, radius: float) -> int:
    return min(int((radius - line.radius) / inputs.bin_width + 1e-9), BINS - 1)


@inlined
def _usable_span(line: PackedLine, option: Option, low: float, high: float) -> tuple[float, float]:
    """The part of a range of temperatures where an option may be."""
    return (
        max(low, option.coldest - 1e-6) if line.active & TOO_COLD else low,
        min(high, option.hottest + 1e-6) if line.active & TOO_HOT else high,
    )


@inlined
def _repeats(options: Records[Option], alpha: Floats, index: int) -> bool:
    """Whether the option before is on offer, and the same material at another thickness."""
    return index > 0 and alpha[index - 1] > 0 and options[index].kind == options[index - 1].kind


@compiled
def set_reference_conductivity(model: Model, bounds: Bounds, offered: Flags, by_price: bool) -> None:
    """Choose κ, and find each option's α.

    Any κ is valid, and the bound is tightest for materials whose k has its shape. So at each of a few
    temperatures it follows the least k on offer, or the least k × price where cost is what counts.
    """
    options, inputs, kappa, alpha = model.options, bounds.inputs, bounds.kappa, bounds.alpha
    low, high = math.inf, -math.inf
    for cap in bounds.caps:
        case = model.conditions[cap.condition]
        low, high = min(low, case.temperature, case.ambient), max(high, case.temperature, case.ambient)
    for index in range(len(options)):
        alpha[index] = offered[index]
    for knot in range(KNOTS):
        # Rounding must not put the last knot past `high`, where no material would count as usable.
        kappa[knot, T], kappa[knot, K] = min(low + (high - low) * knot / (KNOTS - 1), high), 1e3
    for index in range(len(options)):
        option = options[index]
        if offered[index] and option.chosen and not _repeats(options, alpha, index):
            start, end = _usable_span(model.line, option, low, high)
            weight = option.k_factor * (0.1 + option.price / 1000 if by_price else 1.0)
            for knot in range(KNOTS):
                k = potential(model.curves, option.first, option.last, kappa[knot, T])[1] * weight
                kappa[knot, K] = min(kappa[knot, K], k if start <= kappa[knot, T] <= end else 3 * k)
    kappa[0, THETA], kappa[KNOTS - 1, SLOPE], inputs.most_kappa = 0.0, 0.0, kappa[0, K]
    for knot in range(1, KNOTS):
        width = kappa[knot, T] - kappa[knot - 1, T]
        kappa[knot - 1, SLOPE] = (kappa[knot, K] - kappa[knot - 1, K]) / width
        kappa[knot, THETA] = kappa[knot - 1, THETA] + width * (kappa[knot, K] + kappa[knot - 1, K]) / 2
        inputs.most_kappa = max(inputs.most_kappa, kappa[knot, K])
    inputs.least_alpha = math.inf
    for index in range(len(options)):
        if offered[index]:
            same = _repeats(options, alpha, index)
            alpha[index] = alpha[index - 1] if same else _alpha(model, kappa, options[index], low, high)
            inputs.least_alpha = min(inputs.least_alpha, alpha[index])


@compiled
def _alpha(model: Model, kappa: Curves, option: Option, low: float, high: float) -> float:
    """The least k/κ. Both are linear between knots, so it lies at a knot of one or at an end."""
    start, end = _usable_span(model.line, option, low, high)
    least = math.inf
    for point in range(KNOTS + option.last - option.first + 1):
        at = kappa[point, T] if point < KNOTS else model.curves[option.first + point - KNOTS, T]
        at = min(max(at, start), end)
        k = potential(model.curves, option.first, option.last, at)[1]
        least = min(least, k / potential(kappa, 0, KNOTS - 1, at)[1])
    return least * option.k_factor


@compiled
def set_levels(model: Model, bounds: Bounds, positions: Integers) -> bool:
    """Sum what the positions from each one onward can hold. False if one has nothing on offer."""
    line, inputs, length = model.line, bounds.inputs, len(positions)
    end = bounds.levels[length]
    end.thinnest = end.thickest = end.given = end.contact = end.cheapest = 0.0
    end.new = False
    for position in range(length - 1, -1, -1):
        level, after = bounds.levels[position], bounds.levels[position + 1]
        thinnest, thickest, contact, cheapest = math.inf, 0.0, 0.0, math.inf
        for index in range(positions[position, 0], positions[position, 1]):
            option = model.options[index]
            if bounds.alpha[index] > 0:
                thin = option.thickness - PLAY * option.nests
                thinnest, thickest = min(thinnest, thin), max(thickest, option.thickness + PLAY * option.nests)
                contact = max(contact, option.contact + (line.contact if position == 0 else 0.0))
                cheapest = min(cheapest, layer_cost(line, option, position, line.radius, line.radius + thin))
        if thickest == 0:
            return False
        option = model.options[positions[position, 0]]
        level.thinnest = after.thinnest + thinnest * option.chosen
        level.thickest = after.thickest + thickest
        level.given = after.given + thickest * (1 - option.chosen)
        level.contact = after.contact + contact * inputs.most_kappa / area(inputs.shape, line.radius)
        level.cheapest = after.cheapest + cheapest
        level.new = after.new | option.new
    return True


@compiled
def set_bins(bounds: Bounds, room: float) -> None:
    """Fix the width of a radius bin, for build-ups up to `room` thick, and forget the surface flows."""
    bounds.inputs.bin_width = max(_BIN_WIDTH, room / (BINS - 2))
    for row in range(BINS):
        for step in range(STEPS):
            bounds.surface_flows[row, step] = math.nan
        for cap in range(len(bounds.caps)):
            bounds.capped_flows[cap, row] = math.nan


@compiled
def set_cost_to_go(model: Model, bounds: Bounds, positions: Integers, room: float, budget: float) -> None:
    """The dynamic programme, for build-ups whose layers, given and chosen, are up to `room` thick.

    `budget` is the score to beat, in units of installed cost.
    """
    line, inputs, length = model.line, bounds.inputs, len(positions)
    if inputs.flow_price > 0 and budget < math.inf:
        _set_lambdas_by_heat(model, bounds, budget)
    else:
        _set_lambdas(model, bounds, positions[length - 1, 0], positions[length - 1, 1])
    jacket = line.jacket * bounds.levels[0].new
    for position in range(length, -1, -1):
        reach = min(room, bounds.levels[0].thickest - bounds.levels[position].thickest)
        for row in range(bin_of(line, inputs, line.radius + reach + 1e-9) + 1):
            radius, best = line.radius + row * inputs.bin_width, bounds.cost_to_go[position, row]
            for column in range(COLUMNS):
                best[column] = jacket * whole_area(line, radius) if position == length else math.inf
            if position == length:
                best[COLUMNS - 1] = 0.0
                continue
            for index in range(positions[position, 0], positions[position, 1]):
                option, alpha = model.options[index], bounds.alpha[index]
                outer = radius + option.thickness - PLAY * option.nests
                if alpha == 0 or outer - line.radius > room + 1e-9:
                    continue
                cost = layer_cost(line, option, position, radius, outer)
                contact = option.contact + (line.contact if position == 0 else 0.0)
                resistance = shape_factor(inputs.shape, radius, outer + 2 * PLAY * option.nests) / alpha
                resistance += contact * inputs.most_kappa / area(inputs.shape, radius)
                after = bounds.cost_to_go[position + 1, bin_of(line, inputs, outer)]
                for column in range(COLUMNS - 1):
                    best[column] = min(best[column], after[column] + cost - inputs.lambdas[column] * resistance)
                best[COLUMNS - 1] = min(best[COLUMNS - 1], after[COLUMNS - 1] - resistance)


@inlined
def _set_lambdas(model: Model, bounds: Bounds, start: int, end: int) -> None:
    """Any λ gives a valid bound. These start a little under the cheapest resistance among a range of options."""
    line, inputs, cheapest = model.line, bounds.inputs, math.inf
    for index in range(start, end):
        if bounds.alpha[index] > 0:
            outer = line.radius + model.options[index].thickness
            cost = layer_cost(line, model.options[index], 1, line.radius, outer) + 1e-6
            cheapest = min(cheapest, cost * bounds.alpha[index] / shape_factor(inputs.shape, line.radius, outer))
    inputs.lambdas[0] = 0.0
    for column in range(1, COLUMNS - 1):
        inputs.lambdas[column] = cheapest * 0.4 * 1.9 ** (column - 1)


@inlined
def _set_lambdas_by_heat(model: Model, bounds: Bounds, budget: float) -> None:
    """With Q = fall/R, one more unit of R saves price·Q²/fall. The best build-up pays about that for it."""
    inputs, case = bounds.inputs, model.conditions[0]
    hot, cold = (
        potential(bounds.kappa, 0, KNOTS - 1, case.temperature),
        potential(bounds.kappa, 0, KNOTS - 1, case.ambient),
    )
    middle = (budget / 2) ** 2 / inputs.flow_price / abs(hot[0] - cold[0])
    for column in range(COLUMNS - 1):
        inputs.lambdas[column] = middle * _AROUND_THE_OPTIMUM[column]
