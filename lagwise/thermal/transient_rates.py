"""The heat balance of each node in a chain, and its derivatives. Compiled."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lagwise.thermal.conduction import Curves, potential
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Floats, Records
from lagwise.thermal.surface import Case, surface_flow

# A node's temperature is free, or held at that of the process or of the outside.
FREE, AT_PROCESS, AT_OUTSIDE = range(3)
# A link with a fixed conductance, and no k curve.
PLAIN = -1


@dataclass(slots=True)
class Node:
    """A point of the chain that holds heat, and its link to the next."""

    capacity: float = 0.0  # J/K
    source: float = 0.0  # W
    held: int = FREE  # or held at the temperature of the process or of the outside
    first: int = 0  # the rows of `Curves` on the way to the next node; PLAIN across a film or contact
    last: int = 0
    conductance: float = 0.0  # W for each unit of Δθ; if PLAIN, of ΔT
    gain: float = 0.0  # filled in by `balance`: the net W into the node


@dataclass(slots=True)
class Face:
    """An outer surface, at one end of the chain."""

    node: int
    radius: float  # m
    emissivity: float
    extent: float  # metres or m²


# The surface's flow is taken as straight between temperatures 0.1 % apart, which changes it by about 1e-7.
# Some correlations jump, and an integrator would otherwise be caught on the jump for ever.
_SPACING = 1e-3
_SMALLEST = 0.01  # K; under this difference the spacing is even


@inlined
def _given_off(case: Case, face: Face, surface: float) -> tuple[float, float]:
    """W, and its slope in W/K."""
    place = np.floor(math.asinh((surface - case.ambient) / _SMALLEST) / _SPACING)
    low = case.ambient + _SMALLEST * math.sinh(place * _SPACING)
    high = case.ambient + _SMALLEST * math.sinh((place + 1) * _SPACING)
    at_low = surface_flow(case, face.radius, low, face.emissivity)
    slope = (surface_flow(case, face.radius, high, face.emissivity) - at_low) / (high - low)
    return (at_low + slope * (surface - low)) * face.extent, slope * face.extent


@compiled
def balance(
    curves: Curves,
    nodes: Records[Node],
    faces: Records[Face],
    cases: Records[Case],
    outside: float,
    temperatures: Floats,
    rates: Floats,
    bands: Floats,
) -> float:
    """Fill in dT/dt and its Jacobian's upper, main and lower diagonals. Returns the W that reach the outside.

    A held node keeps a rate of 0; one that is held at the outside's temperature is read as `outside`.
    """
    count, loss = len(nodes), 0.0
    for i in range(count):
        nodes[i].gain = nodes[i].source
        bands[0, i] = bands[1, i] = bands[2, i] = 0.0
    for i in range(count - 1):
        node, after = nodes[i], nodes[i + 1]
        here = outside if node.held == AT_OUTSIDE else temperatures[i]
        there = outside if after.held == AT_OUTSIDE else temperatures[i + 1]
        k_here = k_there = 1.0
        if node.first != PLAIN:
            here, k_here = potential(curves, node.first, node.last, here)
            there, k_there = potential(curves, node.first, node.last, there)
        flow = node.conductance * (here - there)
        node.gain -= flow
        after.gain += flow
        if node.held == FREE:
            bands[2, i] = node.conductance * k_here
            bands[1, i] -= bands[2, i]
        if after.held == FREE:
            bands[0, i + 1] = node.conductance * k_there
            bands[1, i + 1] -= bands[0, i + 1]
    for part in range(len(faces)):
        face, case = faces[part], cases[part]
        if nodes[face.node].held == AT_OUTSIDE:
            loss += nodes[face.node].gain
        else:
            case.ambient = outside
            flow, slope = _given_off(case, face, temperatures[face.node])
            nodes[face.node].gain -= flow
            bands[1, face.node] -= slope
            loss += flow
    for i in range(count):
        scale = 1 / nodes[i].capacity if nodes[i].held == FREE else 0.0
        rates[i] = nodes[i].gain * scale
        bands[1, i] *= scale
        if i > 0:
            bands[2, i - 1] *= scale
        if i < count - 1:
            bands[0, i + 1] *= scale
    return loss
