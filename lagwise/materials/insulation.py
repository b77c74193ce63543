"""The built-in insulations and refractories. Each edition is a folder of data that never changes once released."""

from __future__ import annotations

import csv
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from lagwise.materials.material import Material
from lagwise.thermal.conductivity import Conductivity

EDITIONS = (1, 2)
NEWEST_EDITION = EDITIONS[-1]
PRICE_CURRENCY = "USD"
PRICE_YEAR = 2020


def data_rows(name: str) -> list[dict[str, Any]]:
    """The rows of one of the package's data files."""
    text = files("lagwise.materials").joinpath(f"data/{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def builtin_materials(exchange_rate: float = 1.0, edition: int = NEWEST_EDITION) -> tuple[Material, ...]:
    """One edition of the catalog, with its prices multiplied by the study's currency per USD."""
    points: dict[str, list[Mapping[str, str]]] = {}
    for point in data_rows(f"catalog-{edition}/conductivity"):
        points.setdefault(point["name"], []).append(point)
    rows = data_rows(f"catalog-{edition}/materials")
    if edition == 1:  # which did not say what is porous; the rules of practice need that
        cells = {row["name"]: row["closed_cell"] for row in data_rows("catalog-2/materials")}
        rows = [row | {"closed_cell": cells[row["name"]]} for row in rows]
    return tuple(_material(row, points[row["name"]], exchange_rate) for row in rows)


def _material(row: Mapping[str, Any], points: Sequence[Mapping[str, str]], exchange_rate: float) -> Material:
    def figure(column: str, scale: float = 1.0) -> float | None:
        return float(row[column]) * scale if row.get(column) else None

    return Material(
        name=row["name"],
        k=Conductivity(points=tuple((float(point["temperature_C"]), float(point["k_W_mK"])) for point in points)),
        min_temperature=figure("min_temperature_C"),
        max_temperature=figure("max_temperature_C"),
        limit_is_builtin=True,
        thicknesses=tuple(float(size) / 1000 for size in row["thicknesses_mm"].split()),
        inch_thicknesses=tuple(float(size) * 0.0254 for size in row["thicknesses_in"].split()),
        price=figure("price_per_m3", exchange_rate),
        labour=figure("labour_per_m2", exchange_rate) or 0.0,
        price_basis=row["price_basis"] or "user",
        density=figure("density_kg_m3"),
        specific_heat=figure("specific_heat_J_kgK"),
        service=row["service"],
        use=row["use"] or "both",
        combustible=row["combustible"] == "yes",
        offered=row.get("offered") != "no",
        ply=figure("ply_mm", 0.001),
        closed_cell={"yes": True, "no": False}.get(row["closed_cell"]),
        product=row["product"],
        standard=row.get("standard", ""),
        source=row["published_in"],
        read_from=row["read_from"],
        note=". ".join(filter(None, (row["note"], *_borrowed_points(points, row["published_in"])))),
    )


def _borrowed_points(points: Sequence[Mapping[str, str]], source: str) -> list[str]:
    """A sentence for each run of k points that the material's own source does not give."""
    runs: dict[tuple[str, str], list[str]] = {}
    for point in points:
        if point.get("published_in", source) != source:
            runs.setdefault((point["basis"], point["published_in"]), []).append(point["temperature_C"])
    return [
        f"k at {', '.join(temperatures)} °C: {basis}" + (f" ({origin})" if origin else "")
        for (basis, origin), temperatures in runs.items()
    ]
