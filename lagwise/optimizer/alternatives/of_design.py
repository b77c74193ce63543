"""All the alternatives to one line's design. It is a step after the design, which it never changes."""

from __future__ import annotations

from lagwise.optimizer.alternatives.by_material import in_each_material
from lagwise.optimizer.alternatives.by_price import price_limit
from lagwise.optimizer.alternatives.by_thickness import at_each_thickness
from lagwise.optimizer.alternatives.records import Alternatives, Unfit
from lagwise.optimizer.design import is_given, open_search
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Outcome
from lagwise.optimizer.search.search import Found, Weights


def alternatives_to(line: Line, outcome: Outcome) -> Alternatives | None:
    """None where the line has no design, or had nothing to choose."""
    rating = outcome.rating
    if rating is None or is_given(line) or outcome.status not in ("optimal", "feasible"):
        return None
    search, weights = open_search(line), Weights.of(line, line.objective)
    search.lifted = frozenset(outcome.lifted)
    chosen = tuple(layer.chosen for layer in rating.layers)
    trial = search.evaluator.run(rating.specs, chosen)
    figures, score = trial.figures, float(weights.scores(trial.rows)[0])
    best = Found(rating.specs, chosen, score, figures.installed, figures.heat_loss, figures.stored)

    tried = list(in_each_material(search, weights, best))
    able = [one for one in tried if not isinstance(one, Unfit)]
    able.sort(key=lambda one: (one[0] is not best, one[1].excess, one[0].installed))
    varied = max((place for place, own in enumerate(chosen) if own), default=None)
    # A side-by-side layer has one price for all its parts.
    by_price = line.objective.endswith("cost") and outcome.proved
    by_price &= not any(row.material and row.material.parts for row in line.layers)
    materials = dict.fromkeys(layer.material for layer in rating.layers if layer.chosen and by_price)
    limits = (price_limit(search, weights, best, material, (found for found, _ in able)) for material in materials)
    return Alternatives(
        designs=tuple(design for _, design in able),
        unfit=tuple(one for one in tried if isinstance(one, Unfit)),
        varied=varied,
        thicknesses=() if varied is None else tuple(at_each_thickness(search.evaluator, best, varied, outcome.lifted)),
        price_limits=tuple(filter(None, limits)),
    )
