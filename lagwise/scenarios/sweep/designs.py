"""A build-up as plain values, which can be compared, stored and laid on a line whose materials have changed."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lagwise.materials.names import name_key
from lagwise.optimizer.limits import IMPOSSIBLE, limit_names
from lagwise.optimizer.line import LayerSpec, Line, LineError
from lagwise.optimizer.outcome import Clause, Rating
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rules import broken_by, objections, rows_of, stock_of
from lagwise.optimizer.search.unknown_k import with_k
from lagwise.study.study import Study


class Part(NamedTuple):
    material: str
    thickness: float
    existing: bool
    chosen: bool
    stocked: bool  # chosen among stock sizes, so the thickness changes only in steps
    row: int  # among the line's rows of the Layers sheet; -1 for a material of the catalog
    contact_resistance: float
    heat_input: float
    k: float | None  # as found for `k = ?`


Design = tuple[Part, ...]


class Kept(NamedTuple):
    """A given build-up at one point. NaN stands for a figure that it lacks."""

    heat_loss: float = math.nan
    installed_cost: float = math.nan
    lifecycle_cost: float = math.nan
    broken: float = math.nan  # a mask of limits


def design_of(line: Line, rating: Rating) -> Design:
    rows = rows_of(line.layers, rating.specs) or (-1,) * len(rating.layers)
    return tuple(
        Part(
            layer.material.name,
            float(layer.spec.thickness or 0.0),
            layer.spec.existing,
            bool(layer.chosen),
            bool(layer.chosen and stock_of(layer.material, line.stock)),
            row,
            layer.spec.contact_resistance,
            layer.spec.heat_input,
            layer.material.k.at(0.0) if row >= 0 and line.layers[row].find_k else None,
        )
        for layer, row in zip(rating.layers, rows, strict=True)
    )


def as_design(parts: Iterable[Sequence[Any]]) -> Design:
    """From the lists that JSON makes of one."""
    return tuple(Part(*part) for part in parts)


def outline(design: Design | None) -> tuple[Any, ...] | None:
    """What must differ for a design to count as another: a thickness that is free to creep does not."""
    if design is None:
        return None
    return tuple((part.material, part.existing, part.thickness if part.stocked else None) for part in design)


def is_same(first: Design | None, second: Design | None) -> bool:
    if first is None or second is None or len(first) != len(second):
        return False
    return all(
        (a.material, a.existing) == (b.material, b.existing)
        and math.isclose(a.thickness, b.thickness, rel_tol=1e-6)
        and math.isclose(a.k or 0.0, b.k or 0.0, rel_tol=1e-6)
        for a, b in zip(first, second, strict=True)
    )


def breaches(mask: float) -> tuple[str, ...]:
    return () if math.isnan(mask) else limit_names(int(mask))


def specs_of(design: Design, line: Line, study: Study) -> Layers:
    """With the materials as this line and this catalog have them."""
    specs = tuple(
        LayerSpec(
            line.layers[part.row].material if part.row >= 0 else study.material_index[name_key(part.material)],
            part.thickness,
            part.existing,
            part.contact_resistance,
            part.heat_input,
            part.k is not None,
        )
        for part in design
    )
    found = [part.k for part in design if part.k is not None]
    return with_k(specs, found[0]) if found else specs


def rate_kept(evaluator: Evaluator, design: Design, study: Study, lifted: Callable[[], Collection[Clause]]) -> Kept:
    """Without a whole Rating, which costs several times as much. `lifted` gives the rules that give way here."""
    line = evaluator.line
    layers, chosen = specs_of(design, line, study), [part.chosen for part in design]
    if old := sum(part.existing and part.row < 0 for part in design):
        # The fitted insulation may itself be what is varied.
        fitted = tuple(replace(spec, existing=line.retrofit) for spec in line.insulation)
        layers, chosen = fitted + layers[old:], [False] * len(fitted) + chosen[old:]
    try:
        evaluator.require_heat_capacity(layers)
        evaluator.require_baseline_for_cap(layers)
    except LineError:
        return Kept()
    figures = evaluator.run(layers, chosen).figures
    if figures.broken == IMPOSSIBLE:
        return Kept()
    against = objections(line, layers, chosen)
    if any(one.binding and one.clause for one in against):
        against = objections(line, layers, chosen, lifted())
    installed, lifecycle = (math.nan if cost is None else cost for cost in evaluator.costs(layers, figures))
    return Kept(figures.heat_loss, installed, lifecycle, figures.broken | broken_by(against))
