"""The size at the start of a line number, as in 3"-P-1001-A1A, for a line that has no other."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from lagwise.inputs.cells.cells import FRACTION, CellError, Reading, tidy
from lagwise.inputs.cells.sizes import series_used, size
from lagwise.inputs.sheets.entries import Entry
from lagwise.study.study import Study

_MARKED = re.compile(rf'((?:{FRACTION}|\d*\.?\d+) ?"|(?:DN|NPS) ?\d+|\d+(?:A|B| ?NB)(?=-))(?=[-_ ]{{0,3}}\w)', re.I)
_BARE = re.compile(rf"({FRACTION}|0?\.\d+|[1-9]\d*(?:\.\d+)?)[-_ ][A-Za-z]+[-_ ]?\d")
_SIZED = ("size", "outer diameter", "inner diameter")


def add_sizes_from_tags(entries: list[Entry], study: Study, letter: str) -> None:
    """`letter` is that of the column of tags."""
    lacking = [entry for entry in entries if _lacks_a_size(entry, study)]
    if not lacking:
        return
    bare = _how_bare_starts_are_sizes(entries, Reading(study.units, decimal="."))
    for entry in lacking:
        tag = tidy(entry.values["tag"])
        warnings = ["The line has no size, so that at the start of its line number was taken. Check it."]
        # A bare number, or one with A after it, may as well be a unit of the plant.
        start = _MARKED.match(tag) or _BARE.match(tag)
        if start and (bare or start[1][-1] == '"' or start[1][0].isalpha() or "/" in start[1]):
            with suppress(CellError):
                entry.values["size"] = size(start[1], bare or Reading(study.units), warnings)
                entry.warnings += [(letter, f"size: {warning}") for warning in warnings]


def _lacks_a_size(entry: Entry, study: Study) -> bool:
    if (
        "size" in entry.values
        or "tag" not in entry.values
        or entry.values.keys().isdisjoint(("temperature", "steam pressure"))
    ):
        return False
    sized = any(entry.given(name, study) or name in entry.faults for name in _SIZED)
    return not sized and entry.given("shape", study) in (None, "pipe")


def _how_bare_starts_are_sizes(entries: list[Entry], reading: Reading) -> Reading | None:
    """They are if they agree with the sizes that other rows give; with none, if all are sizes and not all are round."""
    tags = ((tidy(entry.values.get("tag")), entry) for entry in entries)
    starts = [(start[1], entry) for tag, entry in tags if (start := _MARKED.match(tag) or _BARE.match(tag))]
    texts = {text for text, _ in starts}
    reading = replace(reading, sizes=series_used(texts))
    try:
        sizes = {text: size(text, reading, []) for text in texts}
    except CellError:
        return None
    if known := [sizes[text] == entry.values["size"] for text, entry in starts if "size" in entry.values]:
        return reading if sum(known) > 0.8 * len(known) else None
    like_areas = all(re.fullmatch(r"\d00|[1-9]0?" if reading.sizes != "DN" else r"\d+00", text) for text in texts)
    is_plain = not like_areas or (reading.sizes == "NPS" and not texts & {"1", "10", "20", "30"} and len(texts) > 1)
    return reading if reading.sizes and is_plain else None
