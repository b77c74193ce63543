"""A build-up that was chosen elsewhere, in a table or an earlier revision, tried on a line."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from lagwise.optimizer.line import SAME_SIZE, LayerSpec, Line
from lagwise.optimizer.outcome import Clause, Rating
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.rate import rate_on
from lagwise.scenarios.wording.explain import breaches
from lagwise.study.measures import Units


def impose(line: Line, layers: Layers, units: Units, lifted: Collection[Clause] = ()) -> tuple[Rating, tuple[str, ...]]:
    """The rating, and in words the limits and rules that the line then breaks, but for the `lifted` ones.

    Raises `LineError`.
    """
    evaluator = Evaluator(line)
    if not line.layers:
        layers = _over(evaluator.fitted, tuple(replace(spec, existing=False) for spec in layers))
    given = [spec for spec in line.layers if spec.material and spec.thickness is not None]
    chosen = [not spec.existing and not any(same_layer(spec, other) for other in given) for spec in layers]
    rating = rate_on(evaluator, layers, chosen, lifted)
    return rating, tuple(breaches(line, rating, units))


def same_layer(one: LayerSpec, other: LayerSpec) -> bool:
    """By name and nominal thickness, since two files do not share their materials."""
    names = [spec.material and spec.material.name for spec in (one, other)]
    return names[0] == names[1] and abs((one.thickness or 0.0) - (other.thickness or 0.0)) <= SAME_SIZE


def _over(fitted: Layers, layers: Layers) -> Layers:
    """What is fitted stays if the build-up begins with it."""
    begins = len(fitted) <= len(layers) and all(map(same_layer, fitted, layers))
    return (*fitted, *layers[len(fitted) :]) if begins else layers
