"""How a build-up's figures change with the thickness of its outer layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lagwise.optimizer.limits import CRITICAL, IMPOSSIBLE
from lagwise.optimizer.line import is_insulating
from lagwise.optimizer.outcome import LayerResult, Rating, ThicknessCurve
from lagwise.optimizer.rating.evaluator import Evaluator

_SHARES = (0.004, 0.012, 0.025, *(step / 25 for step in range(1, 26)))


def curve_of(evaluator: Evaluator, rating: Rating) -> ThicknessCurve | None:
    """For the outermost chosen layer, or else the outermost insulating one."""
    numbers = [n for n, layer in enumerate(rating.layers) if layer.chosen]
    numbers = numbers or [n for n, layer in enumerate(rating.layers) if is_insulating(layer.material)]
    if not numbers:
        return None
    number, chosen = numbers[-1], [layer.chosen for layer in rating.layers]
    layer = rating.layers[number]
    farthest = max(rating.critical_radius or 0.0, min(rating.break_even_radius or 0.0, 20 * layer.outer_radius))
    end = max(2.5 * layer.thickness, 1.5 * (farthest - layer.inner_radius))
    sizes = np.array(sorted({round(layer.thickness, 12), *(round(share * end, 12) for share in _SHARES)}))
    rows = evaluator.run(rating.specs, chosen, varied=number, sizes=sizes).rows
    real = rows["broken"] != IMPOSSIBLE
    radius, loss, broken = (rows[name][real] for name in ("radius", "heat_loss", "broken"))
    if layer.spec.existing:  # a thinner one passes more heat than this one, which is no sign of the critical radius
        broken = np.where(rows["critical"][real] > radius, broken, broken & ~CRITICAL)
    installed = lifecycle = None
    if rating.installed_cost is not None and not layer.quoted and not layer.spec.existing:
        tariff = evaluator.tariff(rating.heat_loss)
        installed = rows["installed"][real]
        per_watt, per_joule = tariff.lifetime(tariff.energy(1.0)), tariff.lifetime(tariff.energy(0.0, 1.0))
        lifecycle = installed + per_watt * abs(loss) + per_joule * rows["stored"][real]
    return ThicknessCurve(number, sizes[real], radius, loss, installed, lifecycle, broken)


def break_even_radius(evaluator: Evaluator, layers: Sequence[LayerResult], critical: float | None) -> float | None:
    """The outer radius at which the outermost insulating layer gives back the flow that the line has
    without it. None where that layer helps from the start, or never does."""
    numbers = [n for n, layer in enumerate(layers) if is_insulating(layer.material)]
    if critical is None or not numbers or critical <= layers[numbers[-1]].inner_radius:
        return None
    layer = layers[numbers[-1]]
    inside = tuple(other.spec for other in layers[: numbers[-1]])
    without = evaluator.unchecked(inside)
    if without is None:
        return None

    def excess(thickness: float) -> float:
        specs = (*inside, replace(layer.spec, thickness=1.0))
        trial = evaluator.run(specs, varied=len(inside), sizes=np.array([thickness]), checked=False)
        return abs(trial.figures.heat_loss) - abs(without.heat_loss)

    start, end = critical - layer.inner_radius, 1000 * critical
    if not excess(start) > 0 > excess(end):
        return None
    from fluids.numerics import brenth  # already loaded, where SciPy would add half a second to a small run

    return layer.inner_radius + float(brenth(excess, start, end, xtol=1e-10))
