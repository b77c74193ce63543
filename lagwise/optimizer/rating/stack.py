"""Laying one layer on another, and what that costs. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.rating.c585 import outer_radius
from lagwise.optimizer.rating.records import Layer, Model, Option, PackedLine
from lagwise.thermal.geometry import area, volume
from lagwise.thermal.jit import inlined
from lagwise.thermal.records import Records


@inlined
def whole_area(line: PackedLine, radius: float) -> float:
    return line.extent * area(line.shape, radius) + line.roof_area


@inlined
def whole_volume(line: PackedLine, inner: float, outer: float) -> float:
    return line.extent * volume(line.shape, inner, outer) + line.roof_area * (outer - inner)


@inlined
def layer_cost(line: PackedLine, option: Option, position: int, inner: float, outer: float) -> float:
    """Without the jacket. A quote is for a layer on the bare pipe, and includes a jacket that fits it."""
    if not option.new:
        return 0.0
    if position == 0 and not math.isnan(option.quote):
        return option.quote * line.extent - line.jacket * whole_area(line, outer_radius(line, option, inner))
    labour = option.labour * max(math.ceil(option.thickness / option.ply), 1)
    return line.fixing + labour * whole_area(line, outer) + option.price * whole_volume(line, inner, outer)


@inlined
def radius_after(line: PackedLine, stack: Records[Layer], count: int) -> float:
    """The outer radius of the first `count` layers."""
    return stack[line.wall_steps + count - 1].outer_radius if count else line.radius


@inlined
def lay(line: PackedLine, options: Records[Option], stack: Records[Layer], position: int, index: int) -> None:
    """Put an option on the layers before `position`."""
    option, layer = options[index], stack[line.wall_steps + position]
    layer.option, layer.first, layer.last = index, option.first, option.last
    layer.inner_radius = radius_after(line, stack, position)
    layer.outer_radius = outer_radius(line, option, layer.inner_radius)
    layer.k_factor, layer.source = option.k_factor, option.source
    layer.contact = option.contact + (line.contact if position == 0 else 0.0)
    layer.cost = layer_cost(line, option, position, layer.inner_radius, layer.outer_radius)


@inlined
def chosen_kinds(model: Model, count: int) -> int:
    """How many different materials the chosen ones among the first `count` layers have."""
    start, kinds = model.line.wall_steps, 0
    for i in range(start, start + count):
        option = model.options[model.stack[i].option]
        is_first = option.chosen != 0
        for before in range(start, i):
            is_first &= model.options[model.stack[before].option].kind != option.kind
        kinds += is_first
    return kinds


@inlined
def code_resistance(model: Model, count: int) -> float:
    """Σ ln(r₂/r₁)/K over the first `count` layers of a pipe, with each K as its energy code counts it."""
    total = 0.0
    for i in range(model.line.wall_steps, model.line.wall_steps + count):
        layer = model.stack[i]
        total += math.log(layer.outer_radius / layer.inner_radius) / model.options[layer.option].code_k
    return total
