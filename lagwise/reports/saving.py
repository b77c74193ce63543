"""Files are written whole or not at all, never over the input, and elsewhere if their place is barred."""

from __future__ import annotations

import errno
import os
import secrets
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from lagwise.scenarios.problems import InputError
from lagwise.scenarios.results import Results
from lagwise.scenarios.study import Study


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A temporary path to write to. It becomes `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    # Not mkstemp: its file would be closed to colleagues who share the folder.
    temporary = path.with_name(f".lagwise-{secrets.token_hex(4)}.tmp")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def report_path(study: Study, suffix: str, folder: Path | None = None) -> Path:
    if folder is None:
        folder = study.path.parent if study.path else Path()
    return folder / f"{study.name}-{study.command}{suffix}"


def save_report(results: Results, suffix: str, path: Path) -> None:
    """Write the ".xlsx" or the ".html" report."""
    if _is_input(path, results.study):
        raise InputError(f"{path} is the input file, which is never overwritten. Choose another name.")
    if suffix == ".xlsx":
        from lagwise.reports.excel import write_excel

        write_excel(results, path)
    else:
        from lagwise.reports.html import render_html

        with whole_file(path) as temporary:
            temporary.write_bytes(render_html(results).encode("utf-8", errors="backslashreplace"))


def save_somewhere(
    results: Results, suffix: str, folder: Path | None, tell: Callable[[str], None], beside: Sequence[Path] = ()
) -> Path:
    """Save a report in its place, or else `beside` its fellow or in the nearest that will take it, and `tell` why."""
    wanted = report_path(results.study, suffix, folder)
    cause = ""
    for path in _places(wanted, beside):
        try:
            save_report(results, suffix, path)
        except InputError:
            cause = cause or "it is the input file"
        except OSError as error:
            cause = cause or plain_cause(error)
        else:
            if cause:
                tell(f"Could not write {wanted}: {cause}. The report is saved as {path} instead.")
            return path
    raise InputError(f"Could not write {wanted}: {cause}. No other place took it. Mend that, or use --out.")


def plain_cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    if error.errno == errno.EFBIG:
        return "the disk allows no file of this size"
    if error.errno == errno.EROFS:
        return "the disk is read-only"
    if isinstance(error, PermissionError):
        return "it is open in another program such as Excel, or it or its folder is read-only"
    return (error.strerror or str(error)).lower()


def free_name(path: Path) -> Path:
    """`path`, or else the first of "name (2)", "name (3)" and so on that does not exist."""
    names = (path if n == 1 else path.with_stem(f"{path.stem} ({n})") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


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
