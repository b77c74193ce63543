"""The sheets Lines and Layers, which hold the answer and which `lagwise check` reads back."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.excel.book import Book
from lagwise.reports.excel.cells import BLUE, GOLD, GREY, heading_text
from lagwise.reports.excel.details import FACES, WHICH_LINE, Rows, rated
from lagwise.reports.figures import FIGURES, Figure
from lagwise.study import workbook_format as names
from lagwise.study.fields import FIELDS
from lagwise.study.results import LineResult, Results
from lagwise.study.study import RATING_COMMANDS, Column

# What reads the same as a number or as text, whatever the file's decimal mark.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,8})(?:\.\d{1,2})?")
_BESIDE = 8  # with more columns of the user's than this, the answer would open out of sight
_TO_EDIT = {"bg_color": "#FFFBEB", "align": "left", "indent": 1}


def as_typed(cell: Any, numeric: bool = False) -> Any:
    """A user's cell as it can be written so that it reads the same again."""
    if isinstance(cell, str):
        return float(cell) if numeric and _PLAIN_NUMBER.fullmatch(cell) else cell
    unfit = isinstance(cell, bool) or (isinstance(cell, float) and not math.isfinite(cell))
    return str(cell) if unfit or getattr(cell, "year", 1900) < 1900 else cell


@dataclass
class LinesSheet:
    """The user's own columns, then ours."""

    results: Results
    notes: dict[int, Sequence[str]]  # what the command adds, by the line's index

    @cached_property
    def theirs(self) -> tuple[Column, ...]:
        # A thickness table's lines are its cells, not the rows of the list.
        return () if self.results.study.command == "table" else self.results.study.columns

    @cached_property
    def adds_tag(self) -> bool:
        return all(column.field != "tag" for column in self.theirs)

    @cached_property
    def headers(self) -> list[str]:
        """Of the columns that count as the user's."""
        return [self._own(Heading("tag")).title] * self.adds_tag + [column.header for column in self.theirs]

    @cached_property
    def ours(self) -> list[Heading]:
        word = "rated" if self.results.study.command in RATING_COMMANDS else "chosen"
        headings = [
            *(Heading(names.KEY), Heading("status")),
            *(Heading(f"{word} insulation"), Heading(f"{word} thickness", "thickness")),
            *[Heading("work")] * self._has_retrofit,
            *(Heading("outer diameter as read", "thickness"), Heading("temperature as read", "temperature")),
            *(Heading(figure.title, figure.measure) for figure in self._figures),
            *(Heading("explanation"), Heading(names.LAST)),
        ]
        return [self._own(heading) for heading in headings]

    def write(self, book: Book) -> None:
        first = len(self.headers)
        # The thickness is a number or a list, so it goes in as shown and not in SI units.
        thickness = Heading(heading_text(self.ours[3], book.units))
        headings = [*map(Heading, self.headers), *self.ours[:3], thickness, *self.ours[4:]]
        colours = [GREY] * first + [BLUE, BLUE, GOLD, GOLD] + [BLUE] * (len(self.ours) - 4)
        table = Table(names.LINES, headings, self._rows)
        book.add_table(
            table,
            frozen=self._frozen,
            opens_at=first if first > _BESIDE else 0,
            colours=colours,
            looks={first + 2: _TO_EDIT, first + 3: _TO_EDIT},
            # The figures are printed in the Schedule.
            printed=("Reasons and advice", self._tag_column, range(len(headings) - 2, len(headings))),
        )

    @property
    def _tag_column(self) -> int:
        return 0 if self.adds_tag else [column.field for column in self.theirs].index("tag")

    @property
    def _frozen(self) -> int:
        """Up to the tag, if that leaves room on the screen."""
        fields = [column.field for column in self.theirs[:3]]
        return fields.index("tag") + 1 if "tag" in fields else 1

    @cached_property
    def _figures(self) -> list[Figure]:
        lines = self.results.lines
        return [f for f in FIGURES if f.always or any(f.of(line.rating) is not None for line in lines)]

    @cached_property
    def _has_retrofit(self) -> bool:
        return any(rating.retrofit for _, _, rating in rated(self.results))

    def _own(self, heading: Heading) -> Heading:
        """Never the same as one of the user's headers."""
        taken = {column.header.casefold() for column in self.theirs}
        while heading_text(heading, self.results.study.units).casefold() in taken:
            heading = Heading(f"Lagwise {heading.title}", heading.measure)
        return heading

    def _rows(self) -> Rows:
        numeric = [bool(column.field and FIELDS[column.field].measure) for column in self.theirs]
        for index, line in enumerate(self.results.lines):
            cells = map(as_typed, line.row.cells, numeric)
            advice = " ".join([*self.notes.get(index, ()), *line.advice])
            yield *[line.row.tag] * self.adds_tag, *cells, *self._answer(line), line.explanation, advice

    def _answer(self, result: LineResult) -> list[Any]:
        row, line, rating = result.row, result.row.line, result.rating
        build_up: tuple[Any, Any] = (None, None)
        if rating:
            build_up = names.build_up_cells(names.stored_layers(rating.specs, ()), self.results.study.units)
        return [
            *(row.key, Marked(result.status, result.status), *build_up),
            *[rating and rating.retrofit] * self._has_retrofit,
            *((line.outer_diameter, line.temperature) if line else (None, None)),
            *(figure.of(rating) for figure in self._figures),
        ]


def write_layers(book: Book, results: Results) -> None:
    nested = any(line.stock == "ASTM C585" for _, line, _ in rated(results))

    def rows() -> Rows:
        for row, line, rating in rated(results):
            stored = names.stored_layers(rating.specs, ())
            for number, (layer, kept) in enumerate(zip(rating.layers, stored, strict=True), 1):
                yield (
                    *(row.tag, row.key, number, kept.material, names.shown_thickness(kept, book.units)),
                    *[layer.thickness] * nested,
                    *(kept.existing, layer.k, layer.inner_temperature, layer.outer_temperature),
                    *(layer.max_temperature, None if line.shape == "wall" else 2 * layer.outer_radius),
                    *(layer.volume, layer.cost),
                )

    headings = [
        *(*WHICH_LINE, Heading(names.LAYER_NUMBER), Heading(names.LAYER_MATERIAL)),
        Heading(heading_text(Heading(names.LAYER_THICKNESS, "thickness"), book.units)),
        *[Heading("as fitted", "thickness")] * nested,
        *(Heading("existing"), Heading("mean k", "conductivity"), *FACES),
        *(Heading("allowed temperature", "temperature"), Heading("outer diameter", "thickness")),
        *(Heading("volume", "volume"), Heading("cost without jacket", "money")),
    ]
    colours = [BLUE] * 3 + [GOLD] * 2 + [BLUE] * (len(headings) - 5)
    book.add_table(Table(names.LAYERS, headings, rows), colours=colours, looks={3: _TO_EDIT, 4: _TO_EDIT})
