"""Writing a file whole or not at all, and saying plainly why it could not be written."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

# On Windows a virus scanner or an indexer holds each new file for a moment, and a rename then fails.
_RENAME_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8) if sys.platform == "win32" else ()  # seconds
# A temporary file this old was left by a run that was killed.
_STALE_SECONDS = 86400
_SCRATCH = "lagwise-scratch-"


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A temporary path to write to. It becomes `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    _clear_stale(path.parent, f".lagwise-{'[0-9a-f]' * 8}.tmp")
    # Not mkstemp: its file would be closed to colleagues who share the folder.
    temporary = path.with_name(f".lagwise-{secrets.token_hex(4)}.tmp")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        _rename(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """For files that are of no use once the `with` block ends."""
    _clear_stale(Path(tempfile.gettempdir()), f"{_SCRATCH}{'?' * 8}")
    return tempfile.TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True)


def _rename(old: Path, new: Path) -> None:
    for seconds in _RENAME_WAITS:
        with suppress(PermissionError):
            old.replace(new)
            return
        time.sleep(seconds)
    old.replace(new)


def _clear_stale(folder: Path, pattern: str) -> None:
    with suppress(OSError):
        for path in folder.glob(pattern):
            with suppress(OSError):
                if time.time() - path.lstat().st_mtime > _STALE_SECONDS:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()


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
