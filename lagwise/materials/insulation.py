"""The built-in insulations and refractories."""

from __future__ import annotations

import csv
from functools import cache
from importlib.resources import files
from typing import Any

from lagwise.materials.material import Material
from lagwise.thermal.conductivity import Conductivity

PRICE_CURRENCY = "USD"
PRICE_YEAR = 2020


def data_rows(name: str) -> list[dict[str, Any]]:
    """The rows of one of the package's data files."""
    text = (files("lagwise.materials") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def builtin_materials(exchange_rate: float = 1.0) -> tuple[Material, ...]:
    """The catalog, with its prices multiplied by the study's currency per USD."""
    points: dict[str, list[tuple[float, float]]] = {}
    for row in data_rows("conductivity"):
        points.setdefault(row["name"], []).append((float(row["temperature_C"]), float(row["k_W_mK"])))
    return tuple(
        Material(
            name=row["name"],
            k=Conductivity(points=tuple(points[row["name"]])),
            min_temperature=float(row["min_temperature_C"]) if row["min_temperature_C"] else None,
            max_temperature=float(row["max_temperature_C"]),
            limit_is_builtin=True,
            thicknesses=tuple(float(size) / 1000 for size in row["thicknesses_mm"].split()),
            inch_thicknesses=tuple(float(size) * 0.0254 for size in row["thicknesses_in"].split()),
            price=float(row["price_per_m3"]) * exchange_rate,
            labour=float(row["labour_per_m2"]) * exchange_rate,
            price_basis=row["price_basis"],
            density=float(row["density_kg_m3"]),
            specific_heat=float(row["specific_heat_J_kgK"]),
            service=row["service"],
            use=row["use"],
            combustible=row["combustible"] == "yes",
            product=row["product"],
            source=row["published_in"],
            read_from=row["read_from"],
            note=row["note"],
        )
        for row in data_rows("materials")
    )
