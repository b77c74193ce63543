"""The CO₂ that each fuel gives, and heat that is bought as steam."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from lagwise.materials.insulation import data_rows

_GJ_PER_KWH = 0.0036
_SHORT_NAMES = {
    "Natural Gas": "natural gas",
    "Liquefied Petroleum Gases (LPG)": "LPG",
    "Distillate Fuel Oil No. 2": "light fuel oil",
    "Residual Fuel Oil No. 6": "heavy fuel oil",
    "Bituminous Coal": "coal",
    "Wood and Wood Residuals": "wood",
    "Electricity, US average": "electricity",
}
FUEL_ALIASES = {
    **_SHORT_NAMES,
    **dict.fromkeys(("gas", "ng", "nat gas"), "natural gas"),
    "propane": "LPG",
    "electric": "electricity",
    **dict.fromkeys(("diesel", "gas oil", "distillate", "fuel oil no 2", "no 2 oil"), "light fuel oil"),
    **dict.fromkeys(("hfo", "residual fuel oil", "fuel oil no 6", "no 6 oil"), "heavy fuel oil"),
}


@dataclass(frozen=True)
class SteamPrice:
    """An energy price that is given for a mass of steam."""

    per_kg: float


@cache
def fuels() -> dict[str, float]:
    """kg of CO₂ for each kWh bought (higher heating value), by name."""
    return {_SHORT_NAMES[row["fuel"]]: float(row["co2_kg_GJ"]) * _GJ_PER_KWH for row in data_rows("fuels")}
