"""Finished batches on disk, so that an interrupted sweep goes on. They hold numbers and JSON, never code."""

from __future__ import annotations

import hashlib
import json
import secrets
import shutil
import time
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from lagwise.scenarios.sweep.batches import Batch
from lagwise.version import __version__

_PREFIX = "lagwise-sweep-"
_KEPT_FOR = 30 * 86400  # seconds, for a sweep that nobody takes up again


class Checkpoint:
    """`inputs` are all that the answer depends on, each with a `repr` that says all of it."""

    def __init__(self, parent: Path, inputs: Iterable[object]) -> None:
        digest = hashlib.sha256(_program())
        for item in inputs:
            digest.update(repr(item).encode(errors="backslashreplace"))
        self.folder = parent / f"{_PREFIX}{digest.hexdigest()[:32]}"
        self.fault: OSError | None = None

    def load(self, name: str) -> Batch | None:
        """None also for a damaged file: that batch is then worked again."""
        try:
            with (self.folder / f"{name}.npz").open("rb") as file, np.load(file, allow_pickle=False) as saved:
                arrays = dict(saved)
            return Batch(json.loads(arrays.pop("notes").tobytes()), arrays)
        except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile):
            return None

    def save(self, name: str, batch: Batch) -> None:
        if self.fault:
            return
        temporary = self.folder / f"{secrets.token_hex(8)}.tmp"
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with temporary.open("xb") as file:
                np.savez(file, notes=np.frombuffer(json.dumps(batch.notes).encode(), np.uint8), **batch.arrays)
            temporary.replace(self.folder / f"{name}.npz")
        except OSError as error:
            # The same sweep, run beside this one, may have just ended and cleared the folder.
            if not (isinstance(error, FileNotFoundError) and self.folder.parent.is_dir()):
                self.fault = error

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            for other in self.folder.parent.glob(_PREFIX + "[0-9a-f]" * 32):
                if time.time() - other.stat().st_mtime > _KEPT_FOR:
                    shutil.rmtree(other, ignore_errors=True)


@cache
def _program() -> bytes:
    """The version, and the source too: a checkout changes between releases."""
    digest, package = hashlib.sha256(__version__.encode()), Path(__file__).resolve().parents[2]
    for part in ("thermal", "materials", "optimizer", "scenarios"):
        for path in sorted((package / part).rglob("*")):
            if path.suffix in (".py", ".csv"):
                digest.update(path.read_bytes())
    return digest.digest()
