"""The Prices sheet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lagwise.inputs.cells.material_names import unknown_material
from lagwise.inputs.sheets.records import Record, records
from lagwise.materials.material import Material
from lagwise.materials.names import material_index, name_key
from lagwise.optimizer.line import Quote
from lagwise.study.book import Book
from lagwise.study.measures import Units
from lagwise.study.pricing import QuoteRow
from lagwise.study.problems import Problem
from lagwise.study.workbook_format import REQUEST


def read_prices(
    book: Book,
    units: Units,
    catalog: tuple[Material, ...],
    broken: Mapping[str, Problem],
    problems: list[Problem],
) -> tuple[QuoteRow, ...]:
    index = material_index(catalog)
    quotes: dict[tuple[str, float, float], QuoteRow] = {}
    for row in records(book, "Prices", "material", units, problems):
        values = row.parsed()
        missing = [name for name in ("material", "size", "thickness", "price") if name not in values]
        key = name_key(values.get("material", ""))
        if missing == ["price"] and not row.errors:  # as in a request for quotes that comes back half filled in
            row.say("warning", "price", "The quote has no price, so it was not used. Fill it in, or delete the row.")
        elif missing and not row.errors:
            row.refuse(missing[0], f"The quote has no {' and no '.join(missing)}. Fill it in, or delete the row.")
        elif not row.errors and key not in index and key not in broken:
            row.refuse("material", unknown_material(values["material"], catalog))
        elif not row.errors and key in index:
            size, thickness, price = values["size"], values["thickness"], values["price"]
            quote = QuoteRow(index[key].name, size, thickness, price, row.sheet, row.cell("price"), row.number)
            if quotes.setdefault((quote.material, size, round(thickness, 6)), quote).price != price:
                row.refuse("price", "This material, size and thickness has another price above. Keep one row.")
            _check_stocked(row, index[key], quote)
        problems += row.errors
    return tuple(quotes.values())


def _check_stocked(row: Record, material: Material, quote: QuoteRow) -> None:
    stock = material.thicknesses + material.inch_thicknesses
    if stock and all(abs(thickness - quote.thickness) > 5e-5 for thickness in stock):
        row.say(
            "note",
            "thickness",
            f"This is not a stock thickness of {material.name}. As it is quoted, a design may choose it, but only "
            "on the bare pipe of this size. To offer it everywhere, add it under thicknesses on the Materials sheet.",
        )


def quotes_by_size(rows: Iterable[QuoteRow]) -> dict[float, tuple[Quote, ...]]:
    quotes: dict[float, list[Quote]] = {}
    for row in rows:
        quotes.setdefault(row.size, []).append(Quote(row.material, row.thickness, row.price))
    return {size: tuple(listed) for size, listed in quotes.items()}


def with_filled_request(book: Book) -> Book:
    """With a warning, where prices have been typed into the request for quotes itself."""
    for sheet in book.sheets:
        if sheet.name == REQUEST and any(cell not in (None, "") for row in sheet.rows[1:] for cell in row[3:4]):
            message = "The prices on this sheet were not used. Paste it into a sheet named Prices, or rename it."
            return replace(book, problems=(*book.problems, Problem("warning", message, sheet.name, "D2")))
    return book
