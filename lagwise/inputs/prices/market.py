"""The settings `region`, `price year` and `exchange rate`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lagwise.inputs.prices.fitting import with_fit, with_prices
from lagwise.materials.markets import Market, UnknownMarketError, currency_code, latest_rate, market_of
from lagwise.study.pricing import Pricing
from lagwise.study.problems import Problem
from lagwise.study.study import Study

# A typed exchange rate that is this many times the published one, or the reverse, is probably for another currency.
_ODD_RATE = 1.3


def read_market(given: Mapping[str, Any], edition: int, currency: str, problems: list[Problem]) -> Market:
    """`given` is the Settings sheet with --set over it."""
    try:
        market = market_of(edition, given.get("region"), given.get("price year"), currency, given.get("exchange rate"))
    except UnknownMarketError as error:
        problems.append(Problem("error", str(error), "Settings"))
        return Market()
    published = latest_rate(currency, edition) if market.region else None
    if doubt := _doubt(currency, given.get("exchange rate"), published):
        problems.append(Problem("warning", doubt, "Settings"))
    problems += [Problem("note", gap, "Settings") for gap in missing_figures(market, given)]
    return market


def in_market(study: Study, changes: Mapping[str, Any]) -> Study:
    """The study as if these market settings had been set for the run, but without resolving its rows again.

    Its currency stays, so that a sweep's points can be compared. Raises `UnknownMarketError`.
    """
    before, given = study.pricing.market, {**study.settings, **study.overrides, **changes}
    rate = given.get("exchange rate", before.exchange_rate)
    market = market_of(study.edition, given.get("region"), given.get("price year"), study.units.currency, rate)
    scale = market.factor / before.factor
    catalog = tuple(
        with_prices(
            material,
            material.price if material.price is None or material.price_basis == "user" else material.price * scale,
            material.labour if material.labour_is_typed else material.labour * scale,
            material.price_basis,
        )
        for material in study.pricing.unfitted or study.catalog
    )
    pricing = Pricing(market, study.pricing.quotes)
    return with_fit(replace(study, catalog=catalog, pricing=pricing, overrides={**study.overrides, **changes}), [])


def _doubt(currency: str, rate: float | None, published: float | None) -> str:
    in_dollars = currency_code(currency) == "USD"
    if not in_dollars and rate is None and published is None:
        return (
            f"The currency is {currency} but no exchange rate is set, so built-in prices in USD count "
            f"one for one. Set exchange rate to the {currency} that 1 USD buys."
        )
    if in_dollars and rate not in (None, 1):
        return "The exchange rate scales the built-in prices, but the currency is still USD. Set currency too."
    if rate and published and max(rate / published, published / rate) > _ODD_RATE:
        return (
            f"The exchange rate is {rate:g}, but 1 USD bought {published:.2f} {currency} at the last count. "
            f"Give the {currency} that 1 USD buys, or set currency too."
        )
    return ""


def missing_figures(market: Market, given: Mapping[str, Any]) -> list[str]:
    """What the region has no figure for, unless the user gave one."""
    if market.region is None:
        return []
    gaps = [
        f"There is no {figure.column} for {market.region}, so the EU's average was used. Give your own."
        for figure in market.figures
        if figure.region != market.region and figure.column not in given
    ]
    if "electricity co2 factor" not in {*given, *(figure.column for figure in market.figures)}:
        gaps.append(
            f"There is no electricity co2 factor for {market.region}, so the default, a US average, was used. "
            "Give your own, or name a country."
        )
    if given.get("fuel") not in (None, "natural gas", "electricity") and "energy price" not in given:
        gaps.append(f"The region's energy price is that of natural gas. Give the price of your {given['fuel']}.")
    return gaps
