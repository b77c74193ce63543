"""Each limit of a rated build-up, with the value that it is held against."""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.line import CAP_MEASURES
from lagwise.optimizer.outcome import LimitCheck, limit_names
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.evaluator import Evaluator, Layers, Trial

# The limits that bound one figure: the JOB field, the FIGURES field, whether it is an upper one, the measure.
SIMPLE = {
    records.HEAT_LOSS: ("cap", "capped", True, ""),
    records.TOUCH: ("max_surface", "touch", True, "temperature"),
    records.DEW: ("min_surface", "wettest", False, "temperature"),
    records.CHANGE: ("max_change", "outlet", True, "temperature difference"),
    records.HOLD: ("hold_time", "hold_time", False, "time"),
    records.THICKNESS: ("max_thickness", "thickness", True, "thickness"),
}


def simple_limit(evaluator: Evaluator, bit: int, figures: dict[str, Any]) -> LimitCheck:
    field, figure, upper, measure = SIMPLE[bit]
    line, value = evaluator.line, figures[figure]
    if bit == records.CHANGE:
        value = abs(value - (line.temperature or 0.0))
    if line.max_heat_loss and bit == records.HEAT_LOSS:
        measure = CAP_MEASURES[line.max_heat_loss.unit]
    return LimitCheck(limit_names(bit)[0], evaluator.job[field], value, not figures["broken"] & bit, upper, measure)


def limits_of(evaluator: Evaluator, layers: Layers, trial: Trial) -> tuple[LimitCheck, ...]:
    figures, active = trial.figures, evaluator.job["active"]
    if not figures["thickness"]:
        active &= ~records.THICKNESS
    checks = [simple_limit(evaluator, bit, figures) for bit in SIMPLE if active & bit]
    faces = trial.steps[evaluator.job["base"] :]
    for number, (low, high) in enumerate(trial.options.records[["coldest", "hottest"]].tolist()):
        hottest, coldest = faces[number]["hottest"], faces[number]["coldest"]
        if high < math.inf:
            met = hottest <= high + records.FACE_TOLERANCE
            checks.append(LimitCheck("max temperature", high, hottest, met, True, "temperature", number))
        if low > -math.inf:
            met = coldest >= low - records.FACE_TOLERANCE
            checks.append(LimitCheck("min temperature", low, coldest, met, False, "temperature", number))
    if active & records.CRITICAL and layers:
        name, radius, critical = "avoid critical radius", figures["radius"], figures["critical"]
        if not math.isnan(critical):
            met = critical <= radius * (1 + records.RADIUS_TOLERANCE)
            checks.append(LimitCheck(name, critical, radius, met, False, "thickness"))
        reference, size = evaluator.reference(layers), abs(figures["heat_loss"])
        if size > reference * (1 + records.TOLERANCE):
            checks.append(LimitCheck(name, reference, size, False, True, "power"))
    return tuple(checks)
