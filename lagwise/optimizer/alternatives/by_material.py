"""The best design in each single material, or why there is none."""

from __future__ import annotations

from collections.abc import Iterator

from lagwise.materials.material import Material
from lagwise.optimizer.alternatives.records import InMaterial, Unfit
from lagwise.optimizer.design import in_brief
from lagwise.optimizer.limits import FIRST_LAYER, LAYER_COUNT, TOO_COLD, TOO_HOT
from lagwise.optimizer.line import LayerSpec, Line, LineError
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rules import bars, may_come_first, named_materials
from lagwise.optimizer.search.conflict import one_conflict
from lagwise.optimizer.search.continuous import optimize
from lagwise.optimizer.search.search import Found, Search, Terms, Weights

# The share of a design's work that each further question may take.
WORK_SHARE = 0.1


def in_each_material(search: Search, weights: Weights, best: Found) -> Iterator[tuple[Found, InMaterial] | Unfit]:
    line = search.evaluator.line
    if any(row.material and row.thickness is None for row in line.layers):
        return  # the user has fixed the materials
    own = {spec.material for spec, chosen in zip(best.layers, best.chosen, strict=True) if chosen}
    for material in search.candidates.options.materials:
        if unfit := _barred(search, material):
            yield unfit
            continue
        search.renew(WORK_SHARE)
        terms = Terms(materials=(material.name,), adding=True)
        found = [best] if own == {material} else optimize(search, weights, terms)
        if found:
            yield found[0], _described(search, material, found[0], best)
        else:
            yield _why_not(search, material, terms) if search.work_left > 0 else Unfit(material, proved=False)


def _described(search: Search, material: Material, found: Found, best: Found) -> InMaterial:
    evaluator = search.evaluator
    fitted = tuple(spec.thickness or 0.0 for spec in found.layers)
    if evaluator.line.stock == "ASTM C585":
        steps = evaluator.run(found.layers, checked=False).steps[evaluator.packed.wall_steps :]
        fitted = tuple(step.outer_radius - step.inner_radius for step in steps[: len(fitted)])
    excess = found.score - best.score if abs(found.score - best.score) > 1e-9 * best.score else 0.0
    return InMaterial(material, in_brief(evaluator, found), fitted, excess, search.complete)


def _barred(search: Search, material: Material) -> Unfit | None:
    """What keeps a material off the process side, where nothing else could lie under it. That needs no search."""
    line = search.evaluator.line
    if line.layers or search.evaluator.fitted:
        return None
    if not may_come_first(material, line.first_layer):
        return Unfit(material, FIRST_LAYER)
    layer, named = LayerSpec(material, None), material.name in named_materials(line)
    for clause in search.clauses():
        if bars(clause, layer, innermost=True) and not (named and clause.demand == "if needed"):
            return Unfit(material, clauses=(clause,))
    return None


def _past_its_limit(line: Line, material: Material) -> int:
    """The limit of a material that the process itself is beyond, or 0."""
    process = line.process_temperatures
    hottest, coldest = material.allowed_temperature(line.temperature_margin), material.min_temperature
    if hottest is not None and any(t > hottest for t in process):
        return TOO_HOT
    return TOO_COLD * (coldest is not None and any(t < coldest for t in process))


def _why_not(search: Search, material: Material, terms: Terms) -> Unfit:
    line = search.evaluator.line
    if not line.layers and (limit := _past_its_limit(line, material)):  # the usual reason, and a quick one
        return Unfit(material, limit)
    try:
        constraints = one_conflict(search, terms)
    except LineError:  # no layer of it can be placed at all
        return Unfit(material, FIRST_LAYER if line.first_layer else LAYER_COUNT)
    limits = sum(constraint for constraint in constraints if isinstance(constraint, int))
    return Unfit(material, limits, tuple(constraint for constraint in constraints if isinstance(constraint, Clause)))
