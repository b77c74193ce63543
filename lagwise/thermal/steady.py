"""Steady heat flow through a stack of layers, from the process to the air."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeVar

from lagwise.thermal.conduction import Curves, across, potential, temperature_at
from lagwise.thermal.geometry import area, shape_factor
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Records
from lagwise.thermal.surface import FIXED_H, HELD, Case, coefficients


@dataclass(slots=True)
class Step:
    """One layer of a stack, the pipe wall included. Flows are for a metre of cylinder, a m² of wall or a sphere."""

    first: int = 0  # its rows of `Curves`
    last: int = 0
    inner_radius: float = 0.0  # m
    outer_radius: float = 0.0
    k_factor: float = 0.0
    contact: float = 0.0  # m²·K/W at the inner face
    source: float = 0.0  # W on the whole line, released at the inner face, past the contact
    # `solve` fills in the rest.
    factor: float = 0.0  # the shape factor S over the k factor
    gap: float = 0.0  # K/W of the contact
    flow: float = 0.0  # W outward
    inner: float = 0.0  # °C of each face
    outer: float = 0.0


AnyStep = TypeVar("AnyStep", bound=Step)

# Gauss–Legendre quadrature with four points, on 0 to 1.
GAUSS_NODES = (0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970262)
GAUSS_WEIGHTS = (0.17392742256872692, 0.3260725774312731, 0.3260725774312731, 0.17392742256872692)


@compiled
def solve(
    curves: Curves, case: Case, stack: Records[AnyStep], count: int, radius: float, emissivity: float, held: bool
) -> tuple[float, float]:
    """The flow out of the surface at `radius`, and its temperature; `held` pins that at ambient.

    The surface is replaced by its tangent, the layers are solved against that, and the tangent is
    moved until it stays put. Both iterations keep a bracket. With nothing to resist it, flow is infinite.
    """
    source = 0.0
    for i in range(count):
        step = stack[i]
        step.factor = shape_factor(case.shape, step.inner_radius, step.outer_radius) / step.k_factor
        step.gap = step.contact / area(case.shape, step.inner_radius)
        source += step.source * case.source_share
    if held or case.mode == HELD:
        if count == 0 and case.film == 0:
            return math.copysign(math.inf, case.temperature - case.ambient), case.ambient
        return _solve_layers(curves, case, stack, count, source, case.ambient, 0.0, 0.0)[0], case.ambient

    outer_area = area(case.shape, radius)
    if count == 0 and case.film == 0:
        surface = case.temperature
    else:
        surface = case.ambient + (10.0 if source else 0.08 * (case.temperature - case.ambient))
    low, high, flow = -273.0, math.inf, 0.0
    last_surface = last_given_off = math.nan
    for iteration in range(200):
        convection, radiation = coefficients(case, radius, surface, emissivity)
        given_off = (convection + radiation) * outer_area * (surface - case.ambient)
        slope = (given_off - last_given_off) / (surface - last_surface)
        if not slope > 0:
            slope = max((convection + radiation) * outer_area * (1.0 if case.mode >= FIXED_H else 1.2), 1e-9)
        last_surface, last_given_off = surface, given_off
        flow, found = _solve_layers(curves, case, stack, count, source, surface - given_off / slope, 1 / slope, flow)
        if case.mode >= FIXED_H or abs(found - surface) < 1e-8:
            return flow, found
        if found > surface:
            low = surface
        else:
            high = surface
        if high - low < 1e-9:  # a correlation jumps here, so the layers alone set the flow
            return _solve_layers(curves, case, stack, count, source, surface, 0.0, flow)[0], surface
        stalled = iteration > 12 and high < math.inf
        surface = (low + high) / 2 if stalled or not low < found < high else min(found, surface + 500)
    return math.nan, math.nan


@compiled
def _solve_layers(
    curves: Curves,
    case: Case,
    stack: Records[AnyStep],
    count: int,
    source: float,
    base: float,
    outside: float,
    guess: float,
) -> tuple[float, float]:
    """The outward flow and surface temperature, where the surface is at `base` + `outside` × flow.

    `base` is in °C and `outside` in K/W; `source` is the W of all heat inputs. Newton's method, from the flow `guess`.
    """
    if math.isnan(case.temperature):
        _march_inward(curves, case, stack, count, source, base + outside * source)
        return source, base + outside * source
    flow, low, high = guess - source, -math.inf, math.inf
    for iteration in range(300):
        surface, resistance = _march(curves, case, stack, count, flow)
        change = (surface - base - outside * (flow + source)) / (resistance + outside)
        size = abs(flow) + abs(source)
        if abs(change) <= 1e-13 * size or abs(surface - base - outside * (flow + source)) < 1e-11:
            return flow + source, surface
        if change > 0:
            low = flow
        else:
            high = flow
        if high - low <= 1e-14 * size:
            return flow + source, surface
        flow += change
        if not low < flow < high or (iteration > 12 and high - low < math.inf):
            flow = (low + high) / 2
    return math.nan, math.nan


@inlined
def _march(curves: Curves, case: Case, stack: Records[AnyStep], count: int, flow: float) -> tuple[float, float]:
    """The surface temperature that a flow from the process leads to, and how fast it falls with that flow."""
    resistance = case.film / area(case.shape, case.inner_radius)
    temperature = case.temperature - flow * resistance
    for i in range(count):
        step = stack[i]
        step.inner = temperature - flow * step.gap
        flow += step.source * case.source_share
        theta, k_inner = potential(curves, step.first, step.last, step.inner)
        temperature, k_outer = temperature_at(curves, step.first, step.last, theta - flow * step.factor)
        resistance = ((resistance + step.gap) * k_inner + step.factor) / k_outer
        step.flow, step.outer = flow, temperature
    return temperature, resistance


@compiled
def _march_inward(
    curves: Curves, case: Case, stack: Records[AnyStep], count: int, flow: float, temperature: float
) -> None:
    # With no process temperature, the heat inputs fix the flow, and the faces follow from the surface's.
    for i in range(count - 1, -1, -1):
        step = stack[i]
        step.flow, step.outer = flow, temperature
        step.inner = across(curves, step.first, step.last, temperature, -flow * step.factor)
        flow -= step.source * case.source_share
        temperature = step.inner + flow * step.gap


@compiled
def excess_temperature_integral(curves: Curves, shape: int, step: Step, ambient: float, sign: float) -> float:
    """∫(T − ambient) dV over a solved layer, where it has the given sign. Times ρ·cp, it is stored heat."""
    thickness, total = step.outer_radius - step.inner_radius, 0.0
    for node in range(4):
        radius = step.inner_radius + GAUSS_NODES[node] * thickness
        drop = step.flow * shape_factor(shape, step.inner_radius, radius) / step.k_factor
        excess = sign * (across(curves, step.first, step.last, step.inner, drop) - ambient)
        total += GAUSS_WEIGHTS[node] * area(shape, radius) * max(excess, 0.0)
    return total * thickness
