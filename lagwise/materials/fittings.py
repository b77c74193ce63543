"""Valves, flanges, elbows and tees, each as a length of the pipe that it sits in."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from lagwise.materials.insulation import data_rows
from lagwise.materials.pipes import outer_diameter


@lru_cache(maxsize=1024)
def equivalent_length(kind: str, diameter: float) -> float:
    """In m, for "valves", "flanges", "elbows" or "tees" on a pipe of this outer diameter.

    It is interpolated between the listed sizes (NPS 1 to 12) and held beyond them, so it is approximate.
    """
    rows = [row for row in data_rows("fittings") if row["fitting"].startswith(kind.removesuffix("s"))]
    diameters = [outer_diameter(float(row["nps"])) for row in rows]
    return float(np.interp(diameter, diameters, [float(row["equivalent_length_m"]) for row in rows]))
