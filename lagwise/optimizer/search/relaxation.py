"""What the layers still to be laid could do at the very best. Compiled.

κ(T) is a yardstick conductivity and φ = ∫κ dT. A material whose k is at least α·κ wherever it may be
used lets φ fall by at most Q·S/α, so R = S/α adds up like a resistance. For a few prices λ of that
resistance, a dynamic programme over position and radius gives the least of cost − λ·R among all ways
to finish. Any finish that needs R then costs at least max over λ of (that least + λ·R).

Cost rises with radius and R falls, so rounding a radius down to its bin keeps the bound valid.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from lagwise.optimizer.rating.c585 import PLAY
from lagwise.optimizer.rating.records import TOO_COLD, TOO_HOT, Model
from lagwise.optimizer.rating.stack import layer_cost, whole_area
from lagwise.thermal.conduction import SLOPE, THETA, K, T, potential
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined

BINS, RUNGS, KNOTS = 100, 48, 8
# Columns of `finish`: λ = 0, then rising λ, and last −R alone.
COLUMNS = 12
_BIN_WIDTH = 0.01

# For the whole search. `shape` is flat for a tank: that resists more than its shell, and as much as its roof.
# `extent` turns a flow in that shape into the line's W, and `fixed_loss` is what bare fittings add.
# `jump`, `power` and `inlet_cap`: see `envelope`.
SCOPE = np.dtype(
    [(name, "f8") for name in ("extent", "fixed_loss", "jump", "power", "inlet_cap", "width", "loss_cap")]
    + [(name, "f8") for name in ("least_alpha", "most_kappa")]
    + [("shape", "i8"), ("slopes", "f8", (COLUMNS,))]
)
# A condition in which the flow has a ceiling. `surface` is NaN for the weather of the heat loss.
VIEW = np.dtype([("condition", "i8"), ("sign", "f8"), ("surface", "f8"), ("slack", "f8"), ("scale", "f8")])
# For each position: sums over it and those after it, then the state of the search on reaching it.
LEVEL = np.dtype(
    [(name, "f8") for name in ("thinnest", "thickest", "given", "contact", "cheapest", "reach")]
    + [(name, "f8") for name in ("cost", "thickness", "ceiling", "need")]
    + [("cursor", "i8"), ("new", "i8")]
)


class Bounds(NamedTuple):
    scope: Any
    views: Any
    levels: Any
    kappa: Any  # a table like those of `curves`
    alpha: Any  # for each option; 0 where it is not on offer
    finish: Any  # [position, bin, column]
    ladder: Any  # [view, bin, rung]: surface flows, NaN until needed


@inlined
def bin_of(job: Any, scope: Any, radius: float) -> int:
    return min(int((radius - job.radius) / scope.width + 1e-9), BINS - 1)


@inlined
def _span(job: Any, option: Any, low: float, high: float) -> tuple[float, float]:
    """The part of a range of temperatures where an option may be."""
    return (
        max(low, option.coldest - 1e-6) if job.active & TOO_COLD else low,
        min(high, option.hottest + 1e-6) if job.active & TOO_HOT else high,
    )


@inlined
def _repeats(options: Any, alpha: Any, index: int) -> bool:
    """Whether the option before is on offer, and the same material at another thickness."""
    return index > 0 and alpha[index - 1] > 0 and options[index].material == options[index - 1].material


@compiled
def set_yardstick(m: Model, b: Bounds, offered: Any, by_price: bool) -> None:
    """Choose κ, and find each option's α.

    Any κ is valid, and the bound is tightest for materials whose k has its shape. So at each of a few
    temperatures it follows the least k on offer, or the least k × price where cost is what counts.
    """
    low, high = math.inf, -math.inf
    for view in b.views:
        case = m.conditions[view.condition]
        low, high = min(low, case.temperature, case.ambient), max(high, case.temperature, case.ambient)
    kappa = b.kappa
    for index in range(len(m.options)):
        b.alpha[index] = offered[index]
    for knot in range(KNOTS):
        kappa[knot, T], kappa[knot, K] = low + (high - low) * knot / (KNOTS - 1), 1e3
    for index in range(len(m.options)):
        option = m.options[index]
        if offered[index] and option.chosen and not _repeats(m.options, b.alpha, index):
            start, end = _span(m.job, option, low, high)
            weight = option.k_factor * (0.1 + option.price / 1000 if by_price else 1.0)
            for knot in range(KNOTS):
                k = potential(m.curves, option.first, option.last, kappa[knot, T])[1] * weight
                kappa[knot, K] = min(kappa[knot, K], k if start <= kappa[knot, T] <= end else 3 * k)
    kappa[0, THETA], kappa[KNOTS - 1, SLOPE], b.scope.most_kappa = 0.0, 0.0, kappa[0, K]
    for knot in range(1, KNOTS):
        width = kappa[knot, T] - kappa[knot - 1, T]
        kappa[knot - 1, SLOPE] = (kappa[knot, K] - kappa[knot - 1, K]) / width
        kappa[knot, THETA] = kappa[knot - 1, THETA] + width * (kappa[knot, K] + kappa[knot - 1, K]) / 2
        b.scope.most_kappa = max(b.scope.most_kappa, kappa[knot, K])
    b.scope.least_alpha = math.inf
    for index in range(len(m.options)):
        if offered[index]:
            same = _repeats(m.options, b.alpha, index)
            b.alpha[index] = b.alpha[index - 1] if same else _alpha(m, kappa, m.options[index], low, high)
            b.scope.least_alpha = min(b.scope.least_alpha, b.alpha[index])


@compiled
def _alpha(m: Model, kappa: Any, option: Any, low: float, high: float) -> float:
    """The least k/κ. Both are linear between knots, so it lies at a knot of one or at an end."""
    start, end = _span(m.job, option, low, high)
    least = math.inf
    for point in range(KNOTS + option.last - option.first + 1):
        at = kappa[point, T] if point < KNOTS else m.curves[option.first + point - KNOTS, T]
        at = min(max(at, start), end)
        k = potential(m.curves, option.first, option.last, at)[1]
        least = min(least, k / potential(kappa, 0, KNOTS - 1, at)[1])
    return least * option.k_factor


@compiled
def set_levels(m: Model, b: Bounds, positions: Any) -> bool:
    """Sum what the positions from each one onward can hold. False if one has nothing on offer."""
    job, length = m.job, len(positions)
    end = b.levels[length]
    end.thinnest = end.thickest = end.given = end.contact = end.cheapest = 0.0
    end.new = 0
    for position in range(length - 1, -1, -1):
        level, after = b.levels[position], b.levels[position + 1]
        thinnest, thickest, contact, cheapest = math.inf, 0.0, 0.0, math.inf
        for index in range(positions[position, 0], positions[position, 1]):
            option = m.options[index]
            if b.alpha[index] > 0:
                thin = option.thickness - PLAY * option.nests
                thinnest, thickest = (
                    min(thinnest, thin),
                    max(thickest, option.thickness + PLAY * option.nests),
                )
                contact = max(contact, option.contact + (job.contact if position == 0 else 0.0))
                cheapest = min(cheapest, layer_cost(job, option, position, job.radius, job.radius + thin))
        if thickest == 0:
            return False
        option = m.options[positions[position, 0]]
        level.thinnest = after.thinnest + thinnest * option.chosen
        level.thickest = after.thickest + thickest
        level.given = after.given + thickest * (1 - option.chosen)
        level.contact = after.contact + contact * b.scope.most_kappa / area(b.scope.shape, job.radius)
        level.cheapest = after.cheapest + cheapest
        level.new = after.new | option.new
    return True


@compiled
def set_bins(m: Model, b: Bounds, room: float) -> None:
    """Fix the width of a radius bin, for build-ups up to `room` thick, and forget the surface flows."""
    b.scope.width = max(_BIN_WIDTH, room / (BINS - 2))
    for view in range(len(b.views)):
        for row in range(BINS):
            for rung in range(RUNGS):
                b.ladder[view, row, rung] = math.nan


@compiled
def set_finish(m: Model, b: Bounds, positions: Any, room: float) -> None:
    """The dynamic programme, for build-ups whose layers, given and chosen, are up to `room` thick."""
    job, scope, length = m.job, b.scope, len(positions)
    _set_slopes(m, b, positions[length - 1])
    jacket = job.jacket * b.levels[0].new
    for position in range(length, -1, -1):
        reach = min(room, b.levels[0].thickest - b.levels[position].thickest)
        for row in range(bin_of(job, scope, job.radius + reach + 1e-9) + 1):
            radius, best = job.radius + row * scope.width, b.finish[position, row]
            for column in range(COLUMNS):
                best[column] = jacket * whole_area(job, radius) if position == length else math.inf
            if position == length:
                best[COLUMNS - 1] = 0.0
                continue
            for index in range(positions[position, 0], positions[position, 1]):
                option = m.options[index]
                outer = radius + option.thickness - PLAY * option.nests
                if b.alpha[index] == 0 or outer - job.radius > room + 1e-9:
                    continue
                cost = layer_cost(job, option, position, radius, outer)
                contact = option.contact + (job.contact if position == 0 else 0.0)
                resistance = shape_factor(scope.shape, radius, outer + 2 * PLAY * option.nests) / b.alpha[index]
                resistance += contact * scope.most_kappa / area(scope.shape, radius)
                after = b.finish[position + 1, bin_of(job, scope, outer)]
                for column in range(COLUMNS - 1):
                    best[column] = min(best[column], after[column] + cost - scope.slopes[column] * resistance)
                best[COLUMNS - 1] = min(best[COLUMNS - 1], after[COLUMNS - 1] - resistance)


@inlined
def _set_slopes(m: Model, b: Bounds, position: Any) -> None:
    """Any λ gives a valid bound. These start a little under the cheapest resistance on offer."""
    job, cheapest = m.job, math.inf
    for index in range(position[0], position[1]):
        if b.alpha[index] > 0:
            outer = job.radius + m.options[index].thickness
            cost = layer_cost(job, m.options[index], 1, job.radius, outer) + 1e-6
            cheapest = min(cheapest, cost * b.alpha[index] / shape_factor(b.scope.shape, job.radius, outer))
    b.scope.slopes[0] = 0.0
    for column in range(1, COLUMNS - 1):
        b.scope.slopes[column] = cheapest * 0.4 * 1.9 ** (column - 1)
