"""`k = ?`: the largest conductivity of one layer that meets the limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lagwise.optimizer.line import LineError, material_of
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.search.continuous import limit_edges
from lagwise.thermal.conductivity import Conductivity

K_RANGE = (1e-4, 1e3)


def with_k(layers: Layers, k: float) -> Layers:
    return tuple(
        replace(spec, material=replace(material_of(spec), k=Conductivity.constant(float(k))), find_k=False)
        if spec.find_k
        else spec
        for spec in layers
    )


def largest_k(evaluator: Evaluator, layers: Layers) -> tuple[float | None, int]:
    """The largest k that meets the limits, and the mask of those that a little more would break.

    Where there is none: None, and every limit that some k breaks.
    """

    def broken(k: float) -> int:
        return int(evaluator.run(with_k(layers, k)).figures.broken)

    ks = np.geomspace(*K_RANGE, 57)
    masks = np.array([broken(k) for k in ks])
    if masks[-1] == 0:
        raise LineError(
            "Any k meets this line's limits, so there is no largest. Give a limit such as 'max heat loss'.",
            "max heat loss",
        )
    good = [k for k in (*ks[masks == 0], *limit_edges(ks, masks, broken)) if not broken(k)]
    if not good:
        return None, int(np.bitwise_and.reduce(masks)) or int(np.bitwise_or.reduce(masks))
    return float(max(good)), broken(max(good) * (1 + 1e-5))
