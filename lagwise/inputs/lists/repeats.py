"""Lines that stand on more than one sheet. None is ever counted twice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import combinations

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.lists.choosing import listed
from lagwise.inputs.sheets.layers import tag_key
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Row, Study

# Of the shorter sheet's lines. Fewer are lines that cross from one area into the next.
_SHARED_BY_REVISIONS = 0.1
# Without tags, different lines often have the same cells.
_ALIKE_IN_REVISIONS = 0.5


def refuse_revisions(rows: Sequence[Row]) -> None:
    """Raises InputError where two sheets are the same list at different times."""
    tags: dict[str, set[Hashable]] = {}
    untagged: dict[str, set[Hashable]] = {}
    for row in rows:
        if row.tag != row.key:
            tags.setdefault(row.sheet, set()).add(tag_key(row.tag))
        else:
            untagged.setdefault(row.sheet, set()).add(_values(row))
    for found, share, what in ((tags, _SHARED_BY_REVISIONS, "tags"), (untagged, _ALIKE_IN_REVISIONS, "rows")):
        pairs = [
            (one, other)
            for one, other in combinations(found, 2)
            if len(found[one] & found[other]) >= share * min(len(found[one]), len(found[other]))
        ]
        if pairs:
            names = listed(dict.fromkeys(name for pair in pairs for name in pair))
            raise InputError(
                f"The sheets {names} repeat each other's {what}, so they look like revisions of one list. "
                "Choose the one that holds, or all that do, with --sheet."
            )


def counted_once(study: Study, rows: Sequence[Row], problems: list[Problem]) -> list[Row]:
    """Within one sheet a tag may repeat, as for each size.

    A tag that is the same on a later sheet is skipped there. One that differs is invalid on all of them.
    """
    places: dict[str, dict[str, list[int]]] = {}
    for place, row in enumerate(rows):
        origin = study.origin_of(row)
        if origin and not row.deleted and not row.left_out:
            places.setdefault(tag_key(row.tag), {}).setdefault(origin, []).append(place)
    result = list(rows)
    for by_sheet in (by_sheet for by_sheet in places.values() if len(by_sheet) > 1):
        first, *others = (Counter(_values(rows[place]) for place in found) for found in by_sheet.values())
        home, *further = by_sheet
        if all(other == first for other in others):
            reason = f"The same line is on the sheet {quoted(home)}, and is counted there."
            for place in (place for name in further for place in by_sheet[name]):
                result[place] = replace(rows[place], left_out=reason)
                problems.append(study.problem("warning", reason, rows[place]))
            continue
        message = (
            f"This tag is on the sheets {listed(by_sheet)}, with different values. "
            "Delete the row that no longer holds, or give each line its own tag."
        )
        for place in (place for found in by_sheet.values() for place in found):
            fault = study.problem("error", message, rows[place])
            result[place] = replace(rows[place], faults={**rows[place].faults, "row": fault})
    return result


def _values(row: Row) -> Hashable:
    """A figure that has been through other units is still the same figure."""
    values = ((name, f"{value:.4g}" if isinstance(value, float) else value) for name, value in row.values.items())
    return frozenset(values), frozenset(row.faults)
