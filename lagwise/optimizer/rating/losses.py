"""The heat flow of a whole line: its parts and fittings, and while it stands. Compiled."""

from __future__ import annotations

import math

from lagwise.optimizer.rating.records import Model
from lagwise.optimizer.rating.stack import radius_after
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.steady import GAUSS_NODES, GAUSS_WEIGHTS, excess_temperature_integral, solve

# The longest step in ln(T − ambient). Integrals along the line and over time are then good to about 1e-6.
STEP = 0.25


@inlined
def solve_condition(model: Model, index: int, count: int) -> tuple[float, float]:
    line = model.line
    emissivity = line.emissivity if count else line.bare_emissivity
    radius = radius_after(line, model.stack, count)
    model.figures.solves += 1
    if count == 0 and line.bare_radius < line.radius:
        return _solve_without_oversize(model, index)
    return solve(model.curves, model.conditions[index], model.stack, line.wall_steps + count, radius, emissivity, False)


@compiled
def _solve_without_oversize(model: Model, index: int) -> tuple[float, float]:
    """The bare pipe has its own radius, wall and inside film."""
    line, case, wall = model.line, model.conditions[index], model.stack[len(model.stack) - 1 :]
    case.film = line.bare_film
    solved = solve(model.curves, case, wall, line.bare_wall_steps, line.bare_radius, line.bare_emissivity, False)
    case.film = 0.0
    return solved


@compiled
def line_loss(model: Model, count: int, temperature: float) -> tuple[float, float, float, float]:
    """W if the whole line were at `temperature`; the first part's flow and surface; and the J stored."""
    line = model.line
    total = stored = flow = surface = 0.0
    for part in range(line.parts - 1, -1, -1):  # the first part last, so that the stack keeps its temperatures
        case = model.conditions[part]
        own, case.temperature = case.temperature, temperature
        for bare in range(line.bare_length > 0, -1, -1):
            flow, surface = solve_condition(model, part, 0 if bare else count)
            total += flow * (line.bare_length if bare else case.extent)
        case.temperature = own
        for i in range(line.wall_steps, line.wall_steps + count * line.stores):
            layer = model.stack[i]
            held = excess_temperature_integral(model.curves, case.shape, layer, case.ambient, math.copysign(1.0, flow))
            stored += model.options[layer.option].capacity * held * case.extent
    return total * line.allowance, flow, surface, stored


@compiled
def time_to(model: Model, count: int, target: float) -> float:
    """Seconds for a standing line to reach `target`: C·dT/dt = −q(T). Infinite if it never does."""
    case = model.conditions[0]
    excess = case.temperature - case.ambient
    share = (target - case.ambient) / excess
    if not 0 < share < math.inf:
        return math.inf
    if share >= 1:
        return 0.0
    steps = math.ceil(-math.log(share) / (2 * STEP))
    width, total = -math.log(share) / steps, 0.0
    for step in range(steps):
        for node in range(4):
            left = excess * math.exp(-(step + GAUSS_NODES[node]) * width)
            total += GAUSS_WEIGHTS[node] * left / line_loss(model, count, case.ambient + left)[0]
    return model.line.heat_capacity * total * width
