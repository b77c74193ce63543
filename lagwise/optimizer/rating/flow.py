"""A fluid on its way along a pipe. Steam loses its superheat, then condenses, and then cools as water. Compiled."""

from __future__ import annotations

import math

from lagwise.materials.steam import SUPERHEAT_POINTS
from lagwise.optimizer.rating.losses import STEP, line_loss
from lagwise.optimizer.rating.records import Model, PackedLine
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.steady import GAUSS_NODES, GAUSS_WEIGHTS

_LAST = SUPERHEAT_POINTS - 1
_AT_AMBIENT = 1e-7  # K


@compiled
def follow_flow(model: Model, count: int, inlet_loss: float) -> float:
    """The W that the flow gives up. Sets the figures `outlet` and `condensing`."""
    line, figures, case = model.line, model.figures, model.conditions[0]
    left, loss, superheat = 1.0, inlet_loss, 0.0  # `left` is the share of the length still to go
    figures.outlet, figures.condensing = case.temperature, 0.0
    if superheat_of(line) > 0:
        superheat, left, loss = _desuperheat(model, count, inlet_loss)
        figures.outlet = _steam_temperature(line, superheat)
    if left <= 0 or loss == 0:
        return superheat
    start, figures.condensing = figures.outlet, min(abs(loss) * left, line.latent)
    figures.outlet = _cool(model, count, start, loss, left - line.latent / abs(loss))
    return superheat + figures.condensing + line.heat_rate * (start - figures.outlet)


@inlined
def superheat_of(line: PackedLine) -> float:
    """The W that the flow gives up on its way down to saturation."""
    return line.steam_given_up[_LAST]


@inlined
def saturation_of(line: PackedLine) -> float:
    """Only where there is superheat."""
    return line.steam_temperatures[_LAST]


@inlined
def given_up_by(line: PackedLine, change: float) -> float:
    """The most W that the flow can give up while its temperature changes by no more than this."""
    if superheat_of(line) > 0:
        temperatures, heats = line.steam_temperatures, line.steam_given_up
        outlet = temperatures[0] - change
        for point in range(_LAST):
            if outlet > temperatures[point + 1]:
                share = (temperatures[point] - outlet) / (temperatures[point] - temperatures[point + 1])
                return heats[point] + share * (heats[point + 1] - heats[point])
        change = saturation_of(line) - outlet
    return superheat_of(line) + line.latent + line.heat_rate * change


@compiled
def _steam_temperature(line: PackedLine, given_up: float) -> float:
    temperatures, heats = line.steam_temperatures, line.steam_given_up
    for point in range(_LAST):
        if given_up < heats[point + 1]:
            share = (given_up - heats[point]) / (heats[point + 1] - heats[point])
            return temperatures[point] + share * (temperatures[point + 1] - temperatures[point])
    return saturation_of(line)


@compiled
def _steam_loss(model: Model, count: int, given_up: float) -> float:
    return line_loss(model, count, _steam_temperature(model.line, given_up))[0]


@compiled
def _desuperheat(model: Model, count: int, loss: float) -> tuple[float, float, float]:
    """ṁ·dh/dx = −q(T), until the steam is saturated or the line ends.

    Gives the W given up, the share of the length that is left, and the whole line's loss at that temperature.
    """
    line, ambient = model.line, model.conditions[0].ambient
    left, given_up = 1.0, 0.0
    while given_up < superheat_of(line):
        excess = _steam_temperature(line, given_up) - ambient
        if excess < _AT_AMBIENT:  # steam under a deep vacuum need never condense
            return given_up, 0.0, 0.0
        end = min(given_up + STEP * excess * line.least_steam_rate, superheat_of(line))
        length = math.inf
        if loss * left > end - given_up:
            length = 0.0
            for node in range(4):
                at = given_up + GAUSS_NODES[node] * (end - given_up)
                length += GAUSS_WEIGHTS[node] * (end - given_up) / _steam_loss(model, count, at)
        if not length < left:  # the line ends within this step: classical Runge–Kutta
            slope, total = loss, loss
            for stage in range(3):
                slope = _steam_loss(model, count, given_up + slope * left * (1.0 if stage == 2 else 0.5))
                total += slope * (1.0 if stage == 2 else 2.0)
            return min(given_up + total * left / 6, end), 0.0, 0.0
        left, given_up, loss = left - length, end, _steam_loss(model, count, end)
    return given_up, left, loss


@compiled
def _cool(model: Model, count: int, start: float, loss: float, left: float) -> float:
    """ṁ·cp·dT/dx = −q(T), over a share of the length. In ln(T − ambient), so it never passes that."""
    line, ambient = model.line, model.conditions[0].ambient
    if left <= 0:
        return start
    excess = start - ambient
    first = loss / excess / line.heat_rate
    while left > 0 and abs(excess) > _AT_AMBIENT:
        step = min(left, STEP / first)
        slope, total = first, first
        for stage in range(3):  # classical Runge–Kutta
            trial = excess * math.exp(-slope * step * (1.0 if stage == 2 else 0.5))
            slope = line_loss(model, count, ambient + trial)[0] / trial / line.heat_rate
            total += slope * (1.0 if stage == 2 else 2.0)
        excess *= math.exp(-total * step / 6)
        left, first = left - step, slope
    return ambient + excess
