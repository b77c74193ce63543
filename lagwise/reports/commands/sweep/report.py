"""What a sweep adds to the reports."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from lagwise.reports.blocks import Additions, Chart, Table
from lagwise.reports.commands.sweep import charts, samples, tables, words
from lagwise.reports.commands.sweep.document import extend_json
from lagwise.reports.commands.sweep.view import View
from lagwise.study.results import Results

__all__ = ["additions", "extend_json"]

Item = TypeVar("Item")


def additions(results: Results) -> Additions:
    view = View(results)
    blocks: list[Table | Chart] = []
    if view.points:
        blocks += [*charts.plant_charts(view), *tables.tables(view)]
    blocks += samples.blocks(view)

    def notes(line: int) -> list[str]:
        return [*words.line_notes(view, line), *samples.line_notes(view, line)]

    def own_charts(line: int) -> list[Chart]:
        return [*charts.line_charts(view, line), *samples.line_charts(view, line)]

    return Additions(
        headline=[*words.headline(view), *samples.headline(view)],
        blocks=blocks,
        line_notes=_ForEachLine(notes, len(results.lines)),
        line_charts=_ForEachLine(own_charts, len(results.lines)),
    )


class _ForEachLine(Mapping[int, Sequence[Item]]):
    """Made when asked for, so that a long list's charts are never all in memory."""

    def __init__(self, make: Callable[[int], Sequence[Item]], count: int) -> None:
        self._make, self._lines = make, range(count)

    def __getitem__(self, line: int) -> Sequence[Item]:
        if line not in self._lines:
            raise KeyError(line)
        return self._make(line)

    def __iter__(self) -> Iterator[int]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)
