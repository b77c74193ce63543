"""The user's own folders, for what Lagwise keeps between runs."""

from __future__ import annotations

import os
import secrets
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def user_path(path: str | os.PathLike[str]) -> Path:
    """With a leading "~" for the home folder, which Windows' shells leave as it is. "~$list.xlsx" is a plain name."""
    path = Path(path)
    with suppress(RuntimeError):  # there is no home
        return path.expanduser() if path.parts[:1] == ("~",) else path
    return path


def cache_folder(name: str) -> Path | None:
    """None where nothing can be written."""
    given = os.environ.get("LAGWISE_CACHE")
    return _first_usable(name, lambda: user_path(given).absolute() if given else user_cache_path("lagwise", False))


def data_folder() -> Path | None:
    return _first_usable("", lambda: user_data_path("lagwise", False))


def _first_usable(name: str, usual: Callable[[], Path]) -> Path | None:
    for place in (usual, _in_temporary_folder):
        # With no home, platformdirs raises RuntimeError, or in older releases gives a path that starts with "~".
        with suppress(OSError, RuntimeError):
            if (folder := place() / name).is_absolute():
                folder.mkdir(parents=True, exist_ok=True)
                # Not tempfile: on Windows it tries name after name, for hours, in a folder that it may not write.
                probe = folder / f"{secrets.token_hex(4)}.tmp"
                probe.touch()
                probe.unlink()
                return folder
    return None


def _in_temporary_folder() -> Path:
    """Compiled code is loaded from here, so it must be this account's alone."""
    if sys.platform == "win32":  # where each account has a temporary folder of its own
        return Path(tempfile.gettempdir(), "lagwise")
    folder = Path(tempfile.gettempdir(), f"lagwise-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(f"Others can write to {folder}")
    return folder
