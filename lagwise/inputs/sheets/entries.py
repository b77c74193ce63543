"""One row of the list while its columns are read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from lagwise.inputs.cells.purposes import code_values
from lagwise.inputs.cells.tubes import Tube
from lagwise.study.problems import Problem
from lagwise.study.study import Study


@dataclass(slots=True)
class Entry:
    number: int
    cells: tuple[Any, ...]
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Problem] = field(default_factory=dict)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # each with its column's letter
    tube: Tube | None = None  # where its size or diameter was such as 28x1.5

    def given(self, name: str, study: Study) -> Any:
        """A field's value from --set, the row, its purpose code or Settings; None where none of them has one."""
        for values in (study.overrides, self.values):
            if name in values:
                return values[name]
        if study.codes and name != "purpose" and (purpose := self.given("purpose", study)):
            return {**study.settings, **(code_values(purpose, study.codes, study.settings) or {})}.get(name)
        return study.settings.get(name)
