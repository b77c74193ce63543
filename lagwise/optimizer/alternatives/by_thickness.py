"""A design with its outermost chosen layer at each stock thickness."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from lagwise.optimizer.alternatives.records import AtThickness
from lagwise.optimizer.limits import IMPOSSIBLE, RULES
from lagwise.optimizer.line import material_of
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.records import Figures
from lagwise.optimizer.rules import broken_by, is_only_quoted, objections, stock_of, with_quoted_sizes
from lagwise.optimizer.search.search import Found
from lagwise.thermal.records import unpack


def at_each_thickness(
    evaluator: Evaluator, best: Found, varied: int, lifted: Collection[Clause]
) -> Iterator[AtThickness]:
    """Nothing for a material that has no stock sizes."""
    line, material = evaluator.line, material_of(best.layers[varied])
    sizes = () if is_only_quoted(material, line.quotes) else stock_of(material, line.stock)
    sizes = with_quoted_sizes(sizes, material, line.quotes if varied == 0 else ())
    before, layer, after = best.layers[:varied], best.layers[varied], best.layers[varied + 1 :]
    build_ups = [(*before, replace(layer, thickness=size), *after) for size in sizes]
    if line.quotes or line.stock == "ASTM C585" or not sizes:  # each size then has its own price or diameter
        rated = [evaluator.run(layers, best.chosen).figures for layers in build_ups]
    else:
        rated = unpack(Figures, evaluator.run(best.layers, best.chosen, varied=varied, sizes=np.array(sizes)).rows)
    for size, layers, figures in zip(sizes, build_ups, rated, strict=True):
        if figures.broken != IMPOSSIBLE:
            against = broken_by(objections(line, layers, best.chosen, lifted)) & RULES if line.rules else 0
            costs = evaluator.costs(layers, figures)
            yield AtThickness(size, figures.heat_loss, figures.surface, *costs, figures.broken | against)
