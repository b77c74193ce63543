"""Outer coverings and their emissivity."""

from __future__ import annotations

from functools import cache

from lagwise.materials.insulation import data_rows


@cache
def jackets() -> dict[str, float]:
    """Emissivity by name. Plain aluminium is the oxidised sheet that it soon becomes in service."""
    listed = {row["surface"]: float(row["emissivity"]) for row in data_rows("jackets")}
    return {"aluminium": listed["aluminium oxidised"], **listed}
