"""The bill of materials: what to buy, in the sizes that it is ordered in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import LayerResult
from lagwise.reports.blocks import Heading, Table
from lagwise.study.results import Results

_HEADINGS = (
    Heading("item"),
    Heading("for"),
    Heading("inner diameter", "thickness"),
    Heading("thickness", "thickness"),
    Heading("length", "length"),
    Heading("outer area", "area"),
    Heading("volume", "volume"),
    Heading("installed cost", "money"),
    Heading("times used", "count"),
)


@dataclass
class _Item:
    length: float = 0.0
    area: float = 0.0
    volume: float = 0.0
    cost: float | None = 0.0
    lines: int = 0

    def add(self, cost: float | None, area: float = 0.0, volume: float = 0.0, length: float = 0.0) -> None:
        self.cost = None if cost is None or self.cost is None else self.cost + cost
        self.area, self.volume, self.length = self.area + area, self.volume + volume, self.length + length
        self.lines += 1

    def cells(self) -> tuple[Any, ...]:
        cost = "no price" if self.cost is None else self.cost
        return self.length or None, self.area or None, self.volume or None, cost, self.lines


def bill_table(results: Results) -> Table:
    notes = ["New layers only, with insulated fittings counted as lengths of pipe, and nothing added for waste."]
    totals = results.totals
    if totals.per_unit:
        notes.append("A line with no length or area counts as 1 m of pipe or 1 m² of wall.")
    if not totals.unpriced:
        notes.append(f"The costs add up to {results.study.units.text('money', totals.installed_cost)}.")
    return Table("Bill of materials", _HEADINGS, lambda: _rows(results), notes)


def _rows(results: Results) -> Iterator[tuple[Any, ...]]:
    items: dict[tuple[str, str, float, float], _Item] = {}
    jacket, stripping = _Item(), _Item()
    for result in results.lines:
        line, rating = result.row.line, result.rating
        if line is None or rating is None:
            continue
        new = [layer for layer in rating.layers if not layer.spec.existing]
        for layer in new:
            item = items.setdefault(_key(line, layer), _Item())
            item.add(layer.cost, layer.outer_area, layer.volume, _length(line))
        if new:
            jacket.add(rating.jacket_cost, rating.layers[-1].outer_area)
        if rating.stripping_cost:
            stripping.add(rating.stripping_cost, rating.stripping_cost / line.stripping_price)
    for (name, shape, bore, thickness), item in sorted(
        items.items(), key=lambda pair: (pair[0][0].casefold(), pair[0])
    ):
        yield name, shape, bore or None, thickness, *item.cells()
    for name, item in (("jacket", jacket), ("stripping of old insulation", stripping)):
        if item.lines:
            yield name, None, None, None, *item.cells()


def _key(line: Line, layer: LayerResult) -> tuple[str, str, float, float]:
    """A pipe section is ordered by its bore, which for an outer layer is the layer under it."""
    bore = round(2 * layer.inner_radius, 4) if line.shape == "pipe" else 0.0
    return layer.material.name, line.shape, bore, round(layer.spec.thickness or layer.thickness, 7)


def _length(line: Line) -> float:
    if line.shape != "pipe":
        return 0.0
    fittings = line.fittings if line.fittings_insulated else ()
    return line.length + sum(fitting.count * fitting.length_each for fitting in fittings)
