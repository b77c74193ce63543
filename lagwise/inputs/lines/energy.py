"""What a hot line's heat is bought as: fuel, electricity or steam."""

from __future__ import annotations

from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.fuels import SteamPrice, fuels
from lagwise.materials.steam import Superheat, saturated_steam

_JOULES_PER_KWH = 3.6e6
_OF_FUEL = ("energy price", "efficiency", "co2 factor")
_SOLD_BY_MASS = ("coal", "wood", "LPG", "light fuel oil", "heavy fuel oil")


def energy(draft: Draft, temperature: float | None, superheat: Superheat | None) -> dict[str, Any]:
    """The fields of Line that price a heat loss."""
    values = draft.values
    outside = values["ambient"] if values["outside temperature"] is None else values["outside temperature"]
    hot = temperature is None or temperature > outside
    if hot and _is_electric(draft, temperature):
        price, efficiency, co2_factor = _electric(draft)
        bought = {"electric": True}
    else:
        price, efficiency, co2_factor = values["energy price"], values["efficiency"], _co2_factor(draft)
        bought = {}
    _say_what_is_unused(draft, hot, bool(bought))
    parts = {**bought, "energy_price": price, "efficiency": efficiency, "co2_factor": co2_factor}
    if isinstance(price, SteamPrice):
        # A cold line buys electricity, whatever the price of steam.
        parts |= _steam(draft, price, efficiency, superheat) if hot else {"energy_price": 0.0}
    return parts


def _is_own(draft: Draft, name: str) -> bool:
    """Given to this line, by its cell or its purpose code, and not to the whole study."""
    return name in draft.row.values or name in (draft.code or ())


def _say_what_is_unused(draft: Draft, hot: bool, electric: bool) -> None:
    """Settings serve hot and cold lines alike, but a row's own figure is meant for that row."""
    unused: tuple[str, ...]
    if not hot:
        unused, why = ("energy price", "efficiency"), "A cold line's energy is electricity, at its 'cop'"
    elif electric:
        unused, why = ("cop",), "Electric heat is by resistance and not by a heat pump"
    else:
        unused, why = ("electricity price", "cop"), "This line's heat is bought as fuel unless 'fuel' is electricity"
    for name in unused:
        if name in draft.row.values:
            draft.say("note", name, f"{why}, so '{name}' was not used.")
    fuel = draft.values["fuel"]
    priced = "energy price" in draft.given or draft.study.pricing.market.region  # a region has its own note
    if hot and not electric and fuel not in (None, "natural gas") and not priced:
        draft.warn("fuel", f"The default 'energy price' is not that of {fuel}. Give the price of yours.")


def _co2_factor(draft: Draft) -> float:
    if "fuel" not in draft.given or draft.prefers("co2 factor", "fuel"):
        draft.note_unused(("fuel",), "where 'co2 factor' is given")
        return float(draft.values["co2 factor"])
    return fuels()[draft.values["fuel"]]


def _is_electric(draft: Draft, temperature: float | None) -> bool:
    fuel, tracing, hold = draft.values["fuel"], draft.values["tracing"], draft.values["hold temperature"]
    if fuel == "electricity" or tracing not in ("electric", "yes"):
        return bool(fuel == "electricity")
    if hold is None or temperature is None:
        if tracing == "electric":
            draft.warn(
                "tracing",
                "With no hold temperature, the heat of this electrically traced line was priced as fuel. "
                "If the tracing keeps it warm, give its 'hold temperature'.",
            )
        return False
    if hold < temperature:  # the process keeps it warmer than the tracing would
        return False
    if tracing == "electric" and not _is_own(draft, "fuel"):
        return True
    if tracing == "electric":
        draft.warn("fuel", "Electric tracing holds this line, but its heat was priced as its own 'fuel'. Clear that.")
    elif not _is_own(draft, "fuel"):
        draft.warn("tracing", "The tracing's heat was priced as fuel. If it is electric, write that under tracing.")
    return False


def _electric(draft: Draft) -> tuple[float | SteamPrice, float, float]:
    """Price, efficiency and CO₂ factor. The study's own are those of its fuel, unless that too is electricity."""
    values, study = draft.values, draft.study
    electric = dict(zip(_OF_FUEL, (values["electricity price"], 1.0, values["electricity co2 factor"]), strict=True))
    for_all: dict[str, Any] = {}
    if values["fuel"] == "electricity" and not _is_own(draft, "fuel"):
        for_all = {**(study.settings if draft.origin("fuel") == "Settings" else {}), **study.overrides}
    rivals = {"energy price": "electricity price", "co2 factor": "electricity co2 factor"}
    kept = [name for name in _OF_FUEL if _is_own(draft, name) or (name in for_all and rivals.get(name) not in for_all)]
    but = f", but for the {' and '.join(repr(name) for name in kept)} given for it" if kept else ""
    draft.say(
        "note",
        "fuel" if values["fuel"] == "electricity" else "tracing",
        f"Electric heat takes the electricity price and CO₂ factor, at 100 %{but}.",
    )
    price, efficiency, co2_factor = (values[name] if name in kept else electric[name] for name in _OF_FUEL)
    return price, efficiency, co2_factor


def _steam(draft: Draft, price: SteamPrice, efficiency: float, superheat: Superheat | None) -> dict[str, Any]:
    """The price covers the boiler's losses, so `efficiency` is left to give only the fuel and its CO₂."""
    # A line that holds something else may still be heated by the study's steam.
    pressure = next((source["steam pressure"] for source in draft.sources if "steam pressure" in source), None)
    if pressure is None:
        if "steam pressure" not in draft.row.faults:
            draft.refuse(
                "energy price",
                "A price by mass is taken for steam, and needs a 'steam pressure'. Give one, or a price for each kWh.",
            )
        return {}
    if draft.values["fuel"] in _SOLD_BY_MASS:
        draft.warn("energy price", "A price by mass was taken for the steam, not the fuel. Give a fuel's for each kWh.")
    heat = saturated_steam(pressure)[1] + (superheat.given_up[-1] if superheat else 0.0)
    return {
        "energy_price": price.per_kg / heat * _JOULES_PER_KWH * efficiency,
        "steam_pressure": pressure,
        "steam_price": price.per_kg,
        "steam_heat": heat,
    }
