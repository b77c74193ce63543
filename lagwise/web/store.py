"""The data folder: a folder of files for each run, and their index in SQLite."""

from __future__ import annotations

import json
import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from lagwise.reports.files import plain_cause
from lagwise.study.problems import InputError
from lagwise.web.order import Order

Status = Literal["queued", "running", "done", "failed", "cancelled"]
ID_PATTERN = "^[0-9a-f]{32}$"


class FolderInUseError(InputError):
    """Another service has the data folder."""


@dataclass
class Run:
    order: Order
    id: str
    created: float = field(default_factory=time.time)
    expires: float | None = None  # set when it ends
    status: Status = "queued"
    attempts: int = 0
    ok: bool | None = None
    problems: list[dict[str, Any]] = field(default_factory=list)  # why it failed


class Store:
    """Holds the index locked while it is open, so that two services never take up the same runs."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._folders = self.root / "runs"
        self._in_use: set[str] = set()
        try:
            self._folders.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._index = _open_index(self._folders / "index.sqlite")
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                message = f"Another Lagwise service keeps its runs in {root}. Give another folder with --data."
                raise FolderInUseError(message) from error
            cause = plain_cause(error) if isinstance(error, OSError) else str(error)
            raise InputError(f"Runs cannot be kept in {root}: {cause}. Give another folder with --data.") from error

    def close(self) -> None:
        self._index.close()

    def folder(self, run: Run) -> Path:
        return self._folders / run.id

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A new folder with a name that cannot be guessed. It stays only if a run is saved under that id."""
        folder = self._folders / secrets.token_hex(16)
        folder.mkdir()
        self._in_use.add(folder.name)
        try:
            yield folder
        finally:
            self._in_use.remove(folder.name)
            if self.find(folder.name) is None:
                remove(folder)

    def save(self, run: Run) -> None:
        row = (run.id, run.created, run.expires, json.dumps(asdict(run)))
        self._index.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?)", row)

    def find(self, run_id: str) -> Run | None:
        if not re.fullmatch(ID_PATTERN, run_id):
            return None
        return next(iter(self._select("id = ? AND (expires IS NULL OR expires > ?)", run_id, time.time())), None)

    def unfinished(self) -> list[Run]:
        return self._select("expires IS NULL ORDER BY created")

    def forget_expired(self) -> list[Path]:
        """Returns the folders to remove: theirs, and any that a crash left with no entry."""
        self._index.execute("DELETE FROM runs WHERE expires <= ?", (time.time(),))
        known = self._in_use | {run_id for (run_id,) in self._index.execute("SELECT id FROM runs")}
        folders = (path for path in self._folders.iterdir() if re.fullmatch(ID_PATTERN, path.name))
        return [folder for folder in folders if folder.name not in known]

    def _select(self, condition: str, *values: Any) -> list[Run]:
        rows = self._index.execute(f"SELECT record FROM runs WHERE {condition}", values)
        records = (json.loads(text) for (text,) in rows)
        return [Run(**{**record, "order": Order(**record["order"])}) for record in records]


def remove(folder: Path) -> None:
    """What Windows holds open now goes in a later round."""
    shutil.rmtree(folder, ignore_errors=True)


def _open_index(path: Path) -> sqlite3.Connection:
    index = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        # With a write-ahead log a commit does not wait for the disk, and still outlives a killed process.
        index.executescript(
            """
            PRAGMA locking_mode = EXCLUSIVE;
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = NORMAL;
            BEGIN EXCLUSIVE;
            CREATE TABLE IF NOT EXISTS runs (id TEXT PRIMARY KEY, created REAL, expires REAL, record TEXT);
            COMMIT;
            """
        )
    except sqlite3.Error:
        index.close()
        raise
    return index
