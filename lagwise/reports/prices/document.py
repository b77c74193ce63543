"""The `prices` key of the JSON result."""

from __future__ import annotations

from typing import Any

from lagwise.materials.markets import latest_year
from lagwise.reports.prices.standing import rise_to_today
from lagwise.study.study import Study


def prices_document(study: Study) -> dict[str, Any]:
    market, fit = study.pricing.market, None
    if study.pricing.fit:
        from lagwise.reports.prices.fit import fit_document

        fit = fit_document(study)
    return {
        "region": market.region,
        "price_year": market.year,
        "cost_index": market.index,
        "exchange_rate": market.exchange_rate,
        "latest_price_year": latest_year(),
        "latest_over_used": rise_to_today(study),
        "fit": fit,
    }
