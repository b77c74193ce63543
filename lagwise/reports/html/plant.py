"""The plant as a whole: its totals against the baseline, and where the heat and the money go."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Chart
from lagwise.reports.html.charts import COLOURS, axis_title, escape, figure, material_colour
from lagwise.reports.overview import cost_by_material, differs_from_baseline, in_brief
from lagwise.reports.text import counted
from lagwise.study.measures import Units
from lagwise.study.results import Results, Totals

_BARS = 8
_LONGEST_LABEL = 24

Tagged = tuple[str, Rating]


class Tile(NamedTuple):
    name: str
    value: str
    detail: str = ""
    share: float | None = None  # of the baseline, for a bar


def tiles(totals: Totals, units: Units) -> list[Tile]:
    def tile(name: str, measure: str, value: float, detail: str = "") -> Tile:
        return Tile(name, in_brief(units, measure, value), detail)

    heat = tile("Heat loss and gain", "power", totals.heat_loss)
    energy = tile("Energy cost", "money a year", totals.annual_energy_cost)
    co2 = tile("CO₂", "co2", totals.co2)
    if differs_from_baseline(totals):
        share = totals.compared_heat_loss / totals.baseline_heat_loss
        some = "" if totals.compared_heat_loss == totals.heat_loss else ", on the lines that have one"
        baseline = in_brief(units, "power", totals.baseline_heat_loss).replace(" ", "\N{NO-BREAK SPACE}")
        detail = f"{100 * share:,.1f} % of the baseline's {baseline}{some}"
        heat = heat._replace(detail=detail, share=share)
        energy = energy._replace(detail=_change(totals.annual_saving, "money a year", units))
        co2 = co2._replace(detail=_change(totals.co2_avoided, "co2", units))
    missing = f"without {counted(totals.unpriced, 'unpriced line')}" if totals.unpriced else ""
    costs = [
        tile("Installed cost", "money", totals.installed_cost, missing),
        tile(
            "Lifecycle cost",
            "money",
            totals.lifecycle_cost,
            missing or "installed, energy and CO₂, discounted",
        ),
    ]
    return [heat, energy, co2, *(costs if totals.unpriced < totals.rated else [])]


def _change(saving: float, measure: str, units: Units) -> str:
    if not saving:
        return "the same as the baseline"
    return f"{in_brief(units, measure, abs(saving))} {'under' if saving > 0 else 'over'} the baseline"


def plant_charts(results: Results) -> list[Chart]:
    rated = [(line.row.tag, line.rating) for line in results.lines if line.rating]
    if len(rated) < 2:
        return []
    units = results.study.units
    charts = _heat_chart(rated, units), _money_chart(rated, units), _material_chart(cost_by_material(results), units)
    return [chart for chart in charts if chart]


def _heat_chart(rated: Sequence[Tagged], units: Units) -> Chart | None:
    top, caption = _largest(rated, lambda rating: abs(rating.heat_loss), "heat flow")
    flows = [units.value("power", rating.heat_loss) for _, rating in top]
    bars = [
        _bars(name, [sign * flow if sign * flow > 0 else None for flow in flows], colour)
        for name, sign, colour in (("Lost", 1, COLOURS[1]), ("Gained", -1, COLOURS[5]))
        if any(sign * flow > 0 for flow in flows)
    ]
    gains = any(flow < 0 for flow in flows)
    axis = axis_title("Heat flow" if gains else "Heat loss", "power", units)
    return _ranking("Where the heat goes", bars, top, axis, caption, legend=gains)


def _money_chart(rated: Sequence[Tagged], units: Units) -> Chart | None:
    top, caption = _largest(rated, lambda rating: rating.lifecycle_cost or 0.0, "lifecycle cost")
    installed = [rating.installed_cost or 0.0 for _, rating in top]
    energy = [(rating.lifecycle_cost or 0.0) - (rating.installed_cost or 0.0) for _, rating in top]
    bars = [_bars("Installed", installed, COLOURS[2]), _bars("Energy and CO₂", energy, COLOURS[3])]
    return _ranking("Where the money goes", bars, top, axis_title("Lifecycle cost", "money", units), caption)


def _material_chart(used: Sequence[tuple[str, float]], units: Units) -> Chart | None:
    top = used[:_BARS]
    bars = _bars("Installed", [cost for _, cost in top], [material_colour(name) for name, _ in top])
    some = f"The {len(top)} largest of {len(used)}, without" if len(used) > len(top) else "Without"
    axis = axis_title("Installed cost", "money", units)
    return _ranking("What is bought", [bars], top, axis, f"{some} jackets and stripping.", legend=False)


def _largest(rated: Sequence[Tagged], size: Callable[[Rating], float], what: str) -> tuple[list[Tagged], str]:
    sized = [line for line in rated if size(line[1]) > 0]
    top = heapq.nlargest(_BARS, sized, key=lambda line: size(line[1]))
    if len(top) == len(sized):
        return top, ""
    share = sum(size(rating) for _, rating in top) / sum(size(rating) for _, rating in sized)
    return top, f"These {len(top)} of {len(sized):,} lines have {100 * share:.3g} % of the {what}."


def _bars(name: str, values: Sequence[float | None], colour: str | list[str]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": values,
        "y": list(range(len(values))),  # by place, since tags may repeat
        "marker": {"color": colour},
        "hovertemplate": "%{hovertext}: %{x:,.0f}",
    }


def _ranking(
    title: str,
    bars: Sequence[dict[str, Any]],
    top: Sequence[tuple[str, Any]],
    axis: str,
    caption: str,
    legend: bool = True,
) -> Chart | None:
    if not top:
        return None
    names = [name for name, _ in top]
    labels = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    ticks = {"tickvals": list(range(len(top))), "ticktext": [escape(label) for label in labels]}
    drawn = figure(
        [{**bar, "hovertext": [escape(name) for name in names]} for bar in bars],
        x=axis,
        xaxis={"nticks": 3, "tickangle": 0},
        yaxis={**ticks, "range": [max(len(top), 4) - 0.5, -0.5], "showgrid": False, "ticklabelstandoff": 4},
        legend={"traceorder": "normal"},
        showlegend=legend,
        barmode="stack",
        height=270,
    )
    return Chart(title, drawn, caption)
