"""What `plan`, `table`, `sweep`, `transient` and `compare` add to the reports, said once for Excel, HTML and JSON.

Each of those commands has a module `lagwise.reports.commands.<name>` with two functions:
`additions(results) -> Additions`, and `extend_json(results, document)`, which adds its keys in place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from types import ModuleType
from typing import Any

from lagwise.study.results import Results


@dataclass(frozen=True)
class Heading:
    """A table's column. With a measure its cells are SI numbers, shown in the study's units; else text."""

    title: str
    measure: str | None = None


@dataclass(frozen=True)
class Marked:
    """A text cell with a colour: that of a status, or "marked"."""

    text: str
    colour: str


@dataclass(frozen=True)
class Table:
    """A sheet of the workbook, and a table on the page."""

    title: str
    headings: Sequence[Heading]
    rows: Callable[[], Iterable[Sequence[Any]]]  # called for each report, so that a long table can stream
    notes: Sequence[str] = ()  # underneath
    one_page: bool = False  # a grid to print on one page, with wrapped cells and no filters
    on_page: bool = True  # False: only in the workbook
    working: bool = False  # figures to look up, not to issue: the sheet is hidden, so that it does not print
    in_words: bool = False  # on a terminal its cells wrap, and do not line up as figures do


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Mapping[str, Any]  # Plotly's data, layout and frames, in shown units, with users' text escaped
    caption: str = ""


@dataclass(frozen=True)
class Additions:
    headline: Sequence[str] = ()  # sentences for the top of both reports and the terminal
    blocks: Sequence[Table | Chart] = ()  # for the whole plant, in order
    # For the line at an index of `results.lines`: sentences, and charts drawn when it is opened.
    line_notes: Mapping[int, Sequence[str]] = field(default_factory=dict)
    line_charts: Mapping[int, Sequence[Chart]] = field(default_factory=dict)
    on_terminal: Sequence[Table] = ()  # of text, in place of the list of lines


def command_module(results: Results) -> ModuleType | None:
    command = results.command
    return None if command in ("design", "check") else import_module(f"lagwise.reports.commands.{command}.report")


def additions(results: Results) -> Additions:
    """The command's own, then what any command may have."""
    from lagwise.reports.prices.fit import fit_blocks  # these build on the classes above
    from lagwise.reports.survey import survey_additions

    module = command_module(results)
    added: Additions = module.additions(results) if module else Additions()
    survey = survey_additions(results)
    notes = {place: [*own, *added.line_notes.get(place, ())] for place, own in survey.line_notes.items()}
    return replace(
        added,
        headline=[*added.headline, *survey.headline],
        blocks=[*added.blocks, *survey.blocks, *fit_blocks(results.study)],
        line_notes={**added.line_notes, **notes},
    )
