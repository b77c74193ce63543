"""Whether a line may have given layers, and why not: all that can be told without rating them.

`objections` answers for a whole build-up. The search's candidates and its tables of rules are made from the same parts.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from lagwise.materials.material import Material
from lagwise.materials.rules import Rule, is_among
from lagwise.optimizer.economics import is_cold
from lagwise.optimizer.limits import FIRST_LAYER, LAYER_COUNT, MATERIALS, RULES, STOCK
from lagwise.optimizer.line import CHILLED, SAME_SIZE, LayerSpec, Line, Quote, is_insulating, material_of
from lagwise.optimizer.outcome import Clause, Objection

# Linings are offered for a wall that is hotter than this, in °C.
FURNACE = 650.0
# In m. A thickness that equals a rule's own must not break it by rounding.
ROUNDING = 1e-8


def objections(
    line: Line, layers: Sequence[LayerSpec], chosen: Sequence[bool] | None = None, lifted: Collection[Clause] = ()
) -> tuple[Objection, ...]:
    """Why the line may not have these complete layers; it may, unless one of the objections is `binding`.

    `chosen` says which layers a design picked. Without it, all are as the user gave them, and built-in rules only
    advise. So do the clauses that a design has `lifted`.
    """
    own = tuple(chosen) if chosen else (False,) * len(layers)
    of_choice = tuple(_to_the_choice(line, layers, own, chosen is not None))
    if not line.rules:
        return of_choice
    terms = line.rules, clauses_in_force(line), frozenset(lifted), named_materials(line)
    return of_choice + _to_the_rules(*terms, tuple(layers), None if chosen is None else own)


@lru_cache(maxsize=4096)
def _to_the_rules(
    rules: tuple[Rule, ...],
    in_force: tuple[Clause, ...],
    lifted: frozenset[Clause],
    named: frozenset[str],
    layers: tuple[LayerSpec, ...],
    chosen: tuple[bool, ...] | None,
) -> tuple[Objection, ...]:
    """A list's lines have few different build-ups between them."""
    found = []
    for clause in clauses_of(rules):
        for layer in places_that_break(clause, layers):
            picked = chosen is not None and layer is not None and chosen[layer]
            if clause.demand == "if needed" and not (picked and clause in in_force):
                continue
            if clause.demand == "if needed" and material_of(layers[layer or 0]).name in named:
                continue
            own_doing = picked or (chosen is not None and (layer is None or clause.demand == "not backed by"))
            binding = (own_doing or not clause.rule.builtin) and clause in in_force and clause not in lifted
            found.append(Objection(RULES, binding, layer, clause))
    return tuple(found)


def broken_by(found: Sequence[Objection]) -> int:
    """The mask of the limits that these objections bind by."""
    return sum({objection.limit for objection in found if objection.binding})


def is_furnace(line: Line) -> bool:
    return line.shape == "wall" and (line.temperature or 0.0) > FURNACE


def is_cold_service(line: Line) -> bool:
    """It is cold by its purpose, against ambient, or at one end of its operating range."""
    return line.cold_purpose or is_cold(line) or (line.other_end is not None and line.other_end < CHILLED)


def suitable(line: Line) -> tuple[Material, ...]:
    """The materials named, or else those that suit the line."""
    if line.materials_named:
        return line.materials
    furnace, hottest = is_furnace(line), max(line.process_temperatures, default=0.0)

    def made_for(*services: str) -> tuple[Material, ...]:
        burning = bisect_left(_limits_of_combustibles(line.materials), hottest)
        return _made_for(line.materials, services, furnace, burning)

    if line.cold_purpose or is_cold(line):
        return made_for("cold", "both")
    if is_cold_service(line):  # a hot line that is cold at times: hot materials only where no other stands the heat
        both = made_for("both")
        if any((limit := m.allowed_temperature(line.temperature_margin)) is None or limit >= hottest for m in both):
            return both
    return made_for("hot", "both")


@lru_cache(maxsize=64)
def _limits_of_combustibles(materials: tuple[Material, ...]) -> list[float]:
    return sorted(m.max_temperature for m in materials if m.combustible and m.max_temperature is not None)


@lru_cache(maxsize=512)
def _made_for(
    materials: tuple[Material, ...], services: tuple[str, ...], furnace: bool, burning: int
) -> tuple[Material, ...]:
    """The process can pass the limits of the first `burning` combustibles, which are then no outer layer either."""
    passed = _limits_of_combustibles(materials)[:burning]
    return tuple(
        m
        for m in materials
        if m.service in services
        and (furnace or m.use != "lining")
        and not (m.combustible and m.max_temperature in passed)
    )


def may_come_first(material: Material, first_layer: Sequence[Material]) -> bool:
    return not first_layer or any(material.name == allowed.name for allowed in first_layer)


def stock_of(material: Material, stock: str) -> tuple[float, ...]:
    return material.thicknesses if stock == "metric" else material.inch_thicknesses or material.thicknesses


def is_only_quoted(material: Material, quotes: Sequence[Quote]) -> bool:
    return material.price is None and any(quote.material == material.name for quote in quotes)


def is_unsized(material: Material, stock: str, quotes: Sequence[Quote]) -> bool:
    """It can be had in any thickness."""
    return not stock_of(material, stock) and not is_only_quoted(material, quotes)


def with_quoted_sizes(sizes: tuple[float, ...], material: Material, quotes: Sequence[Quote]) -> tuple[float, ...]:
    """On the bare pipe, a size that is quoted counts as in stock."""
    for quote in quotes:
        if quote.material == material.name and all(abs(quote.thickness - size) > SAME_SIZE for size in sizes):
            sizes = tuple(sorted((*sizes, quote.thickness)))
    return sizes


def rows_of(rows: Sequence[LayerSpec], layers: Sequence[LayerSpec], start: int = 0) -> tuple[int, ...] | None:
    """The Layers row that each layer came from, and -1 for one of an `any` section; None if they do not fit."""
    if start == len(rows):
        return None if layers else ()
    row = rows[start]
    if row.material is None:
        heads = [(-1,) * count for count in range(len(layers) + 1)]
    else:
        fits = layers and material_of(layers[0]).name == row.material.name
        heads = [(start,)] if fits and row.thickness in (None, layers[0].thickness) else []
    for head in heads:
        if (rest := rows_of(rows, layers[len(head) :], start + 1)) is not None:
            return head + rest
    return None


def _to_the_choice(
    line: Line, layers: Sequence[LayerSpec], chosen: Sequence[bool], designed: bool
) -> Iterator[Objection]:
    """`max layers`, `materials`, `first layer` and `stock` limit what is chosen, and not what is given."""
    if layers and not may_come_first(material_of(layers[0]), line.first_layer):
        # An empty `any` section leaves the row after it on the process side.
        left_open = line.layers[0].material is None if line.layers else chosen[0]
        yield Objection(FIRST_LAYER, designed and left_open, 0)
    if not any(chosen):
        return
    rows = rows_of(line.layers, layers) or (-1,) * len(layers)
    free = [place for place, row in enumerate(rows) if chosen[place] and row < 0]
    if len(free) > line.max_layers:
        yield Objection(LAYER_COUNT, True)
    names = {material.name for material in suitable(line)} if free else set()
    for place, (spec, row) in enumerate(zip(layers, rows, strict=True)):
        material = material_of(spec)
        if place in free and material.name not in names and not (place == 0 and line.first_layer):
            yield Objection(MATERIALS, True, place)
        if chosen[place] and (row < 0 or line.layers[row].thickness is None) and not _is_stocked(line, spec, place):
            yield Objection(STOCK, True, place)


def _is_stocked(line: Line, spec: LayerSpec, place: int) -> bool:
    material = material_of(spec)
    if is_unsized(material, line.stock, line.quotes):
        return True
    sizes = () if is_only_quoted(material, line.quotes) else stock_of(material, line.stock)
    sizes = with_quoted_sizes(sizes, material, line.quotes if place == 0 else ())
    return spec.thickness in sizes or any(abs(size - (spec.thickness or 0.0)) <= SAME_SIZE for size in sizes)


@lru_cache(maxsize=1024)
def clauses_of(rules: tuple[Rule, ...]) -> tuple[Clause, ...]:
    return tuple(Clause(rule, demand) for rule in rules for demand in rule.demands)


def clauses_in_force(line: Line) -> tuple[Clause, ...]:
    """Those that a design starts with. It may yet have to lift some: see `search/giving_way.py`."""
    return _in_force(line.rules, line.objective.endswith("cost"), line.max_layers == 1)


@lru_cache(maxsize=1024)
def _in_force(rules: tuple[Rule, ...], by_cost: bool, single_layer: bool) -> tuple[Clause, ...]:
    return tuple(
        clause
        for clause in clauses_of(rules)
        if (by_cost or clause.demand != "if needed")
        and not (single_layer and clause.rule.builtin and clause.demand == "layered above" and not clause.size)
    )


def named_materials(line: Line) -> frozenset[str]:
    """Naming a material says that it is needed."""
    named = (*(line.materials if line.materials_named else ()), *line.first_layer, *(s.material for s in line.layers))
    return frozenset(material.name for material in named if material)


def binds(clause: Clause, spec: LayerSpec) -> bool:
    """Rules bind new layers only."""
    return not spec.existing and clause.rule.covers(material_of(spec))


def bars(clause: Clause, spec: LayerSpec, innermost: bool) -> bool:
    """Whether a clause bars this layer, whatever the others are."""
    too_thick = clause.demand == "max layer" and (spec.thickness or 0.0) > clause.size + ROUNDING
    barred = clause.demand in ("allowed", "if needed") or (clause.demand == "first layer" and innermost)
    return (barred or too_thick) and binds(clause, spec)


def bars_backing(clause: Clause, inner: LayerSpec, outer: LayerSpec) -> bool:
    """Whether a clause bars one layer from lying directly outside another. One of the two must be new."""
    if clause.demand != "not backed by" or (inner.existing and outer.existing):
        return False
    return clause.rule.covers(material_of(inner)) and is_among(material_of(outer), clause.rule.not_backed_by)


def places_that_break(clause: Clause, layers: Sequence[LayerSpec]) -> list[int | None]:
    """The layers that break a clause, with None for the build-up as a whole."""
    if clause.demand == "not backed by":
        return [place for place, pair in enumerate(pairwise(layers)) if bars_backing(clause, *pair)]
    if clause.demand not in ("layered above", "max total", "min thickness"):
        return [place for place, spec in enumerate(layers) if bars(clause, spec, place == 0)]
    # `search/rule_tables.py` has these three sums again, compiled.
    bound = any(binds(clause, spec) for spec in layers)
    whole = sum(spec.thickness or 0.0 for spec in layers)
    if clause.demand == "min thickness":
        broken = (bound or not clause.rule.materials) and whole < clause.size - ROUNDING
    elif clause.demand == "max total":
        own = sum(spec.thickness or 0.0 for spec in layers if clause.rule.covers(material_of(spec)))
        broken = bound and own > clause.size + ROUNDING
    else:  # a metal casing covers no joint, so it is no second layer
        single = bound and sum(is_insulating(material_of(spec)) for spec in layers) == 1
        broken = single and whole > clause.size + ROUNDING
    return [None] * broken
