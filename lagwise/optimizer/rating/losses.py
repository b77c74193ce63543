"""The heat flow of a whole line: its parts and fittings, along its length, and while it stands. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.rating.records import Model
from lagwise.optimizer.rating.stack import radius_after
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.steady import GAUSS_NODES, GAUSS_WEIGHTS, solve, warmth

# The longest step in ln(T − ambient). Both integrals are then good to about 1e-6.
_STEP = 0.25


@inlined
def solve_condition(m: Model, index: int, count: int) -> tuple[float, float]:
    job = m.job
    emissivity = job.emissivity if count else job.bare_emissivity
    radius = radius_after(job, m.stack, count)
    return solve(m.curves, m.conditions[index], m.stack, job.base + count, radius, emissivity, False)


@compiled
def line_loss(m: Model, count: int, temperature: float) -> tuple[float, float, float, float]:
    """W if the whole line were at `temperature`; the first part's flow and surface; and the J stored."""
    job = m.job
    total = stored = flow = surface = 0.0
    for part in range(job.parts - 1, -1, -1):  # the first part last, so that the stack keeps its temperatures
        case = m.conditions[part]
        own, case.temperature = case.temperature, temperature
        for bare in range(job.bare_length > 0, -1, -1):
            flow, surface = solve_condition(m, part, 0 if bare else count)
            total += flow * (job.bare_length if bare else case.extent)
        case.temperature = own
        for i in range(job.base, job.base + count * job.stores):
            layer = m.stack[i]
            held = warmth(m.curves, case.shape, layer, case.ambient, math.copysign(1.0, flow))
            stored += m.options[layer.option].capacity * held * case.extent
    return total * job.allowance, flow, surface, stored


@compiled
def outlet_temperature(m: Model, count: int, inlet_loss: float) -> float:
    """ṁ·cp·dT/dx = −q(T), from where any steam has condensed. In ln(T − ambient), so it never passes that."""
    job, case = m.job, m.conditions[0]
    left, excess = 1 - job.latent / abs(inlet_loss), case.temperature - case.ambient
    first = inlet_loss / excess / job.heat_rate
    while left > 0 and abs(excess) > 1e-7:
        step = min(left, _STEP / first)
        slope, total = first, first
        for stage in range(3):  # classical Runge–Kutta
            trial = excess * math.exp(-slope * step * (1.0 if stage == 2 else 0.5))
            slope = line_loss(m, count, case.ambient + trial)[0] / trial / job.heat_rate
            total += slope * (1.0 if stage == 2 else 2.0)
        excess *= math.exp(-total * step / 6)
        left, first = left - step, slope
    return case.ambient + excess


@compiled
def time_to(m: Model, count: int, target: float) -> float:
    """Seconds for a standing line to reach `target`: C·dT/dt = −q(T). Infinite if it never does."""
    case = m.conditions[0]
    excess = case.temperature - case.ambient
    share = (target - case.ambient) / excess
    if share <= 0:
        return math.inf
    if share >= 1:
        return 0.0
    steps = math.ceil(-math.log(share) / (2 * _STEP))
    width, total = -math.log(share) / steps, 0.0
    for step in range(steps):
        for node in range(4):
            left = excess * math.exp(-(step + GAUSS_NODES[node]) * width)
            total += GAUSS_WEIGHTS[node] * left / line_loss(m, count, case.ambient + left)[0]
    return m.job.heat_capacity * total * width
