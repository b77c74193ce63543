"""Compiles the inner loops with Numba."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FunctionType
from typing import Any, TypeVar, cast

from lagwise.thermal.machine_code import COMPILE_LISTENERS, CodeCache, code_folder

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile on first use. The function may not allocate: reference counting is off, for speed."""
    return cast(F, _Compiled(cast(FunctionType, function), inline=False))


def long_running(function: F) -> F:
    """As `compiled`, and other threads run meanwhile. For a short call, changing threads costs more than the call."""
    return cast(F, _Compiled(cast(FunctionType, function), inline=False, nogil=True))


def inlined(function: F) -> F:
    """As `compiled`, for a small function in a hot loop."""
    return cast(F, _Compiled(cast(FunctionType, function), inline=True))


def needs_compiling() -> bool:
    """Whether the search has yet to be compiled on this machine."""
    folder = code_folder()
    return folder is None or not any(folder.glob("optimizer.search.*.bin"))


def compiling_notice() -> str:
    later = "Later runs start at once."
    if code_folder() is None:
        later = "To keep it, set LAGWISE_CACHE to a folder that you can write."
    return f"Compiling the solver, which takes up to half a minute. {later}"


@contextmanager
def telling_if_compiling(tell: Callable[[str], None], tick: Callable[[], None]) -> Iterator[None]:
    """Only Numba knows: each command needs its own functions, and a new Numba or processor needs all anew.

    `tick` is called as each function is begun.
    """
    notices = [compiling_notice()]

    def listener() -> None:
        if notices:
            tell(notices.pop())
        tick()

    COMPILE_LISTENERS.append(listener)
    try:
        yield
    finally:
        COMPILE_LISTENERS.remove(listener)


class _Compiled:
    """A function that both Python and compiled code can call. Each use is compiled only once it is needed."""

    def __init__(self, function: FunctionType, inline: bool, nogil: bool = False) -> None:
        self.py_func, self.__doc__ = function, function.__doc__
        # `_nrt` and `forceinline` are private to Numba: see the bound on its version in pyproject.toml.
        self.targetoptions: dict[str, object] = {
            "nogil": nogil,
            "error_model": "numpy",
            "_nrt": False,
            "forceinline": inline,
            "no_cfunc_wrapper": True,
        }

    def __call__(self, *arguments: object) -> object:
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Callable[..., object]:
        """For calls from Python."""
        import numba

        from lagwise.thermal.compiler import LeanCompiler

        compile_with = numba.njit(**self.targetoptions, pipeline_class=LeanCompiler)  # type: ignore[call-overload]
        dispatcher = compile_with(self.py_func)
        dispatcher._cache = CodeCache(self.py_func, self.targetoptions)
        return cast("Callable[..., object]", dispatcher)

    @cached_property
    def _numba_type_(self) -> object:
        """For calls from compiled code."""
        from lagwise.thermal.compiler import callee

        self._callee = callee(self.py_func, self.targetoptions)  # Numba's type holds it only weakly
        return self._callee._numba_type_
