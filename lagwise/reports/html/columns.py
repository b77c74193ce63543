"""Many lines' records, packed field by field. `static/columns.js` unpacks them.

Like values then lie together and compress well, names are stored once, and NumPy rounds all the figures at once.
"""

from __future__ import annotations

import base64
import zlib
from collections.abc import Callable, Sequence
from itertools import chain
from types import NoneType
from typing import Any

import numpy as np

from lagwise.reports.html.packing import FIGURES_KEPT, to_json

_NUMBERS = {float, np.float64, int}
_SIMPLE = {str, bool, NoneType, *_NUMBERS}
# How to tell that a value is one that was met before, such as a material or a row of thicknesses.
_IDENTITIES: dict[type, Callable[[Any], object]] = {str: str, dict: id, np.ndarray: np.ndarray.tobytes}
_MISSING, _INFINITE = 1000, 1001  # as powers of ten
_CURVE_BITS = 3  # dropped from the 23 of a single-precision number, which leaves six digits

Column = dict[str, Any]


def packed(records: Sequence[object]) -> str:
    """As base64: the length of a JSON text, that text, the figures, and the points of the curves."""
    packer = _Packer()
    column = packer.column(records)
    text = to_json({"count": len(records), "figures": len(packer.figures), "column": column}).encode()
    parts = len(text).to_bytes(4, "little"), text, _figure_bytes(packer.figures), _curve_bytes(packer.curves)
    return base64.b64encode(zlib.compress(b"".join(parts), 4)).decode()


class _Packer:
    def __init__(self) -> None:
        self.figures: list[float | None] = []
        self.curves: list[np.ndarray] = []

    def column(self, values: Sequence[Any]) -> Column:
        """How to get these values back. Figures and curves are set aside, in the order in which they are met."""
        types = set(map(type, values))
        if len(types) == 1 and types <= _SIMPLE and values.count(values[0]) == len(values):
            return {"same": values[0]}
        if len(types) == 1 and (identify := _IDENTITIES.get(type(values[0]))) is not None:
            places: dict[object, int] = {}
            picks = [places.setdefault(key, len(places)) for key in map(identify, values)]
            if 2 * len(places) < len(values):
                kinds = list(dict(zip(picks, values, strict=True)).values())
                return {"picks": picks, "count": len(kinds), "of": self.column(kinds)}
        if types <= _SIMPLE:
            if types - {NoneType} <= _NUMBERS and types - {int, NoneType}:
                self.figures += values
                return {"figures": True}
        elif NoneType in types:
            given = [value for value in values if value is not None]
            return {"given": self.column([value is not None for value in values]), "of": self.column(given)}
        elif types == {dict}:
            return {"fields": {name: self.column(field) for name, field in _by_field(values)}}
        elif types <= {list, tuple}:
            return {"lengths": self.column(list(map(len, values))), **self._items(values)}
        elif types == {np.ndarray} and all(value.ndim == 1 for value in values):
            points = np.concatenate(values)
            if points.dtype.kind == "f" and np.isfinite(points).all() and np.abs(points).max(initial=0) < 1e38:
                self.curves.append(points)
                return {"lengths": self.column(list(map(len, values))), "items": {"curve": True}}
            return {"lengths": self.column(list(map(len, values))), "items": {"each": points.tolist()}}
        return {"each": values}

    def _items(self, lists: Sequence[Sequence[Any]]) -> Column:
        """Rows of one length, such as points or a table's, go by their places; other lists go end to end."""
        if len(lists) > len(lists[0]) > 0 and len(set(map(len, lists))) == 1:
            return {"places": [self.column(place) for place in zip(*lists, strict=True)]}
        return {"items": self.column(list(chain.from_iterable(lists)))}


def _by_field(records: Sequence[dict[str, Any]]) -> list[tuple[str, Sequence[Any]]]:
    names = list(records[0])
    if all(list(record) == names for record in records):
        return list(zip(names, zip(*map(dict.values, records), strict=True), strict=True))
    every = dict.fromkeys(chain.from_iterable(records))
    return [(name, [record.get(name) for record in records]) for name in every]


def _figure_bytes(figures: Sequence[float | None]) -> bytes:
    """Each as a whole number of eight digits, and a power of ten."""
    values = np.array(figures, dtype=float)
    ordinary = np.isfinite(values) & (np.abs(values) > 1e-290)
    powers = np.floor(np.log10(np.abs(values), out=np.zeros_like(values), where=ordinary)) - (FIGURES_KEPT - 1)
    digits = np.where(ordinary, np.rint(values * 10.0**-powers), np.sign(values) * np.isinf(values))
    powers = np.where(np.isnan(values), _MISSING, np.where(np.isinf(values), _INFINITE, powers))
    return _by_byte(np.nan_to_num(digits).astype("<i4")) + _by_byte(powers.astype("<i2"))


def _curve_bytes(curves: Sequence[np.ndarray]) -> bytes:
    """A curve is smooth, so the second differences of its numbers' bit patterns are small."""
    bits = np.concatenate([*curves, []]).astype("<f4").view("<u4")
    steps = np.diff((bits + (1 << _CURVE_BITS - 1)) >> _CURVE_BITS, n=2, prepend=np.zeros(2, "<u4")).view("<i4")
    return _by_byte((steps << 1) ^ (steps >> 31))  # the sign goes last, so that the high bytes are all 0


def _by_byte(numbers: np.ndarray) -> bytes:
    """All the lowest bytes, then all the next, and so on."""
    return numbers.view(np.uint8).reshape(-1, numbers.itemsize).T.tobytes()
