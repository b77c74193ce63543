"""Laying one layer on another, and what that costs. Compiled."""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.rating.c585 import outer_radius
from lagwise.thermal.geometry import area, volume
from lagwise.thermal.jit import inlined


@inlined
def whole_area(job: Any, radius: float) -> float:
    return job.extent * area(job.shape, radius) + job.roof_area


@inlined
def whole_volume(job: Any, inner: float, outer: float) -> float:
    return job.extent * volume(job.shape, inner, outer) + job.roof_area * (outer - inner)


@inlined
def layer_cost(job: Any, option: Any, position: int, inner: float, outer: float) -> float:
    """Without the jacket. A quote is for a layer on the bare pipe, and includes a jacket that fits it."""
    if not option.new:
        return 0.0
    if position == 0 and not math.isnan(option.quote):
        return option.quote * job.extent - job.jacket * whole_area(job, outer_radius(job, option, inner))
    return job.fixing + option.labour * whole_area(job, outer) + option.price * whole_volume(job, inner, outer)


@inlined
def radius_after(job: Any, stack: Any, count: int) -> float:
    """The outer radius of the first `count` layers."""
    return stack[job.base + count - 1].outer_radius if count else job.radius


@inlined
def lay(job: Any, options: Any, stack: Any, position: int, index: int) -> None:
    """Put an option on the layers before `position`."""
    option, layer = options[index], stack[job.base + position]
    layer.option, layer.first, layer.last = index, option.first, option.last
    layer.inner_radius = radius_after(job, stack, position)
    layer.outer_radius = outer_radius(job, option, layer.inner_radius)
    layer.k_factor, layer.source = option.k_factor, option.source
    layer.contact = option.contact + (job.contact if position == 0 else 0.0)
    layer.cost = layer_cost(job, option, position, layer.inner_radius, layer.outer_radius)
