"""Units as engineers write them: W/mK, Btu/hr-ft2-F, kcal/(h m C), $/MMBtu, barg.

Everything after the first slash is in the denominator, as it is on a data sheet. Pint is asked only about
a unit that is not listed here, since it is slow to load and reads kcal and MBtu in other ways.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from lagwise.inputs.cells.cells import CellError, quoted, tidy
from lagwise.inputs.cells.translation import english_unit
from lagwise.materials.steam import ATMOSPHERE
from lagwise.study.measures import MEASURES, Unit, Units

# A size in SI, then the powers of length, mass, time and temperature.
_Amount = tuple[float, int, int, int, int]
_MAX_LENGTH = 60
_BTU = MEASURES["heat"][1].factor
_POUND = 0.45359237
_GALLON = 231 * 0.0254**3
_PSI = MEASURES["pressure"][1].factor


def _amounts(powers: tuple[int, int, int, int], **sizes: float) -> dict[str, _Amount]:
    return {name: (size, *powers) for names, size in sizes.items() for name in names.split("_")}


# fmt: off
_ATOMS = {
    **_amounts((1, 0, 0, 0), m_meter_meters_metre_metres_mtr_mtrs_mts_lm_rm_rmt=1, cm=0.01, km=1000,
               mm_millimeter_millimeters_millimetre_millimetres=0.001, in_inch_inches_ins=0.0254,
               ft_foot_feet_lf=0.3048, mile_miles_mi=1609.344),
    **_amounts((2, 0, 0, 0), sqm=1, sqft_sf=0.3048**2),
    **_amounts((3, 0, 0, 0), cum=1, cuft=0.3048**3, l_litre_liter_litres_liters_ltr=1e-3, cc=1e-6, usgal=_GALLON),
    **_amounts((3, 0, -1, 0), gpm_usgpm=_GALLON / 60, gph=_GALLON / 3600, igpm=0.00454609 / 60, lpm=1e-3 / 60,
               lps=1e-3, lph=1e-3 / 3600, cmh=1 / 3600, cfm_acfm=0.3048**3 / 60, bpd=42 * _GALLON / 86400),
    **_amounts((0, 1, 0, 0), kg=1, g=0.001, t_te_mt_tonne_tonnes=1000, lb_lbs_lbm=_POUND,
               klb=1000 * _POUND, shortton=2000 * _POUND),
    **_amounts((0, 0, 1, 0), s_sec_second_seconds=1, min_mins_minute_minutes=60, h_hr_hrs_hour_hours=3600,
               d_day_days=86400),
    **_amounts((0, 0, 0, 1), k_c=1, f_r=5 / 9),
    **_amounts((2, 1, -2, 0), j=1, kj=1e3, mj=1e6, gj=1e9, wh=3600, kwh=3.6e6, mwh=3.6e9, cal=4.1868, kcal=4186.8,
               gcal=4.1868e9, btu=_BTU, kbtu=1e3 * _BTU, mmbtu=1e6 * _BTU, therm_therms=1e5 * _BTU,
               dth_dekatherm=1e6 * _BTU, tj=1e12),
    **_amounts((2, 1, -3, 0), w_watt_watts=1, kw=1e3, megawatt=1e6, milliwatt=1e-3, btuh=_BTU / 3600,
               mbh=_BTU / 3.6),
    **_amounts((1, 0, -1, 0), mph=0.44704, kph_kmh_kmph=1 / 3.6, fps=0.3048, fpm=0.00508,
               knot_knots_kn_kt=1852 / 3600),
    **_amounts((0, 1, -1, 0), tph=1 / 3.6, tpd=1 / 86.4, pph=_POUND / 3600),
    **_amounts((-3, 1, 0, 0), pcf=_POUND / 0.3048**3),
}
# For each measure: a unit of it, and what one of that unit is in the program's own numbers.
_BASES = {
    "temperature difference": ("K", 1), "thickness": ("m", 1), "length": ("m", 1), "area": ("m**2", 1),
    "speed": ("m/s", 1), "mass flow": ("kg/s", 1), "density": ("kg/m**3", 1), "specific heat": ("J/kg/K", 1),
    "conductivity": ("W/m/K", 1), "film coefficient": ("W/m**2/K", 1), "area resistance": ("m**2*K/W", 1),
    "power": ("W", 1), "power per length": ("W/m", 1), "heat flux": ("W/m**2", 1), "time": ("s", 1),
    "co2 factor": ("kg/J", 3.6e6), "energy price": ("1/J", 3.6e6), "price per tonne": ("1/kg", 1000),
    "price per length": ("1/m", 1), "price per area": ("1/m**2", 1), "price per volume": ("1/m**3", 1),
    "steam price": ("1/kg", 1),
    "volume flow": ("m**3/s", 1),
}
# All that is taken from Pint, by its names. Only the metric ones may have a prefix.
_METRIC = {"meter", "gram", "second", "watt", "joule", "liter"}
_UNMISTAKABLE = {"micron", "inch", "foot", "yard", "mile", "square_yard", "cubic_yard", "hectare", "ounce", "pound",
                 "minute", "hour", "day", "week", "knot", "meter_per_second", "kelvin"}
_YEARLY = r"(?:(?:/|per)(?:years?|yr|y|a|annum)|p\.?a\.?)?"
# Measures whose units are a few words: a pattern for the unit without its spaces, and the unit.
_WORD_UNITS = {
    "temperature": {"c": Unit("°C"), "f": MEASURES["temperature"][1], "k": Unit("K", offset=273.15),
                    "r": Unit("°R", 5 / 9, offset=491.67)},
    "percent": {rf"(?:%|percent|pct)(?:rh)?{_YEARLY}": Unit("%", 0.01)},
    "years": {"years?|yrs?|y|a": Unit("years")},
    "hours a year": {rf"(?:h|hrs?|hours?){_YEARLY}": Unit("h/year"), rf"(?:d|days?){_YEARLY}": Unit("days", 24)},
    "per year": {rf"1?{_YEARLY}": Unit("per year")},
    "co2": {rf"(?:t|te|tonnes?)(?:co2e?)?{_YEARLY}|tp[ay]": Unit("t/year"),
            rf"kg(?:co2e?)?{_YEARLY}": Unit("kg", 1e-3)},
    "count": {r"nos?\.?|qty|pcs|ea|each|count|#": Unit("")},
    "number": {},
    "money": {"": Unit("¤"), "k": Unit("k¤", 1e3)},
}
_PRESSURES = {"bar": 1e5, "mbar": 100, "psi": _PSI, "pa": 1, "kpa": 1e3, "mpa": 1e6, "kg/cm2": 98066.5,
              "kgf/cm2": 98066.5}
_PHRASES = {r"\b(?:mm|million|10\^6) btu": "mmbtu", r"\bmetric tons?\b": "t", r"\bshort tons?\b": "shortton",
            r"\b(?:lin\.?|linear|running) ": "", r"^ft ?[-/&] ?in$": "ft", r"^bbl/d(?:ay)?$": "bpd",
            r"^(?:us )?gal(?:lons?)?\b": "usgal", r"^#(?=/)": "lb",
            r"^btu(/.*f\)?)/in\)?$": r"btu in\1", r"\b1[, ]?000 ?lbs?\b": "klb", r"\b1[, ]?000 ?kg\b": "t"}
_SYMBOLS = {"$": "USD CAD AUD NZD SGD HKD MXN TWD CLP COP ARS BRL", "€": "EUR", "£": "GBP", "¥": "JPY CNY",
            "₹": "INR", "₩": "KRW"}
# fmt: on
_CODES = [*" ".join(_SYMBOLS.values()).split(), "CHF", "SEK", "NOK", "DKK", "PLN", "ZAR", "AED", "SAR"]


def find_unit(text: str, measure: str, units: Units) -> Unit:
    """The unit that `text` names; the system's own for no text."""
    return _find(text, measure, units) if text else units.unit(measure)


@lru_cache(maxsize=4096)
def _find(text: str, measure: str, units: Units) -> Unit:
    unit = known_unit(text, measure, units) or _ask_pint(text, measure)
    if unit is None:
        labels = dict.fromkeys(unit.label.replace("¤", units.currency) for unit in MEASURES[measure])
        remedy = f"Use {' or '.join(labels)}." if any(labels) else "Type the number alone."
        raise CellError(f"{quoted(text)} is not a unit that fits here. {remedy}")
    return unit


@lru_cache(maxsize=4096)
def known_unit(text: str, measure: str, units: Units) -> Unit | None:
    """As `find_unit`, from our own lists alone; None where the text is no unit of this measure."""
    if len(text) > _MAX_LENGTH:
        return None
    plain, scale = english_unit(tidy(text)), 1.0
    if measure == "money" or "price" in measure:
        plain, scale = _without_currency(plain, units.currency)
        if not plain and measure != "money":
            return Unit(text, scale * units.unit(measure).factor)
    plain = _spelled_plainly(plain)
    if measure == "pressure":
        return _pressure(plain)
    if measure in _WORD_UNITS:
        word = re.sub(r"[ ()\[\]]", "", plain).removesuffix(".")
        return next((unit for form, unit in _WORD_UNITS[measure].items() if re.fullmatch(form, word)), None)
    if "mbtu" in re.findall("[a-z]+", plain):
        raise CellError("MBtu may mean a thousand Btu or a million. Write kBtu or MMBtu.")
    base, in_program = _BASES[measure]
    for size, *powers in _readings(plain):
        if tuple(powers) == _powers(base):
            return Unit(text, size * scale * in_program)
    return None


def is_any_unit(text: str) -> bool:
    """Whether this could stand in a row of units under a header."""
    try:
        return any(known_unit(text, measure, Units()) for measure in (*_BASES, *_WORD_UNITS, "pressure"))
    except CellError:
        return True


def has_fahrenheit(unit: Unit) -> bool:
    """Whether a unit of conductivity is per °F, so that the temperatures of its curve are in °F."""
    return re.search(r"f(?!t|oo|ee)", _spelled_plainly(tidy(unit.label))) is not None


def _spelled_plainly(text: str) -> str:
    text = re.sub(r"\bmW\b", "milliwatt", re.sub(r"o(?=[CF]\b)", "°", text)).lower()
    for pattern, plain in _PHRASES.items():
        text = re.sub(pattern, plain, text)
    text = re.sub(r"\bmw\b(?!/\(?m\W*°?[kc])", "megawatt", text)
    text = re.sub(r"°|\bdeg(?:rees?)?\.?|^[o0](?=[cf]$)", " ", text)
    text = text.replace("celsius", "c").replace("centigrade", "c").replace("fahrenheit", "f")
    text = text.replace("kelvin", "k").replace('"', " in ").replace("'", " ft ")
    text = re.sub(r"\b(?:sq|square)[. ]+([a-z]+)", r"\g<1>2", text)
    return re.sub(r"\b(?:cu|cubic)[. ]+([a-z]+)", r"\g<1>3", text).strip()


def _without_currency(text: str, currency: str) -> tuple[str, float]:
    """The rest of the unit, and 0.01 for cents. A price in another currency is refused, not mixed in."""
    own = currency.upper()
    text = re.sub(r"\beuros?\b", "€", re.sub(r"\bdollars?\b", "$", text, flags=re.I), flags=re.I)
    text = re.sub(rf"(?<![a-z]){re.escape(currency)}(?![a-z])|¤", "", text, flags=re.IGNORECASE)
    for sign in re.findall(rf"[{''.join(_SYMBOLS)}]|\b(?:{'|'.join(_CODES)})\b", text.upper()):
        if own not in _SYMBOLS.get(sign, "").split() and sign not in _SYMBOLS.get(own, "").split():
            raise CellError(
                f"This price is in {sign}, but the study's currency is {currency}. "
                "Set currency and exchange rate in Settings, or convert the price."
            )
        text = re.sub(rf"(?:US)?{re.escape(sign)}", "", text, flags=re.IGNORECASE)
    text, cents = re.subn(r"^\s*(?:¢|cents?|ct|c|p)\s*(?=/|per|$)", "", text)
    return text.strip(), 0.01 if cents else 1.0


def _pressure(text: str) -> Unit | None:
    name = "|".join(_PRESSURES)
    match = re.fullmatch(rf"({name})(g|gauge|gage|a|abs|absolute|)", re.sub(r"[ ().^_-]", "", text))
    if not match:
        return None
    factor = _PRESSURES[match[1]]
    if match[2].startswith("a"):
        return Unit(f"{match[1]} absolute", factor, offset=ATMOSPHERE / factor)
    return Unit(f"{match[1]} gauge" if match[2] else match[1], factor)


@cache
def _powers(base: str) -> tuple[int, ...]:
    return next(_readings(base.lower()))[1:]


def _readings(text: str) -> Iterator[_Amount]:
    """Each way to read a product of units. There can be several, since mK and hft2F have no spaces."""
    text = re.sub(r"co2e?|\^|\*\*|^1(?=/)", "", re.sub(r"\bper\b", "/", text))
    top, _, bottom = text.partition("/")
    for above in _products(top):
        for below in _products(bottom):
            yield _times(above, below, -1)


def _products(text: str, depth: int = 0) -> Iterator[_Amount]:
    text = text.lstrip(" ·*.-/()[]×")
    if not text:
        yield (1.0, 0, 0, 0, 0)
    elif depth < 5:
        for end in range(min(len(text), 12), 0, -1):
            if atom := _ATOMS.get(text[:end]):
                power = re.match(r"(?:-?[1-3])?", text[end:])[0]  # type: ignore[index]
                rest = text[end + len(power) :]
                # Letters run together only in the short symbols, so that a word is not taken apart.
                if not (rest[:1].isalpha() and end > 4):
                    for others in _products(rest, depth + 1):
                        yield _times(others, atom, int(power or 1))


def _times(a: _Amount, b: _Amount, power: int) -> _Amount:
    length, mass, time, temperature = (x + power * y for x, y in zip(a[1:], b[1:], strict=True))
    return (a[0] * b[0] ** power, length, mass, time, temperature)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _is_doubtful(name: str) -> bool:
    """Pint's Mlb is a million pounds, its barrel 31.5 gallons, and its "50 th" is 50 thousandths of an inch."""
    prefix, unit, _ = _registry().parse_unit_name(name)[0]
    return unit not in _METRIC and (bool(prefix) or unit not in _UNMISTAKABLE)


def _ask_pint(text: str, measure: str) -> Unit | None:
    """For the likes of yards or µm. Only plain names get here: Pint would work out any arithmetic."""
    name = r"[A-Za-zµμ_]{2,24}(?:\^[23])?"
    if measure not in _BASES or not re.fullmatch(rf"{name}(?:[*/](?:{name}|[msKh])){{0,3}}", text):
        return None
    # These mean one thing to Pint and another in a plant.
    if "price" in measure or text.isupper() or re.search(r"(?i:cal|btu|ton|mil|deg)|^Mm", text):
        return None
    base, in_program = _BASES[measure]
    try:
        if any(map(_is_doubtful, re.findall(r"[^\W\d]+", text))):
            return None
        zero, one = (_registry().Quantity(amount, text).to(base).magnitude for amount in (0.0, 1.0))
    except Exception:  # Pint raises many kinds of error for text that is not a unit
        return None
    return Unit(text, one * in_program) if zero == 0 and 1e-12 < one < 1e12 else None
