"""Data on its way into the page: strict JSON, safe inside a script element, and short."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

FIGURES_KEPT = 8  # more than any page shows, in half the room


def plain(value: Any, rounded: bool = False) -> Any:
    """Only what JSON has. NaN becomes None, and an infinity the text that JavaScript reads as one."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), rounded)
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, Mapping):
        return {key: plain(item, rounded) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, rounded) for item in value]
    return short(value) if rounded and isinstance(value, float) else value


def short(value: float) -> float:
    return float(f"{value:.{FIGURES_KEPT}g}")


def to_json(data: Any) -> str:
    try:
        return json.dumps(data, separators=(",", ":"), allow_nan=False, check_circular=False)
    except (ValueError, TypeError):  # rare, so the slow walk is made only then
        return json.dumps(plain(data), separators=(",", ":"), allow_nan=False)


def script_json(data: Any) -> str:
    """With no "<" in it, no text can end the script element that holds it."""
    return to_json(data).replace("<", "\\u003c")
