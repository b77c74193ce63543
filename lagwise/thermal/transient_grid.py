"""Finite volumes for a transient: the wall and layers as one chain of nodes.

Nodes sit on the faces and between them, and heat passes from one to the next as Δθ/S. A steady state of the
chain is therefore the steady result itself, on any grid. A second part (a tank's roof, or bare fittings) is
laid backwards before the process, so that each node still has two neighbours.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lagwise.thermal import geometry
from lagwise.thermal.conduction import Curves, K, T, across
from lagwise.thermal.records import Records, joined, pack, uncompiled, unpack
from lagwise.thermal.steady import Step, solve
from lagwise.thermal.surface import HELD, Case
from lagwise.thermal.transient_rates import AT_OUTSIDE, AT_PROCESS, PLAIN, Face, Node

Array = NDArray[np.float64]

# A cell's width, over its distance from the nearer face plus the depth that heat reaches in the shortest time.
GROWTH = 0.04
# The time constant, in s, of a face that has a film and nothing solid behind it.
_INSTANT = 1e-6

_area = uncompiled(geometry.area)
_volume = np.vectorize(uncompiled(geometry.volume))
_shape_factor = np.vectorize(uncompiled(geometry.shape_factor))


@dataclass(frozen=True)
class Part:
    """One way from the process to the air."""

    case: Case
    steps: tuple[Step, ...]  # the wall included; none on a bare face
    capacities: tuple[float, ...]  # J/(m³·K) of each step
    radius: float  # of the outer surface
    emissivity: float
    extent: float  # metres or m²


@dataclass(frozen=True)
class Body:
    curves: Curves
    parts: tuple[Part, ...]  # one or two
    # J/K of the process: infinite where it is held, and None where the inner face passes no heat.
    contents: float | None
    heated: bool = True  # the heat inputs are on
    bridging: float = 1.0  # multiplies every heat flow, and no heat capacity


@dataclass(frozen=True)
class Chain:
    curves: Curves
    nodes: Records[Node]
    faces: Records[Face]  # one for each part
    cases: Records[Case]
    steady: Array  # with the process and the heat inputs on
    radii: Array
    process: int  # the node of the process, or else of the first part's inner face
    steps: tuple[tuple[NDArray[np.int64], ...], ...]  # for each part and step, its nodes from the inside out


def crossing_time(body: Body) -> float:
    """Roughly how long heat takes to cross the first part, at its fastest; 0 if that is bare."""
    part = body.parts[0]
    paces = (
        (step.outer_radius - step.inner_radius) / math.sqrt(_diffusivity(body, step, capacity, 20, 20))
        for step, capacity in zip(part.steps, part.capacities, strict=True)
    )
    return float(sum(paces) ** 2)


def chain_of(body: Body, shortest: float, others: tuple[float, ...], refine: float = 1.0) -> Chain:
    """A grid that resolves what happens in `shortest` seconds, between the steady temperatures and `others`."""
    branches = [_Branch(body, part, shortest, others, GROWTH / refine) for part in body.parts]
    main, *second = branches
    nodes, steady, radii = main.arrays()
    process = 0
    if second:
        before, before_steady, before_radii = second[0].arrays()
        before, before_steady, before_radii = before[::-1].copy(), before_steady[::-1], before_radii[::-1]
        for name in ("first", "last", "conductance"):  # each link now starts from its other end
            before[name] = np.roll(before[name], -1)
        process = len(before) - (body.contents is not None)
        for name in ("capacity", "source"):
            nodes[name][0] += before[name][process:].sum()
        nodes = joined([before[:process], nodes])
        steady = np.concatenate([before_steady[:process], steady])
        radii = np.concatenate([before_radii[:process], radii])
    if body.contents == math.inf:
        nodes["held"][process] = AT_PROCESS
    else:
        nodes["capacity"][process] += body.contents or 0.0
    ends = [
        Face(node, part.radius, part.emissivity, part.extent * body.bridging)
        for node, part in zip((len(nodes) - 1, 0), body.parts, strict=False)
    ]
    steps = [tuple(process + span for span in main.spans)]
    steps += [tuple(len(branch.nodes) - 1 - span for span in branch.spans) for branch in second]
    cases = pack(Case, (part.case for part in body.parts))
    return Chain(body.curves, nodes, pack(Face, ends), cases, steady, radii, process, tuple(steps))


def _diffusivity(body: Body, step: Step, capacity: float, low: float, high: float) -> float:
    """The least in a span of temperatures."""
    curve = body.curves[step.first : step.last + 1]
    k = np.interp(np.linspace(low, high, 9), curve[:, T], curve[:, K])
    return float(max(k.min(), 1e-4) * step.k_factor / capacity)


def _graded(thickness: float, inner_depth: float, outer_depth: float, growth: float) -> Array:
    """Distances of nodes from the inner face, closest together at both faces."""

    def half(depth: float) -> Array:
        reach = math.log1p(thickness / 2 / depth)
        return depth * np.expm1(np.linspace(0, reach, 1 + max(math.ceil(reach / growth), round(0.08 / growth))))

    return np.concatenate([half(inner_depth)[:-1], thickness - half(outer_depth)[::-1]])


class _Branch:
    """The nodes of one part, from the process outward."""

    def __init__(self, body: Body, part: Part, shortest: float, others: tuple[float, ...], growth: float) -> None:
        self.body, self.part, self.case = body, part, part.case
        self.shape, self.weight = self.case.shape, part.extent * body.bridging
        packed, case = pack(Step, part.steps), pack(Case, [part.case])[0]
        _, surface = solve(body.curves, case, packed, len(packed), part.radius, part.emissivity, False)
        stack = unpack(Step, packed)
        has_process = body.contents is not None
        start = self.case.temperature
        if len(stack) and (math.isnan(start) or not has_process):
            start = stack[0].inner
        self.nodes: list[Node] = []
        self.steady: list[float] = []
        self.radii: list[float] = []
        self.spans: list[NDArray[np.int64]] = []
        self._add(start, self.case.inner_radius)
        resistance = has_process * self.case.film / _area(self.shape, self.case.inner_radius)
        for step, capacity in zip(stack, part.capacities, strict=True):
            resistance += step.gap if has_process or self.spans else 0.0
            if resistance:
                self._link(self.weight / resistance)
                self._add(step.inner, step.inner_radius)
            reached = (step.inner, step.outer, *others)
            diffusivity = _diffusivity(body, step, capacity, min(reached), max(reached))
            self._add_step(step, capacity, math.sqrt(diffusivity * shortest) / 2, growth)
            resistance = 0.0
        if resistance:
            self._link(self.weight / resistance)
            self._add(surface, part.radius, _INSTANT * self.weight / resistance)
        if self.case.mode == HELD:
            self.nodes[-1].held = AT_OUTSIDE

    def arrays(self) -> tuple[Records[Node], Array, Array]:
        return pack(Node, self.nodes), np.array(self.steady), np.array(self.radii)

    def _add(self, steady: float, radius: float, capacity: float = 0.0) -> None:
        self.nodes.append(Node(capacity=capacity, first=PLAIN))
        self.steady.append(steady)
        self.radii.append(radius)

    def _link(self, conductance: float, first: int = PLAIN, last: int = 0) -> None:
        node = self.nodes[-1]
        node.conductance, node.first, node.last = conductance, first, last

    def _add_step(self, step: Step, capacity: float, depth: float, growth: float) -> None:
        inner, first, last = step.inner_radius, step.first, step.last
        bend = math.inf if self.shape == geometry.FLAT else inner
        radii = inner + _graded(step.outer_radius - inner, min(depth, bend), depth, growth)
        middles = (radii[1:] + radii[:-1]) / 2
        bounds = np.concatenate([radii[:1], middles, radii[-1:]])
        capacities = (capacity * self.part.extent * _volume(self.shape, bounds[:-1], bounds[1:])).tolist()
        factors = _shape_factor(self.shape, radii[:-1], radii[1:]) / step.k_factor
        drops = (step.flow * np.cumsum(factors)).tolist()
        self.spans.append(len(self.nodes) - 1 + np.arange(len(radii)))
        self.nodes[-1].capacity += capacities[0]
        self.nodes[-1].source = self.body.heated * step.source * self.case.source_share * self.weight
        face = step.inner
        for radius, own, factor, drop in zip(radii[1:], capacities[1:], factors, drops, strict=True):
            self._link(self.weight / factor, first, last)
            self._add(across(self.body.curves, first, last, face, drop), radius, own)
