"""Cells that hold one of a few words."""

from __future__ import annotations

import re
from functools import cache

from lagwise.inputs.cells.cells import CellError, quoted
from lagwise.inputs.cells.translation import english_cell
from lagwise.materials.energy_codes import energy_codes
from lagwise.materials.fuels import FUEL_ALIASES
from lagwise.materials.names import name_key, nearest_names
from lagwise.study.field import Field

YES = frozenset(("yes", "y", "true", "1", "x", "✓", "✔", "on", "ja", "oui", "wahr", "vrai"))
NO = frozenset(("no", "n", "false", "0", "off", "none", "nein", "non", "falsch", "faux"))

_ALIASES = {
    "shape": {
        "pipe": "piping; tube; cylinder",
        "wall": "flat; plane; plate; flat wall",
        "sphere": "spherical",
    },
    "orientation": {
        "horizontal": "h; hor; horiz",
        "vertical": "v; vert; upright",
        "up": "upward; facing up; face up",
        "down": "downward; facing down; face down",
    },
    "wall material": {
        "carbon steel": "cs; steel; mild steel; ms; ltcs; kcs; galvanised steel; galv",
        "stainless steel": "ss; sst; stainless; duplex; dss; super duplex; sdss",
        "copper": "cu",
        "aluminium": "al; alu; aluminium alloy",
        "PVC": "upvc; pvc-u",
    },
    "jacket": {
        "aluminium": "al; alu; alum",
        "aluminium new": "bright aluminium",
        "aluminium oxidised": "weathered aluminium; dull aluminium",
        "stainless new": "new stainless steel; bright stainless; bright stainless steel",
        "stainless dull": "ss; stainless; stainless steel; dull stainless steel",
        "galvanised steel": "galvanised; galv; gi",
        "painted metal": "painted; painted steel; painted aluminium",
        "asj": "all service jacket",
    },
    "stock": {"metric": "mm", "inch": "in; inches; us; imperial", "ASTM C585": "c585"},
    "objective": {"lifecycle cost": "lifecycle; lcc", "installed cost": "installed; capex"},
    "method": {"ASTM C680": "c680; astm", "ISO 12241": "iso; en iso 12241; iso 12241:2008"},
    "units": {"metric": "si", "US": "imperial; us customary; ip; english"},
    "region": {
        "US": "usa; u.s.; united states; united states of america",
        "UK": "gb; united kingdom; great britain; britain",
        "EU": "eu27; european union",
        "Czechia": "czech republic",
        "Netherlands": "the netherlands",
    },
    "energy code": {"none": "no"} | {name: "; ".join(code.aliases) for name, code in energy_codes().items()},
    "location": {
        "indoor": "indoors; inside; interior; internal; in; int; innen; intérieur",
        "outdoor": "outdoors; outside; exterior; external; out; ext; außen; im Freien; extérieur",
    },
    "event": {"heat-up": "warm-up"},
    "tracing": {
        "none": "no; n; nt; false; 0; not traced; untraced",
        "electric": "et; e; eh; eht; el; elec; electrical",
        "steam": "st; s; sht; stm",
        "glycol": "gt; g; ght",
        "yes": "y; x; true; 1; t; ht; traced; heat traced; hot oil; hot water",
    },
}
# Words that add nothing to one of a field's choices.
_PADDING = {
    "jacket": {"sheet", "sheeting", "cladding", "jacket", "jacketing", "embossed", "corrugated"},
    "objective": {"least", "lowest", "min", "minimum"},
    "tracing": {"yes", "heat", "tracing", "traced", "trace"},
}
# Grades, as piping lists give them.
_GRADES = {
    "stainless steel": re.compile(
        r"(?<![a-z\d])(?:ss|tp)? ?3(?:04|16|21|47)[lh]?(?!\d)|\bs?a ?312|\bss\b|stainless|\b1\.4\d{3}\b"
    ),
    "copper": re.compile(r"copper|\bcu\b(?!.?ni)|\bb ?(?:88|280)\b|\ben ?1057"),
    "PVC": re.compile(r"\b[cu]?pvc"),
    "PE": re.compile(r"\b(?:[hml]d)?pe(?:\d{2,3}|xa?|-?hd)?\b(?!.(?:coat|lin|wrap))|polyethylene"),
    "PP": re.compile(r"\bpp[rh]?\b(?!.(?:coat|lin))|polypropylene"),
    "carbon steel": re.compile(
        r"\bs?a[ -]?(?:106|53|333|516)(?!\d)|api ?5l|\bp(?:235|265)|\bst ?3[57]|\bcs\b|carbon steel"
    ),
}


def yes_or_no(text: str) -> bool:
    if (word := english_cell(text).lower()) not in YES | NO:
        raise CellError(f"{quoted(text)} is neither yes nor no. Type one of them.")
    return word in YES


@cache
def _spellings(name: str, choices: tuple[str, ...]) -> dict[str | frozenset[str], str]:
    aliases = {alias: word for word, also in _ALIASES.get(name, {}).items() for alias in also.split("; ")}
    aliases |= FUEL_ALIASES if name == "fuel" else {}
    aliases |= {word: word for word in choices}
    return {key: word for text, word in aliases.items() for key in (name_key(text), _in_any_order(text, name)) if key}


def _in_any_order(text: str, name: str) -> frozenset[str]:
    return frozenset(map(name_key, re.findall(r"[^\W_]+", text))).difference(_PADDING.get(name, ()))


def choice(text: str, field: Field) -> str:
    spellings = _spellings(field.name, field.choices)
    if word := spellings.get(name_key(text)) or spellings.get(_in_any_order(text, field.name)):
        return word
    if word := spellings.get(name_key(english_cell(text))):
        return word
    # Lists number their kinds of tracing, as ET2, ST-1 or EHT-A.
    code = (
        re.fullmatch(r"([A-Za-z]+)(?:[ -]?\d{1,3}[A-Za-z]?|(?<=\w[Tt])-[A-Za-z])", text)
        if field.name == "tracing"
        else None
    )
    if code and (kind := spellings.get(code[1].lower(), "none")) != "none":
        return kind
    if field.name == "jacket" and re.fullmatch(
        r"(?:ss|stainless(?:steel)?)?3(?:04|16)l?(?:ss|stainless)?", name_key(text)
    ):
        return spellings["stainless"]
    if field.name == "wall material":
        materials = [material for material, grades in _GRADES.items() if grades.search(text.lower())]
        if len(materials) == 1:
            return materials[0]
        if not materials and re.search(r"\bsteel\b", text.lower()):
            return "carbon steel"
    listed = (
        field.choices if len(field.choices) <= 7 or field.name == "region" else nearest_names(text, field.choices, 0.0)
    )
    other = {"wall material": ", or give wall k", "jacket": ", or give the emissivity"}.get(field.name, "")
    raise CellError(f"{quoted(text)} is not known. Use one such as {', '.join(listed)}{other}.")
