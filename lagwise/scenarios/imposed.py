"""A build-up that was chosen elsewhere, in a table or an earlier revision, tried on a line."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lagwise.optimizer.line import LayerSpec, Line
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.pack_layers import SAME_SIZE
from lagwise.optimizer.rating.rate import rate_on
from lagwise.optimizer.search.candidates import suitable
from lagwise.scenarios.wording.explain import breach
from lagwise.study.measures import Units


def impose(line: Line, layers: Layers, units: Units) -> tuple[Rating, tuple[str, ...]]:
    """The rating, and as clauses the limits and rules that the line then breaks. Raises `LineError`."""
    evaluator = Evaluator(line)
    if not line.layers:
        layers = _over(evaluator.fitted, tuple(replace(spec, existing=False) for spec in layers))
    given = [spec for spec in line.layers if spec.material and spec.thickness is not None]
    chosen = [not spec.existing and not any(same_layer(spec, other) for other in given) for spec in layers]
    rating = rate_on(evaluator, layers, chosen)
    broken = [breach(check, rating, units) for check in rating.limits if not check.met]
    return rating, (*broken, *_not_allowed(line, layers))


def same_layer(one: LayerSpec, other: LayerSpec) -> bool:
    """By name and nominal thickness, since two files do not share their materials."""
    names = [spec.material and spec.material.name for spec in (one, other)]
    return names[0] == names[1] and abs((one.thickness or 0.0) - (other.thickness or 0.0)) <= SAME_SIZE


def _over(fitted: Layers, layers: Layers) -> Layers:
    """What is fitted stays if the build-up begins with it."""
    begins = len(fitted) <= len(layers) and all(map(same_layer, fitted, layers))
    return (*fitted, *layers[len(fitted) :]) if begins else layers


def _not_allowed(line: Line, layers: Layers) -> Iterator[str]:
    """The limits on what may be chosen, which a rating does not look at."""
    named = {spec.material for spec in line.layers}
    new = [(place, s.material) for place, s in enumerate(layers) if s.material and not s.existing]
    new = [(place, material) for place, material in new if material not in named]
    if len(new) > line.max_layers:
        yield f"it has {len(new)} layers, over the limit of {line.max_layers}"
    for place, material in new:
        if material not in (line.first_layer if place == 0 and line.first_layer else suitable(line)):
            yield f"{material.name} is not among the materials allowed as its layer {place + 1}"
