"""Thicknesses of materials that have no stock sizes: solved to any size with SciPy."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise, product

import numpy as np

from lagwise.materials.material import Material
from lagwise.optimizer.limits import CRITICAL, IMPOSSIBLE, LIMITS, THICKNESS, bits_in
from lagwise.optimizer.line import material_of
from lagwise.optimizer.outcome import Clause, LimitCheck
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.limit_checks import limits_of
from lagwise.optimizer.rating.records import TOLERANCE, Figures
from lagwise.optimizer.rules import clauses_of, objections
from lagwise.optimizer.search.records import ANY, BEST, BEST_TWO
from lagwise.optimizer.search.search import AS_IT_IS, Found, Search, Terms, Weights
from lagwise.thermal.records import Floats, Integers, Records

THINNEST = 1e-4
# With `max thickness` lifted, to see what would be needed.
_THICKEST = 3.0
# Up to this many choices of material and stock size, each one's free thickness is scanned in full.
_MOST_SCANS = 200
_SCAN_POINTS = 160


@dataclass(frozen=True)
class Outline:
    """A build-up in which some thicknesses are still free."""

    layers: Layers
    chosen: tuple[bool, ...]
    free: tuple[int, ...]  # their places

    def sized(self, *sizes: float) -> Layers:
        own = dict(zip(self.free, sizes, strict=True))
        return tuple(replace(spec, thickness=float(own[n])) if n in own else spec for n, spec in enumerate(self.layers))


def has_design(search: Search, terms: Terms = AS_IT_IS) -> bool:
    return bool(optimize(search, Weights(cost=1), terms, keep=ANY))


def optimize(
    search: Search, weights: Weights, terms: Terms = AS_IT_IS, *, keep: int = BEST, under: float = math.inf
) -> list[Found]:
    """As `Search.best`, with free thicknesses solved too. Clears `search.complete` where that proves nothing."""
    unsized = search.candidates.unsized
    if not unsized:
        return search.best(weights, terms, keep=keep, under=under)
    lifted = frozenset(clauses_of(search.evaluator.line.rules)) - frozenset(search.clauses(terms))
    sizer = _Sizer(search.evaluator.with_limits(terms.ignoring, terms.bounds), weights, lifted)
    outlines = list(islice(_outlines(search, terms), _MOST_SCANS + 1))
    found: list[Found] = []
    solve = sizer.scan
    if len(outlines) > _MOST_SCANS or any(len(outline.free) > 1 for outline in outlines):
        found, solve = search.best(weights, terms, keep=ANY if keep == ANY else BEST_TWO), sizer.polish
        search.complete &= keep == ANY and bool(found)
        outlines = [_outline(one.layers, one.chosen, unsized) for one in found] or outlines[:8]
    for outline in outlines:
        if keep == ANY and found:
            break
        if search.work_left <= 0:
            search.complete = False
            break
        found += filter(None, [solve(outline)])
    ranked = sorted(
        (one for one in found if one.score <= under),
        key=lambda one: (float(f"{one.score:.8g}"), one.installed, len(one.layers)),
    )
    distinct = {_runs(one, unsized): one for one in reversed(ranked)}
    return [one for one in ranked if distinct[_runs(one, unsized)] is one][: 1 + (keep == BEST_TWO)]


def _runs(found: Found, unsized: frozenset[Material]) -> tuple[tuple[Material | None, float | None], ...]:
    """The same for build-ups that differ only in a free thickness, or in how one material is cut into layers."""
    runs = groupby(found.layers, lambda spec: (spec.material, spec.existing))
    return tuple(
        (material, None if material in unsized and not existing else round(sum(s.thickness or 0.0 for s in run), 6))
        for (material, existing), run in runs
    )


def _outline(layers: Layers, chosen: tuple[bool, ...], unsized: frozenset[Material]) -> Outline:
    return Outline(layers, chosen, tuple(n for n, spec in enumerate(layers) if chosen[n] and spec.material in unsized))


def _outlines(search: Search, terms: Terms) -> Iterator[Outline]:
    """Every build-up, with a material that has no stock sizes counted once.

    Two such layers of one material in a row are left out where one thick layer could stand for them:
    it insulates as well and costs no more.
    """
    candidates, line = search.candidates, search.evaluator.line
    specs, chosen = candidates.options.specs, [bool(option.chosen) for option in candidates.options.unpacked]
    merges = not line.quotes and not any(spec.material and spec.thickness is None for spec in line.layers)
    cutting = [c.rule for c in search.clauses(terms) if c.demand in ("layered above", "max layer")]
    whole = {m for m in candidates.unsized if merges and not any(rule.covers(m) for rule in cutting)}

    def choices(start: int, end: int) -> list[int]:
        names = terms.materials
        offered = [
            i for i in range(start, end) if names is None or not chosen[i] or material_of(specs[i]).name in names
        ]
        unsized = {specs[i].material: i for i in offered if specs[i].material in candidates.unsized}
        middle = [max(i - 8, start) for i in unsized.values()]
        return [i for i in offered if specs[i].material not in unsized] + middle

    def is_cut(inner: int, outer: int) -> bool:
        same = chosen[inner] and chosen[outer] and specs[inner].material == specs[outer].material
        joined = not specs[outer].contact_resistance and not specs[outer].heat_input
        return same and joined and specs[outer].material in whole

    for pattern in candidates.patterns:
        for path in product(*(choices(*span) for span in pattern)) if pattern or not terms.lagged else ():
            adds = not terms.adding or any(chosen[i] for i in path)
            if adds and not any(is_cut(*pair) for pair in pairwise(path)):
                yield _outline(tuple(specs[i] for i in path), tuple(chosen[i] for i in path), candidates.unsized)


@dataclass(frozen=True)
class _Sizer:
    """Finds the free thicknesses of one outline after another."""

    evaluator: Evaluator
    weights: Weights
    lifted: frozenset[Clause]

    @property
    def room(self) -> float:
        return self.evaluator.bound(THICKNESS) if self.evaluator.packed.active & THICKNESS else _THICKEST

    def broken_rules(self, outline: Outline, layers: Layers) -> list[Clause]:
        line = self.evaluator.line
        found = objections(line, layers, outline.chosen, self.lifted) if line.rules else ()
        return [one.clause for one in found if one.binding and one.clause]

    def found(self, outline: Outline, *sizes: float) -> Found | None:
        layers = outline.sized(*sizes)
        trial = self.evaluator.run(layers, outline.chosen)
        figures, score = trial.figures, float(self.weights.scores(trial.rows)[0])
        if figures.broken or self.broken_rules(outline, layers):
            return None
        return Found(layers, outline.chosen, score, figures.installed, figures.heat_loss, figures.stored)

    def span(self, outline: Outline) -> tuple[float, float]:
        """The sizes of the one free layer that the rules allow. Only `min thickness` asks for more."""

        def edge(too_thin: bool, allowed: float, other: float) -> float:
            def obeys(size: float) -> bool:
                broken = self.broken_rules(outline, outline.sized(size))
                return not any((clause.demand == "min thickness") == too_thin for clause in broken)

            if obeys(other) or not obeys(allowed):
                return other if obeys(other) else math.nan
            for _ in range(36):
                middle = (allowed + other) / 2
                allowed, other = (middle, other) if obeys(middle) else (allowed, middle)
            return (math.ceil if too_thin else math.floor)(allowed * 1e7) / 1e7  # the rule's own round figure

        room = max(self.room, THINNEST)
        return edge(True, room, THINNEST), edge(False, THINNEST, room)

    def scan(self, outline: Outline) -> Found | None:
        """The best size of one layer: at an edge of what the limits allow, or at a minimum between."""
        from scipy.optimize import minimize_scalar

        if not outline.free:
            return self.found(outline)
        low, high = self.span(outline)
        if not low <= high:
            return None

        def rows(*sizes: float) -> Records[Figures]:
            return self.evaluator.run(
                outline.layers, outline.chosen, varied=outline.free[0], sizes=np.array(sizes)
            ).rows

        sizes = np.union1d(np.geomspace(low, high, _SCAN_POINTS // 2), np.linspace(low, high, _SCAN_POINTS // 2))
        grid = rows(*sizes)
        scores = self.weights.scores(grid)
        trials = [*sizes, *limit_edges(sizes, grid["broken"], lambda size: rows(size)["broken"][0])]
        for i in np.flatnonzero((scores[1:-1] < scores[:-2]) & (scores[1:-1] <= scores[2:])):
            around = sizes[i], sizes[i + 2]
            trials.append(
                minimize_scalar(lambda x: self.weights.scores(rows(x))[0], bounds=around, options={"xatol": 1e-9}).x
            )
        rated = rows(*(trials := sorted(trials)))
        scores = np.where(rated["broken"] == 0, self.weights.scores(rated), np.inf)
        return self.found(outline, trials[int(np.argmax(scores <= scores.min() * (1 + TOLERANCE / 100)))])

    def polish(self, outline: Outline) -> Found | None:
        """A local optimum over several free thicknesses, which SLSQP sees as shares of the room."""
        from scipy.optimize import minimize

        if len(outline.free) == 1 and self.evaluator.line.rules:
            return self.scan(outline)
        if not outline.free or self.evaluator.line.depth is not None:
            return None
        evaluator, room = self.evaluator, self.room

        def score(shares: Floats) -> float:
            return float(self.weights.scores(evaluator.run(outline.sized(*shares * room), outline.chosen).rows)[0])

        def margins(shares: Floats) -> Floats:
            layers = outline.sized(*shares * room)
            checks = limits_of(evaluator, layers, evaluator.run(layers, outline.chosen))
            values = [_margin(check) for check in checks if _is_smooth(check)]
            return np.asarray(np.nan_to_num([*values, 1.0], nan=-1.0, posinf=1.0, neginf=-1.0) - 1e-7)

        start = np.array([(outline.layers[n].thickness or 0.0) / room for n in outline.free])
        if evaluator.run(outline.sized(*start * room), outline.chosen).figures.broken == IMPOSSIBLE:
            return None
        scale = score(start) or 1.0
        result = minimize(
            lambda shares: score(shares) / scale,
            start,
            method="SLSQP",
            bounds=[(THINNEST / room, 1.0)] * len(start),
            constraints={"type": "ineq", "fun": margins},
            options={"ftol": 1e-10, "eps": 1e-6, "maxiter": 200},
        )
        return self.found(outline, *result.x * room)


def _is_smooth(check: LimitCheck) -> bool:
    """A count has no slope, and the check that the layers do not raise the flow is listed only where it fails."""
    return check.measure != "count" and not (check.name == LIMITS[CRITICAL].name and check.upper)


def _margin(check: LimitCheck) -> float:
    scale = 100 if check.measure == "temperature" else check.limit or 1
    return (check.limit - check.value) * (1 if check.upper else -1) / scale


def limit_edges(points: Floats, masks: Integers, broken: Callable[[float], int]) -> Iterator[float]:
    """Wherever a limit starts or stops holding between two points, a value just on its good side."""
    from scipy.optimize import bisect

    for i in np.flatnonzero(masks[1:] != masks[:-1]):
        changed = int(masks[i] ^ masks[i + 1])
        for bit in (*bits_in(changed), *[IMPOSSIBLE] * bool(changed & IMPOSSIBLE)):
            edge = bisect(
                lambda x, bit=bit: 1 if broken(x) & bit else -1, points[i], points[i + 1], xtol=1e-15, rtol=1e-12
            )
            # Far enough in that the figures hold without the tolerance, and after a trip through a workbook.
            yield min(max(edge * (1 + (1e-8 if masks[i] & bit else -1e-8)), points[i]), points[i + 1])
