"""What a study's default prices rest on: its market, and any fit to the user's quotes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lagwise.materials.markets import Market
from lagwise.materials.material import Material
from lagwise.materials.price_fit import Form, Shortfall
from lagwise.study.fields import FIELDS

# The settings that make a `Market`. A sweep may vary them, though they are the whole study's.
MARKET_SETTINGS = ("region", "price year", "exchange rate")
# A quote that is farther than this from the fitted formula is pointed out.
FAR_OFF = 0.2
# The prices of materials and work, which follow the cost index. Those of energy and CO₂ do not.
_INDEXED = ("price per length", "price per area", "price per volume")


@dataclass(frozen=True)
class QuoteRow:
    """A row of the Prices sheet."""

    material: str
    size: float  # NPS
    thickness: float
    price: float  # per metre
    sheet: str
    cell: str  # of the price
    number: int


@dataclass(frozen=True)
class FittedQuote:
    quote: QuoteRow
    formula: float  # what the fitted formula gives for the same layer
    used: bool  # False: it was taken for a slip, and left out of the fit

    @property
    def error(self) -> float:
        return self.formula / self.quote.price - 1

    @property
    def far_off(self) -> bool:
        return abs(self.error) > FAR_OFF


@dataclass(frozen=True)
class PriceFit:
    form: Form
    shortfall: Shortfall | None
    quotes: tuple[FittedQuote, ...]
    defaults: Mapping[str, float]  # by field name: the fitted prices of fixing, jacket and stripping
    # What the built-in prices of materials with no quote are multiplied by.
    price_level: float
    labour_level: float

    @property
    def errors(self) -> list[float]:
        return [abs(quote.error) for quote in self.quotes if quote.used]

    @property
    def mean_error(self) -> float:
        return sum(self.errors) / len(self.errors)


@dataclass(frozen=True)
class Pricing:
    market: Market = field(default_factory=Market)
    quotes: tuple[QuoteRow, ...] = ()
    fit: PriceFit | None = None
    unfitted: tuple[Material, ...] = ()  # with a fit: the catalog before it

    @cached_property
    def defaults(self) -> Mapping[str, Any]:
        """Of every field, with prices in the study's currency."""
        market, values = self.market, {name: spec.default for name, spec in FIELDS.items()}
        for name, spec in FIELDS.items():
            if spec.is_price and spec.default is not None:
                values[name] *= market.factor if spec.measure in _INDEXED else market.exchange_rate
        values |= {"exchange rate": market.exchange_rate, "price year": market.year}
        values |= {figure.column: figure.value for figure in market.figures}
        return {**values, **(self.fit.defaults if self.fit else {})}

    def origin(self, name: str) -> str:
        """Of a default, in words."""
        if self.fit and name in self.fit.defaults:
            return "from your quotes"
        regional = {*MARKET_SETTINGS, "currency", *(figure.column for figure in self.market.figures)}
        return f"default for {self.market.region}" if self.market.region and name in regional else "default"
