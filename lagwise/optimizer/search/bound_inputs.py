"""Inputs to the pruning bounds: the conditions in which a line's heat flow has a cap, and how smooth that flow is."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from lagwise.optimizer.economics import is_at_ambient, surroundings
from lagwise.optimizer.limits import DEW, HOLD, TOUCH
from lagwise.optimizer.line import Line
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.pack_layers import Options
from lagwise.optimizer.rating.pack_line import bare_radius, inner_radius
from lagwise.optimizer.rating.records import Condition
from lagwise.optimizer.search.flow_caps import max_inlet_loss
from lagwise.optimizer.search.records import BY_LAYER, BY_SCORE, BY_SURFACE, BoundInputs, FlowCap
from lagwise.thermal.conduction import SLOPE, K, T
from lagwise.thermal.conductivity import ABSOLUTE_ZERO
from lagwise.thermal.convection import ISO_PIPE_STEP
from lagwise.thermal.geometry import FLAT
from lagwise.thermal.records import uncompiled
from lagwise.thermal.surface import FIXED_H

# The limits that these inputs draw on. `active`, below, is the mask of those in force.
BOUNDING = TOUCH | DEW | HOLD
# The most by which h steps down in `thermal/convection.py`, each with a margin:
_ISO_PIPE_IN_WIND = 2.5  # as a small pipe grows past ISO_PIPE_STEP
_FLAT_PLATE = 1.03  # as wind along a plate turns turbulent
_ISO_AS_IT_COOLS = 1.65  # as a cooling surface turns laminar


def flow_caps(evaluator: Evaluator, active: int) -> list[FlowCap]:
    """None where a heat input may turn the flow inward at the surface, or is all that there is."""
    line, packed, main = evaluator.line, evaluator.packed, evaluator.conditions[0]
    if evaluator.heated and (packed.parts > 1 or not main.temperature > main.ambient + 1e-6):
        return []
    scale = 1 / (2 * math.pi * inner_radius(line)) if line.shape == "tank" else 1.0
    given_outside = sum(spec.thickness is not None for spec in line.layers[1:])
    caps = []
    for index, case in enumerate(evaluator.conditions):
        sign = math.copysign(1.0, case.temperature - case.ambient)
        if index % packed.parts or abs(case.temperature - case.ambient) < 1e-6 or (evaluator.heated and sign < 0):
            continue
        common = index, sign, _step_down(line, case), scale
        if index == 0:
            caps.append(FlowCap(BY_SCORE, *common))
        elif case.surface_limit & active and case.mode <= FIXED_H and (sign > 0) == (case.surface_limit == TOUCH):
            limit = evaluator.bound(case.surface_limit)
            if sign * (case.temperature - limit) > 0:
                caps.append(FlowCap(BY_SURFACE, *common, limit))
        if index == 0 or case.at_design_temperature:
            caps += [FlowCap(BY_LAYER, *common, rank=rank) for rank in range(given_outside)]
    return caps


def _step_down(line: Line, case: Condition) -> float:
    """By how much a correlation can step down, as the surface gets larger or warmer."""
    if case.wind == 0 or case.mode >= FIXED_H:
        return 1.0
    if line.method == "ISO 12241" and line.shape != "wall" and case.wind * 2 * bare_radius(line) <= ISO_PIPE_STEP:
        return _ISO_PIPE_IN_WIND
    return _FLAT_PLATE if line.shape in ("wall", "tank") else 1.0


def bound_inputs(evaluator: Evaluator, options: Options, active: int) -> BoundInputs:
    line, packed, tank = evaluator.line, evaluator.packed, evaluator.line.shape == "tank"
    extent = packed.extent * 2 * math.pi * inner_radius(line) + packed.roof_area if tank else packed.extent
    inputs = BoundInputs(
        shape=FLAT if tank else packed.shape,
        extent=extent * packed.allowance,
        bare_loss=0.0,
        heated=evaluator.heated,
        fixed_loss=0.0,
        power=2.0,
        step_down=1.0,
        max_inlet_loss=math.inf,
    )
    if line.temperature is None:
        inputs.fixed_loss = sum(spec.heat_input for spec in line.layers)
        inputs.step_down = max(_step_down(line, case) for case in evaluator.conditions)
        return inputs
    if packed.bare_length:
        inputs.bare_loss = abs(evaluator.run((), checked=False).figures.flow) * packed.bare_length * packed.allowance
    if (line.flow or active & HOLD) and not is_at_ambient(line):
        ambient, computed = surroundings(line), evaluator.conditions[0].mode < FIXED_H
        inputs.power = _power(options, line.temperature, ambient, computed)
        if computed:
            inputs.step_down = _ISO_AS_IT_COOLS if line.method == "ISO 12241" else _FLAT_PLATE if tank else 1.0
        if active & HOLD:
            excess = line.temperature - ambient
            share = min((packed.hold_temperature - ambient) / excess, 1.0)
            rate = packed.heat_capacity * abs(excess) / max(evaluator.bound(HOLD), 1e-9)
            inputs.max_inlet_loss = uncompiled(max_inlet_loss)(rate, share, inputs.power, inputs.step_down) * (1 + 1e-5)
    return inputs


@lru_cache(maxsize=64)
def _power(options: Options, temperature: float, ambient: float, computed: bool) -> float:
    """An n such that a share x of the excess over ambient keeps at least x^n of the flow.

    If that holds for each layer and for the surface, it holds for them in series. For a layer
    n = 1 + (T − ambient)·k′/k, which is greatest at an end of a segment. Convection has n under 2.
    """
    low, high = sorted((temperature, ambient))
    segments, ends = options.curves[:-1], options.curves[1:, T]
    inside = (ends > low) & (segments[:, T] < high) & (ends > segments[:, T])
    power = 1.2
    for at in (np.clip(segments[inside, T], low, high), np.clip(ends[inside], low, high)):
        slope = segments[inside, SLOPE]
        k = segments[inside, K] + slope * (at - segments[inside, T])
        power = max(power, 1 + float(((at - ambient) * slope / k).max(initial=0.0)))
    if computed:
        hot, cold = temperature - ABSOLUTE_ZERO, ambient - ABSOLUTE_ZERO
        power = max(power, 2.0, 4 * hot**3 / ((hot + cold) * (hot**2 + cold**2)))
    return min(power, 1e3)
