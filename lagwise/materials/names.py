"""Finding a material by the names that line lists use for it."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from lagwise.materials.material import Material

_ALIASES = {
    "stone wool": "rock wool; mineral wool; min wool; MW; RW; mineral fibre; rock fibre; slag wool; ProRox",
    "stone wool mat": "wired mat; rock wool mat; mineral wool mat; mineral wool blanket; LRB",
    "glass wool": "fibreglass; glass fibre; FG; GW",
    "calcium silicate": "cal sil; ca sil; calcium sil; cal silicate",
    "perlite": "expanded perlite",
    "cellular glass": "foamglas; foam glass; cell glass; CG",
    "PIR": "polyisocyanurate; polyiso; PIR foam",
    "elastomeric foam": "elastomeric; Armaflex; nitrile rubber; NBR; FEF; flexible elastomeric foam",
    "aerogel": "Pyrogel; aerogel blanket",
    "cryogenic aerogel": "Cryogel",
    "AES wool": "Superwool; AES",
    "ceramic fibre": "Kaowool; RCF; ceramic blanket; ceramic wool; ceramic fibre blanket",
    "firebrick": "fireclay brick",
    **{f"insulating firebrick {grade}": f"IFB {grade}; JM {grade}" for grade in (23, 26, 28, 30, 32)},
    "stone wool ProRox": "ProRox PS 960",
    "glass wool SSL II": "SSL II",
    "PIR Tarecpir": "Tarecpir",
    "phenolic foam": "phenolic; Kooltherm; Koolphen",
    "PUR": "polyurethane; polyurethane foam; PU; PU foam; PUF; PUR foam",
    "XPS": "extruded polystyrene; Styrodur",
    "EPS": "expanded polystyrene; Styropor",
    "polyethylene foam": "PE foam; PEF; Tubolit",
    "EPDM foam": "EPDM; HT Armaflex; Armaflex HT",
    "stone wool slab": "stone wool board; rock wool slab; rock wool board; mineral wool slab; mineral wool board",
    "glass wool board": "glass wool slab; fibreglass board",
    "glass wool blanket": "glass wool roll; fibreglass blanket; duct wrap",
    "glass needle mat": "needle mat; E-glass mat",
    "melamine foam": "melamine",
    "loose perlite": "perlite powder; perlite fill; loose fill perlite",
    "vermiculite": "exfoliated vermiculite",
    "ceramic fibre board": "Duraboard",
    "silicon carbide brick": "SiC brick",
    "plasterboard": "gypsum board; drywall",
    "timber": "wood",
}
_FORMS = ("", "insulation", "pipe section", "pipe sections")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without its case, spacing, punctuation or American spelling."""
    key = unicodedata.normalize("NFKC", re.sub("[®™]", "", name)).casefold()
    key = key.replace("fiber", "fibre").replace("aluminum", "aluminium").replace("ized", "ised")
    return re.sub(r"[\s\-_/,()]|(?<!\d)\.|\.(?!\d)", "", key) or key


def material_index(catalog: Iterable[Material]) -> dict[str, Material]:
    """Materials by the `name_key` of each name and alias. A real name comes before an alias."""
    named = {name_key(material.name): material for material in catalog}
    aliased = {
        name_key(f"{alias} {form}"): named[name_key(name)]
        for name, aliases in _ALIASES.items()
        if name_key(name) in named
        for alias in (name, *aliases.split("; "))
        for form in _FORMS
    }
    return aliased | named


@lru_cache(maxsize=1024)
def nearest_names(name: str, known: tuple[str, ...], cutoff: float = 0.4) -> tuple[str, ...]:
    """Up to three of the known names, the most alike first."""
    by_key = {name_key(candidate): candidate for candidate in known}
    return tuple(by_key[key] for key in difflib.get_close_matches(name_key(name)[:80], by_key, 3, cutoff))
