"""Which inputs of a line differ between two revisions, wherever each was given."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

from lagwise.inputs.cells.purposes import code_key
from lagwise.inputs.lines.draft import Draft, setting
from lagwise.inputs.lines.resolve import effective_value
from lagwise.materials.material import Material
from lagwise.materials.names import name_key
from lagwise.optimizer.line import LayerSpec, Line
from lagwise.optimizer.rules import suitable
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.fields import FIELDS, LINE_FIELDS
from lagwise.study.study import Row, Study

# Settings of the study that reach every line's figures.
_SHARED = ("exchange rate", "catalog", "price year", "region", "fit prices")
_COMPARED = [name for name, field in LINE_FIELDS.items() if name != "tag" and field.group != "Transient"]
# What describes a material, and moves no figure.
_WORDS = ("product", "source", "read_from", "note", "price_basis")
_UNREADABLE = "could not be read"


@dataclass(frozen=True)
class ChangedInput:
    name: str  # a field's; or "layers", "material data", "quotes" or "rules" for what other sheets give
    old: str  # in words, in the new revision's units
    new: str


class InputComparer:
    def __init__(self, old: Study, new: Study) -> None:
        self._old, self._new = old, new

    def changes(self, old: Row, new: Row) -> tuple[ChangedInput, ...]:
        return (*self._fields(old, new), *self._settings, *self._other_sheets(old, new))

    def _fields(self, old: Row, new: Row) -> Iterator[ChangedInput]:
        drafts = Draft(self._old, old), Draft(self._new, new)
        unread = [{name for name in draft.row.faults if draft.origin(name) != "--set"} for draft in drafts]
        # These two have defaults that depend on the units and on the command that made a workbook.
        unsettled = {"stock", "retrofit"} if old.line and new.line else set()
        if not (new.line and new.line.insulation):
            unsettled.discard("retrofit")
        for name in _COMPARED:
            if name in unread[0] or name in unread[1]:
                values = [
                    _UNREADABLE if name in bad else _value(d, name) for d, bad in zip(drafts, unread, strict=True)
                ]
            elif name in unsettled or drafts[0].values[name] != drafts[1].values[name]:
                values = [_value(draft, name) for draft in drafts]
            else:
                continue
            if not alike(*values):
                yield ChangedInput(name, *(self._text(name, value) for value in values))

    @cached_property
    def _settings(self) -> list[ChangedInput]:
        pairs = {name: (setting(self._old, name), setting(self._new, name)) for name in _SHARED if name in FIELDS}
        return [
            ChangedInput(name, self._text(name, before), self._text(name, after))
            for name, (before, after) in pairs.items()
            if not alike(before, after)
        ]

    def _other_sheets(self, old: Row, new: Row) -> Iterator[ChangedInput]:
        units = self._new.units
        if not alike(old.layers, new.layers):
            texts = [build_up(row.layers, units) if row.layers else "not given" for row in (old, new)]
            yield ChangedInput("layers", texts[0], texts[1] + ", with other figures" * (texts[0] == texts[1]))
        if not (old.line and new.line):
            return
        changed = self._changed_materials
        if changed and (names := sorted(changed & (_in_reach(old, old.line) | _in_reach(new, new.line)))):
            yield ChangedInput("material data", "", f"other figures for {', '.join(names)}")
        if old.line.size == new.line.size and not alike(_quotes(old.line), _quotes(new.line)):
            yield ChangedInput("quotes", "", "other prices for this size")

    @cached_property
    def _changed_materials(self) -> set[str]:
        before, after = ({material.name: material for material in study.catalog} for study in (self._old, self._new))
        return {name for name in before.keys() | after.keys() if not alike(before.get(name), after.get(name))}

    def _text(self, name: str, value: object) -> str:
        return "not given" if value in (None, ()) else FIELDS[name].text(value, self._new.units)


def alike(one: object, other: object) -> bool:
    """Equal but for the last figures, which a change of units moves. Materials are compared by their data."""
    if one is other or one == other:
        return True
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-9)
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(alike, one, other))
    if is_dataclass(one) and type(one) is type(other):
        names = [field.name for field in fields(one) if not (isinstance(one, Material) and field.name in _WORDS)]
        return all(alike(getattr(one, name), getattr(other, name)) for name in names)
    return False


def _value(draft: Draft, name: str) -> object:
    """A default is given as the line has it, so that typing it in is no change; a name in one spelling."""
    value = draft.values[name]
    if value is None or FIELDS[name].kind == "cap":
        value = effective_value(draft.study, draft.row, name)[0]
    if value and name == "purpose":
        return code_key(value)
    if value and FIELDS[name].kind == "materials":
        names = _catalog_names(value, draft.study.material_index)
        return names if name == "insulation" else tuple(sorted(set(names)))
    return value


def _catalog_names(typed: Sequence[str], index: Mapping[str, Material]) -> tuple[str, ...]:
    return tuple(index[name_key(name)].name if name_key(name) in index else name for name in typed)


def _in_reach(row: Row, line: Line) -> set[str]:
    """The materials that are on the line, or that it could be given."""
    layers: tuple[LayerSpec, ...] = (*line.insulation, *line.layers)
    chooses = not row.layers or any(spec.material is None for spec in row.layers)
    offered = (*suitable(line), *line.first_layer) if chooses else ()
    return {spec.material.name for spec in layers if spec.material} | {material.name for material in offered}


def _quotes(line: Line) -> list[tuple[str, float, float]]:
    return sorted((quote.material, quote.thickness, quote.price) for quote in line.quotes)
