"""Each limit of a rated build-up, with the value that it is held against."""

from __future__ import annotations

import math

from lagwise.optimizer.limits import CRITICAL, LIMITS, TOO_COLD, TOO_HOT, bits_in
from lagwise.optimizer.outcome import LimitCheck
from lagwise.optimizer.rating.evaluator import Evaluator, Layers, Trial
from lagwise.optimizer.rating.records import FACE_TOLERANCE, RADIUS_TOLERANCE, TOLERANCE, Figures, row_of
from lagwise.thermal.records import uncompiled

_row_of = uncompiled(row_of)


def bounded_figure(evaluator: Evaluator, bit: int, figures: Figures) -> LimitCheck:
    """For a limit that has a `bound`."""
    limit, value = LIMITS[bit], float(figures.limited[_row_of(bit)])
    met = not figures.broken & bit
    return LimitCheck(limit.name, evaluator.bound(bit), value, met, limit.upper, limit.measure_on(evaluator.line))


def limits_of(evaluator: Evaluator, layers: Layers, trial: Trial) -> tuple[LimitCheck, ...]:
    figures, active = trial.figures, evaluator.packed.active
    checks = [
        bounded_figure(evaluator, bit, figures)
        for bit in bits_in(active)
        if LIMITS[bit].bound and (figures.thickness or not LIMITS[bit].of_chosen)
    ]
    faces = trial.steps[evaluator.packed.wall_steps :]
    for number, (option, face) in enumerate(zip(trial.options.unpacked, faces, strict=False)):
        if option.hottest < math.inf:
            met = face.hottest <= option.hottest + FACE_TOLERANCE
            checks.append(
                LimitCheck(LIMITS[TOO_HOT].name, option.hottest, face.hottest, met, True, "temperature", number)
            )
        if option.coldest > -math.inf:
            met = face.coldest >= option.coldest - FACE_TOLERANCE
            checks.append(
                LimitCheck(LIMITS[TOO_COLD].name, option.coldest, face.coldest, met, False, "temperature", number)
            )
    if active & CRITICAL and layers:
        name = LIMITS[CRITICAL].name
        if not math.isnan(figures.critical):
            met = figures.critical <= figures.radius * (1 + RADIUS_TOLERANCE)
            checks.append(LimitCheck(name, figures.critical, figures.radius, met, False, "thickness"))
        before, after = evaluator.loss_without_new_layers(layers), abs(figures.heat_loss)
        if after > before * (1 + TOLERANCE):
            checks.append(LimitCheck(name, before, after, False, True, "power"))
    return tuple(checks)
