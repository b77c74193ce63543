"""Telling what a source is, by its contents rather than its name, and loading it."""

from __future__ import annotations

import io
import os
import zipfile
from pathlib import Path
from typing import Any

from lagwise.folders import user_path
from lagwise.study.book import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE, Book, Sheet
from lagwise.study.problems import InputError, Problem

_SUFFIXES = {
    "an Excel workbook": (".xlsx", ".xlsm", ".xltx", ".xltm"),
    "an Excel 97-2003 workbook": (".xls", ".xlt"),
    "an OpenDocument spreadsheet": (".ods", ".ots"),
    "text": (".csv", ".tsv", ".txt", ".tab", ""),
}
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "gzip data",
}
_SAVE_AGAIN = "Save the list as .xlsx or .csv."
_PROTECTED = "is password-protected. Save a copy without the password."

Loaded = tuple[str, list[Sheet], list[Problem]]


class _UnusableError(Exception):
    """Its text completes a sentence that starts with the file's name."""


def load(source: Any) -> Book:
    """The sheets of a path, a DataFrame, or a mapping of sheet names to their rows. Raises InputError."""
    if not isinstance(source, str | os.PathLike):
        from lagwise.inputs.files.memory import load_memory

        return load_memory(source)
    path = user_path(source)
    try:
        kind, sheets, problems = _load_bytes(_contents(path))
    except _UnusableError as error:
        raise InputError(f"{path.name or path} {error}") from None
    if path.suffix.lower() not in _SUFFIXES[kind]:
        message = f"{path.name} is misnamed: it is {kind}, and was read as that. Rename it to {_SUFFIXES[kind][0]}."
        problems.append(Problem("warning", message))
    return Book(path.stem, path, tuple(sheets), tuple(problems))


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise _UnusableError("is a folder. Name the workbook or CSV file in it.")
        with path.open("rb") as file:
            too_large = path.stat().st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise _UnusableError(f"was not found in {path.absolute().parent}. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _UnusableError(f"cannot be opened ({cause}). Close it in other programs, or copy it.") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise _UnusableError(f"is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB. Split the list.")
    if path.name.startswith("~$") and len(data) < 1000:
        raise _UnusableError(f"is the lock file that Excel keeps for {path.name[2:]}. Name that file instead.")
    if not data.strip():
        raise _UnusableError("is empty. It needs a row of headers, then a row for each line.")
    return data


def _load_bytes(data: bytes) -> Loaded:
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise _UnusableError(f"is {kind}, not a workbook. {_SAVE_AGAIN}")
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        return _load_text(data)
    try:
        return _load_archive(data) if data.startswith(b"PK") else _load_compound(data)
    except (InputError, _UnusableError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # each library has its own errors, and calamine's panics are not Exceptions
        raise _UnusableError(
            "is damaged or truncated. Copy it again, or open it in Excel and save it under a new name."
        ) from error


def _load_text(data: bytes) -> Loaded:
    from lagwise.inputs.files.delimited import decode, load_delimited

    text, problems = decode(data)
    if text is None:
        raise _UnusableError(f"is not a workbook or a text file, or it is damaged. {_SAVE_AGAIN}")
    if text[:1000].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "mime-version")):
        raise _UnusableError(f"is a web page or XML, not a workbook. Open it in Excel. {_SAVE_AGAIN}")
    return "text", [load_delimited(text)], problems


def _load_archive(data: bytes) -> Loaded:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile stops at each declared size and checks the sum, so a false size is caught as damage.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise _UnusableError(f"unpacks to more than the limit of {limit:,} MB. Split the list.")
        names = set(archive.namelist())
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise _UnusableError(_PROTECTED)
        if "xl/workbook.xml" in names:
            from lagwise.inputs.files.xlsx import load_xlsx

            return "an Excel workbook", *load_xlsx(archive)
        if "META-INF/manifest.xml" in names and b"encrypt" in archive.read("META-INF/manifest.xml"):
            raise _UnusableError(_PROTECTED)
        if {"content.xml", "mimetype"} <= names and b"spreadsheet" in archive.read("mimetype"):
            from lagwise.inputs.files.ods import load_ods

            return "an OpenDocument spreadsheet", *load_ods(archive)
    if "xl/workbook.bin" in names:
        raise _UnusableError(f"is a binary workbook (.xlsb), which cannot be read. {_SAVE_AGAIN}")
    raise _UnusableError(f"is a zip archive or another kind of document, not a workbook. {_SAVE_AGAIN}")


def _load_compound(data: bytes) -> Loaded:
    from xlrd import XLRDError

    from lagwise.inputs.files.xls import load_xls

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _UnusableError(_PROTECTED)
    try:
        return "an Excel 97-2003 workbook", load_xls(data), []
    except XLRDError as error:
        if "encrypted" in str(error):
            raise _UnusableError(_PROTECTED) from None
        raise
