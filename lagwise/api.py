"""The Python API: one function for each command, and the result that they all give."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from lagwise.folders import user_path
from lagwise.inputs.files.load import load
from lagwise.inputs.read import read_study
from lagwise.inputs.revisions import read_revisions
from lagwise.reports import saving
from lagwise.reports.document import to_document
from lagwise.reports.overview import status_line
from lagwise.scenarios.compare.command import compare_revisions
from lagwise.scenarios.run import run_study
from lagwise.scenarios.workers.team import with_workers
from lagwise.study.problems import InputError
from lagwise.study.results import Progress, Results
from lagwise.study.study import Command

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["InputError", "Result", "check", "compare", "design", "plan", "sweep", "table", "transient"]

FilePath: TypeAlias = "str | os.PathLike[str]"
Source: TypeAlias = "FilePath | DataFrame | Mapping[str, Any]"


class Result:
    """What a command found. The functions of this package make it; do not make one yourself."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def ok(self) -> bool:
        """True where the command line would exit with 0."""
        return self._results.ok

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain Python values."""
        return to_document(self._results)

    def to_frame(self) -> DataFrame:
        """A row for each line, with the names and units of the JSON result."""
        from lagwise.reports.frame import to_frame

        return to_frame(self._results)

    def to_excel(self, path: FilePath | None = None) -> Path:
        """Write the workbook, by default beside the input, and return its path."""
        return self._save(".xlsx", path)

    def to_html(self, path: FilePath | None = None) -> Path:
        """Write the page, by default beside the input, and return its path."""
        return self._save(".html", path)

    def to_filled(self, path: FilePath | None = None) -> Path:
        """Write a copy of the input workbook with the answers beside its rows, by default beside it.

        For `design`, `check` and `plan`. Warns of what could not be carried over, and raises `InputError` where
        the input is not an .xlsx or .xlsm workbook.
        """
        from lagwise.reports.filled.workbook import filled_copy

        copy = filled_copy(self._results)
        target = saving.filled_path(self._results, copy.suffix) if path is None else user_path(path)
        if target.suffix.lower() != copy.suffix:
            raise InputError(f"Excel would not open the filled copy as {target.name}. End its name in {copy.suffix}.")
        saving.save_report(self._results, copy.content, target)
        for problem in copy.problems:
            warnings.warn(str(problem), stacklevel=2)
        return target

    def _save(self, suffix: str, path: FilePath | None) -> Path:
        target = saving.report_path(self._results, suffix) if path is None else user_path(path)
        with with_workers():
            saving.save_report(self._results, suffix, target)
        return target

    def __repr__(self) -> str:
        return f"<lagwise.Result of {self._results.command}: {status_line(self._results)}>"


def design(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Choose the best insulation for each line.

    `source` is the path of a workbook or CSV file, a DataFrame of lines, or a mapping of sheets.
    `settings` holds values for every line, as `--set` does: `{"wind": "10 mph"}`.
    `columns` says what your own headers mean: `{"Op Temp": "temperature"}`.
    `sheet` names the sheet that holds the lines, or several that hold one list.
    `progress` is called with the stage in words, the steps done and the steps in all.

    Raises `InputError` where the source is unusable. A bad row only makes its own line `invalid`.
    """
    return _run("design", source, settings, columns, sheet, progress)


def check(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Rate each line as it stands, against its limits. The arguments are those of `design`."""
    return _run("check", source, settings, columns, sheet, progress)


def plan(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
    time_limit: float | None = None,
) -> Result:
    """Choose for all lines together, under plant-wide limits.

    After `time_limit` seconds the best plan found is returned. The other arguments are those of `design`.
    """
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit is {time_limit:g}. Give a number of seconds above 0.")
    return _run("plan", source, settings, columns, sheet, progress, time_limit=time_limit)


def table(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Make a thickness table of pipe size against temperature band. The arguments are those of `design`."""
    return _run("table", source, settings, columns, sheet, progress)


def sweep(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
    vary: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Design again over ranges of the inputs: those of the `Sweeps` sheet, or of `vary`.

    `vary` holds texts such as "energy price=0.02 to 0.10 step 0.02". `workers` is the number of local
    processes, and `scheduler` the address of a Dask scheduler to use instead. Finished batches are kept in
    the `checkpoint` folder, so that an interrupted sweep goes on. The other arguments are those of `design`.
    """
    if workers is not None and workers < 1:
        raise InputError(f"The number of workers is {workers}. Give 1 or more.")
    options = {
        "vary": [vary] if isinstance(vary, str) else list(vary),
        "workers": workers,
        "scheduler": scheduler,
        "checkpoint": None if checkpoint is None else user_path(checkpoint),
    }
    return _run("sweep", source, settings, columns, sheet, progress, **options)


def transient(
    source: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Follow temperatures through a heat-up, cool-down or cycle. The arguments are those of `design`."""
    return _run("transient", source, settings, columns, sheet, progress)


def compare(
    old: Source,
    new: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    old_sheet: str | Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """What changed between two revisions. A line list is designed, and a result workbook is taken as it stands.

    The result is that of `new`, with the key "compare" in its dictionary. `old_sheet` names the sheet of `old`,
    where that is not `sheet`. The other arguments are those of `design`, and hold for both.
    """
    read = read_revisions(load(old), load(new), settings=settings, columns=columns, sheet=sheet, old_sheet=old_sheet)
    with with_workers():
        return Result(compare_revisions(*read, progress))


def _run(
    command: Command,
    source: Source,
    settings: Mapping[str, Any] | None,
    columns: Mapping[str, str] | None,
    sheet: str | Sequence[str] | None,
    progress: Progress | None,
    **options: Any,
) -> Result:
    study = read_study(source, command, settings=settings, columns=columns, sheet=sheet)
    given = {name: value for name, value in options.items() if value is not None}
    with with_workers():
        return Result(run_study(study, progress=progress, **given))
