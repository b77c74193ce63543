"""One row's values on their way to a Line, with where each came from and what there is to say of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

from lagwise.inputs.cells.purposes import code_values
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import Problem
from lagwise.study.study import Row, Study

Origin = Literal["--set", "cell", "Codes", "Settings", "default"]
ORIGINS: tuple[Origin, ...] = ("--set", "cell", "Codes", "Settings", "default")


def setting(study: Study, name: str) -> Any:
    """A value for the whole study: from --set, else Settings, else the default (None if there is none)."""
    for values in (study.overrides, study.settings):
        if name in values:
            return values[name]
    return study.units.currency if name == "currency" else study.pricing.defaults[name]


class Draft:
    def __init__(self, study: Study, row: Row, changes: Mapping[str, Any] | None = None) -> None:
        self.study, self.row, self.units = study, row, study.units
        self.changes = changes or {}  # they act as --set does, but that is not where the user gave them
        forced = {**study.overrides, **changes} if changes else study.overrides
        self.purpose = forced.get("purpose") or row.values.get("purpose") or study.settings.get("purpose")
        self.code = code_values(self.purpose, study.codes, study.settings) if self.purpose else {}
        self.sources = (forced, row.values, self.code or {}, study.settings)
        # What somebody gave; then the same over the defaults.
        self.given = {**study.settings, **(self.code or {}), **row.values, **forced}
        self.values = {**study.pricing.defaults, **self.given}
        self.problems: list[Problem] = []
        self.errors: list[Problem] = []

    def rank(self, name: str) -> int:
        """The place of a value's origin in ORIGINS: the lower, the stronger."""
        if name in self.given:
            for rank, source in enumerate(self.sources):
                if name in source:
                    return rank
        return len(self.sources)

    def origin(self, name: str) -> Origin:
        return ORIGINS[self.rank(name)]

    def prefers(self, name: str, other: str) -> bool:
        """Of two fields that say the same thing, whether the first is given and decides."""
        return name in self.given and (other not in self.given or self.rank(name) <= self.rank(other))

    def drop(self, name: str) -> None:
        self.given.pop(name, None)
        self.values[name] = LINE_FIELDS[name].default

    def say(self, level: Literal["error", "warning", "note"], name: str, message: str) -> None:
        problem = self.study.problem(level, message, self.row, name)
        (self.errors if level == "error" else self.problems).append(problem)

    def refuse(self, name: str, message: str) -> None:
        self.say("error", name, message)

    def warn(self, name: str, message: str) -> None:
        self.say("warning", name, message)

    def reject_inapplicable(self, names: tuple[str, ...], where: str, remedy: str = "") -> None:
        """These fields have no meaning `where`. That is an error only in the row's own cell."""
        for name in names:
            if name in self.given:
                if self.origin(name) == "cell":
                    self.refuse(name, f"'{name}' has no meaning {where}. {remedy or 'Clear the cell.'}")
                    self.drop(name)
                else:
                    self.note_unused((name,), where)

    def note_unused(self, names: tuple[str, ...], where: str) -> None:
        """These fields do no harm, but they change nothing `where`."""
        for name in names:
            if name in self.given:
                origin = self.origin(name)
                source = "" if origin == "cell" or name in self.changes else f" from {origin}"
                self.say("note", name, f"'{name}'{source} does not apply {where}.")
                self.drop(name)
