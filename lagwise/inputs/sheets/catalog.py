"""The Materials sheet."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.cells.material_names import unknown_material
from lagwise.inputs.sheets.headers import match_stacked
from lagwise.inputs.sheets.records import Record, records
from lagwise.inputs.sheets.table import find_table
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.material import Material
from lagwise.materials.names import material_index, name_key
from lagwise.study.book import Book, Sheet
from lagwise.study.measures import Units
from lagwise.study.problems import Problem

MAX_STOCK_SIZES = 60  # of one material
_MOST_PLIES = 20
MAX_MATERIALS = 200  # on the sheet
_HOLD_BACK = "To use it only where it is named, type no under offered."


def is_catalog(sheet: Sheet) -> bool:
    """By its headers, as a CSV file has no name for its sheet."""
    table = find_table(sheet, lambda parts, _: match_stacked(parts, "Materials", "USD"), plain=True)
    return table is not None and "name" in table.fields and not table.fields.isdisjoint(("k", "price"))


def read_materials(
    book: Book, units: Units, edition: tuple[Material, ...], problems: list[Problem]
) -> tuple[tuple[Material, ...], dict[str, Problem], list[Problem]]:
    """The catalog; the materials that are left out of it, each with its first error; and all those errors."""
    built_in = material_index(edition)
    catalog = {name_key(material.name): material for material in edition}
    first_names = {name_key(material.name) for material in builtin_materials(edition=1)}
    broken: dict[str, Problem] = {}
    errors: list[Problem] = []
    seen = set()
    for row in records(book, "Materials", "name", units, problems):
        values = row.parsed()
        name = values.pop("name", "")
        key = name_key(name)
        if key not in catalog and key in built_in and "k" not in row.raw:
            row.say("note", "name", f"{quoted(name)} was read as {built_in[key].name}.")
            key = name_key(built_in[key].name)
        if "k" in row.raw and key not in first_names and key not in seen:
            catalog.pop(key, None)  # a later edition's name must not lend its figures to a user's older material
        if not name or key == "any":
            row.refuse("name", "The material needs a name of its own. Give it one, or delete the row.")
        elif key in seen:
            row.refuse("name", f"{quoted(name)} is given twice. Keep one row.")
        elif key not in catalog and "k" not in values and not row.errors:
            row.refuse("k", f"A new material needs its k. {unknown_material(name, tuple(catalog.values()))}")
        seen.add(key)
        _check_stock(row, values, problems)
        if not row.errors:
            listed = catalog.get(key) or Material(name, values["k"])
            if not listed.offered and "offered" not in values:
                row.say(
                    "note", "name", f"This row puts {listed.name} on offer to every line that it suits. {_HOLD_BACK}"
                )
            catalog[key] = changed(listed, {"offered": True, **values})
            check_limits(row, catalog[key])
            catalog[key] = _in_whole_plies(row, catalog[key])
        if row.errors:
            catalog.pop(key, None)
            broken.setdefault(key, row.errors[0])
            errors += row.errors
        if len(seen) > MAX_MATERIALS:
            message = f"The sheet has more than {MAX_MATERIALS} materials, which is the limit. List fewer."
            problems.append(Problem("error", message, row.sheet, row.cell("name")))
            break
    return tuple(catalog.values()), broken, errors


def _check_stock(row: Record, values: Mapping[str, Any], problems: list[Problem]) -> None:
    if len(set(values.get("thicknesses", ()))) > MAX_STOCK_SIZES:
        message = f"A material may have up to {MAX_STOCK_SIZES} stock thicknesses. List fewer, or none for any size."
        problems.append(Problem("error", message, row.sheet, row.cell("thicknesses")))


def _in_whole_plies(row: Record, material: Material) -> Material:
    """What is laid in plies cannot be had in just any thickness."""
    if material.ply is None or material.thicknesses:
        return material
    row.say("note", "ply", f"With no thicknesses given, a layer is 1 to {_MOST_PLIES} whole plies.")
    sizes = tuple(count * material.ply for count in range(1, _MOST_PLIES + 1))
    return replace(material, thicknesses=sizes, inch_thicknesses=sizes)


def changed(material: Material, values: Mapping[str, Any]) -> Material:
    """The material with these parsed cells of the Materials sheet in place of its own figures."""
    figures = {name.replace(" ", "_"): value for name, value in values.items()}
    if "thicknesses" in values:
        figures["thicknesses"] = figures["inch_thicknesses"] = tuple(sorted(set(values["thicknesses"])))
    if "max temperature" in values:
        figures["limit_is_builtin"] = False
    if "price" in values:
        figures["price_basis"] = "user"
    if "labour" in values:
        figures["labour_is_typed"] = True
    if "k" in values:  # the built-in sources no longer vouch for it
        figures = {"source": "", "read_from": "", "note": "", "standard": "", **figures}
    return replace(material, **figures)


def check_limits(row: Record, material: Material) -> None:
    low, high = material.min_temperature, material.max_temperature
    if low is not None and high is not None and low >= high:
        row.refuse("min temperature", "The min temperature is not below the max temperature. Correct one of them.")
