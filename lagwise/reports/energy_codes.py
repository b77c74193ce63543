"""The lines that have an energy code, as a list for both reports and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lagwise.optimizer.energy_codes import Requirement, look_up, requirement
from lagwise.optimizer.limits import CODE_LOSS, CODE_THICKNESS, limit_names
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.scenarios.wording.energy_codes import demand_text, gap_text, row_text, thicknesses_text
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.measures import Units
from lagwise.study.results import Results

_HEADINGS = [Heading(title) for title in ("tag", "code", "row", "asks for", "thickness needed", "build-up", "result")]
_RESULTS = {True: Marked("met", "ok"), False: Marked("not met", "fails"), None: "no design"}
NO_CONFORMITY = (
    "The tables are transcriptions, all but GEG's heating rows, and no conformity with a code is claimed. "
    "Exemptions, such as for short branches, are not applied."
)


def is_met(rating: Rating | None) -> bool | None:
    """None where the line is not rated, or its code asks nothing."""
    names = limit_names(CODE_THICKNESS | CODE_LOSS)
    return next((bool(check.met) for check in rating.limits if check.name in names), None) if rating else None


def code_table(results: Results) -> Table:
    units, found = results.study.units, []
    for result in results.lines:
        if (line := result.row.line) and line.energy_code:
            found.append((result.row.tag, line.energy_code, *_cells(line, result.rating, units)))
    return Table("Energy code", _HEADINGS, lambda: found, [NO_CONFORMITY], in_words=True)


def _cells(line: Line, rating: Rating | None, units: Units) -> tuple[Any, ...]:
    asked, layers = look_up(line), build_up(rating.specs, units) if rating else None
    if not isinstance(asked, Requirement):
        return asked and gap_text(line, asked), None, None, layers, Marked("not covered", "warning")
    own = thicknesses_text(rating, units) if rating else None
    return row_text(asked, line, units), demand_text(asked, units), own, layers, _RESULTS[is_met(rating)]


def code_sources(lines: Sequence[Line]) -> Iterator[tuple[str, str, str]]:
    """For the basis: what, where it is published, and where it was read."""
    for asked in filter(None, map(requirement, lines)):
        yield f"Energy code {asked.code.name}", asked.row.published_in, asked.row.read_from
