"""Settling what each column of the list is, and saying what was guessed or left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lagwise.inputs.cells.cells import EITHER, quoted
from lagwise.inputs.sheets.columns import ColumnJudge, column_option
from lagwise.inputs.sheets.contents import Contents
from lagwise.inputs.sheets.finding import OwnHeaders
from lagwise.inputs.sheets.guesses import guess
from lagwise.inputs.sheets.header_units import one_or_either
from lagwise.inputs.sheets.header_words import meaning
from lagwise.inputs.sheets.headers import CHOSEN
from lagwise.inputs.sheets.near_misses import near_miss
from lagwise.inputs.sheets.table import Heading, SheetTable
from lagwise.inputs.sheets.unit_columns import holds_units, names_units, unit_columns
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import Study

_CHANGES_LITTLE = ("tag", "fluid", "wall thickness", "schedule")


@dataclass(frozen=True)
class Layout:
    headings: list[Heading]  # each is matched only if its column is to be read
    units: dict[int, int]  # for a column whose unit stands, row by row, in another: the place of that


def settle(
    table: SheetTable,
    study: Study,
    own: OwnHeaders,
    contents: Sequence[Contents],
    has_layers: bool,
    problems: list[Problem],
) -> Layout:
    judge = ColumnJudge(table, study, own, contents, problems)
    headings = [replace(h, match=None) if _is_belied(h, contents[h.index]) else h for h in table.headings]
    judge.table = replace(table, headings=tuple(headings))
    # The Layers sheet goes by the plain tag.
    headings = judge.without_doubles(judge.by_contents(), full_tags=not has_layers)
    doubts = _add_guesses(judge, headings)
    unused = [h for h in headings if not h.match and not own.names(h)]
    units = _with_units(judge, headings, unused)
    unused = [h for h in unused if h.index not in units.values()]
    for heading in unused:
        if heading.index not in judge.turned_down:
            _point_out(judge, heading, doubts.get(heading.index), headings)
    if filled := [h for h in unused if contents[h.index].is_filled]:
        listed = ", ".join(quoted(heading.text) if heading.text else heading.letter for heading in filled)
        problems.append(Problem("note", f"These columns were not used: {listed}.", table.sheet.name))
    return Layout(headings, units)


def _is_belied(heading: Heading, contents: Contents) -> bool:
    match = heading.match
    if match is None or match.rank == CHOSEN or heading.reading:
        return False
    if match.field.name == "fluid" and not match.exact:  # any text would pass for a fluid
        found = guess(heading.text, contents, ())
        return bool(found and found.sure and found.match.field.name in ("purpose", "tracing"))
    # A header that is merged over a value and its unit names both columns.
    return bool(match.field.measure or match.field.kind == "size") and holds_units(contents)


def _fields(headings: Sequence[Heading]) -> set[str]:
    return {heading.match.field.name for heading in headings if heading.match}


def _add_guesses(judge: ColumnJudge, headings: list[Heading]) -> dict[int, str]:
    """Matches the columns of which there is little doubt. Returns what each of the others may be."""
    taken = _fields([h for h in headings if judge.contents[h.index].is_filled])
    open_ = [h for h in headings if not (h.match or h.reading or h.index in judge.turned_down or judge.own.names(h))]
    guesses = [
        (heading, found)
        for heading in open_
        if judge.contents[heading.index].is_filled and not names_units(heading.text)
        if (found := guess(heading.text, judge.contents[heading.index], taken))
    ]
    doubts: dict[int, str] = {}
    ends: dict[str, set[str]] = {}
    for heading, found in sorted(guesses, key=lambda pair: (pair[1].match.rank, pair[0].index)):
        name, end = found.match.field.name, found.match.end
        is_other_end = bool(end and ends.get(name) == {"min", "max"} - {end})
        # The gas's density and the liquid's are both no more than half of the answer.
        is_shared = name == "fluid density" and sum(other.match.field.name == name for _, other in guesses) > 1
        if not found.sure or is_shared or (name in ends and not is_other_end):
            doubts[heading.index] = name
            continue
        ends.setdefault(name, set()).add(end)
        for other in headings:  # one that is empty gives way
            if other.match and other.match.field.name == name and not is_other_end:
                headings[other.index] = replace(other, match=None)
                judge.turned_down.add(other.index)
        headings[heading.index] = replace(heading, match=found.match)
        why = "by its header and its cells" if meaning(heading.text) and found.by_words else "by what its cells hold"
        remedy = f"If it is not that, use {column_option(heading, 'ignore')}."
        judge.warn(heading, f"was read as '{name}', {why}. {remedy}", far_reaching=name not in _CHANGES_LITTLE)
    return doubts


def _with_units(judge: ColumnJudge, headings: list[Heading], unused: list[Heading]) -> dict[int, int]:
    found = unit_columns(headings, judge.contents, unused)
    for value, unit in list(found.items()):
        match = headings[value].match
        if match and match.unit and match.field.kind != "size":
            del found[value]
            others = (one_or_either([match.unit, text], match.field) for text in judge.contents[unit].texts)
            if any(EITHER in either for either in others):
                doubt = (
                    f"was read in {match.unit}, as its header says, but column {headings[unit].letter} has other units."
                )
                judge.warn(headings[value], f"{doubt} If those hold, take the unit out of the header.", "", True)
            continue
        message = f"The column {quoted(headings[unit].text or headings[unit].letter)} gives the unit of "
        place = (judge.table.sheet.name, judge.table.cell(headings[unit]))
        judge.problems.append(Problem("note", f"{message}{quoted(headings[value].text)}.", *place))
    return found


def _point_out(judge: ColumnJudge, heading: Heading, doubt: str | None, headings: list[Heading]) -> None:
    """A warning for an unused column that looks as if it matters."""
    meant = near_miss(heading.text) or doubt
    if not meant or (meant == doubt and meant in _CHANGES_LITTLE) or names_units(heading.text):
        return
    option = column_option(heading, meant)
    if rival := next((h for h in headings if h.match and h.match.field.name == meant), None):
        judge.warn(
            heading, f"was not used, since {quoted(rival.text)} gives '{meant}'. To read it instead, use {option}."
        )
    else:
        matters = meant not in _CHANGES_LITTLE and LINE_FIELDS[meant].group != "Transient"
        judge.warn(heading, f"was not used. If it means '{meant}', give it that name or use {option}.", option, matters)
