"""How thick each material of a build-up would have to be, by itself, to meet the line's energy code."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from lagwise.materials.material import Material
from lagwise.optimizer.energy_codes import requirement
from lagwise.optimizer.limits import CODE_LOSS, IMPOSSIBLE
from lagwise.optimizer.line import LayerSpec, is_insulating
from lagwise.optimizer.outcome import LayerResult
from lagwise.optimizer.rating.evaluator import Evaluator

_THINNEST, _THICKEST = 1e-5, 3.0  # m
# Each round narrows the bracket to one of its steps, so that the last is good to a micrometre.
_ROUNDS, _STEPS = 5, 20


def code_thicknesses(evaluator: Evaluator, layers: Sequence[LayerResult]) -> tuple[tuple[str, float], ...]:
    """By the material's name. Infinite where no thickness will do."""
    asked = requirement(evaluator.line)
    if asked is None:
        return ()
    materials = dict.fromkeys(layer.material for layer in layers if is_insulating(layer.material))
    if asked.thickness is None:
        return tuple((material.name, _under_the_cap(evaluator, material)) for material in materials)
    sizes = [(material.name, asked.thickness_of(material, evaluator.packed.radius)) for material in materials]
    return tuple((name, size if size <= _THICKEST else math.inf) for name, size in sizes)


def _under_the_cap(evaluator: Evaluator, material: Material) -> float:
    """The last thickness at which the cap starts to hold: under the critical radius a thin layer does harm."""
    low, high = _THINNEST, _THICKEST
    for _ in range(_ROUNDS):
        sizes = np.geomspace(low, high, _STEPS + 1)
        masks = evaluator.run((LayerSpec(material, 1.0),), varied=0, sizes=sizes).rows["broken"]
        over = np.flatnonzero(masks & CODE_LOSS)
        if not len(over):
            return 0.0
        if over[-1] == _STEPS:
            return math.inf
        low, high, reaches_ground = sizes[over[-1]], sizes[over[-1] + 1], masks[over[-1] + 1] == IMPOSSIBLE
    return math.inf if reaches_ground else float(high)
