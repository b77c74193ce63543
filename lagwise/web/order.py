"""What is asked of an uploaded file. Nothing in it can name a place on the server."""

from __future__ import annotations

import asyncio
import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from lagwise.inputs.files.kinds import FileKind
from lagwise.inputs.lists.choosing import SheetNames
from lagwise.reports.text import one_line
from lagwise.study.results import AnyCommand

SUFFIXES = tuple(dict.fromkeys(suffix for kind in FileKind for suffix in kind.suffixes if suffix))
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Order:
    command: AnyCommand
    name: str  # the user's name for the file: only ever shown
    settings: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    sheet: SheetNames = None
    vary: list[str] = field(default_factory=list)
    old_name: str | None = None  # for `compare`: the user's name for the earlier revision
    old_sheet: SheetNames = None
    usual: dict[str, str] = field(default_factory=dict)  # as rows of Settings, where `settings` overrule every line
    fill: bool = False

    @property
    def stem(self) -> str:
        return self.name.rpartition(".")[0] or self.name

    def name_of(self, old: bool) -> str:
        return (self.old_name or "") if old else self.name

    def input_in(self, folder: Path, old: bool = False) -> Path:
        name = self.name_of(old)
        other = ".other" if "." in name else ""
        suffix = next((suffix for suffix in SUFFIXES if name.lower().endswith(suffix)), other)
        return folder / f"lagwise-{'earlier' if old else 'upload'}{suffix}"

    async def receive(self, upload: BinaryIO, folder: Path, old: bool = False) -> None:
        with self.input_in(folder, old).open("wb") as target:
            await asyncio.to_thread(shutil.copyfileobj, upload, target)


def shown_name(name: str | None) -> str:
    r"""
    >>> shown_name("C:\\lists\\unit 4.xlsx")
    'unit 4.xlsx'
    """
    return one_line(re.split(r"[/\\]", name or "")[-1]).strip()[-_LONGEST_NAME:] or "upload"
