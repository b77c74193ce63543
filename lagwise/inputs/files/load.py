"""Telling what a source is, by its contents rather than its name, and loading it."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

from lagwise.folders import user_path
from lagwise.inputs.files.kinds import SAVE_AGAIN, FileKind, Loaded, UnusableError
from lagwise.inputs.files.package import Package
from lagwise.inputs.files.texts import load_text
from lagwise.study.book import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MEGABYTE, Book
from lagwise.study.problems import InputError, Problem

_OTHER_KINDS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "gzip data",
}
_PROTECTED = "is password-protected. Save a copy without the password."


def load(source: Any) -> Book:
    """The sheets of a path, a DataFrame, or a mapping of sheet names to their rows. Raises InputError."""
    if not isinstance(source, str | os.PathLike):
        from lagwise.inputs.files.memory import load_memory

        return load_memory(source)
    path = user_path(source)
    try:
        kind, sheets, problems = _load_bytes(data := _contents(path))
    except UnusableError as error:
        raise InputError(f"{path.name or path} {error}") from None
    if path.suffix.lower() not in kind.suffixes:
        message = f"{path.name} is misnamed: it is {kind.words}, and was read as that. Rename it to {kind.suffixes[0]}."
        problems.append(Problem("warning", message))
    return Book(path.stem, path, tuple(sheets), tuple(problems), zlib.crc32(data) if kind is FileKind.XLSX else None)


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise UnusableError("is a folder. Name the workbook or CSV file in it.")
        with path.open("rb") as file:
            too_large = path.stat().st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise UnusableError(f"was not found in {path.absolute().parent}. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise UnusableError(f"cannot be opened ({cause}). Close it in other programs, or copy it.") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise UnusableError(f"is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB. Split the list.")
    if path.name.startswith("~$") and len(data) < 1000:
        raise UnusableError(f"is the lock file that Excel keeps for {path.name[2:]}. Name that file instead.")
    if not data.strip():
        raise UnusableError("is empty. It needs a row of headers, then a row for each line.")
    return data


def _load_bytes(data: bytes) -> Loaded:
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise UnusableError(f"is {kind}, not a workbook. {SAVE_AGAIN}")
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        return load_text(data)
    try:
        return _load_archive(data) if data.startswith(b"PK") else _load_compound(data)
    except (InputError, UnusableError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # each library has its own errors, and calamine's panics are not Exceptions
        raise UnusableError(
            "is damaged or truncated. Copy it again, or open it in Excel and save it under a new name."
        ) from error


def _load_archive(data: bytes) -> Loaded:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile stops at each declared size and checks the sum, so a false size is caught as damage.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise UnusableError(f"unpacks to more than the limit of {limit:,} MB. Split the list.")
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise UnusableError(_PROTECTED)
        package = Package(archive)
        workbook = package.related("/", "officeDocument", "xl/workbook.xml", "xl/workbook.bin")
        if workbook and workbook.endswith(".bin"):
            from lagwise.inputs.files.xlsb import load_xlsb

            return Loaded(FileKind.XLSB, *load_xlsb(package, workbook))
        if workbook and any(link.kind == "worksheet" for link in package.relationships(workbook).values()):
            from lagwise.inputs.files.xlsx import load_xlsx

            return Loaded(FileKind.XLSX, *load_xlsx(package, workbook))
        if "META-INF/manifest.xml" in package and b"encrypt" in package.read("META-INF/manifest.xml"):
            raise UnusableError(_PROTECTED)
        if "content.xml" in package and "mimetype" in package and b"spreadsheet" in package.read("mimetype"):
            from lagwise.inputs.files.ods import load_ods

            with archive.open("content.xml") as content:
                return Loaded(FileKind.ODS, *load_ods(content))
    raise UnusableError(f"is a zip archive or another kind of document, not a workbook. {SAVE_AGAIN}")


def _load_compound(data: bytes) -> Loaded:
    from lagwise.inputs.files.xls import is_encrypted, load_xls

    if is_encrypted(data):
        raise UnusableError(_PROTECTED)
    return Loaded(FileKind.XLS, load_xls(data), [])
