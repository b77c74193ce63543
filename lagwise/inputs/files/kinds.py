"""The kinds of file that can be read."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from lagwise.study.book import Sheet
from lagwise.study.problems import Problem

SAVE_AGAIN = "Save the list as .xlsx or .csv."


class FileKind(Enum):
    """Each in words, with the endings that its name may have. Excel opens the last two under the name .xls."""

    XLSX = "an Excel workbook", (".xlsx", ".xlsm", ".xltx", ".xltm")
    XLSB = "a binary Excel workbook", (".xlsb",)
    XLS = "an Excel 97-2003 workbook", (".xls", ".xlt")
    ODS = "an OpenDocument spreadsheet", (".ods", ".ots", ".fods")
    TEXT = "text", (".csv", ".tsv", ".txt", ".tab", "")
    WEB_PAGE = "a web page", (".html", ".htm", ".mht", ".mhtml", ".xls")
    XML_SPREADSHEET = "an XML spreadsheet", (".xml", ".xls")

    def __init__(self, words: str, suffixes: tuple[str, ...]) -> None:
        self.words, self.suffixes = words, suffixes


class Loaded(NamedTuple):
    kind: FileKind
    sheets: list[Sheet]
    problems: list[Problem]


class UnusableError(Exception):
    """Its text completes a sentence that starts with the file's name."""
