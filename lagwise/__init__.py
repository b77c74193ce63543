"""Lagwise: the best insulation for each line of a plant.

`lagwise.design("plant.xlsx")` gives a `Result`. The names in `__all__` are the whole public API.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lagwise.version import __version__

if TYPE_CHECKING:
    from lagwise.api import InputError, Result, check, compare, design, plan, sweep, table, transient

__all__ = ["InputError", "Result", "__version__", "check", "compare", "design", "plan", "sweep", "table", "transient"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `lagwise --help` does not wait for NumPy.
    if name in __all__:
        return getattr(import_module("lagwise.api"), name)
    raise AttributeError(f"module 'lagwise' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
