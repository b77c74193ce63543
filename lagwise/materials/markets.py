"""Where and when prices hold: a year's cost index, exchange rates, and a region's energy prices.

The figures belong to an edition of the catalog, so a result that names its edition keeps "the latest" for ever.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from lagwise.materials.insulation import NEWEST_EDITION, PRICE_CURRENCY, PRICE_YEAR, data_rows

_INDEX = "PPI new industrial building"
_FIRST_EDITION_WITH_MARKETS = 2  # catalog 1 had no such figures, and borrows these
# The column of Lines that each quantity of energy.csv is the default of.
_COLUMNS = {"gas price": "energy price", "electricity price": "electricity price", "grid CO2": "electricity co2 factor"}
_CURRENCY_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "EURO": "EUR", "£": "GBP"}


class UnknownMarketError(ValueError):
    """The message lists the regions or years that exist."""


@dataclass(frozen=True)
class RegionalFigure:
    """A default that a region sets."""

    column: str
    value: float  # a price in the study's currency for each kWh, or kg of CO₂ for each kWh
    region: str  # whose it is: the EU's, where a country has none
    period: str
    basis: str
    source: str
    read_from: str


@dataclass(frozen=True)
class Market:
    region: str | None = None
    year: int = PRICE_YEAR
    index: float = 1.0  # the cost of materials and work in that year, over their cost in the catalog's own
    exchange_rate: float = 1.0  # the study's currency for 1 USD
    figures: tuple[RegionalFigure, ...] = ()

    @property
    def factor(self) -> float:
        """From a built-in price of materials or work to the study's money."""
        return self.exchange_rate * self.index


def market_of(edition: int, region: str | None, year: int | None, currency: str, rate: float | None) -> Market:
    """A year or an exchange rate of None is left to the region. Raises `UnknownMarketError`.

    >>> germany = market_of(2, "Germany", None, "EUR", None)
    >>> germany.year, round(germany.index, 2), germany.figures[0].value
    (2026, 1.45, 0.0713)
    """
    indices = cost_indices(edition)
    if region is not None and region not in regions(edition):
        raise UnknownMarketError(f"Catalog {edition} has no region {region}. Use one of {', '.join(regions(edition))}.")
    if year is None:
        year = max(indices) if region else PRICE_YEAR
    if year not in indices:
        raise UnknownMarketError(
            f"There is no cost index for the price year {year}. Use one of {', '.join(map(str, indices))}."
        )
    if rate is None:
        rate = (latest_rate(currency, edition) if region else None) or 1.0
    figures = _regional_figures(edition, region, currency_code(currency), rate) if region else ()
    return Market(region, year, indices[year], rate, figures)


def currency_code(currency: str) -> str:
    return _CURRENCY_CODES.get(currency.upper(), currency.upper())


def currency_of(region: str | None) -> str:
    """Eurostat gives each EU country's prices in euros, whatever its own currency."""
    return {None: PRICE_CURRENCY, "US": "USD", "UK": "GBP"}.get(region, "EUR")


@cache
def regions(edition: int = NEWEST_EDITION) -> tuple[str, ...]:
    names = sorted({row["region"] for row in market_rows("energy", edition)})
    return tuple(dict.fromkeys(("US", "UK", "EU", *names)))


@cache
def cost_indices(edition: int = NEWEST_EDITION) -> Mapping[int, float]:
    """By year, with 1 for the year of the built-in prices."""
    values = _series(_INDEX, edition)
    return {year: value / values[PRICE_YEAR] for year, value in values.items()}


def latest_year(edition: int = NEWEST_EDITION) -> int:
    return max(cost_indices(edition))


def latest_rate(currency: str, edition: int) -> float | None:
    """That currency for 1 USD; None where there is no figure."""
    code = currency_code(currency)
    rates = _series(f"{code} per USD", edition)
    return rates[max(rates)] if rates else 1.0 if code == PRICE_CURRENCY else None


@cache
def market_rows(name: str, edition: int) -> tuple[Mapping[str, str], ...]:
    return tuple(data_rows(f"catalog-{max(edition, _FIRST_EDITION_WITH_MARKETS)}/{name}"))


def _series(name: str, edition: int) -> dict[int, float]:
    return {
        int(row["year"]): float(row["value"]) for row in market_rows("price-index", edition) if row["series"] == name
    }


def _regional_figures(edition: int, region: str, code: str, rate: float) -> tuple[RegionalFigure, ...]:
    rows = {(row["region"], row["quantity"]): row for row in market_rows("energy", edition)}
    figures = []
    for quantity, column in _COLUMNS.items():
        if row := rows.get((region, quantity)) or rows.get(("EU", quantity)):
            value, published_in = float(row["value"]), row["unit"].partition("/")[0]
            if published_in not in (code, "kg"):
                value *= rate / (latest_rate(published_in, edition) or 1.0)
            texts = (row[name] for name in ("region", "period", "basis", "published_in", "read_from"))
            figures.append(RegionalFigure(column, value, *texts))
    return tuple(figures)
