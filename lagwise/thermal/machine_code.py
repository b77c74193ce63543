"""Keeps compiled functions between runs, in the user's cache folder.

This stands in for Numba's own cache, which sits beside the source, misses a change to a constant or to a function in
another file, and raises or crashes on a damaged file. It uses Numba's private names, so pyproject.toml bounds Numba's
version from above.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

from lagwise.folders import cache_folder
from lagwise.version import __version__

_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Each is called whenever a function is not in the cache, and so is about to be compiled.
COMPILE_LISTENERS: list[Callable[[], None]] = []


@cache
def code_folder() -> Path | None:
    """One for each set of versions. None where nothing can be written: the code is then compiled in every run."""
    from importlib.metadata import version

    versions = [sys.version, *map(version, ("numba", "llvmlite", "numpy"))]
    return cache_folder(f"compiled/{__version__}-{_short_digest(versions)}")


class CodeCache:
    """One function's machine code: a file for each set of argument types. The methods are those that Numba calls.

    Whatever goes wrong with a file, the function is compiled anew, and the file is replaced if it can be.
    """

    suffix = ".bin"

    def __init__(self, function: FunctionType, options: dict[str, object]) -> None:
        self.function, self.options = function, options

    @property
    def cache_path(self) -> Path | None:
        return code_folder()

    def load_overload(self, signature: Any, context: Any) -> object:
        with suppress(Exception):
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return self.from_parts(context, pickle.loads(code))
        for listener in COMPILE_LISTENERS:
            listener()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # it holds addresses, which are this process's alone
            return
        with suppress(Exception):
            path, code = self._path(signature, result.codegen), dumps(self.parts_of(result))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            # No temporary file is needed: one that is half written fails its checksum.
            path.write_bytes(hashlib.sha256(code).digest() + code)

    def parts_of(self, result: Any) -> tuple[Any, ...]:
        return tuple(result._reduce())

    def from_parts(self, context: Any, parts: tuple[Any, ...]) -> object:
        from numba.core.compiler import CompileResult
        from numba.core.runtime.nrt import rtsys

        # Only the run-time part: Numba's own cache also loads the compiler's, which takes a third of a second.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *parts)

    def flush(self) -> None:
        """Nothing kept is ever stale, since a change gives the file another name."""

    def _path(self, signature: Any, codegen: Any) -> Path:
        from numba import config

        if (folder := code_folder()) is None:
            raise FileNotFoundError("No folder can be written")
        if "<" in self.function.__qualname__:
            raise FileNotFoundError("A lambda or a local function has no name to be kept under")
        target = codegen.magic_tuple(), self.options, [getattr(config, name) for name in ("BOUNDSCHECK", "OPT")]
        key = _short_digest([self._fingerprint, [_type_name(kind) for kind in signature], target])
        name = f"{self.function.__module__.removeprefix('lagwise.')}.{self.function.__name__}"
        return folder / f"{name}-{key}{self.suffix}"

    @cached_property
    def _fingerprint(self) -> str:
        from lagwise.thermal.fingerprint import fingerprint

        return fingerprint(self.function)


def _type_name(kind: object) -> str:
    """Numba's name for a named tuple leaves out its fields, whose order the code depends on."""
    members = [_type_name(member) for member in getattr(kind, "types", ())]
    return f"{kind} {getattr(getattr(kind, 'instance_class', None), '_fields', '')} {members}"


def _short_digest(parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
