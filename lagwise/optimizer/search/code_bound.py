"""The least resistance that an energy code's thickness still asks of a partial build-up. Compiled.

A code counts Σ ln(r₂/r₁)/K, with K at its own temperature. That is at most a fixed multiple of the relaxation's R.
"""

from __future__ import annotations

import math

from lagwise.optimizer.limits import CODE_THICKNESS
from lagwise.optimizer.rating.records import Model, row_of
from lagwise.optimizer.rating.stack import code_resistance, radius_after
from lagwise.optimizer.search.records import SAFETY, Bounds
from lagwise.thermal.jit import compiled


@compiled
def set_code_bound(model: Model, bounds: Bounds) -> None:
    """After each option has its α."""
    line, inputs = model.line, bounds.inputs
    thickness = line.limits[row_of(CODE_THICKNESS)]
    inputs.code_asks = math.log1p(thickness / line.bare_radius) / line.code_k / SAFETY
    inputs.least_code_k = inputs.least_code_ratio = math.inf
    for index in range(len(model.options)):
        if bounds.alpha[index] > 0:
            k = model.options[index].code_k
            inputs.least_code_k = min(inputs.least_code_k, k)
            inputs.least_code_ratio = min(inputs.least_code_ratio, k / (2 * math.pi * bounds.alpha[index]))


@compiled
def needed_by_code(model: Model, bounds: Bounds, depth: int, widest: float) -> float:
    """The R that must follow the first `depth` layers; infinite if it cannot fit within the radius `widest`."""
    inputs = bounds.inputs
    lacking = inputs.code_asks - code_resistance(model, depth)
    if lacking <= 0:
        return 0.0
    if lacking * inputs.least_code_k > math.log(widest / radius_after(model.line, model.stack, depth)):
        return math.inf
    return lacking * inputs.least_code_ratio
