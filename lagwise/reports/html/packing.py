"""Data on its way into the page: strict JSON, safe inside a script element, and small."""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """Only what JSON has. NaN becomes None, and an infinity the text that JavaScript reads as one."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def short(value: Any) -> Any:
    """Eight figures are more than any page shows, and take half the room."""
    return float(f"{value:.8g}") if isinstance(value, float) else value


def figures(record: object, names: Iterable[str]) -> dict[str, Any]:
    """Those attributes of a record that have a value."""
    return {name: short(value) for name in names if (value := getattr(record, name)) is not None}


def to_json(data: Any) -> str:
    try:
        return json.dumps(data, separators=(",", ":"), allow_nan=False, check_circular=False)
    except (ValueError, TypeError):  # rare, so the slow walk is made only then
        return json.dumps(plain(data), separators=(",", ":"), allow_nan=False)


def script_json(data: Any) -> str:
    """With no "<" in it, no text can end the script element that holds it."""
    return to_json(data).replace("<", "\\u003c")


def compressed_json(data: Any) -> str:
    return base64.b64encode(zlib.compress(to_json(data).encode(), 3)).decode()


def packed_floats(columns: Iterable[Any]) -> str:
    return base64.b64encode(np.concatenate(list(columns)).astype("<f4").tobytes()).decode()
