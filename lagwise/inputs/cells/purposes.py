"""What a purpose code stands for: the usual codes, unless the Codes sheet says otherwise."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from lagwise.inputs.cells.cells import is_empty
from lagwise.inputs.cells.translation import english_cell
from lagwise.study.fields import FIELDS
from lagwise.study.measures import Units

SAFE_TO_TOUCH = 60.0  # °C
SKIP = "not insulated"  # a key among a code's values, and no field

_COLD = "cold conservation"
_CONSERVE = {"objective": "lifecycle cost"}
_MEANINGS: dict[str, tuple[str, dict[str, Any]]] = {
    "H; HC; IH; HOT; HEAT CONSERVATION": ("heat conservation", _CONSERVE),
    "C; CC; IC; COLD; COLD CONSERVATION": (_COLD, _CONSERVE),
    "P; PP; IS; PERSONNEL PROTECTION; PERSONAL PROTECTION": (
        "personnel protection",
        {"objective": "installed cost", "max surface temperature": SAFE_TO_TOUCH},
    ),
    "N; NI; NO; NONE; BARE; UNINSULATED; NOT INSULATED; NO INSULATION": ("not insulated", {SKIP: True}),
    "Y; YES": ("insulated", {}),
    "ET; EHT; ELECTRIC TRACING": ("electric tracing", {"tracing": "electric"}),
    "ST; STEAM TRACING": ("steam tracing", {"tracing": "steam"}),
    "GT; GLYCOL TRACING": ("glycol tracing", {"tracing": "glycol"}),
}
_USUAL = {code: meaning for codes, meaning in _MEANINGS.items() for code in codes.split("; ")}


@lru_cache(maxsize=1024)
def code_key(code: str) -> str:
    return " ".join(code.upper().split())


@lru_cache(maxsize=1024)
def usual_code(code: str) -> tuple[str, dict[str, Any]] | None:
    """A usual code's meaning, in words and as values. Several may be joined, as in H/ET or HC+PP."""
    key = "N" if is_empty(code) else code_key(english_cell(code)).replace(".", "").removeprefix("/")
    # A number after a code is the list's own variant of it, as in ET2 or HC-50. N2 is nitrogen.
    key = re.sub(r"(?<=[A-MO-Z])[ -]?\d{1,3}\b", "", key) if not key.startswith("N") else key
    parts = [key] if key in _USUAL else re.split(r" ?[-+/&,; ] ?", key)
    if not all(part in _USUAL for part in parts) or (len(parts) > 1 and any(SKIP in _USUAL[p][1] for p in parts)):
        return None
    meanings = [_USUAL[part] for part in parts]
    values = {name: value for _, given in meanings for name, value in given.items()}
    # A line that must both save energy and protect people is chosen for its lifecycle cost.
    values |= _CONSERVE if any(given is _CONSERVE for _, given in meanings) else {}
    return " and ".join(words for words, _ in meanings), values


def is_cold_purpose(code: str, codes: Mapping[str, Mapping[str, Any]]) -> bool:
    """C, alone or joined with others; or a row of Codes that adds to it."""
    usual = usual_code(codes.get(code_key(code), {}).get("purpose", code))
    return usual is not None and _COLD in usual[0].split(" and ")


def code_values(
    code: str, codes: Mapping[str, Mapping[str, Any]], settings: Mapping[str, Any]
) -> Mapping[str, Any] | None:
    """The values that a code gives; None for an unknown code.

    A row of Codes may name a usual code as its own `purpose`, and then adds to that.
    """
    own = codes.get(code_key(code))
    usual = usual_code(code if own is None else own.get("purpose", "?"))
    if usual is None:
        return own
    values = usual[1]
    stricter = settings.get("max surface temperature", SAFE_TO_TOUCH)
    if "max surface temperature" in values and stricter < SAFE_TO_TOUCH:
        values = {**values, "max surface temperature": stricter}
    return {**values, **own} if own else values


def code_reading(code: str, codes: Mapping[str, Mapping[str, Any]], settings: Mapping[str, Any], units: Units) -> str:
    """In words, how a code is read."""
    values = code_values(code, codes, settings)
    if values is None:
        return "not known: the defaults apply"
    usual = usual_code(code)
    source = usual[0] if usual and code_key(code) not in codes else "from the Codes sheet"
    if SKIP in values:
        return f"{source}: skipped"
    parts = [f"{name} = {FIELDS[name].text(value, units)}" for name, value in values.items() if name != "purpose"]
    return f"{source}: {', '.join(parts) or 'the defaults apply'}"
