"""A digest of all that Numba builds into a function's machine code.

That is the function's own code, and the value of each global that it names: constants, tables read from data files,
and the functions that it calls. Values are followed, not imports, so it does not matter how a name was imported, and
a new comment or a change to a neighbouring function costs no compile.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from enum import Enum, EnumType
from types import CodeType, FunctionType, ModuleType

import numpy as np


def fingerprint(function: FunctionType) -> str:
    """Take it no sooner than the first call: until then, the module may not have set all its globals."""
    return hashlib.sha256("\n".join(_describe(function, (), set())).encode()).hexdigest()


def _describe(value: object, names: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    """`names` are those that the function in hand uses, as globals or as attributes."""
    if "py_func" in getattr(value, "__dict__", ()):  # compiled by Numba
        yield repr(sorted(vars(value)["targetoptions"].items()))
        value = vars(value)["py_func"]
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield from _describe_function(value, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        # Libraries have versions instead.
        if value.__name__.partition(".")[0] not in ("numpy", "numba", "math") and (value, names) not in seen:
            seen.add((value, names))
            yield from _describe_named(vars(value), names, seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_names} {value.co_varnames}"
    elif isinstance(value, tuple):
        yield f"{type(value).__name__} {getattr(value, '_fields', len(value))}"
        for item in value:
            yield from _describe(item, names, seen)
    else:
        yield _describe_constant(value)


def _describe_function(function: FunctionType, seen: set[object]) -> Iterator[str]:
    codes = tuple(_nested_code(function.__code__))
    names = tuple(sorted({name for code in codes for name in code.co_names}))
    constants = [item for code in codes for item in code.co_consts if not isinstance(item, CodeType)]
    if function.__doc__ is not None and constants and constants[0] is function.__doc__:
        constants[0] = None
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _describe((codes, tuple(constants), function.__defaults__, enclosed), names, seen)
    yield from _describe_named(function.__globals__, names, seen)


def _describe_named(namespace: dict[str, object], names: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    for name in names:
        if name in namespace:
            yield name
            yield from _describe(namespace[name], names, seen)


def _describe_constant(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        return f"{value.dtype!r} {value.shape} {value.tobytes().hex()}"
    if isinstance(value, int | float | complex | str | bytes | np.dtype | Enum | None):
        return repr(value)
    if isinstance(value, frozenset):
        return repr(sorted(map(repr, value)))
    if isinstance(value, EnumType):
        return repr(value.__members__)
    # A class, a library's function, or something that compiled code cannot read, such as a dict.
    return f"{getattr(value, '__name__', type(value).__name__)} {getattr(value, '_fields', '')}"


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested_code(constant)
