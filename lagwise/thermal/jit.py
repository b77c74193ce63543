"""Compiles the inner loops with Numba, and keeps the machine code in the user's cache folder.

Numba's own cache sits beside the source, which may be read-only, and does not notice a change in a
function that another file calls. So each module gets a folder named for its source and all it imports.
"""

from __future__ import annotations

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from lagwise.folders import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent.parent


def compiled(function: F) -> F:
    """Compile on first use. The function may not allocate: reference counting is off, for speed."""
    return _compile(function, "never")


def inlined(function: F) -> F:
    """As `compiled`, for a small function in a hot loop."""
    return _compile(function, "always")


def needs_compiling() -> bool:
    """Whether the search has yet to be compiled on this machine."""
    folder = _folder("lagwise.optimizer.search.branch")
    return folder is None or not any(folder.glob("*/*.nbi"))


def compiling_notice() -> str:
    later = "Later runs start at once." if _root() else "To keep it, set LAGWISE_CACHE to a folder that you can write."
    return f"Compiling the solver, which takes up to a minute. {later}"


@contextmanager
def telling_if_compiling(tell: Callable[[str], None]) -> Iterator[None]:
    """Only Numba knows: each command needs its own functions, and a new Numba or processor needs all anew."""
    from numba.core import event

    notices = [compiling_notice()]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if notices:
                tell(notices.pop())

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _compile(function: F, inline: str) -> F:
    import numba

    folder = _folder(function.__module__)
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "forceinline": inline == "always"}
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder or "")  # type: ignore[attr-defined]
    try:
        return numba.njit(cache=folder is not None, no_cfunc_wrapper=True, **options)(function)  # type: ignore
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


@cache
def _folder(module: str) -> Path | None:
    root = _root()
    if root is None or not module.startswith("lagwise."):
        return None
    digest = hashlib.sha256(f"{_PACKAGE}{sys.version}".encode())
    for name in sorted(_imports(module)):
        digest.update(_source(name))
    return root / digest.hexdigest()[:12]


@cache
def _root() -> Path | None:
    """None where nothing can be written: the code is then compiled in every run."""
    return cache_folder("compiled")


@cache
def _source(module: str) -> bytes:
    return _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py").read_bytes()


@cache
def _imports(module: str) -> frozenset[str]:
    names = re.findall(rb"^from (lagwise(?:\.\w+){2,}) import", _source(module), flags=re.MULTILINE)
    return frozenset([module]).union(*(_imports(name.decode()) for name in names))
