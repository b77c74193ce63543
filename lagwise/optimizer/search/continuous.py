"""Thicknesses with no stock sizes, and `k = ?`: solved to any size with SciPy."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise, product
from typing import Any

import numpy as np

from lagwise.optimizer.line import LineError
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.limit_checks import limits_of
from lagwise.optimizer.rating.pack_layers import material_of
from lagwise.optimizer.rating.records import IMPOSSIBLE, THICKNESS, TOLERANCE
from lagwise.optimizer.search.search import Found, Search, Weights
from lagwise.thermal.conductivity import Conductivity

THINNEST = 1e-4
# With `max thickness` lifted, to see what would be needed.
_THICKEST = 3.0
# Up to this many choices of material and stock size, each one's free thickness is scanned in full.
_MOST_SCANS = 200
_SCAN_POINTS = 160
K_RANGE = (1e-4, 1e3)

Outline = tuple[Layers, tuple[bool, ...]]


def optimize(
    search: Search,
    weights: Weights,
    *,
    count: int = 1,
    under: float = math.inf,
    ignoring: int = 0,
    **job: float,
) -> list[Found]:
    """As `Search.best`, with free thicknesses solved too. Clears `search.complete` where that proves nothing."""
    if not search.candidates.unsized:
        return search.best(weights, count=count, under=under, materials=None, ignoring=ignoring, **job)
    evaluator = search.evaluator.changed(ignoring, **job)
    outlines = list(islice(_outlines(search), _MOST_SCANS + 1))
    if len(outlines) <= _MOST_SCANS and all(len(_free(search, outline)) <= 1 for outline in outlines):
        found = [_scan(evaluator, weights, outline, _free(search, outline)) for outline in outlines]
    else:
        search.complete = False
        starts = search.best(weights, count=2, materials=None, ignoring=ignoring, **job)
        outlines = [(start.layers, start.chosen) for start in starts] or outlines[:8]
        found = [*starts, *(_polish(evaluator, weights, outline, _free(search, outline)) for outline in outlines)]
    ranked = sorted(
        (one for one in found if one and one.score <= under),
        key=lambda one: (float(f"{one.score:.8g}"), one.installed, len(one.layers)),
    )
    distinct = {_runs(search, one): one for one in reversed(ranked)}
    return [one for one in ranked if distinct[_runs(search, one)] is one][:count]


def _runs(search: Search, found: Found) -> tuple[Any, ...]:
    return tuple((s.material, None if s.material in search.candidates.unsized else s.thickness) for s in found.layers)


def _outlines(search: Search) -> Iterator[Outline]:
    """Every build-up, with a material that has no stock sizes counted once.

    Two such layers of one material in a row are left out where one thick layer could stand for them:
    it insulates as well and costs no more.
    """
    candidates, line = search.candidates, search.evaluator.line
    merges = not line.quotes and not any(spec.material and spec.thickness is None for spec in line.layers)
    specs, chosen = candidates.options.specs, candidates.options.records["chosen"].astype(bool).tolist()

    def choices(start: int, end: int) -> list[int]:
        unsized = {specs[i].material: i for i in range(start, end) if specs[i].material in candidates.unsized}
        middle = [max(i - 8, start) for i in unsized.values()]
        return [i for i in range(start, end) if specs[i].material not in unsized] + middle

    def is_cut(inner: int, outer: int) -> bool:
        same = chosen[inner] and chosen[outer] and specs[inner].material == specs[outer].material
        joined = not specs[outer].contact_resistance and not specs[outer].heat_input
        return same and joined and specs[outer].material in candidates.unsized

    for pattern in candidates.patterns:
        for path in product(*(choices(*span) for span in pattern)):
            if not (merges and any(is_cut(*pair) for pair in pairwise(path))):
                yield tuple(specs[i] for i in path), tuple(chosen[i] for i in path)


def _free(search: Search, outline: Outline) -> list[int]:
    pairs = enumerate(zip(*outline, strict=True))
    return [n for n, (spec, chosen) in pairs if chosen and spec.material in search.candidates.unsized]


def _sized(layers: Layers, sizes: dict[int, float]) -> Layers:
    return tuple(replace(spec, thickness=float(sizes[n])) if n in sizes else spec for n, spec in enumerate(layers))


def _found(evaluator: Evaluator, weights: Weights, layers: Layers, chosen: tuple[bool, ...]) -> Found | None:
    figures = evaluator.run(layers, chosen).figures
    if figures["broken"]:
        return None
    return Found(
        layers,
        chosen,
        float(weights.score(figures)),
        *(figures[n] for n in ("installed", "heat_loss", "stored")),
    )


def _room(evaluator: Evaluator) -> float:
    return evaluator.job["max_thickness"] if evaluator.job["active"] & THICKNESS else _THICKEST


def _scan(evaluator: Evaluator, weights: Weights, outline: Outline, free: list[int]) -> Found | None:
    """The best size of one layer: at an edge of what the limits allow, or at a minimum between."""
    from scipy.optimize import minimize_scalar

    layers, chosen = outline
    if not free:
        return _found(evaluator, weights, layers, chosen)

    def rows(sizes: Any) -> Any:
        return evaluator.run(layers, chosen, varied=free[0], sizes=np.asarray(sizes, float)).rows

    room = max(_room(evaluator), THINNEST)
    sizes = np.union1d(np.geomspace(THINNEST, room, _SCAN_POINTS // 2), np.linspace(THINNEST, room, _SCAN_POINTS // 2))
    grid = rows(sizes)
    scores = weights.score(grid)
    trials = [*sizes, *_edges(sizes, grid["broken"], lambda size: rows([size])["broken"][0])]
    for i in np.flatnonzero((scores[1:-1] < scores[:-2]) & (scores[1:-1] <= scores[2:])):
        bounds = sizes[i], sizes[i + 2]
        trials.append(minimize_scalar(lambda x: weights.score(rows([x]))[0], bounds=bounds, options={"xatol": 1e-9}).x)
    rated = rows(trials := sorted(trials))
    scores = np.where(rated["broken"] == 0, weights.score(rated), np.inf)
    best = trials[int(np.argmax(scores <= scores.min() * (1 + TOLERANCE / 100)))]
    return _found(evaluator, weights, _sized(layers, {free[0]: best}), chosen)


def _edges(points: Any, masks: Any, broken: Callable[[float], int]) -> Iterator[float]:
    """Wherever a limit starts or stops holding between two points, a value just on its good side."""
    from scipy.optimize import bisect

    for i in np.flatnonzero(masks[1:] != masks[:-1]):
        for bit in (1 << n for n in range(IMPOSSIBLE.bit_length()) if (masks[i] ^ masks[i + 1]) >> n & 1):
            edge = bisect(
                lambda x, bit=bit: 1 if broken(x) & bit else -1,
                points[i],
                points[i + 1],
                xtol=1e-15,
                rtol=1e-12,
            )
            # Far enough in that the figures hold without the tolerance, and after a trip through a workbook.
            yield min(max(edge * (1 + (1e-8 if masks[i] & bit else -1e-8)), points[i]), points[i + 1])


def _polish(evaluator: Evaluator, weights: Weights, outline: Outline, free: list[int]) -> Found | None:
    """A local optimum over several free thicknesses."""
    from scipy.optimize import minimize

    layers, chosen = outline
    if not free:
        return None
    room = _room(evaluator)

    def build(x: Any) -> Layers:
        return _sized(layers, dict(zip(free, x * room, strict=True)))

    def margins(x: Any) -> Any:
        specs = build(x)
        checks = [
            c
            for c in limits_of(evaluator, specs, evaluator.run(specs, chosen))
            if c.measure != "power" or c.name != "avoid critical radius"
        ]
        values = [
            (c.limit - c.value) * (1 if c.upper else -1) / (100 if c.measure == "temperature" else c.limit or 1)
            for c in checks
        ]
        return np.nan_to_num(np.array([*values, 1.0]), nan=-1.0, posinf=1.0, neginf=-1.0) - 1e-7

    start = np.array([(layers[n].thickness or 0.0) / room for n in free])
    first = evaluator.run(build(start), chosen).figures
    if first["broken"] == IMPOSSIBLE or evaluator.line.depth is not None:
        return None
    scale = float(weights.score(first)) or 1.0
    result = minimize(
        lambda x: weights.score(evaluator.run(build(x), chosen).figures) / scale,
        start,
        method="SLSQP",
        bounds=[(THINNEST / room, 1.0)] * len(free),
        constraints={"type": "ineq", "fun": margins},
        options={"ftol": 1e-10, "eps": 1e-6, "maxiter": 200},
    )
    return _found(evaluator, weights, build(result.x), chosen)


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
        return int(evaluator.run(with_k(layers, k)).figures["broken"])

    ks = np.geomspace(*K_RANGE, 57)
    masks = np.array([broken(k) for k in ks])
    if masks[-1] == 0:
        raise LineError(
            "Any k meets this line's limits, so there is no largest. Give a limit such as 'max heat loss'.",
            "max heat loss",
        )
    good = [k for k in (*ks[masks == 0], *_edges(ks, masks, broken)) if not broken(k)]
    if not good:
        return None, int(np.bitwise_and.reduce(masks)) or int(np.bitwise_or.reduce(masks))
    return float(max(good)), broken(max(good) * (1 + 1e-5))
