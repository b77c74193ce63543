"""The problems as their owner can act on them: like ones together, the weightiest first, and then what to try."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from lagwise.reports.text import counted
from lagwise.study.problems import LEVELS, Level, Problem, Remedy, row_ranges

WORDINGS = 6  # of one kind of problem, in a report
RUNS = 60  # of the rows of one problem, in a report
OPTIONS_TITLE = "Options that would answer the most rows"


@dataclass(frozen=True)
class Group:
    """Problems that say the same; or the rest of a kind, which do not."""

    message: str
    problems: Sequence[Problem]

    @property
    def first(self) -> Problem:
        return self.problems[0]

    @property
    def level(self) -> Level:
        return self.first.level

    @property
    def place(self) -> str:
        return "!".join(filter(None, (self.first.sheet, self.first.cell)))

    @property
    def leads(self) -> bool:
        """It is a warning that may change many answers."""
        return _rank(self.first) == 1

    @cached_property
    def count(self) -> int:
        return len({(problem.sheet, row) for problem in self.problems for row in problem.rows})

    def places(self, most: int) -> str:
        """Where they are, in at most so many runs of rows for each sheet; "" where the first cell says it all."""
        if len(self.problems) == 1 and self.count < 2:
            return ""
        by_sheet: dict[str, list[Problem]] = {}
        for problem in self.problems:
            by_sheet.setdefault(problem.sheet, []).append(problem)
        texts = []
        for sheet, own in by_sheet.items():
            rows = row_ranges(sorted({row for one in own for row in one.rows}), max(most // len(by_sheet), 2))
            cells = rows or ", ".join(one.cell for one in own[:most] if one.cell) + ", …" * (len(own) > most)
            texts.append(" on ".join(filter(None, (cells, sheet if len(by_sheet) > 1 else ""))))
        return "; ".join(texts[:most]) + "; …" * (len(texts) > most)

    @property
    def words(self) -> str:
        """The message, with the first of its rows."""
        others = ": ".join(filter(None, (counted(self.count, "row") * bool(self.count), self.places(8))))
        return self.message + f" ({others})" * bool(self.places(8))

    def __str__(self) -> str:
        return f"{self.place}: " * bool(self.place) + self.words


def grouped(problems: Iterable[Problem], wordings: int = WORDINGS) -> list[Group]:
    """Each kind shows its commonest `wordings`, and then one group with the rows of all its others."""
    kinds: dict[tuple[str, ...], dict[str, list[Problem]]] = {}
    for problem in problems:
        kind = (problem.level, problem.kind, "" if problem.kind else problem.message)
        kinds.setdefault(kind, {}).setdefault(problem.message, []).append(problem)
    each = [[Group(message, same) for message, same in kind.items()] for kind in kinds.values()]
    each.sort(key=lambda kind: (_rank(kind[0].first), -(sum(group.count for group in kind) or math.inf)))
    return [group for kind in each for group in _shortened(kind, wordings)]


def _rank(problem: Problem) -> int:
    """What stops the run; what may change many answers unseen; then the errors, warnings and notes of rows."""
    if problem.level == "error":
        return 2 if problem.rows else 0
    if problem.level == "warning":
        return 1 if problem.far_reaching or not problem.rows else 3
    return 4


def _shortened(kind: Sequence[Group], wordings: int) -> Iterator[Group]:
    ordered = sorted(kind, key=lambda group: -group.count)
    if len(ordered) <= wordings + 1:
        yield from ordered
        return
    yield from ordered[:wordings]
    rest = [problem for group in ordered[wordings:] for problem in group.problems]
    sheets = list(dict.fromkeys(problem.sheet for group in kind for problem in group.problems))
    rest.sort(key=lambda problem: (sheets.index(problem.sheet), problem.rows))
    about = f" about '{rest[0].field}'" * bool(rest[0].field)
    message = f"And {counted(len(ordered) - wordings, f'other {rest[0].level}')}{about}. Each line shows its own."
    yield Group(message, rest)


def tally(groups: Iterable[Group]) -> dict[Level, int]:
    levels = [group.level for group in groups]
    return {level: levels.count(level) for level in LEVELS if level in levels}


def remedy_effect(remedy: Remedy) -> str:
    return f"For {counted(remedy.rows, 'row')}. " * bool(remedy.rows) + f"It {remedy.effect}."
