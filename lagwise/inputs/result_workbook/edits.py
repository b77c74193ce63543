"""The build-ups of a result workbook, with what the engineer has changed in Lines or in Layers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Any, Literal

from lagwise.inputs.cells.cells import CellError, Reading, as_text, quoted
from lagwise.inputs.cells.material_names import unknown_material
from lagwise.inputs.cells.values import parse_cell
from lagwise.inputs.sheets.table import is_blank
from lagwise.materials.material import Material
from lagwise.materials.names import name_key
from lagwise.optimizer.line import LayerSpec
from lagwise.study import workbook_format as names
from lagwise.study.book import Sheet, column_letter
from lagwise.study.fields import FIELDS, SHEET_FIELDS, Field
from lagwise.study.measures import Units
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.study import Row, Study
from lagwise.study.workbook_format import StoredLayer
from lagwise.thermal.conductivity import Conductivity

Place = tuple[str, str]  # a sheet and a cell


class StoredSheet:
    """One of our sheets, whose rows and columns may have been sorted, moved or added to."""

    def __init__(self, sheet: Sheet, key: str) -> None:
        self.sheet, self.key = sheet, key
        self.top = next((index for index, row in enumerate(sheet.rows[:100]) if key in row), 0)
        row = sheet.rows[self.top] if sheet.rows else []
        self.headers = [" ".join(as_text(cell).split()) for cell in row]
        self.headers += [""] * (max(map(len, sheet.rows), default=0) - len(row))
        self.column(key)

    def column(self, header: str) -> int:
        if header not in self.headers:
            message = f"The column {quoted(header)} of this result is gone or renamed. Put it back."
            raise InputError([Problem("error", message, self.sheet.name, f"A{self.top + 1}")])
        return self.headers.index(header)

    def cell(self, number: int, column: int) -> Any:
        row = self.sheet.rows[number - 1]
        return row[column] if column < len(row) else None

    def place(self, number: int, column: int) -> Place:
        return self.sheet.name, f"{column_letter(column)}{number}"

    def keys(self) -> dict[int, str]:
        """For each row under the header, its row in the input; "" for a row that is new."""
        column = self.column(self.key)
        return {number: as_text(self.cell(number, column)) for number in range(self.top + 2, len(self.sheet.rows) + 1)}


@dataclass(frozen=True)
class _Shown:
    """A layer as a sheet now shows it."""

    material: str
    thickness: float
    material_cell: Place
    thickness_cell: Place


@dataclass(frozen=True)
class _Edit:
    layers: tuple[_Shown, ...]
    cell: Place  # the first that differs from what was written


class _RowError(Exception):
    def __init__(self, message: str, place: Place) -> None:
        self.problem = Problem("error", message, *place)


def with_build_ups(study: Study, record: Mapping[str, Any], lines: StoredSheet, layers: StoredSheet | None) -> Study:
    reader = _Reader(study, record, lines, layers)
    rows = tuple(reader.rated(row) if row.line else row for row in study.rows)
    return replace(study, rows=rows, problems=merged([*study.problems, *reader.problems]))


class _Reader:
    def __init__(self, study: Study, record: Mapping[str, Any], lines: StoredSheet, layers: StoredSheet | None) -> None:
        self.study, self.record, self.lines, self.layers = study, record, lines, layers
        self.units = Units(record["units"])
        self.problems: list[Problem] = []
        self.keys = lines.keys()
        # Rows that were rated as the list gave them, and so follow a change to the list's own columns.
        self.as_listed = set(map(str, record["as_listed"]))
        self.in_lines = [lines.column(record["ours"][name]) for name in ("insulation", "thickness")]
        self.layer_rows: dict[str, list[int]] = {}
        if layers:
            thickness = f"{names.LAYER_THICKNESS} [{self.units.label('thickness')}]"
            self.in_layers = [layers.column(name) for name in (names.LAYER_MATERIAL, thickness, names.LAYER_NUMBER)]
            self._group_layers(layers)

    def rated(self, row: Row) -> Row:
        assert row.line
        key = self.keys[row.number]
        written = self.record["layers"].get(key)
        stored = None if written is None else [StoredLayer(**layer) for layer in written]
        try:
            edit = self._edit(row, stored)
            if edit is None and (stored is None or key in self.as_listed):
                if self.record["chosen_by"]:
                    self._say(
                        "warning", row, "No build-up was chosen for this line, so it is rated as the list has it."
                    )
                return row
            specs = self._specs(row, stored or [], edit)
        except _RowError as error:
            self.problems.append(error.problem)
            return replace(row, line=None, status="invalid", reason=str(error.problem))
        return replace(row, line=replace(row.line, layers=specs, bare=not specs))

    def _say(self, level: Literal["warning", "note"], row: Row, message: str) -> None:
        self.problems.append(Problem(level, message, *self.lines.place(row.number, self.in_lines[1]), (row.number,)))

    def _group_layers(self, layers: StoredSheet) -> None:
        """A row that was added may give the tag alone, where that tells the line."""
        by_tag: dict[str, set[str]] = {}
        for row in self.study.rows:
            by_tag.setdefault(row.tag.strip(), set()).add(self.keys[row.number])
        for number, key in layers.keys().items():
            if all(is_blank(layers.cell(number, column)) for column in self.in_layers[:2]):
                continue
            found = {key} if key else by_tag.get(as_text(layers.cell(number, layers.column("tag"))), set())
            if len(found) != 1 or found == {""}:
                message = f"It is not clear which line this layer belongs to. Copy that line's '{names.KEY}' here."
                raise InputError([Problem("error", message, *layers.place(number, layers.column(names.KEY)))])
            self.layer_rows.setdefault(next(iter(found)), []).append(number)

    def _edit(self, row: Row, stored: list[StoredLayer] | None) -> _Edit | None:
        in_lines, in_layers = self._edit_in_lines(row, stored), self._edit_in_layers(row, stored or [])
        if in_lines and in_layers and self._first_change(in_lines.layers, in_layers.layers):
            cells = " and in ".join("!".join(edit.cell) for edit in (in_lines, in_layers))
            raise _RowError(f"The build-up was changed differently in {cells}. Make them agree.", in_lines.cell)
        return in_lines or in_layers

    def _edit_in_lines(self, row: Row, stored: list[StoredLayer] | None) -> _Edit | None:
        cells = [self.lines.cell(row.number, column) for column in self.in_lines]
        places = [self.lines.place(row.number, column) for column in self.in_lines]
        written = ("", "") if stored is None else names.build_up_cells(stored, self.units)
        same = [as_text(cell) == as_text(before) for cell, before in zip(cells, written, strict=True)]
        if all(same):
            return None
        materials = tuple(layer.material for layer in stored or [])
        if not same[0]:
            materials = self._parse(FIELDS["insulation"], cells[0], places[0])
        sizes = self._parse(FIELDS["thickness"], cells[1], places[1])
        if (materials == () and not same[0] and (same[1] or not sizes)) or (sizes == () and same[0]):
            return self._changed((), stored, places[0])
        if materials and sizes and len(materials) == 1:
            materials = materials * len(sizes)
        if not materials or not sizes or len(materials) != len(sizes):
            message = f"Give a material and a thickness for each layer, with ; between them, or type {names.BARE}."
            raise _RowError(message, places[same[0]])
        shown = tuple(_Shown(name, size, *places) for name, size in zip(materials, sizes, strict=True) if size)
        return self._changed(shown, stored, places[same[0]])

    def _edit_in_layers(self, row: Row, stored: list[StoredLayer]) -> _Edit | None:
        if self.layers is None:
            return None
        ordered: dict[float, _Shown] = {}
        numbers = self.layer_rows.get(self.keys[row.number], [])
        for number in numbers:
            material, thickness, order = (self.layers.cell(number, column) for column in self.in_layers)
            places = [self.layers.place(number, column) for column in self.in_layers]
            if not isinstance(order, int | float) or order in ordered:
                raise _RowError("Give each layer of a line its own number, rising outward.", places[2])
            size = self._parse(SHEET_FIELDS["Layers"]["thickness"], thickness, places[1])
            if is_blank(material) or size is None:
                message = "A layer needs a material and a thickness. Give both, or delete the row."
                raise _RowError(message, places[size is None])
            ordered[order] = _Shown(as_text(material), size, *places[:2])
        shown = tuple(ordered[order] for order in sorted(ordered))
        return self._changed(shown, stored, self.layers.place(min(numbers, default=1), self.in_layers[0]))

    def _parse(self, field: Field, cell: Any, place: Place) -> Any:
        warnings: list[str] = []
        try:
            value = parse_cell(field, cell, Reading(self.units), warnings)
        except CellError as error:
            raise _RowError(f"{field.name}: {error}", place) from None
        self.problems += [Problem("warning", warning, *place) for warning in warnings]
        return value

    def _changed(self, shown: tuple[_Shown, ...], stored: list[StoredLayer] | None, whole: Place) -> _Edit | None:
        if stored is None or len(shown) != len(stored):
            return _Edit(shown, whole)
        cell = self._first_change(shown, stored)
        return _Edit(shown, cell) if cell else None

    def _first_change(self, shown: Sequence[_Shown], other: Sequence[_Shown | StoredLayer]) -> Place | None:
        for layer, before in zip(shown, other, strict=False):
            if self._name(layer.material) != self._name(before.material):
                return layer.material_cell
            if not _same_size(layer.thickness, before.thickness):
                return layer.thickness_cell
        return None if len(shown) == len(other) else (names.LINES, "")

    def _name(self, name: str) -> str:
        """The same for a material and its aliases."""
        listed = self.study.material_index.get(name_key(name))
        return name_key(listed.name if listed else name)

    def _specs(self, row: Row, stored: list[StoredLayer], edit: _Edit | None) -> tuple[LayerSpec, ...]:
        here = self.lines.place(row.number, self.in_lines[0])
        before = [self._spec(row, layer, here) for layer in stored]
        if edit is None:
            self._check_fitted(row, stored)
            return tuple(before)
        self._say("note", row, "The build-up was changed in the workbook, and is rated as changed.")
        specs = []
        for shown, index in zip(edit.layers, self._counterparts(edit.layers, stored), strict=True):
            spec = LayerSpec(None, None) if index is None else before[index]
            if index is None or self._name(shown.material) != self._name(stored[index].material):
                spec = replace(spec, material=self._named(row, shown), existing=False)
            if not _same_size(shown.thickness, spec.thickness or 0):
                spec = replace(spec, thickness=shown.thickness, existing=False)
            specs.append(spec)
        if sum(spec.existing for spec in specs) < sum(layer.existing for layer in stored):
            self._say("warning", row, "An existing layer was changed or taken out. A changed one is priced as new.")
        for figure in ("heat_input", "contact_resistance"):
            if sum(bool(getattr(spec, figure)) for spec in specs) < sum(bool(getattr(s, figure)) for s in before):
                lost = figure.replace("_", " ")
                raise _RowError(f"A layer with a {lost} was taken out. Change that in the original list.", edit.cell)
        return tuple(specs)

    def _counterparts(self, shown: Sequence[_Shown], stored: Sequence[StoredLayer]) -> Iterator[int | None]:
        """For each layer, the written one that it stands in place of."""
        old, new = (
            [(self._name(layer.material), f"{layer.thickness:.4g}") for layer in layers] for layers in (stored, shown)
        )
        for _, start, end, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            left = list(range(start, end))
            for name, _ in new[first:last]:
                # Where layers came or went as well, only the name tells which is which.
                alike = [index for index in left if end - start == last - first or old[index][0] == name]
                left = [index for index in left if not alike or index > alike[0]]
                yield alike[0] if alike else None

    def _spec(self, row: Row, layer: StoredLayer, place: Place) -> LayerSpec:
        if layer.given is None:
            material = self._listed(layer.material, place)
        else:
            given = row.layers[layer.given].material if layer.given < len(row.layers) else None
            if given is None or given.name != layer.material:
                cause = (
                    f"The sheet {names.GIVEN_LAYERS} no longer has {quoted(layer.material)} in its place for this tag."
                )
                raise _RowError(f"{cause} Put it back, or run design on this file.", place)
            material = given if layer.k is None else replace(given, k=Conductivity.constant(layer.k))
        return LayerSpec(material, layer.thickness, layer.existing, layer.contact_resistance, layer.heat_input)

    def _named(self, row: Row, shown: _Shown) -> Material:
        own = {s.material for s in row.layers if s.material and not s.find_k and s.material.name == shown.material}
        if len(own) > 1:
            message = f"Several given layers are called {quoted(shown.material)}. Change this in the original list."
            raise _RowError(message, shown.material_cell)
        return own.pop() if own else self._listed(shown.material, shown.material_cell)

    def _listed(self, name: str, place: Place) -> Material:
        if (material := self.study.material_index.get(name_key(name))) is None:
            raise _RowError(unknown_material(name, self.study.catalog), place)
        return material

    def _check_fitted(self, row: Row, stored: Sequence[StoredLayer]) -> None:
        """Kept layers were copied from the list, which may have been corrected since."""
        kept = [
            (layer.material, round(layer.thickness, 7)) for layer in stored if layer.existing and layer.given is None
        ]
        listed = [
            (spec.material.name, round(spec.thickness or 0, 7))
            for spec in (row.line.insulation if row.line else ())
            if spec.material
        ]
        if kept and kept != listed:
            message = "The listed insulation is no longer the one that was kept. Run design on this file again."
            raise _RowError(message, (self.study.sheet, self.study.cell(row, "thickness")))


def _same_size(one: float, other: float) -> bool:
    """The sheets show six figures."""
    return math.isclose(one, other, rel_tol=6e-6)
