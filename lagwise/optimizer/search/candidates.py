"""The build-ups to search: patterns of positions, each a range of options. `rules.py` says what each may hold."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from lagwise.materials.material import Material
from lagwise.optimizer.line import LayerSpec, Line, LineError, Quote, material_of
from lagwise.optimizer.rating.pack_layers import OptionContext, Options, build_options, option_context
from lagwise.optimizer.rules import is_only_quoted, is_unsized, may_come_first, stock_of, suitable, with_quoted_sizes
from lagwise.thermal.records import Flags, Integers

# A material with no stock sizes enters the search at these shares of `max thickness`, and is refined later.
_TRIAL_SHARES = (0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 1 / 3, 0.4, 0.5, 0.65, 0.8, 1.0)

Offer = tuple[LayerSpec, bool]  # a complete layer, and whether it counts as chosen
Group = tuple[Offer, ...]  # what one position may hold


@dataclass(frozen=True, eq=False)
class Candidates:
    options: Options
    patterns: tuple[tuple[tuple[int, int], ...], ...]  # for each position, its range of options
    unsized: frozenset[Material]  # on offer, with no stock sizes

    @cached_property
    def positions(self) -> Integers:
        return np.array([span for pattern in self.patterns for span in pattern], np.int64).reshape(-1, 2)

    @cached_property
    def longest(self) -> int:
        return max(map(len, self.patterns), default=0)

    @cached_property
    def kept(self) -> tuple[tuple[LayerSpec, ...], ...]:
        """The existing layers of each pattern."""
        firsts = ([self.options.specs[start] for start, _ in pattern] for pattern in self.patterns)
        return tuple(tuple(spec for spec in specs if spec.existing) for specs in firsts)

    @cached_property
    def have_choice(self) -> Flags:
        """For each pattern, whether it has a chosen layer."""
        unpacked = self.options.unpacked
        return np.array([any(unpacked[start].chosen for start, _ in pattern) for pattern in self.patterns], bool)

    def made_of(self, names: Collection[str]) -> Flags:
        """For each option, whether its material is one of these."""
        known, places = self._names
        return np.array([name in names for name in known], bool)[places]

    @cached_property
    def _names(self) -> tuple[list[str], Integers]:
        names = [material_of(spec).name for spec in self.options.specs]
        known = list(dict.fromkeys(names))
        return known, np.array([known.index(name) for name in names], np.int64)

    @cached_property
    def each_material(self) -> tuple[LayerSpec, ...]:
        return tuple({spec.material: spec for spec in self.options.specs}.values())

    @cached_property
    def with_k_formula(self) -> tuple[Material, ...]:
        return tuple(material for material in self.options.materials if len(material.k.polynomial) > 1)

    @cached_property
    def without_price(self) -> tuple[str, ...]:
        return tuple(material.name for material in self.options.materials if material.price is None)

    @cached_property
    def count(self) -> int:
        return sum(math.prod(end - start for start, end in pattern) for pattern in self.patterns)


def is_open(spec: LayerSpec) -> bool:
    return spec.material is None or spec.thickness is None


def candidates_of(line: Line, fitted: tuple[LayerSpec, ...]) -> Candidates:
    """With `fitted` insulation, new layers may go over it or in its place."""
    section = LayerSpec(None, None)
    outlines = (line.layers,) if line.layers else ((*fitted, section), (section,))[not fitted :]
    free = any(spec.material is None for outline in outlines for spec in outline)
    pool = suitable(line) if free else ()
    if free and not pool and not line.first_layer:
        raise LineError("No material in the catalog suits this line. Name those to choose from.", "materials")
    sized = _are_stocked(pool + line.first_layer, line.stock) and not line.layers
    thickest = 0.0 if sized else line.max_thickness  # left out of the cache's key where it plays no part
    return _candidates(outlines, pool, line.first_layer, line.max_layers, line.stock, thickest, option_context(line))


@lru_cache(maxsize=512)
def _are_stocked(materials: tuple[Material, ...], stock: str) -> bool:
    return all(stock_of(material, stock) for material in materials)


@lru_cache(maxsize=512)
def _candidates(
    outlines: tuple[tuple[LayerSpec, ...], ...],
    pool: tuple[Material, ...],
    first_layer: tuple[Material, ...],
    max_layers: int,
    stock: str,
    thickest: float,
    context: OptionContext,
) -> Candidates:
    offers: list[Offer] = []
    spans: dict[Group, tuple[int, int]] = {}
    quotes = context.quotes

    def span(spec: LayerSpec, innermost: bool) -> tuple[int, int]:
        materials = (spec.material,) if spec.material else first_layer if innermost and first_layer else pool
        group = _group(spec, materials, stock, thickest, quotes, innermost)
        if group not in spans:
            spans[group] = (len(offers), len(offers) + len(group))
            offers.extend(group)
        return spans[group]

    patterns = [
        tuple(span(spec, place == 0) for place, spec in enumerate(filled))
        for outline in outlines
        for filled in _fillings(outline, max_layers)
        if outline[0].material or _may_come_first(filled, first_layer)
    ]
    options = build_options.__wrapped__(tuple(offers), context)
    return Candidates(
        options,
        tuple(sorted((p for p in dict.fromkeys(patterns) if all(end > start for start, end in p)), key=len)),
        frozenset(m for m in options.materials if is_unsized(m, stock, quotes)),
    )


def _fillings(outline: tuple[LayerSpec, ...], max_layers: int) -> Iterator[list[LayerSpec]]:
    """Each way to share out up to `max_layers` layers among the `any` sections."""
    counts = [range(max_layers + 1) if spec.material is None else (1,) for spec in outline]
    for repeats in product(*counts):
        pairs = list(zip(outline, repeats, strict=True))
        if sum(n for spec, n in pairs if spec.material is None) > max_layers:
            continue
        # A contact or a heater belongs to the section's inner face, and needs a layer to lie under.
        if not any(n == 0 and spec.heat_input for spec, n in pairs):
            yield [spec if i == 0 else LayerSpec(None, None) for spec, n in pairs for i in range(n)]


def _may_come_first(filled: list[LayerSpec], first_layer: tuple[Material, ...]) -> bool:
    """An empty `any` section leaves the row after it on the process side, where `first layer` may bar it."""
    exposed = filled[0].material if filled else None
    return exposed is None or may_come_first(exposed, first_layer)


def _group(
    spec: LayerSpec,
    materials: tuple[Material, ...],
    stock: str,
    thickest: float,
    quotes: tuple[Quote, ...],
    innermost: bool,
) -> Group:
    """What one position may hold."""
    if not is_open(spec):
        return ((spec, False),)
    group = []
    for material in materials:
        sizes = stock_of(material, stock) or tuple(share * thickest for share in _TRIAL_SHARES)
        sizes = with_quoted_sizes(
            () if is_only_quoted(material, quotes) else sizes, material, quotes if innermost else ()
        )
        group += [(replace(spec, material=material, thickness=size), True) for size in sizes]
    return tuple(group)
