"""What is wrong with the input, or worth a second look."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Level = Literal["error", "warning", "note"]
LEVELS: tuple[Level, ...] = ("error", "warning", "note")


@dataclass(frozen=True)
class Problem:
    level: Level
    message: str  # the cause, then the remedy
    sheet: str = ""
    cell: str = ""  # such as "D7"; the first one, where `rows` lists several
    rows: tuple[int, ...] = ()
    field: str = ""  # the field that it is about, where there is one
    option: str = ""  # an option of the command line that would settle it
    # It may have changed many answers unseen, as an assumed unit does. The reports put these first.
    far_reaching: bool = False
    kind: str = ""  # shared by problems that differ only in what they quote, which the reports put together

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        rows = f" ({len(self.rows):,} rows: {row_ranges(self.rows, most=8)})" if len(self.rows) > 1 else ""
        return f"{place}: {self.message}{rows}" if place else f"{self.message}{rows}"


@dataclass(frozen=True)
class Remedy:
    """An option that would answer some rows, or settle a problem."""

    option: str  # as it is typed, with a word in capitals for what only the user knows
    rows: int  # 0 where it bears on the whole list
    effect: str
    complete: bool = True  # it can be typed as it stands


class InputError(ValueError):
    """The file or the call is unusable. `problems` holds every cause that was found."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem("error", problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def merged(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Errors first; a warning or note that many rows share is given once, with its rows."""
    groups: dict[tuple[str, ...], list[Problem]] = {}
    for problem in problems:
        own_cell = problem.cell if problem.level == "error" or not problem.rows else ""
        groups.setdefault((problem.level, problem.message, problem.sheet, own_cell), []).append(problem)
    result = []
    for first, *others in groups.values():
        rows = sorted({row for problem in (first, *others) for row in problem.rows})
        result.append(replace(first, rows=tuple(rows)) if others or len(rows) > 1 else first)
    return tuple(sorted(result, key=lambda problem: LEVELS.index(problem.level)))


def row_ranges(rows: Iterable[int], most: int | None = None) -> str:
    """
    >>> row_ranges([2, 3, 4, 9])
    '2–4, 9'
    """
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    text = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in runs[:most])
    return f"{text}, …" if most is not None and len(runs) > most else text
