"""What the commands that take a file have in common: read, run, save, print."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from typing import Any

from lagwise.cli import console
from lagwise.cli.first_run import compiling_search
from lagwise.cli.head_start import give_head_start
from lagwise.cli.progress import shown_progress
from lagwise.inputs.files.load import load
from lagwise.inputs.pairs import pairs
from lagwise.inputs.read import read_study
from lagwise.inputs.remedies import remedies
from lagwise.inputs.revisions import read_revisions
from lagwise.optimizer.design import is_given
from lagwise.reports import saving
from lagwise.reports.document import to_document
from lagwise.reports.filled.workbook import FilledCopy, filled_copy
from lagwise.reports.problems import OPTIONS_TITLE, remedy_effect
from lagwise.reports.terminal import result_view
from lagwise.scenarios import alternatives
from lagwise.scenarios.compare.command import compare_revisions
from lagwise.scenarios.run import run_study
from lagwise.scenarios.workers.team import with_workers
from lagwise.study.problems import InputError
from lagwise.study.results import Progress, Results
from lagwise.study.study import RATING_COMMANDS, Command
from lagwise.thermal.jit import telling_if_compiling

_MOST_PROBLEMS = 30
_COMPILING = "Compiling the solver"
_Reports = Iterator[tuple[Path, str | bytes]]


def run_file(
    command: Command,
    file: Path,
    out: Path | None,
    as_json: bool,
    settings: list[str] | None,
    sheet: list[str] | None = None,
    columns: list[str] | None = None,
    fill: bool = False,
    **options: Any,
) -> int:
    """Returns the exit code."""
    require_folder(out)
    with with_workers() as team:
        if command in ("design", "check"):
            give_head_start(team, file)
        with nullcontext() if command in RATING_COMMANDS else compiling_search() as wait, _working() as progress:
            study = read_study(
                file,
                command,
                settings=pairs(settings or (), "--set", "wind=10 mph"),
                columns=pairs(columns or (), "--column", "Op Temp=temperature"),
                sheet=sheet,
            )
            if wait and (command != "design" or any(row.line and not is_given(row.line) for row in study.rows)):
                wait(lambda: progress(_COMPILING, 0, 0))
            given = {name: value for name, value in options.items() if value is not None}
            results = run_study(study, progress=progress, **given)
            # The reports would find these by themselves, but with no progress to show.
            (alternatives.for_json if as_json and out is None else alternatives.for_reports)(results, progress)
        return _hand_over(results, out, as_json, fill)


def compare_files(
    old: Path,
    new: Path,
    out: Path | None,
    as_json: bool,
    settings: list[str] | None,
    sheet: list[str] | None,
    old_sheet: list[str] | None,
    columns: list[str] | None,
) -> int:
    """Returns the exit code, which is that of the new revision."""
    require_folder(out)
    revisions = read_revisions(
        load(old),
        load(new),
        settings=pairs(settings or (), "--set", "wind=10 mph"),
        columns=pairs(columns or (), "--column", "Op Temp=temperature"),
        sheet=sheet,
        old_sheet=old_sheet,
    )
    with with_workers():
        with _working() as progress:
            results = compare_revisions(*revisions, progress)
        return _hand_over(results, out, as_json)


def _hand_over(results: Results, out: Path | None, as_json: bool, fill: bool = False) -> int:
    console.tell_problems(results.problems, most=_MOST_PROBLEMS)
    saved, wanted = _save(results, _reports(results, out, out is not None or not as_json, fill))
    if as_json:
        console.print_json(to_document(results))
    else:
        console.show(result_view(results))
    for path in saved:
        (console.tell if as_json else console.say)(f"Wrote {path}")
    if found := remedies(results.study, results.problems):
        console.tell(f"{OPTIONS_TITLE}:")
    for remedy in found:
        console.tell(f"  {remedy.option}   {remedy_effect(remedy)}")
    return int(not results.ok) if len(saved) == wanted else 2


def require_folder(out: Path | None) -> None:
    if out is not None and out.is_file():
        raise InputError(f"--out names the file {out}. Give a folder.")


@contextmanager
def _working() -> Iterator[Progress]:
    # Whatever a library prints must not get into the JSON.
    with (
        redirect_stdout(sys.stderr),
        shown_progress() as progress,
        telling_if_compiling(console.tell, lambda: progress(_COMPILING, 0, 0)),
    ):
        yield progress


def _filled(results: Results) -> FilledCopy | None:
    """A file that cannot be filled still gets the usual reports."""
    try:
        with shown_progress() as progress:
            progress("Filling the workbook", 0, 0)
            copy = filled_copy(results)
    except InputError as error:
        console.tell(f"warning: {error}")
        return None
    console.tell_problems(copy.problems, most=None)
    return copy


def _reports(results: Results, out: Path | None, usual: bool, fill: bool) -> _Reports:
    """Each with its place. Workers make the page's lines while the workbook is being saved."""
    if usual:
        from lagwise.reports.html.page import page_bytes, start_batches

        batches = start_batches(results)
        yield saving.report_path(results, ".xlsx", out), ".xlsx"
        yield saving.report_path(results, ".html", out), page_bytes(results, batches)
    if fill and (copy := _filled(results)):
        yield saving.filled_path(results, copy.suffix, out), copy.content


def _save(results: Results, reports: _Reports) -> tuple[list[Path], int]:
    """Where those that could be saved are, and how many there were to save."""
    saved: list[Path] = []
    wanted = 0
    for path, report in reports:
        wanted += 1
        try:
            saved.append(
                saving.save_somewhere(results, report, path, lambda why: console.tell(f"warning: {why}"), saved)
            )
        except InputError as error:
            console.tell_problems(error.problems, most=None)
    return saved, wanted
