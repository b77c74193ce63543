"""The bill of materials: what to buy, in the sizes that it is ordered in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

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
    Heading("plies", "count"),
)
_JACKET, _STRIPPING = "jacket", "stripping of old insulation"


class Article(NamedTuple):
    """What is ordered. The jacket and the stripping have only a name."""

    name: str
    shape: str = ""
    bore: float = 0.0
    thickness: float = 0.0

    def order(self) -> tuple[bool, str, Article]:
        return not self.shape, self.name.casefold(), self


@dataclass
class Quantity:
    length: float = 0.0
    area: float = 0.0
    volume: float = 0.0
    cost: float | None = 0.0
    lines: int = 0
    plies: int | None = None  # in each layer, of a material that is laid so

    def add(self, cost: float | None, area: float = 0.0, volume: float = 0.0, length: float = 0.0) -> None:
        self.cost = None if cost is None or self.cost is None else self.cost + cost
        self.area, self.volume, self.length = self.area + area, self.volume + volume, self.length + length
        self.lines += 1

    def cells(self) -> tuple[Any, ...]:
        cost = "no price" if self.cost is None else self.cost
        return self.length or None, self.area or None, self.volume or None, cost, self.lines, self.plies


def bill_table(results: Results) -> Table:
    notes = ["New layers only, with insulated fittings counted as lengths of pipe, and nothing added for waste."]
    totals = results.totals
    if totals.per_unit:
        notes.append("A line with no length or area counts as 1 m of pipe or 1 m² of wall.")
    if not totals.unpriced:
        notes.append(f"The costs add up to {results.study.units.text('money', totals.installed_cost)}.")
    return Table("Bill of materials", _HEADINGS, lambda: _rows(results), notes)


def bill_of(results: Results) -> dict[Article, Quantity]:
    items: dict[Article, Quantity] = defaultdict(Quantity)
    for result in results.lines:
        line, rating = result.row.line, result.rating
        if line is None or rating is None:
            continue
        new = [layer for layer in rating.layers if not layer.spec.existing]
        for layer in new:
            article = _article(line, layer)
            items[article].add(layer.cost, layer.outer_area, layer.volume, _length(line))
            if layer.material.ply:
                items[article].plies = layer.material.plies(article.thickness)
        if new:
            items[Article(_JACKET)].add(rating.jacket_cost, rating.layers[-1].outer_area)
        if rating.stripping_cost:
            items[Article(_STRIPPING)].add(rating.stripping_cost, rating.stripping_cost / line.stripping_price)
    return {article: items[article] for article in sorted(items, key=Article.order)}


def _rows(results: Results) -> Iterator[tuple[Any, ...]]:
    for article, quantity in bill_of(results).items():
        yield *(part or None for part in article), *quantity.cells()


def _article(line: Line, layer: LayerResult) -> Article:
    """A pipe section is ordered by its bore, which for an outer layer is the layer under it."""
    bore = round(2 * layer.inner_radius, 4) if line.shape == "pipe" else 0.0
    return Article(layer.material.name, line.shape, bore, round(layer.spec.thickness or layer.thickness, 7))


def _length(line: Line) -> float:
    if line.shape != "pipe":
        return 0.0
    fittings = line.fittings if line.fittings_insulated else ()
    return line.length + sum(fitting.count * fitting.length_each for fitting in fittings)
