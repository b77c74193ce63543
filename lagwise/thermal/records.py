"""Records: how Python hands values to compiled code.

Each is declared once, as a dataclass that names its fields and units. Compiled code sees the same fields in a NumPy
structured array, whose type comes from that dataclass.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import field, fields
from functools import cache
from operator import attrgetter
from typing import Any, Protocol, Self, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


class Records(Protocol[R_co]):
    """A structured array. A number picks a record, and a field's name picks its column."""

    @overload
    def __getitem__(self, key: int, /) -> R_co: ...
    @overload
    def __getitem__(self, key: slice | Flags | list[int], /) -> Self: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    def __setitem__(self, key: int | slice | str, value: object, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R_co]: ...
    def copy(self) -> Self: ...


def floats(size: int) -> list[float]:
    """Declares a field that holds this many numbers."""
    return cast("list[float]", field(default=(0.0,) * size, metadata={"size": size}))


@cache
def dtype_of(kind: Any) -> np.dtype[np.void]:
    layout = [
        (one.name, "f8", (one.metadata["size"],)) if one.metadata else (one.name, "f8" if one.type == "float" else "i8")
        for one in fields(kind)
    ]
    return np.dtype((np.record, layout))


@cache
def _values_of(kind: Any) -> Callable[[Any], Sequence[Any]]:
    return attrgetter(*(one.name for one in fields(kind)))


def pack(kind: type[R], items: Iterable[R]) -> Records[R]:
    key: Any = kind
    return cast("Records[R]", np.array(list(map(_values_of(key), items)), dtype_of(key)))


def unpack(kind: type[R], records: Records[R]) -> list[R]:
    """Plain copies, which Python reads much faster than it does the array."""
    return [kind(*values) for values in cast("NDArray[np.void]", records).tolist()]


def zeros(kind: type[R], count: int) -> Records[R]:
    key: Any = kind
    return cast("Records[R]", np.zeros(count, dtype_of(key)))


def copied(records: Records[R]) -> Records[R]:
    """Ten times as fast as NumPy's own copy, which goes field by field."""
    array = cast("NDArray[np.void]", records)
    return cast("Records[R]", np.frombuffer(bytearray(array.tobytes()), array.dtype))


def joined(parts: Sequence[Records[R]]) -> Records[R]:
    arrays = cast("Sequence[NDArray[np.void]]", parts)
    return cast("Records[R]", np.concatenate(arrays, dtype=arrays[0].dtype))


def uncompiled(function: R) -> R:
    """A compiled function's Python source: for one small call from Python, it is quicker and needs no compiling."""
    return cast("R", getattr(function, "py_func", function))
