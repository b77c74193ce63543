"""Saving a report: never over the input, and elsewhere if its place is barred."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from lagwise.reports.files import free_name, plain_cause, whole_file
from lagwise.study.problems import InputError
from lagwise.study.results import Results
from lagwise.study.study import Study


def report_path(results: Results, suffix: str, folder: Path | None = None) -> Path:
    study = results.study
    if folder is None:
        folder = study.path.parent if study.path else Path()
    return folder / f"{study.name}-{results.command}{suffix}"


def filled_path(results: Results, suffix: str, folder: Path | None = None) -> Path:
    return report_path(results, suffix, folder).with_name(f"{results.study.name}-filled{suffix}")


def save_report(results: Results, report: str | bytes, path: Path) -> None:
    """Write the ".xlsx" or the ".html" report, or content that is made already."""
    if _is_input(path, results.study) or (results.compares and _is_input(path, results.extra.old.study)):
        raise InputError(f"{path} is the input file, which is never overwritten. Choose another name.")
    if isinstance(report, bytes):
        with whole_file(path) as temporary:
            temporary.write_bytes(report)
    elif report == ".xlsx":
        from lagwise.reports.excel.report import write_excel

        write_excel(results, path)
    else:
        from lagwise.reports.html.page import page_bytes

        with whole_file(path) as temporary:
            temporary.write_bytes(page_bytes(results))


def save_somewhere(
    results: Results, report: str | bytes, wanted: Path, tell: Callable[[str], None], beside: Sequence[Path] = ()
) -> Path:
    """Save a report in its place, or else `beside` its fellow or in the nearest that will take it, and `tell` why."""
    cause = ""
    for path in _places(wanted, beside):
        try:
            save_report(results, report, path)
        except InputError:
            cause = cause or "it is the input file"
        except OSError as error:
            cause = cause or plain_cause(error)
        else:
            if cause:
                tell(f"Could not write {wanted}: {cause}. The report is saved as {path} instead.")
            return path
    raise InputError(f"Could not write {wanted}: {cause}. No other place took it. Mend that, or use --out.")


def _places(wanted: Path, beside: Sequence[Path]) -> Iterator[Path]:
    yield wanted
    # Cut short, in case the name's length was the trouble.
    name = wanted.stem[-60:] + wanted.suffix
    for folder in (wanted.parent, *(path.parent for path in beside), Path()):
        yield free_name(folder / name)
    with suppress(OSError):
        spare = Path(tempfile.mkdtemp(prefix="lagwise-"))
        yield spare / name
        spare.rmdir()  # reached only if that failed too


def _is_input(path: Path, study: Study) -> bool:
    try:
        return study.path is not None and path.samefile(study.path)
    except OSError:
        return False
