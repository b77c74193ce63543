"""Which prices a result rests on, their year, and what today's would be."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lagwise.materials.fuels import SteamPrice
from lagwise.materials.insulation import NEWEST_EDITION, PRICE_CURRENCY, PRICE_YEAR
from lagwise.materials.markets import cost_indices, latest_year, market_of, market_rows
from lagwise.materials.material import Material
from lagwise.study.fields import FIELDS
from lagwise.study.results import Results
from lagwise.study.study import Study

PRICE_BASES = {
    "fitted": "built in, fitted to published costs",
    "listed": "built in, from sellers' lists",
    "estimate": "built in, a model estimate",
    "quotes": "fitted to your quotes",
    "user": "yours",
}
_WORK = ("fixing price", "jacket price", "stripping price")
_ENERGY = ("energy price", "electricity price")


def priced_by_formula(results: Results) -> list[Material]:
    """The materials of new layers that no quote covers, a side-by-side layer counting as its parts."""
    layers = (layer for line in results.lines if line.rating for layer in line.rating.layers)
    whole = dict.fromkeys(layer.material for layer in layers if not layer.spec.existing and not layer.quoted)
    parts = dict.fromkeys(part for material in whole for part, _ in material.parts or [(material, 1)])
    return [material for material in parts if material.price is not None]


def price_basis(study: Study, material: Material) -> str:
    if study.pricing.fit and material.price_basis == "estimate":
        return "still an estimate: built in, brought to the level of your quotes"
    return PRICE_BASES[material.price_basis]


def rise_to_today(study: Study) -> float:
    """What the latest cost index multiplies the study's built-in prices by."""
    return cost_indices()[latest_year()] / study.pricing.market.index


def price_notices(results: Results) -> list[str]:
    study, fit = results.study, results.study.pricing.fit
    bases = {material.name: material.price_basis for material in priced_by_formula(results)}
    found = []
    if fit:
        count = len(fit.errors)
        found.append(
            f"Prices are fitted to {count:,} of your quotes, which they miss by {fit.mean_error:.0%} on average "
            f"and {max(fit.errors):.0%} at worst.".replace("%", " %")
            if count > 1
            else "Prices are brought to the level of a single quote."
        )
        if estimated := [name for name, basis in bases.items() if basis == "estimate"]:
            found[-1] += f" With no quote, these are still estimates: {', '.join(estimated)}."
    elif set(bases.values()) - {"user"}:
        found.append(_built_in_notice(study))
    if energy := _energy_notice(results):
        found.append(energy)
    return found


def price_footnote(results: Results) -> str:
    """In brief, to follow another sentence."""
    pricing = results.study.pricing
    if all(material.price_basis == "user" for material in priced_by_formula(results)):
        return ""
    if pricing.fit:
        return " Costs rest on a fit to quotes."
    return f" Costs rest on built-in prices of {pricing.market.year}, not on quotes."


def _built_in_notice(study: Study) -> str:
    year, rise = study.pricing.market.year, rise_to_today(study)
    brought = "" if year == PRICE_YEAR else f", brought to {year} by a US cost index"
    today = (
        f" In {latest_year()} they are {abs(rise - 1) * 100:.0f} % {'higher' if rise > 1 else 'lower'}: "
        "set 'price year'."
    ) * (year < latest_year())
    return (
        f"Costs rest on built-in prices ({PRICE_CURRENCY}, about {PRICE_YEAR}{brought}), which are fitted, listed "
        f"or estimated, not quotes.{today} Put in your own before you commit money."
    )


def _energy_notice(results: Results) -> str:
    study, units = results.study, results.study.units
    region = study.pricing.market.region
    periods = {figure.column: figure.period for figure in study.pricing.market.figures}
    prices = [
        f"'{name}' is {units.text('energy price', study.pricing.defaults[name])}"
        + (f" ({periods[name]})" if region else "")
        for name in _ENERGY
        if _default_is_used(results, name)
    ]
    if not prices:
        return ""
    if region:
        return f"From the industrial averages for {region}, {' and '.join(prices)}. Give your own if you can."
    return f"By default, {' and '.join(prices)}. Give your own, or set 'region'."


def _default_is_used(results: Results, name: str) -> bool:
    """Told by the price that each line's energy was really bought at."""
    study, default = results.study, results.study.pricing.defaults[name]
    if name in study.settings or name in study.overrides:
        return False
    return any(
        name not in line.row.values
        and abs(rating.annual_energy_cost - default * rating.annual_energy) < 1e-9 * rating.annual_energy_cost
        for line in results.lines
        if (rating := line.rating)
    )


def price_rows(results: Results) -> Iterator[tuple[str, str, str, str]]:
    """A price's name, its value, its basis, and its value today where that is known and differs."""
    study, units, market = results.study, results.study.units, results.study.pricing.market
    dated = f"; prices of {market.year}" + (f" ({PRICE_YEAR} × {market.index:.3f})" if market.index != 1 else "")
    rise = None if study.pricing.fit or market.year >= latest_year() else rise_to_today(study)

    def row(name: str, measure: str, value: float, basis: str, built_in: bool) -> tuple[str, str, str, str]:
        today = units.text(measure, value * rise) if rise and built_in else ""
        return name, units.text(measure, value), basis + dated * (built_in and not study.pricing.fit), today

    for material in priced_by_formula(results):
        basis, built_in = price_basis(study, material), material.price_basis != "user"
        yield row(material.name, "price per volume", material.price or 0.0, basis, built_in)
        if material.labour:
            basis = "yours" if material.labour_is_typed else basis if built_in else _work_basis(study)
            yield row(
                f"{material.name}, labour", "price per area", material.labour, basis, not material.labour_is_typed
            )
    given = {**study.settings, **study.overrides}
    for name in _WORK:
        basis, value = "yours" if name in given else _work_basis(study), given.get(name, study.pricing.defaults[name])
        yield row(name, FIELDS[name].measure, value, basis, name not in given)
    yield from _energy_rows(study, given)


def _work_basis(study: Study) -> str:
    return "from your quotes" if study.pricing.fit else "built in"


def _energy_rows(study: Study, given: dict[str, Any]) -> Iterator[tuple[str, str, str, str]]:
    market, units = study.pricing.market, study.units
    regional = {figure.column: figure for figure in market.figures}
    today = {
        region: market_of(NEWEST_EDITION, region, None, units.currency, market.exchange_rate).figures
        for region in ("US", "UK", "EU")
    }
    for name in _ENERGY:
        price = given.get(name, study.pricing.defaults[name])
        value = FIELDS[name].text(price, units) if isinstance(price, SteamPrice) else units.text("energy price", price)
        if name in given:
            yield name, value, "yours", ""
        elif figure := regional.get(name):
            yield name, value, f"{figure.region}, {figure.period}: {figure.basis}", ""
        else:
            others = (
                f"{region} {units.number('energy price', figure.value)}"
                for region, figures in today.items()
                for figure in figures
                if figure.column == name
            )
            yield name, value, "a default, of no region or year", ", ".join(others)
    if market.exchange_rate != 1:
        basis = "yours" if "exchange rate" in given else f"ECB, the mean of {latest_year(study.edition)}"
        yield "exchange rate", f"{market.exchange_rate:g} {units.currency} for 1 {PRICE_CURRENCY}", basis, ""


def market_sources(study: Study) -> Iterator[tuple[str, str, str]]:
    """What was used, where it was published, and where it was read."""
    market = study.pricing.market
    for row in market_rows("price-index", study.edition):
        is_rate = row["series"].endswith(PRICE_CURRENCY)
        if market.region not in (None, "US") if is_rate else market.index != 1:
            yield "Exchange rates" if is_rate else "Cost index", row["published_in"], row["read_from"]
    for figure in market.figures:
        yield f"{figure.column.capitalize()}, {figure.region}", figure.source, figure.read_from
