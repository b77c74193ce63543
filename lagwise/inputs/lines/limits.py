"""A line's heat-loss cap, quotes and fittings."""

from __future__ import annotations

from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.fittings import equivalent_length
from lagwise.optimizer.line import CAP_MEASURES, Fitting, HeatLossCap

_FITTINGS: tuple[Any, ...] = ("valves", "flanges", "elbows", "tees")
_BARE_CAP: dict[str, Any] = {"pipe": "W/m", "wall": "W/m2", "sphere": "W", "tank": "W"}


def limits_and_prices(draft: Draft, shape: str, size: float | None, diameter: float | None) -> dict[str, Any]:
    """The fields of Line for the heat-loss cap, the prices and the fittings."""
    values = draft.values
    if values["stock"] == "ASTM C585" and shape != "pipe":
        draft.say("note", "stock", "ASTM C585 is for pipes, so other shapes take plain inch thicknesses.")
        values["stock"] = "inch"
    return {
        "max_heat_loss": _cap(draft, shape),
        "quotes": draft.study.quotes.get(size, ()) if size else (),
        "fittings": _fittings(draft, shape, diameter),
    }


def _cap(draft: Draft, shape: str) -> HeatLossCap | None:
    cap = draft.values["max heat loss"]
    if cap is None:
        return None
    if not isinstance(cap, HeatLossCap):
        unit = _BARE_CAP[shape]
        return HeatLossCap(draft.units.unit(CAP_MEASURES[unit]).to_si(cap), unit)
    if cap.unit == "W/m" and shape != "pipe":
        draft.reject_inapplicable(("max heat loss",), f"per length on a {shape}", "Give it per area, or in all.")
        return None
    if cap.unit == "W" and shape in ("pipe", "wall") and draft.given.keys().isdisjoint(("length", "area")):
        draft.warn("max heat loss", "With no length or area, this limit on the whole loss applies to 1 m or 1 m².")
    return cap


def _fittings(draft: Draft, shape: str, diameter: float | None) -> tuple[Fitting, ...]:
    kinds = tuple(kind for kind in _FITTINGS if draft.values[kind])
    if not kinds:
        return ()
    if shape != "pipe" or diameter is None:
        draft.reject_inapplicable(kinds if shape != "pipe" else (), f"on a {shape}")
        return ()
    if "length" not in draft.given:
        draft.warn(kinds[0], "This line has fittings but no length, so they are added to 1 m of pipe.")
    return tuple(Fitting(kind, draft.values[kind], equivalent_length(kind, diameter)) for kind in kinds)
