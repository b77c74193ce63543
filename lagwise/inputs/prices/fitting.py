"""`fit prices`: the catalog and the default prices, brought to the quotes on the Prices sheet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import fmean, geometric_mean
from typing import Any

from lagwise.inputs.lines.draft import setting
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.material import Material
from lagwise.materials.pipes import INCH, outer_diameter
from lagwise.materials.price_fit import Factors, QuotedLayer, fit
from lagwise.study.pricing import FittedQuote, PriceFit, QuoteRow
from lagwise.study.problems import Problem
from lagwise.study.study import Study

# The fit of a material that has no price starts from this one's.
_STAND_IN = "stone wool"
_SHORTFALLS = {
    "too few": "There are too few quotes to fit each term of the price formula",
    "too alike": "The quotes cannot tell the terms of the price formula apart",
    "free material": "The quotes rise too little with thickness to fit each term of the price formula",
}
_SIMPLER = {
    "work": "fixing, jacket and labour keep their built-in proportions",
    "materials": "fixing, jacket and labour were only brought to the quotes' level",
    "level": "all built-in prices were multiplied by one factor",
}


def with_fit(study: Study, problems: list[Problem]) -> Study:
    """The study with fitted prices, if it asks for them. Its rows must not have been resolved yet."""
    quotes = [quote for quote in study.pricing.quotes if quote.price > 0]
    if not setting(study, "fit prices"):
        if quotes and "fit prices" not in {*study.settings, *study.overrides}:
            message = (
                "Your quotes price only their own sizes and thicknesses, and built-in prices do the rest. "
                "Set 'fit prices' to yes, to bring those into line with your quotes."
            )
            problems.append(Problem("note", message, quotes[0].sheet))
        return study
    if not quotes:
        message = "'fit prices' is yes, but there are no quotes to fit, so built-in prices stand. Add a Prices sheet."
        problems.append(Problem("warning", message, "Settings"))
        return study
    start = _starting_prices(study, quotes)
    layers = [_quoted_layer(study, quote, start[quote.material]) for quote in quotes]
    if (factors := fit(layers)) is None:
        message = (
            "Nothing was fitted, since the prices that you typed leave nothing of the quotes to fit. "
            "Clear 'fixing price', 'jacket price' or the materials' own prices."
        )
        problems.append(Problem("warning", message, quotes[0].sheet))
        return study
    if not any(layer.surface for layer in layers):  # all typed, so the quotes say nothing of other materials' labour
        factors = replace(factors, surface=factors.level)
    found = _price_fit(study, quotes, layers, factors)
    catalog = tuple(_fitted(material, start.get(material.name), factors, found) for material in study.catalog)
    problems += _remarks(study, found, factors)
    return replace(study, catalog=catalog, pricing=replace(study.pricing, fit=found, unfitted=study.catalog))


@lru_cache(maxsize=4096)
def with_prices(material: Material, price: float | None, labour: float, basis: Any) -> Material:
    """The optimizer caches by a material's identity, so each is made once."""
    if (price, labour, basis) == (material.price, material.labour, material.price_basis):
        return material
    return replace(material, price=price, labour=labour, price_basis=basis)


def _is_typed(study: Study, name: str) -> bool:
    return name in study.settings or name in study.overrides


def _has_typed_price(material: Material) -> bool:
    return material.price is not None and material.price_basis == "user"


def _starting_prices(study: Study, quotes: Sequence[QuoteRow]) -> dict[str, Material]:
    """Each quoted material, with a price. They share one rate of labour, so that the fit has one term per m²."""
    built_in = builtin_materials(study.pricing.market.factor, study.edition)
    stand_in = next(material for material in built_in if material.name == _STAND_IN)
    names = {quote.material for quote in quotes}
    quoted = [material for material in study.catalog if material.name in names]
    labour = fmean([m.labour or stand_in.labour for m in quoted if not m.labour_is_typed] or [0.0])
    return {
        material.name: replace(
            material,
            price=stand_in.price if material.price is None else material.price,
            price_basis="estimate" if material.price is None else material.price_basis,
            labour=material.labour if material.labour_is_typed else labour,
        )
        for material in quoted
    }


def _quoted_layer(study: Study, quote: QuoteRow, material: Material) -> QuotedLayer:
    inner = outer_diameter(quote.size) / 2
    outer = inner + quote.thickness
    if setting(study, "stock") == "ASTM C585":
        outer = _nested_radius(quote, inner) or outer
    area, volume = 2 * math.pi * outer, math.pi * (outer**2 - inner**2)
    plies = math.ceil(quote.thickness / material.ply - 1e-6) if material.ply else 1
    terms = (
        (setting(study, "fixing price"), _is_typed(study, "fixing price")),
        (setting(study, "jacket price") * area, _is_typed(study, "jacket price")),
        (material.labour * plies * area, material.labour_is_typed),
        ((material.price or 0.0) * volume, _has_typed_price(material)),
    )
    fixing, jacket, labour, bulk = (0.0 if typed else cost for cost, typed in terms)
    settled = sum(cost for cost, typed in terms if typed)
    return QuotedLayer(material.name, quote.price, fixing, jacket + labour, bulk, settled)


def _nested_radius(quote: QuoteRow, inner: float) -> float:
    """Of a size that ASTM C585 lists; else 0."""
    from lagwise.optimizer.rating.c585 import listed_radii, nests

    place, radii = round(2 * quote.thickness / INCH) - 2, listed_radii(quote.size, inner)
    return radii[place] if nests(quote.thickness) and place < len(radii) else 0.0


def _built_in_factors(study: Study, factors: Factors) -> list[float]:
    return [factors.volume[m.name] for m in study.catalog if m.name in factors.volume and m.price is not None]


def _price_fit(study: Study, quotes: Sequence[QuoteRow], layers: Sequence[QuotedLayer], factors: Factors) -> PriceFit:
    """Other materials follow term by term. One factor for all would make them cheap where only the work is."""
    scales = {"fixing price": factors.fixing, "jacket price": factors.surface, "stripping price": factors.level}
    return PriceFit(
        form=factors.form,
        shortfall=factors.shortfall,
        quotes=tuple(
            FittedQuote(quote, factors.price(layer), place not in factors.slips)
            for place, (quote, layer) in enumerate(zip(quotes, layers, strict=True))
        ),
        defaults={name: setting(study, name) * scale for name, scale in scales.items() if not _is_typed(study, name)},
        price_level=geometric_mean(_built_in_factors(study, factors) or [*factors.volume.values()] or [factors.level]),
        labour_level=factors.surface,
    )


def _fitted(material: Material, start: Material | None, factors: Factors, found: PriceFit) -> Material:
    labour = material.labour if material.labour_is_typed else (start or material).labour * factors.surface
    if start and start.price and material.name in factors.volume:
        return with_prices(material, start.price * factors.volume[material.name], labour, "quotes")
    if material.price is None or _has_typed_price(material):
        return with_prices(material, material.price, labour, material.price_basis)
    return with_prices(material, material.price * found.price_level, labour, "estimate")


def _remarks(study: Study, found: PriceFit, factors: Factors) -> Iterator[Problem]:
    sheet = found.quotes[0].quote.sheet
    if found.shortfall:
        remedy = "For a full fit, get quotes for two or three sizes, each in a thin and a thick layer."
        yield Problem("warning", f"{_SHORTFALLS[found.shortfall]}, so {_SIMPLER[found.form]}. {remedy}", sheet)
    if factors.volume and not _built_in_factors(study, factors):
        message = (
            f"No built-in material is quoted, so their prices were levelled as if yours cost what {_STAND_IN} does. "
            "Get a quote for one of them, or leave them out with 'materials'."
        )
        yield Problem("warning", message, sheet)
    message = "Materials with no quote were brought to the level of your quotes. Their prices are still estimates."
    yield Problem("note", message, sheet)
    yield from _typed_terms(study, found)
    for fitted in found.quotes:
        if fitted.far_off:
            quote, formula = fitted.quote, study.units.text("price per length", fitted.formula)
            left_out = "" if fitted.used else " It was left out of the fit."
            message = (
                f"This quote is far from the {formula} that the fit gives.{left_out} It still prices its own size "
                "and thickness, so check it."
            )
            yield Problem("warning", message, quote.sheet, quote.cell, (quote.number,))
    for quote in study.pricing.quotes:
        if quote.price <= 0:
            message = "A quote of 0 was left out of the fit. It still makes its own size and thickness free."
            yield Problem("warning", message, quote.sheet, quote.cell, (quote.number,))


def _typed_terms(study: Study, found: PriceFit) -> Iterator[Problem]:
    quoted: Mapping[str, QuoteRow] = {fitted.quote.material: fitted.quote for fitted in found.quotes}
    typed = [f"'{name}'" for name in ("fixing price", "jacket price") if _is_typed(study, name)]
    for material in (material for material in study.catalog if material.name in quoted):
        typed += [f"the price of {material.name}"] * _has_typed_price(material)
        typed += [f"the labour of {material.name}"] * material.labour_is_typed
    if typed:
        message = f"What you typed stands, and is not fitted: {', '.join(typed)}. Clear it to have it fitted."
        yield Problem("note", message, next(iter(quoted.values())).sheet)
