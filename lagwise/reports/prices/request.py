"""A request for quotes: the layers whose real prices matter most, in the form of the Prices sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.line import LayerSpec, Line
from lagwise.optimizer.rules import stock_of
from lagwise.reports.blocks import Heading, Table
from lagwise.reports.text import counted
from lagwise.study.measures import Units
from lagwise.study.results import LineResult, Results
from lagwise.study.workbook_format import REQUEST

_FEWEST, _MOST = 12, 24
_MOST_FOR_MONEY = 16  # the other rows are for the layers that decide designs
_DN_BY_NPS = {nps: dn for dn, nps in NPS_BY_DN.items()}


class Item(NamedTuple):
    material: str
    size: float
    thickness: float


@dataclass
class _Use:
    cost: float = 0.0
    length: float = 0.0
    lines: int = 0


def size_name(size: float, units: Units) -> str:
    return f"DN{_DN_BY_NPS[size]}" if units.system == "metric" and size in _DN_BY_NPS else f"NPS {size:g}"


def request_table(results: Results) -> Table | None:
    """It goes to a contractor, so it shows none of our prices. With no notes beneath, all of it can be pasted back."""
    if results.command not in ("design", "plan") or not (items := requested(results)):
        return None
    units = results.study.units
    headings = (Heading("material"), Heading("size"), Heading("thickness", "thickness"))
    rows = [
        (
            item.material,
            size_name(item.size, units),
            item.thickness,
            None,
            f"One layer, installed with its jacket. {why}",
        )
        for item, why in items.items()
    ]
    return Table(
        REQUEST, (*headings, Heading("price", "price per length"), Heading("note")), lambda: rows, on_page=False
    )


def requested(results: Results) -> dict[Item, str]:
    """Each item with its part in the work, by material, size and thickness. None has a quote yet."""
    used: dict[Item, _Use] = {}
    rivals, neighbours = Counter[Item](), Counter[Item]()
    for result in results.lines:
        if (line := result.row.line) is None or result.rating is None:
            continue
        own = [(item, layer) for layer in result.rating.layers for item in _item(line, layer.spec)]
        for item, layer in own:
            use = used.setdefault(item, _Use())
            use.cost, use.length = use.cost + (layer.cost or 0.0), use.length + line.length
            neighbours.update(_neighbours(line, layer.spec) if layer.chosen else ())
        for item in {item for item, _ in own}:
            used[item].lines += 1
        rivals.update(_rivals(line, result))
    quoted = {Item(quote.material, quote.size, round(quote.thickness, 4)) for quote in results.study.pricing.quotes}
    by_money = sorted(used, key=lambda item: -used[item].cost)
    by_lines = sorted({**used, **rivals}, key=lambda item: -rivals[item] - used.get(item, _Use()).lines)
    listed = {material.name for material in results.study.catalog}  # a label of the Layers sheet takes no quote
    chosen: list[Item] = []
    for ranking, room in ((by_money, _MOST_FOR_MONEY), (by_lines, _MOST), (dict(neighbours.most_common()), _FEWEST)):
        fresh = (item for item in ranking if item not in chosen and item.material in listed)
        fresh = (item for item in fresh if item._replace(thickness=round(item.thickness, 4)) not in quoted)
        chosen += list(fresh)[: max(room - len(chosen), 0)]
    return {item: _part(used.get(item), results.study.units) for item in sorted(chosen)}


def _item(line: Line, spec: LayerSpec) -> Iterator[Item]:
    """None but for a new layer on a pipe with a nominal size."""
    if line.shape == "pipe" and line.insulation_size and spec.material and spec.thickness and not spec.existing:
        yield Item(spec.material.name, line.insulation_size, round(spec.thickness, 6))


def _rivals(line: Line, result: LineResult) -> list[Item]:
    """The layers of the next best design, which another price could make the best."""
    runner_up = result.outcome.runner_up
    return list(dict.fromkeys(item for spec in (runner_up.layers if runner_up else ()) for item in _item(line, spec)))


def _neighbours(line: Line, spec: LayerSpec) -> list[Item]:
    """The stock sizes on either side, which give a fit to few lines the spread that it needs."""
    stock = stock_of(spec.material, line.stock) if spec.material else ()
    nearest = sorted(stock, key=lambda size: abs(size - (spec.thickness or 0.0)))[:5]
    return [item for size in nearest for item in _item(line, LayerSpec(spec.material, size))]


def _part(use: _Use | None, units: Units) -> str:
    if use is None:
        return "An alternative."
    return f"{units.text('length', use.length)} on {counted(use.lines, 'line')}."
