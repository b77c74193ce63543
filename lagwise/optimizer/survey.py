"""From a measured surface temperature to the state of the fitted insulation, and the line's real loss."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

from lagwise.materials.unknown import is_unknown
from lagwise.optimizer.line import Line, LineError, Measurement, Survey
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.records import Figures

# How far a reading, in K, and an emissivity may be out.
READING_DOUBT, EMISSIVITY_DOUBT = 2.0, 0.05
# At these factors the insulation passes next to no heat, and holds back next to none.
_LEAST_FACTOR, _MOST_FACTOR = 1e-4, 1e4


class OutOfSpanError(LineError):
    """No insulation of this thickness gives the measured surface. Some gives the temperature `nearest`."""

    def __init__(self, nearest: float) -> None:
        super().__init__("No k of the insulation gives this surface.", "measured surface temperature")
        self.nearest = nearest


def fitted_layers(line: Line) -> Layers:
    """What was on the line when it was measured."""
    existing = tuple(spec for spec in line.layers if spec.existing)
    return existing or tuple(replace(spec, existing=True) for spec in line.insulation)


def material_is_known(line: Line) -> bool:
    return not any(is_unknown(spec.material) for spec in line.insulation)


@lru_cache(maxsize=4096)  # a sweep asks again at each point
def survey_of(line: Line, measured: Measurement) -> Survey:
    """The surface must lie between the air's temperature and the process's. Raises `LineError`."""
    factor = _factor(line, measured)
    if factor in (0, math.inf):
        raise OutOfSpanError(_figures(_on_the_day(line, measured), factor).surface)
    # Hot or cold, more heat passes if the surface is farther from the air's temperature, and if it radiates more.
    away = math.copysign(READING_DOUBT, measured.surface - measured.ambient)
    ends = []
    for sign in (-1, 1):
        other = replace(line, emissivity=min(max(line.emissivity + sign * EMISSIVITY_DOUBT, 0.0), 1.0))
        end = _factor(other, replace(measured, surface=measured.surface + sign * away))
        ends.append((end, abs(_figures(other, end).heat_loss)))
    (low, least_loss), (high, most_loss) = ends
    loss, as_new = (abs(_figures(line, value).heat_loss) for value in (factor, 1.0))
    return Survey(measured, factor, low, high, loss, least_loss, most_loss, as_new)


def _on_the_day(line: Line, measured: Measurement) -> Line:
    """The process is at its stated temperature where the reading was taken, whatever happens downstream."""
    return replace(line, ambient=measured.ambient, wind=measured.wind, flow=None, max_temperature_change=None)


def _factor(line: Line, measured: Measurement) -> float:
    """0 or infinite where the surface is beyond what any factor gives."""
    from scipy.optimize import brentq

    line, side = _on_the_day(line, measured), math.copysign(1, (line.temperature or 0.0) - measured.ambient)

    @lru_cache
    def overshoot(logarithm: float) -> float:
        return side * (_figures(line, math.exp(logarithm)).surface - measured.surface)

    low, high = math.log(_LEAST_FACTOR), math.log(_MOST_FACTOR)
    if overshoot(low) >= 0:
        return 0.0
    if overshoot(high) <= 0:
        return math.inf
    return math.exp(brentq(overshoot, low, high, xtol=1e-9))


def _figures(line: Line, factor: float) -> Figures:
    factor = min(max(factor, _LEAST_FACTOR), _MOST_FACTOR)
    # A cap in % would have each trial solve the fitted layers twice.
    evaluator = Evaluator(replace(line, fitted_k_factor=factor, max_heat_loss=None))
    if (figures := evaluator.unchecked(fitted_layers(line))) is None:
        raise LineError("No steady state was found for the measured line. Check its temperatures and each k.")
    return figures
