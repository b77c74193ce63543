"""Layers as OPTION records, with the k curves that they point to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from lagwise.materials.material import Material, Wall
from lagwise.optimizer.line import LayerSpec, Line, Quote
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.c585 import nests
from lagwise.thermal.conductivity import Conductivity

# A layer that conducts more than this at 100 °C, in W/(m·K), is a casing or a plate, and not insulation.
METAL = 5.0
# Thicknesses this close, in m, are one size.
SAME_SIZE = 5e-5
# Per m³. Keeps a material with no price from winning a tie on cost; no report shows it.
_UNKNOWN_PRICE = 1e9


@dataclass(frozen=True, eq=False)
class Options:
    """Shared between lines and threads, so never written to."""

    specs: tuple[LayerSpec, ...]
    records: Any
    curves: Any  # the wall's comes first
    materials: tuple[Material, ...]  # those of the chosen options


def options_of(line: Line, entries: tuple[tuple[LayerSpec, bool], ...]) -> Options:
    """From layers, each with whether it counts as chosen."""
    return build_options(entries, *option_context(line))


def option_context(line: Line) -> tuple[Any, ...]:
    """All that the records take from the line, as a key for caches."""
    nesting = line.stock == "ASTM C585" and line.shape == "pipe"
    return line.wall.k if line.wall else None, line.temperature_margin, line.k_factor, nesting, line.quotes


@lru_cache(maxsize=2048)
def build_options(
    entries: tuple[tuple[LayerSpec, bool], ...],
    wall: Conductivity | None,
    margin: float | None,
    k_factor: float,
    nesting: bool,
    quotes: tuple[Quote, ...],
) -> Options:
    used = dict.fromkeys(material_of(spec) for spec, _ in entries)
    curves, spans = _curves(wall, tuple(used))
    kinds: dict[tuple[Material, bool, bool], int] = {}
    rows = []
    for spec, chosen in entries:
        material, thickness = material_of(spec), spec.thickness or 0.0
        hottest, quote = material.allowed_temperature(margin), quote_for(quotes, spec)
        insulating = spec.find_k or is_insulating(material)
        rows.append(
            records.new(
                records.OPTION,
                first=spans[material][0],
                last=spans[material][1],
                material=kinds.setdefault((material, spec.existing, chosen), len(kinds)),
                thickness=thickness,
                k_factor=k_factor if insulating else 1.0,
                contact=spec.contact_resistance,
                source=spec.heat_input,
                coldest=-math.inf if material.min_temperature is None else material.min_temperature,
                hottest=math.inf if hottest is None else hottest,
                price=(_UNKNOWN_PRICE * chosen) if material.price is None else material.price,
                labour=material.labour,
                quote=math.nan if quote is None else quote,
                capacity=material.heat_capacity or 0.0,
                new=not spec.existing,
                chosen=chosen,
                insulating=insulating,
                nests=nesting and insulating and nests(thickness),
            )
        )
    return Options(
        specs=tuple(spec for spec, _ in entries),
        records=np.array(rows, records.OPTION),
        curves=curves,
        materials=tuple(dict.fromkeys(material_of(spec) for spec, chosen in entries if chosen)),
    )


@lru_cache(maxsize=512)
def _curves(wall: Conductivity | None, materials: tuple[Material, ...]) -> tuple[Any, dict[Material, tuple[int, int]]]:
    tables = [wall.table if wall else np.empty((0, 4))]
    spans, row = {}, len(tables[0])
    for material in materials:
        tables.append(material.k.table)
        spans[material] = (row, row + len(tables[-1]) - 1)
        row += len(tables[-1])
    return np.concatenate(tables), spans


@lru_cache(maxsize=1024)
def is_insulating(material: Material) -> bool:
    main = max(material.parts, key=lambda part: part[1])[0] if material.parts else material
    return main.k.at(100.0) < METAL


def material_of(spec: LayerSpec) -> Material:
    assert spec.material is not None, "an `any` section has been filled by now"
    return spec.material


def quote_for(quotes: Sequence[Quote], spec: LayerSpec) -> float | None:
    for quote in quotes:
        if quote.material == material_of(spec).name and abs(quote.thickness - (spec.thickness or 0.0)) <= SAME_SIZE:
            return quote.price
    return None


def is_quoted(line: Line, spec: LayerSpec, position: int) -> bool:
    return position == 0 and not spec.existing and quote_for(line.quotes, spec) is not None


def is_priced(line: Line, spec: LayerSpec, position: int) -> bool:
    return spec.existing or material_of(spec).price is not None or is_quoted(line, spec, position)


def new_stack(wall: Wall | None, radius: float, layers: int) -> Any:
    """Room for the layers, after the wall if there is one."""
    stack = np.zeros(layers + 1, records.LAYER)
    if wall:
        last = len(wall.k.table) - 1
        inner = radius - wall.thickness
        stack[0] = records.new(records.LAYER, last=last, inner_radius=inner, outer_radius=radius, k_factor=1.0)
    return stack
