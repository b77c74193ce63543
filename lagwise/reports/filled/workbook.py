"""Making the filled copy. The user's own file is only ever read."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from lagwise.inputs.files.load import load
from lagwise.inputs.result_workbook.filled import find_answers
from lagwise.reports.files import plain_cause, scratch_folder
from lagwise.reports.filled.losses import changed_cells, lost_things
from lagwise.reports.schedule import Schedule
from lagwise.study.book import MEGABYTE, Book
from lagwise.study.problems import InputError, Problem
from lagwise.study.results import Results

if TYPE_CHECKING:
    from openpyxl.workbook import Workbook

COMMANDS = ("design", "check", "plan")
# openpyxl holds every cell in memory, at about ten times its size in the file.
_MOST_UNPACKED_BYTES = 200 * MEGABYTE


@dataclass(frozen=True)
class FilledCopy:
    content: bytes
    suffix: str  # .xlsm where it holds macros
    problems: tuple[Problem, ...]  # what could not be carried over


def filled_copy(results: Results, source: Path | None = None) -> FilledCopy:
    """`source` is the input, where it is not at the study's path. Raises InputError, saying why there is no copy."""
    original = _original(results, source or results.study.path)
    with zipfile.ZipFile(io.BytesIO(original)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise _no_copy(f"the workbook unpacks to more than {_MOST_UNPACKED_BYTES // MEGABYTE} MB. Split the list.")
        has_macros = any(name.lower().endswith("vbaproject.bin") for name in archive.namelist())
        books = (archive.read(name) for name in archive.namelist() if name.lower().endswith("workbook.xml"))
        uncalculated = any(re.search(rb"fullCalcOnLoad=.(?:1|true)", book) for book in books)
    suffix = ".xlsm" if has_macros else ".xlsx"
    try:
        with scratch_folder() as folder:
            given, target = Path(folder, f"given{suffix}"), Path(folder, f"filled{suffix}")
            given.write_bytes(original)
            before = load(given)
            ours, problems = _write(results, before, original, target, uncalculated)
            after, content = load(target), target.read_bytes()
    except Exception as error:  # openpyxl has no error of its own for a file that it cannot follow
        if isinstance(error, OSError) and error.errno:
            raise _no_copy(f"it could not be made in the temporary folder: {plain_cause(error)}.") from error
        raise _no_copy(
            "the workbook holds something that cannot be copied. Save it in Excel, and try again."
        ) from error
    problems += [*lost_things(original, content), *changed_cells(before, after, ours)]
    return FilledCopy(content, suffix, tuple(problems))


def _no_copy(cause: str) -> InputError:
    return InputError(f"There is no filled copy, since {cause}")


def _original(results: Results, path: Path | None) -> bytes:
    typed = results.study.typed
    if results.command not in COMMANDS:
        raise _no_copy(f"that is for {', '.join(COMMANDS)}, and not for {results.command}.")
    if path is None or typed.checksum is None:
        raise _no_copy("only an .xlsx or .xlsm workbook can be filled. Save the list as one, or use the usual report.")
    if not typed.extents:
        raise _no_copy("this is a result workbook, whose sheet Lines has the answers beside its rows already.")
    try:
        content = path.read_bytes()
    except OSError as error:
        raise _no_copy(f"the workbook can no longer be read: {plain_cause(error)}.") from None
    if zlib.crc32(content) != typed.checksum:
        raise _no_copy("the workbook has changed since it was read, so its rows may have moved. Run it again.")
    return content


def _write(
    results: Results, before: Book, original: bytes, target: Path, uncalculated: bool
) -> tuple[dict[str, set[int]], list[Problem]]:
    """Gives the columns that it wrote in, by sheet."""
    import openpyxl

    from lagwise.reports.filled.formulas import write_with_results

    ours: dict[str, set[int]] = {}
    with warnings.catch_warnings(action="ignore"):  # of what openpyxl drops, which `lost_things` counts
        book = openpyxl.load_workbook(io.BytesIO(original), keep_vba=target.suffix == ".xlsm", rich_text=True)
        problems = list(_fill(book, results, before, ours))
        book.template = False
        # The user's formulas may use the answers that were replaced.
        refilled = any(find_answers(sheet.rows) for sheet in before.sheets)
        if book.calculation:
            book.calculation.fullCalcOnLoad = uncalculated or refilled
        book.save(saved := io.BytesIO())
        if book.vba_archive:
            book.vba_archive.close()
        write_with_results(book, saved.getvalue(), original, target)
    return ours, problems


def _fill(book: Workbook, results: Results, before: Book, ours: dict[str, set[int]]) -> Iterator[Problem]:
    from lagwise.reports.filled import answers, ranges

    study, schedule = results.study, Schedule(results)
    for sheet in book.worksheets:
        ranges.cut_queries(sheet)
    for given in before.sheets:
        earlier = find_answers(given.rows)
        lines = [line for line in results.lines if study.sheet_of(line.row) == given.name]
        if not lines:
            if earlier:
                yield Problem(
                    "warning", "This sheet was not read, and keeps the answers of an earlier run.", given.name
                )
            continue
        sheet, extent = book[given.name], study.typed.extents[given.name]
        places = answers.places_for(sheet, extent, earlier)
        if earlier:
            answers.clear(sheet, earlier)
        answers.write_headers(sheet, places, extent.header, ranges.header_row(sheet, extent), study.units)
        answers.write_lines(sheet, places, lines, schedule, study.units)
        headers = {column: answers.header_of(name, study.units) for name, column in places.items()}
        yield from ranges.widen(sheet, headers, [line.row.number for line in lines])
        ours[given.name] = {*headers, *(at + 1 for at in (earlier.columns if earlier else ()))}
