"""Pickling between this process and its workers, such that a material that comes back is the one that was sent.

Materials and rules are compared by identity, and the optimizer keeps its tables by them. So each has a number, and each
process makes it only once.
"""

from __future__ import annotations

import copyreg
import io
import pickle
from dataclasses import fields
from typing import Any

from lagwise.materials.material import Material
from lagwise.materials.rules import Rule
from lagwise.thermal.conductivity import Conductivity

_SHARED = (Material, Rule, Conductivity)


class Channel:
    """One end. The workers' ends number nothing: what is new there comes back as a copy."""

    def __init__(self, numbers_new_ones: bool) -> None:
        self._numbers_new_ones = numbers_new_ones
        self._objects: dict[int, object] = {}
        self._references: dict[int, tuple[int, type, bytes]] = {}  # by `id`

    def dumps(self, value: object) -> bytes:
        file = io.BytesIO()
        pickler = pickle.Pickler(file, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = {**copyreg.dispatch_table, **dict.fromkeys(_SHARED, self._reduce)}
        pickler.dump(value)
        return file.getvalue()

    def loads(self, content: bytes) -> Any:
        return _Unpickler(content, self._shared).load()

    def _reduce(self, shared: Any) -> Any:
        if id(shared) not in self._references:
            values = tuple(getattr(shared, field.name) for field in fields(shared))
            if not self._numbers_new_ones:
                return type(shared), values
            content = self.dumps(values)  # which numbers those inside it first
            self._keep(shared, len(self._objects), content)
        number, kind, content = self._references[id(shared)]
        return _by_number, (number, kind, content if self._numbers_new_ones else b"")

    def _shared(self, number: int, kind: type, content: bytes) -> object:
        if number not in self._objects:
            self._keep(kind(*self.loads(content)), number, content)
        return self._objects[number]

    def _keep(self, shared: object, number: int, content: bytes) -> None:
        self._objects[number], self._references[id(shared)] = shared, (number, type(shared), content)


def _by_number() -> None:
    """Only its name is used: `_Unpickler` puts the receiving channel's own look-up in its place."""


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, look_up: object) -> None:
        super().__init__(io.BytesIO(content))
        self._look_up = look_up

    def find_class(self, module: str, name: str) -> Any:
        return self._look_up if (module, name) == (__name__, _by_number.__name__) else super().find_class(module, name)
