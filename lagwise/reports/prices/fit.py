"""The fit to the user's quotes, as a chart, two tables and JSON."""

from __future__ import annotations

from typing import Any

from lagwise.materials.material import Material
from lagwise.reports.blocks import Chart, Heading, Marked, Table
from lagwise.reports.html import charts
from lagwise.reports.prices.request import size_name
from lagwise.reports.prices.standing import price_basis
from lagwise.study.pricing import FAR_OFF, FittedQuote, PriceFit
from lagwise.study.study import Study

_MEASURE = "price per length"
_BAND = f"{FAR_OFF * 100:.0f} %"


def fit_blocks(study: Study) -> list[Table | Chart]:
    fit = study.pricing.fit
    return [_chart(study, fit), _quotes_table(study, fit), _terms_table(study, fit)] if fit else []


def fit_document(study: Study) -> dict[str, Any] | None:
    if (fit := study.pricing.fit) is None:
        return None
    values = {**study.pricing.defaults, **study.settings, **study.overrides}
    return {
        "form": fit.form,
        "mean_error": fit.mean_error,
        "worst_error": max(fit.errors),
        "fixing_price": values["fixing price"],
        "jacket_price": values["jacket price"],
        "materials": [
            {"name": m.name, "price_per_m3": m.price, "labour_per_m2": m.labour, "price_basis": m.price_basis}
            for m in _materials(study, fit)
        ],
        "quotes": [
            {
                "material": fitted.quote.material,
                "nps": fitted.quote.size,
                "thickness_mm": round(fitted.quote.thickness * 1000, 9),
                "price_per_m": fitted.quote.price,
                "fitted_price_per_m": fitted.formula,
                "used": fitted.used,
                "far_off": fitted.far_off,
            }
            for fitted in fit.quotes
        ],
    }


def _materials(study: Study, fit: PriceFit) -> list[Material]:
    """Those with quotes, then the others on offer."""
    quoted = {fitted.quote.material for fitted in fit.quotes}
    priced = [m for m in study.catalog if m.price is not None and (m.offered or m.name in quoted)]
    return sorted(priced, key=lambda material: material.name not in quoted)


def _chart(study: Study, fit: PriceFit) -> Chart:
    units = study.units

    def points(quotes: list[FittedQuote]) -> dict[str, Any]:
        return {
            "type": "scatter",
            "x": [units.value(_MEASURE, fitted.quote.price) for fitted in quotes],
            "y": [units.value(_MEASURE, fitted.formula) for fitted in quotes],
            "text": [
                charts.escape(f"{size_name(f.quote.size, units)}, {units.text('thickness', f.quote.thickness)}")
                for f in quotes
            ],
        }

    top = 1.08 * units.value(_MEASURE, max(max(fitted.quote.price, fitted.formula) for fitted in fit.quotes))
    guide: dict[str, Any] = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    band = {"x": [0, top, top, 0], "y": [0, top * (1 - FAR_OFF), top * (1 + FAR_OFF), 0], "line": {"width": 0}}
    data: list[dict[str, Any]] = [
        guide | band | {"name": f"within {_BAND}", "fill": "toself", "fillcolor": "rgba(0,114,178,0.08)"},
        guide | {"x": [0, top], "y": [0, top], "showlegend": False, "line": {"color": charts.COLOURS[-1], "width": 1}},
    ]
    for name in dict.fromkeys(fitted.quote.material for fitted in fit.quotes):
        marker = {"size": 9, "color": charts.material_colour(name), "line": {"color": charts.INK, "width": 1}}
        hover = "%{text}<br>Quoted %{x:,.2f}, fitted %{y:,.2f}"
        own = points([fitted for fitted in fit.quotes if fitted.quote.material == name])
        data.append(own | {"mode": "markers", "name": charts.escape(name), "marker": marker, "hovertemplate": hover})
    if far := [fitted for fitted in fit.quotes if fitted.far_off]:
        ring = {"size": 17, "symbol": "circle-open", "color": charts.COLOURS[1], "line": {"width": 2}}
        look = {"mode": "markers+text", "textposition": "top center", "hoverinfo": "skip", "cliponaxis": False}
        data.append(points(far) | look | {"name": "far off", "marker": ring})
    axes = (charts.axis_title(title, _MEASURE, units) for title in ("Your quote", "The fitted formula"))
    x, y = axes
    figure = charts.figure(data, x, y, xaxis={"range": [0, top]}, yaxis={"range": [0, top]})
    left_out = len(fit.quotes) - len(fit.errors)
    caption = (
        f"The formula misses the quotes by {fit.mean_error * 100:.1f} % on average, and {max(fit.errors) * 100:.1f} % "
        f"at worst{f', apart from {left_out} left out as far off' if left_out else ''}. A quoted size and thickness "
        "keeps its quote. The formula prices all others, and is less sure the farther they are from those quoted."
    )
    return Chart("Your quotes and the fitted prices", figure, caption)


def _quotes_table(study: Study, fit: PriceFit) -> Table:
    headings = (
        *(Heading("material"), Heading("size"), Heading("thickness", "thickness")),
        *(Heading("quoted", _MEASURE), Heading("fitted", _MEASURE), Heading("error", "percent"), Heading("remark")),
    )
    rows = [
        (
            *(fitted.quote.material, size_name(fitted.quote.size, study.units), fitted.quote.thickness),
            *(fitted.quote.price, fitted.formula, fitted.error),
            Marked("far off" + ", and left out" * (not fitted.used), "marked") if fitted.far_off else "",
        )
        for fitted in fit.quotes
    ]
    return Table("Fit to quotes", headings, lambda: rows, on_page=False)


def _terms_table(study: Study, fit: PriceFit) -> Table:
    units, values = study.units, {**study.pricing.defaults, **study.settings, **study.overrides}
    headings = (Heading("material"), Heading("price", "price per volume"), Heading("labour", "price per area"))
    rows = [(m.name, m.price, m.labour, price_basis(study, m)) for m in _materials(study, fit)]
    notes = [
        f"Fixing is {units.text(_MEASURE, values['fixing price'])} for each layer, and the jacket "
        f"{units.text('price per area', values['jacket price'])}. Quotes cannot tell jacket from labour, so these "
        "keep their built-in proportion.",
        f"For materials with no quote, built-in prices were multiplied by {fit.price_level:.2f}, and labour by "
        f"{fit.labour_level:.2f}.",
    ]
    return Table("Fitted prices", (*headings, Heading("basis")), lambda: rows, notes, on_page=False)
