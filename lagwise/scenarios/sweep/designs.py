"""A build-up as plain values, which can be compared, stored and laid on a line whose materials have changed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lagwise.materials.names import name_key
from lagwise.optimizer.line import LayerSpec, Line, LineError
from lagwise.optimizer.outcome import LIMITS, Rating
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.pack_layers import material_of
from lagwise.optimizer.search.candidates import stock_of
from lagwise.optimizer.search.continuous import with_k
from lagwise.study.study import Study

# The optimizer's limits, then two that it keeps by never offering such a build-up.
BREACHES = (*LIMITS, "max layers", "materials")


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
    broken: float = math.nan  # a mask of BREACHES


def design_of(line: Line, rating: Rating) -> Design:
    rows = _rows(line.layers, rating.specs) or (-1,) * len(rating.layers)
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
    return () if math.isnan(mask) else tuple(n for bit, n in enumerate(BREACHES) if int(mask) >> bit & 1)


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


def rate_kept(evaluator: Evaluator, design: Design, study: Study) -> Kept:
    """Without a whole Rating, which costs several times as much."""
    line = evaluator.line
    layers, chosen = specs_of(design, line, study), [part.chosen for part in design]
    if old := sum(part.existing and part.row < 0 for part in design):
        # The fitted insulation may itself be what is varied.
        fitted = tuple(replace(spec, existing=line.retrofit) for spec in line.insulation)
        layers, chosen = fitted + layers[old:], [False] * len(fitted) + chosen[old:]
    try:
        evaluator.require_heat_capacity(layers)
        evaluator.require_reference(layers)
    except LineError:
        return Kept()
    figures = evaluator.run(layers, chosen).figures
    if figures["broken"] == records.IMPOSSIBLE or figures["radius"] >= evaluator.job["largest_radius"]:
        return Kept()
    free = [spec.material for spec, part in zip(reversed(layers), reversed(design), strict=False) if _is_free(part)]
    too_many = len(free) > line.max_layers
    barred = line.materials_named and not {*free} <= {*line.materials, *line.first_layer}
    installed, lifecycle = (math.nan if cost is None else cost for cost in evaluator.costs(layers, figures))
    broken = figures["broken"] | (too_many + 2 * barred) << len(LIMITS)
    return Kept(figures["heat_loss"], installed, lifecycle, broken)


def _is_free(part: Part) -> bool:
    return part.chosen and part.row < 0


def _rows(given: Layers, specs: Layers, start: int = 0) -> tuple[int, ...] | None:
    """The row that each layer came from, where `any` sections hold any number of layers."""
    if start == len(given):
        return None if specs else ()
    row = given[start]
    if row.material is None:
        heads = [(-1,) * count for count in range(len(specs) + 1)]
    else:
        fits = specs and material_of(specs[0]).name == row.material.name
        heads = [(start,)] if fits and row.thickness in (None, specs[0].thickness) else []
    for head in heads:
        if (rest := _rows(given, specs[len(head) :], start + 1)) is not None:
            return head + rest
    return None
