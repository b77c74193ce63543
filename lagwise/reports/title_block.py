"""The title block of an issued document, the same in the workbook, on the page and on each calculation sheet."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

from lagwise.inputs.lines.resolve import setting
from lagwise.reports.text import one_line
from lagwise.study.study import Study


class TitleBlock(NamedTuple):
    """What is not given stays blank, to be filled in by hand."""

    project: str
    document: str
    revision: str
    prepared_by: str
    checked_by: str
    date: str

    @classmethod
    def of(cls, study: Study) -> TitleBlock:
        names = ("project", "document", "revision", "prepared by", "checked by")
        return cls._make([*(one_line(setting(study, name) or "") for name in names), date.today().isoformat()])

    def entries(self) -> list[tuple[str, str]]:
        return [(name.replace("_", " ").capitalize(), value) for name, value in self._asdict().items()]

    @property
    def reference(self) -> str:
        """For the foot of a page."""
        return ", ".join(filter(None, (self.document, self.revision and f"revision {self.revision}")))
