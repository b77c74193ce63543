"""Which line of the old revision is which line of the new."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from lagwise.inputs.revisions import Revision
from lagwise.inputs.sheets.layers import tag_key
from lagwise.study.study import Row


def counterparts(old: Revision, new: Revision) -> dict[int, int]:
    """For the place of each new row that has one, the place of its old row.

    Lines are matched by tag; by size where a tag repeats; and by their other cells where the size repeats too.
    Lines with no tag count as one tag that repeats.
    """
    found: dict[int, int] = {}
    before, after = _by_tag(old), _by_tag(new)
    for tag in before.keys() & after.keys():
        if tag and len(before[tag]) == len(after[tag]) == 1:
            found[after[tag][0]] = before[tag][0]
            continue
        old_sizes, new_sizes = _by_size(old, before[tag]), _by_size(new, after[tag])
        for size in old_sizes.keys() & new_sizes.keys():
            olds, news = old_sizes[size], new_sizes[size]
            pairs = _most_alike([old.study.rows[place] for place in olds], [new.study.rows[place] for place in news])
            found |= {news[new_index]: olds[old_index] for old_index, new_index in pairs}
    return found


def _by_tag(revision: Revision) -> dict[str, list[int]]:
    """A row that is marked as deleted, or left out, is no longer a line of its revision."""
    places = defaultdict(list)
    for place, (row, tag) in enumerate(zip(revision.study.rows, revision.tags, strict=True)):
        if not row.deleted and not row.left_out:
            places[tag_key(tag)].append(place)
    return places


def _by_size(revision: Revision, places: Sequence[int]) -> dict[Hashable, list[int]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place in places:
        values = revision.study.rows[place].values
        size = values.get("size") or round(values.get("outer diameter", 0.0), 4)
        groups[values.get("shape", "pipe"), "size" in values, size].append(place)
    return groups


def _most_alike(old: Sequence[Row], new: Sequence[Row]) -> Iterator[tuple[int, int]]:
    """The pairs that differ in the fewest cells altogether; of equal ones, those that keep the order."""
    from scipy.optimize import linear_sum_assignment

    rows = [{"tag": row.tag, **row.values} for row in (*old, *new)]
    if len({tag_key(row.tag) for row in (*old, *new)}) > 1:  # row numbers, which say nothing
        rows = [dict(row.values) for row in (*old, *new)]
    differing = np.zeros((len(old), len(new)))
    for name in {name for row in rows for name in row}:
        codes: dict[Hashable, int] = {}
        cells = np.array([codes.setdefault(_rounded(row.get(name)), len(codes)) for row in rows])
        differing += cells[: len(old), None] != cells[None, len(old) :]
    moved = np.subtract.outer(np.arange(len(old)), np.arange(len(new))) ** 2
    # The root makes one line with two changes likelier than two lines with one each.
    cost = np.sqrt(differing) + 1e-3 * moved / len(rows) ** 3
    return zip(*(places.tolist() for places in linear_sum_assignment(cost)), strict=True)


def _rounded(value: Hashable) -> Hashable:
    """A figure that has been through other units is still the same figure."""
    return f"{value:.6g}" if isinstance(value, float) else value
