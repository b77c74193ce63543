"""What the workers do. Each job calls what the command line calls, and gives back plain data."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, cast

from lagwise.inputs.files.load import load
from lagwise.inputs.files.memory import load_memory
from lagwise.inputs.read import read_book, read_study
from lagwise.inputs.result_workbook.stored import is_stored
from lagwise.inputs.revisions import Revision, read_revisions
from lagwise.reports.document import to_document
from lagwise.reports.files import scratch_folder, whole_file
from lagwise.reports.filled.workbook import filled_copy
from lagwise.reports.html import line_data, render_html
from lagwise.scenarios import alternatives
from lagwise.scenarios.compare.command import compare_revisions
from lagwise.scenarios.demo import SHEETS
from lagwise.study.book import Book
from lagwise.study.measures import System, Units
from lagwise.study.problems import InputError, Problem
from lagwise.study.results import AnyCommand, Progress, Results
from lagwise.study.study import Command, Study
from lagwise.web import usual
from lagwise.web.order import Order

RESULT_KINDS = ("json", "xlsx", "html")
_PLANNING_SHARE = 0.75
_DEEPEST = 8
_SAMPLE = {"Lines": [{"size": "DN100", "temperature": 250}, {"size": "DN50", "temperature": "40 F"}]}
_EXAMPLE = '{"Lines": [{"size": "DN100", "temperature": 480}]}'


def warm_reader() -> None:
    read_study(_SAMPLE, "design")


def warm_solver() -> None:
    results = solve("design", _SAMPLE)
    line_data(results.lines[0], results)


def solve(command: Command, sheets: Mapping[str, Any], seconds: float = math.inf) -> Results:
    return _run(read_study(sheets, command), seconds)


def run_sheets(command: AnyCommand, body: bytes, seconds: float) -> bytes:
    sheets = _sheets_of(body)
    return to_bytes(to_document(_compare(sheets) if command == "compare" else solve(command, sheets, seconds)))


def _compare(both: Mapping[str, object]) -> Results:
    old, new = both.get("old"), both.get("new")
    if len(both) != 2 or not isinstance(old, dict) or not isinstance(new, dict):
        raise InputError(f'Send the sheets of both revisions, as in {{"old": {_EXAMPLE}, "new": {_EXAMPLE}}}')
    return compare_revisions(*read_revisions(load_memory(old), load_memory(new)))


def require_readable(order: Order, folder: Path) -> None:
    (_read_both if order.command == "compare" else read_upload)(order, folder)


def run_file(order: Order, folder: Path, seconds: float, progress: Progress) -> tuple[bool, tuple[Problem, ...]]:
    """Writes the results beside the upload, and returns whether all is well with the lines, and what `_fill` says."""
    from lagwise.reports.excel.report import write_excel

    if order.command == "compare":
        results = compare_revisions(*_read_both(order, folder), progress)
    else:
        results = _run(read_upload(order, folder), seconds, progress, order.vary)
    alternatives.for_reports(results, progress)
    progress("Writing the reports", 0, 0)
    write_excel(results, result_in(folder, "xlsx"))
    page = render_html(results).encode(errors="backslashreplace")
    for kind, content in (("html", page), ("json", to_bytes(to_document(results)))):
        with whole_file(result_in(folder, kind)) as temporary:
            temporary.write_bytes(content)
    return results.ok, _fill(results, order, folder, progress) if order.fill else ()


def _fill(results: Results, order: Order, folder: Path, progress: Progress) -> tuple[Problem, ...]:
    """What the filled copy lacks, or why there is none."""
    progress("Filling the workbook", 0, 0)
    try:
        copy = filled_copy(results, order.input_in(folder))
    except InputError as error:
        return (Problem("warning", str(error)),)
    with whole_file(folder / f"filled{copy.suffix}") as temporary:
        temporary.write_bytes(copy.content)
    return copy.problems


def filled_in(folder: Path) -> Path | None:
    return next(folder.glob("filled.xls?"), None)


def result_in(folder: Path, kind: str) -> Path:
    return folder / f"result.{kind}"


def read_upload(order: Order, folder: Path) -> Study:
    return interpret_upload(order, load_upload(order, folder))


def _read_both(order: Order, folder: Path) -> tuple[Revision, Revision]:
    if order.old_name is None:
        raise InputError('Compare needs the earlier revision too. Send it as "old", with the later one as "file".')
    old = usual.where_it_has_none(load_upload(order, folder, old=True), order.usual)
    new = usual.with_settings(load_upload(order, folder), order.usual)
    return read_revisions(
        old, new, settings=order.settings, columns=order.columns, sheet=order.sheet, old_sheet=order.old_sheet
    )


def load_upload(order: Order, folder: Path, old: bool = False) -> Book:
    """Reports and problems name the file as its owner does, and never tell where the service keeps it."""
    path, name = order.input_in(folder, old), order.name_of(old)

    def renamed(problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
        messages = (p.message.replace(str(folder), "the data folder") for p in problems)
        return tuple(
            replace(problem, message=message.replace(path.name, name))
            for problem, message in zip(problems, messages, strict=True)
        )

    try:
        book = load(path)
    except InputError as error:
        raise InputError(renamed(error.problems)) from None
    label = cast(Path, PurePosixPath(name))  # a pure path cannot be opened
    return replace(book, name=order.stem, path=label, problems=renamed(book.problems))


def interpret_upload(order: Order, book: Book) -> Study:
    command = order.command
    if command == "compare":  # the new revision, as `compare` reads it
        command = "check" if is_stored(book) else "design"
    book = usual.with_settings(book, order.usual)
    return read_book(book, command, settings=order.settings, columns=order.columns, sheet=order.sheet)


def template(system: System) -> bytes:
    from lagwise.reports.template import write_template

    return written(lambda path: write_template(path, Units(system)))


def demo() -> bytes:
    return workbook(SHEETS)


def workbook(sheets: Mapping[str, Any]) -> bytes:
    from lagwise.reports.template import write_sheets

    return written(lambda path: write_sheets(path, sheets))


def written(write: Callable[[Path], None]) -> bytes:
    with scratch_folder() as folder:
        path = Path(folder, "workbook.xlsx")
        write(path)
        return path.read_bytes()


def to_bytes(document: Any) -> bytes:
    return json.dumps(document, separators=(",", ":"), allow_nan=False).encode()


def _run(study: Study, seconds: float, progress: Progress | None = None, vary: Sequence[str] = ()) -> Results:
    from lagwise.scenarios.run import run_study

    options: dict[str, dict[str, Any]] = {
        # The best plan so far is worth more than a job that is ended at its time limit.
        "plan": {"time_limit": _PLANNING_SHARE * seconds},
        # A sweep stays within its worker, or the pool would be no bound on the processes.
        "sweep": {"vary": list(vary), "workers": 1},
    }
    return run_study(study, progress=progress, **options.get(study.command, {}))


def _sheets_of(body: bytes) -> dict[str, Any]:
    try:
        sheets = json.loads(body, object_pairs_hook=_each_key_once, parse_constant=_no_constant)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"The request cannot be read as JSON{place}. Send sheets, such as {_EXAMPLE}") from None
    # The reader would take a text for a path.
    if not isinstance(sheets, dict):
        raise InputError(f"The request must be a JSON object of sheets, such as {_EXAMPLE}")
    if _depth(sheets) > _DEEPEST:
        raise InputError(f"The request is nested too deeply. Send sheets, such as {_EXAMPLE}")
    return sheets


def _depth(value: Any) -> int:
    depth, level = 0, [value]
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [child for item in level for child in (item.values() if isinstance(item, dict) else item)]
    return depth


def _each_key_once(items: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(items)
    if len(record) < len(items):
        [(key, _)] = Counter(key for key, _ in items).most_common(1)
        raise InputError(f'The request has "{key}" twice in one object. Keep one.')
    return record


def _no_constant(name: str) -> None:
    raise InputError(f"The request holds {name}, which is not JSON. Send null for a blank cell.")
