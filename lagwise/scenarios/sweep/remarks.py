"""What the points of a sweep raise that the present design does not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lagwise.scenarios.sweep.variants import Variant
from lagwise.scenarios.wording.advice import warnings
from lagwise.study.problems import Problem
from lagwise.study.study import Study


class Remarks:
    """How often each line raised each message."""

    def __init__(self) -> None:
        self.counts: Counter[tuple[int, str, str]] = Counter()

    def note(self, line: int, variant: Variant) -> None:
        outcome = variant.outcome
        found = {(problem.level, problem.message) for problem in variant.problems}
        if outcome.status == "invalid":
            found.add(("error", variant.reason))
        if variant.line and outcome.rating:
            found |= {("warning", text) for text, _ in warnings(variant.line, outcome.rating, variant.study.units)}
        self.counts.update((line, level, message) for level, message in found)

    def plain(self) -> list[Any]:
        return [[*key, count] for key, count in self.counts.items()]

    def add(self, plain: Iterable[Sequence[Any]]) -> None:
        for line, level, message, count in plain:
            self.counts[line, level, message] += count

    def problems(self, study: Study, known: Iterable[Problem], noun: str, total: int) -> Iterator[Problem]:
        """A point that cannot be answered is a warning: the sweep goes on, and the line itself is sound."""
        said = {(problem.sheet, row, problem.message) for problem in known for row in problem.rows}
        for (line, level, message), count in sorted(self.counts.items()):
            row = study.rows[line]
            is_said = (study.sheet_of(row), row.number, message) in said
            if is_said or (level == "error" and row.line is None and count == total):
                continue
            if level == "error":
                text = f"{count:,} of {total:,} {noun} are left out, with no value clipped: {message}"
            else:
                text = f"At some of the sweep's {noun}: {message}"
            yield study.problem("note" if level == "note" else "warning", text, row, "tag")
