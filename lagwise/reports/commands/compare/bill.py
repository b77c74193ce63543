"""The difference between two bills of materials: what to order more of, and what less."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from lagwise.reports.bill import Article, Quantity, bill_of
from lagwise.reports.blocks import Heading, Table
from lagwise.reports.document import number
from lagwise.study.results import Results


class _Difference(NamedTuple):
    article: Article
    old: Quantity
    new: Quantity

    @property
    def cost(self) -> float | None:
        return None if self.old.cost is None or self.new.cost is None else self.new.cost - self.old.cost


def _differences(old: Results, new: Results) -> Iterator[_Difference]:
    before, after = bill_of(old), bill_of(new)
    for article in sorted(before.keys() | after.keys(), key=Article.order):
        pair = before.get(article, Quantity()), after.get(article, Quantity())
        figures = [(each.length, each.area, each.volume, each.cost or 0.0) for each in pair]
        if not all(math.isclose(one, other, rel_tol=1e-9) for one, other in zip(*figures, strict=True)):
            yield _Difference(article, *pair)


def bill_difference_table(old: Results, new: Results) -> Table:
    rows = [
        [
            *(article.name, article.shape or None, article.bore or None, article.thickness or None),
            *((was.length, now.length, now.length - was.length) if article.shape == "pipe" else [None] * 3),
            *(now.area - was.area, now.volume - was.volume if article.shape else None),
            "no price" if found.cost is None else found.cost,
        ]
        for found in _differences(old, new)
        for article, was, now in [found]
    ]
    headings = [
        *(Heading("Item"), Heading("For"), Heading("Inner diameter", "thickness"), Heading("Thickness", "thickness")),
        *(Heading(title, "length") for title in ("Old length", "New length", "Δ length")),
        *(Heading("Δ outer area", "area"), Heading("Δ volume", "volume"), Heading("Δ installed cost", "money")),
    ]
    note = "Δ is new less old: order that much more, or less if it is negative. Unchanged items are not listed."
    return Table("Difference in materials", headings, lambda: rows, [note])


def bill_document(old: Results, new: Results) -> list[dict[str, object]]:
    def figures(quantity: Quantity) -> dict[str, float | None]:
        return {
            "length_m": number(quantity.length),
            "area_m2": number(quantity.area),
            "volume_m3": number(quantity.volume),
            "installed_cost": number(quantity.cost),
        }

    return [
        {
            "item": article.name,
            "shape": article.shape or None,
            "inner_diameter_mm": number(article.bore or None, 1000),
            "thickness_mm": number(article.thickness or None, 1000),
            "old": figures(was),
            "new": figures(now),
        }
        for article, was, now in _differences(old, new)
    ]
