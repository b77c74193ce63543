"""How far a material's price may rise before other materials make the best design.

Each build-up's cost is a straight line in that price, whose slope is its volume of the material. The best design
follows the lowest of these lines. We walk along them, searching again only where two lines cross (Eisner and
Severance, 1976). The same materials in a thinner build-up do not count as another winner.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from lagwise.materials.material import Material
from lagwise.optimizer.alternatives.by_material import WORK_SHARE
from lagwise.optimizer.alternatives.records import PriceLimit
from lagwise.optimizer.line import LayerSpec, Line, material_of
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.pack_layers import is_quoted
from lagwise.optimizer.search.continuous import optimize
from lagwise.optimizer.search.search import Found, Search, Terms, Weights

# The highest price that is tried, as a multiple of today's.
FARTHEST = 10.0
_BETTER = 1 - 1e-7


@dataclass(frozen=True)
class _CostLine:
    found: Found
    fixed: float  # the score if the material were free
    volume: float

    def at(self, price: float) -> float:
        return self.fixed + self.volume * price


def price_limit(
    search: Search, weights: Weights, best: Found, material: Material, rivals: Iterable[Found]
) -> PriceLimit | None:
    """`rivals` are any other designs that are known. None where the price plays no part, or no answer is proved."""
    today = material.price or 0.0
    search.renew(WORK_SHARE * 3)
    lowest = _cost_line(search.evaluator, best, material, today)
    if not today or not lowest.volume:
        return None
    free_of_it = (one for one in rivals if material.name not in _bought(one.layers))
    ahead = [_CostLine(one, one.score, 0.0) for one in sorted(free_of_it, key=lambda one: one.score)[:1]]
    while search.complete:
        ahead = [one for one in ahead if one.volume < lowest.volume]
        crossing = (ahead[-1].fixed - lowest.fixed) / (lowest.volume - ahead[-1].volume) if ahead else float("inf")
        price = min(max(crossing, today), FARTHEST * today)
        if found := _best_at(search, weights, material, price, lowest.at(price) * _BETTER):
            between = _cost_line(search.evaluator, found, material, price)
            # A free thickness moves with every change of price, so those lines are too many to walk.
            if search.candidates.unsized and _bought(found.layers) == _bought(best.layers):
                lowest = between
            else:
                ahead.append(between)
        elif not search.complete:
            break
        elif price < crossing:
            return PriceLimit(material, price, None)
        elif _bought((lowest := ahead.pop()).found.layers) != _bought(best.layers):
            return PriceLimit(material, price, lowest.found.layers)
    return None


def _bought(layers: Iterable[LayerSpec]) -> frozenset[str]:
    return frozenset(material_of(spec).name for spec in layers if not spec.existing)


def _cost_line(evaluator: Evaluator, found: Found, material: Material, price: float) -> _CostLine:
    """Of a build-up that was found at this price. A quoted layer keeps its quote."""
    steps = evaluator.run(found.layers, checked=False).steps[evaluator.packed.wall_steps :]
    volume = sum(
        evaluator.volume(step.inner_radius, step.outer_radius)
        for place, (spec, step) in enumerate(zip(found.layers, steps, strict=False))
        if material_of(spec).name == material.name and not spec.existing and not is_quoted(evaluator.line, spec, place)
    )
    return _CostLine(found, found.score - volume * price, volume)


def _best_at(search: Search, weights: Weights, material: Material, price: float, under: float) -> Found | None:
    if not search.candidates.unsized:
        return next(iter(search.best(weights, Terms(prices={material.name: price}), under=under)), None)
    evaluator = Evaluator(_repriced(search.evaluator.line, material.name, price))
    evaluator.work = search.evaluator.work
    other = Search(evaluator)
    other.lifted = search.lifted
    other.renew(WORK_SHARE)
    found = optimize(other, weights, under=under)
    search.complete &= other.complete and search.work_left > 0
    return next(iter(found), None)


def _repriced(line: Line, name: str, price: float) -> Line:
    every = (*line.materials, *line.first_layer, *(spec.material for spec in line.layers if spec.material))
    dearer = {material: replace(material, price=price) for material in every if material.name == name}
    return replace(
        line,
        materials=tuple(dearer.get(material, material) for material in line.materials),
        first_layer=tuple(dearer.get(material, material) for material in line.first_layer),
        layers=tuple(
            replace(spec, material=dearer[spec.material]) if spec.material in dearer else spec for spec in line.layers
        ),
    )
