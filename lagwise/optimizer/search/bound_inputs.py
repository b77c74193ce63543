"""What the bounds need to know of a line: in which weathers its flow has a ceiling, and how smooth it is."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.line import Line
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.pack_layers import Options
from lagwise.optimizer.rating.pack_line import bare_radius, inner_radius
from lagwise.optimizer.search.pruning import inlet_rate
from lagwise.optimizer.search.relaxation import SCOPE, VIEW
from lagwise.thermal.conduction import SLOPE, K, T
from lagwise.thermal.conductivity import ABSOLUTE_ZERO
from lagwise.thermal.geometry import FLAT
from lagwise.thermal.surface import FIXED_H


def views_of(evaluator: Evaluator) -> Any:
    """None where a layer releases heat: temperatures then do not fall steadily, as the bounds assume."""
    line, job, views = evaluator.line, evaluator.job, []
    temperature = line.temperature or 0.0
    scale = 1 / (2 * math.pi * inner_radius(line)) if line.shape == "tank" else 1.0
    for index, (role, ambient, wind, mode) in enumerate(
        evaluator.conditions[["role", "ambient", "wind", "mode"]].tolist()
    ):
        if evaluator.heated or index % job["parts"]:
            continue
        common = math.copysign(1.0, temperature - ambient), _slack(line, wind) if mode < FIXED_H else 1.0
        if index == 0:
            views.append((0, common[0], math.nan, common[1], scale))
        elif role & job["active"] and mode <= FIXED_H and (temperature > ambient) == (role == records.TOUCH):
            limit = job["max_surface" if role == records.TOUCH else "min_surface"]
            if temperature != ambient and common[0] * (temperature - limit) > 0:
                views.append((index, common[0], limit, common[1], scale))
    return np.array(views, VIEW)


def _slack(line: Line, wind: float) -> float:
    """By how much a correlation can step down, as the surface gets larger or warmer."""
    if wind == 0:
        return 1.0
    if line.method == "ISO 12241" and line.shape != "wall" and wind * 2 * bare_radius(line) <= 8.55e-3:
        return 2.5
    return 1.03 if line.shape in ("wall", "tank") else 1.0


def scope_of(evaluator: Evaluator, options: Options) -> Any:
    line, job, tank = evaluator.line, evaluator.job, evaluator.line.shape == "tank"
    extent = job["extent"] * 2 * math.pi * inner_radius(line) + job["roof_area"] if tank else job["extent"]
    fixed_loss, power, jump, inlet_cap = 0.0, 2.0, 1.0, math.inf
    if job["bare_length"] and not evaluator.heated:
        fixed_loss = abs(evaluator.run((), checked=False).figures["flow"]) * job["bare_length"] * job["allowance"]
    if line.temperature is not None and not evaluator.heated and (line.flow or job["active"] & records.HOLD):
        ambient, computed = surroundings(line), evaluator.conditions["mode"][0] < FIXED_H
        power = _power(options.curves, line.temperature, ambient, computed)
        jump = (1.65 if line.method == "ISO 12241" else 1.03 if tank else 1.0) if computed else 1.0
        if job["active"] & records.HOLD:
            excess = line.temperature - ambient
            share = min((job["hold_temperature"] - ambient) / excess, 1.0)
            rate = job["heat_capacity"] * abs(excess) / max(job["hold_time"], 1e-9)
            inlet_cap = inlet_rate.py_func(rate, share, power, jump) * (1 + 1e-5)  # type: ignore[attr-defined]
    scope = records.new(
        SCOPE,
        shape=FLAT if tank else job["shape"],
        extent=extent * job["allowance"],
        fixed_loss=fixed_loss,
        jump=jump,
        power=power,
        inlet_cap=inlet_cap,
    )
    return np.array([scope], SCOPE)


def _power(curves: Any, temperature: float, ambient: float, computed: bool) -> float:
    """An n such that a share x of the excess over ambient keeps at least x^n of the flow.

    If that holds for each layer and for the surface, it holds for them in series. For a layer
    n = 1 + (T − ambient)·k′/k, which is greatest at an end of a segment. Convection has n under 2.
    """
    low, high = sorted((temperature, ambient))
    segments, ends = curves[:-1], curves[1:, T]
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
