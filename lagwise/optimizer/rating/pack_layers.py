"""Layers as the compiled code sees them, with the k curves that they point to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lagwise.materials.energy_codes import Reference
from lagwise.materials.material import Material, Wall
from lagwise.optimizer.energy_codes import code_reference, rated_k
from lagwise.optimizer.line import SAME_SIZE, LayerSpec, Line, Quote, is_insulating, material_of
from lagwise.optimizer.rating.c585 import nests
from lagwise.optimizer.rating.records import Layer, Option
from lagwise.thermal.conduction import Curves
from lagwise.thermal.conductivity import Conductivity
from lagwise.thermal.records import Records, copied, pack

# Per m³. Keeps a material with no price from winning a tie on cost; no report shows it.
_UNKNOWN_PRICE = 1e9


@dataclass(frozen=True, eq=False)
class Options:
    """Shared between lines and threads, so never written to."""

    specs: tuple[LayerSpec, ...]
    unpacked: tuple[Option, ...]
    records: Records[Option]
    curves: Curves  # the wall's comes first
    materials: tuple[Material, ...]  # those of the chosen options


class OptionContext(NamedTuple):
    """All that options take from the line, as a key for caches."""

    wall: Conductivity | None
    margin: float | None
    k_factor: float
    fitted_k_factor: float
    nesting: bool
    quotes: tuple[Quote, ...]
    code: Reference | None


def option_context(line: Line) -> OptionContext:
    nesting = line.stock == "ASTM C585" and line.shape == "pipe"
    return OptionContext(
        line.wall.k if line.wall else None,
        line.temperature_margin,
        line.k_factor,
        line.fitted_k_factor,
        nesting,
        line.quotes,
        code_reference(line),
    )


@lru_cache(maxsize=2048)
def build_options(entries: tuple[tuple[LayerSpec, bool], ...], context: OptionContext) -> Options:
    """From layers, each with whether it counts as chosen."""
    wall, margin, k_factor, fitted_k_factor, nesting, quotes, code = context
    used = dict.fromkeys(material_of(spec) for spec, _ in entries)
    curves, spans = _curves(wall, tuple(used))
    kinds: dict[tuple[Material, bool, bool], int] = {}
    code_k = {material: rated_k(code, material) if code else math.nan for material in used}
    rows = []
    for spec, chosen in entries:
        material, thickness = material_of(spec), spec.thickness or 0.0
        hottest, quote = material.allowed_temperature(margin), quote_for(quotes, spec)
        insulating = spec.find_k or is_insulating(material)
        rows.append(
            Option(
                first=spans[material][0],
                last=spans[material][1],
                kind=kinds.setdefault((material, spec.existing, chosen), len(kinds)),
                thickness=thickness,
                k_factor=k_factor * (fitted_k_factor if spec.existing else 1.0) if insulating else 1.0,
                contact=spec.contact_resistance,
                source=spec.heat_input,
                coldest=-math.inf if material.min_temperature is None else material.min_temperature,
                hottest=math.inf if hottest is None else hottest,
                price=(_UNKNOWN_PRICE * chosen) if material.price is None else material.price,
                labour=material.labour,
                ply=material.thickest_ply,
                quote=math.nan if quote is None else quote,
                capacity=material.heat_capacity or 0.0,
                code_k=code_k[material],
                new=not spec.existing,
                chosen=chosen,
                insulating=insulating,
                nests=nesting and insulating and nests(thickness),
            )
        )
    return Options(
        specs=tuple(spec for spec, _ in entries),
        unpacked=tuple(rows),
        records=pack(Option, rows),
        curves=curves,
        materials=tuple(dict.fromkeys(material_of(spec) for spec, chosen in entries if chosen)),
    )


@lru_cache(maxsize=512)
def _curves(
    wall: Conductivity | None, materials: tuple[Material, ...]
) -> tuple[Curves, dict[Material, tuple[int, int]]]:
    tables = [wall.table if wall else np.empty((0, 4))]
    spans, row = {}, len(tables[0])
    for material in materials:
        tables.append(material.k.table)
        spans[material] = (row, row + len(tables[-1]) - 1)
        row += len(tables[-1])
    return np.concatenate(tables), spans


def quote_for(quotes: Sequence[Quote], spec: LayerSpec) -> float | None:
    for quote in quotes:
        if quote.material == material_of(spec).name and abs(quote.thickness - (spec.thickness or 0.0)) <= SAME_SIZE:
            return quote.price
    return None


def is_quoted(line: Line, spec: LayerSpec, position: int) -> bool:
    return position == 0 and not spec.existing and quote_for(line.quotes, spec) is not None


def is_priced(line: Line, spec: LayerSpec, position: int) -> bool:
    return spec.existing or material_of(spec).price is not None or is_quoted(line, spec, position)


def new_stack(wall: Wall | None, radius: float, layers: int) -> Records[Layer]:
    """Room for the layers, after the wall if there is one."""
    wall_rows, inner = (len(wall.k.table), radius - wall.thickness) if wall else (0, 0.0)
    return copied(_empty_stack(wall_rows, inner, radius, layers))


@lru_cache(maxsize=1024)
def _empty_stack(wall_rows: int, inner: float, outer: float, layers: int) -> Records[Layer]:
    first = Layer(last=wall_rows - 1, inner_radius=inner, outer_radius=outer, k_factor=1.0) if wall_rows else Layer()
    return pack(Layer, [first, *[Layer()] * layers])
