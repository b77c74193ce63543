"""The advice on hazards in service: each piece once, with its lines."""

from __future__ import annotations

from lagwise.reports.blocks import Heading, Table
from lagwise.scenarios.wording.hazards import hazards
from lagwise.study.results import Results

_MOST_TAGS = 12


def advice_table(results: Results) -> Table:
    tags: dict[str, list[str]] = {}
    for result in results.lines:
        if result.advice and result.row.line and result.rating:
            for text in hazards(result.row.line, result.rating, results.study.units):
                tags.setdefault(text, []).append(result.row.tag)
    rows = [(text, len(own), _listed(own)) for text, own in tags.items()]
    headings = (Heading("advice"), Heading("lines", "count"), Heading("tags"))
    return Table("Advice", headings, lambda: rows, in_words=True)


def _listed(tags: list[str]) -> str:
    if len(tags) <= _MOST_TAGS:
        return ", ".join(tags)
    return f"{len(tags):,} lines, such as {tags[0]}. Each shows it in its own advice."
