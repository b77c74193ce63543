"""What the samples show: percentiles, what drives them, and the robust designs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lagwise.reports.blocks import Chart, Heading, Table
from lagwise.reports.commands.sweep.view import View
from lagwise.reports.html.charts import COLOURS, INK, axis_title, escape, figure
from lagwise.reports.text import counted
from lagwise.scenarios.sweep.axes import Axis
from lagwise.scenarios.sweep.designs import is_same
from lagwise.scenarios.sweep.spread import Spread
from lagwise.scenarios.sweep.uncertainty import ROBUST_SHARE, LineUncertainty, Uncertainty
from lagwise.scenarios.wording.explain import listed
from lagwise.study.measures import Units

_FIGURES = {"lifecycle_cost": ("Lifecycle cost", "money"), "heat_loss": ("Heat loss", "power")}
_PERCENTILES = ("p5", "p50", "p95")
_SAFE = f"{100 * ROBUST_SHARE:g} % of samples"


def headline(view: View) -> Iterator[str]:
    if not (whole := view.sweep.uncertainty):
        return
    inputs = listed([_described(axis, view.units) for axis in view.plan.sampled])
    yield f"{view.plan.samples:,} samples were drawn, with seed {view.plan.seed}: {inputs}."
    yield from _range(view, whole.lifecycle_cost, "The present designs' lifecycle cost")
    lines = [line for line in whole.lines if line]
    same = sum(
        bool(line.robust and line.present and is_same(line.robust.design, line.present.design)) for line in lines
    )
    none = sum(line.robust is None for line in lines)
    yield (
        f"The robust design has the least mean cost of those that meet the limits in {_SAFE}. "
        f"It is the present one on {counted(same, 'line')} and another on {len(lines) - same - none:,}."
        + (f" There is none on {none:,}." if none else "")
    )


def line_notes(view: View, index: int) -> Iterator[str]:
    if not view.sweep.uncertainty or not (line := view.sweep.uncertainty.lines[index]):
        return
    yield from _range(view, line.lifecycle_cost, "The present design's lifecycle cost")
    if line.present:
        share = view.units.text("percent", line.present.share_within_limits)
        yield f"It meets its limits in {share} of {line.samples:,} samples."
    yield verdict(view, line)


def verdict(view: View, line: LineUncertainty) -> str:
    units = view.units
    tried = f" Of {line.winners:,} winners, an even spread of {line.tried} was tried." * (line.tried < line.winners)
    if line.robust and line.present and is_same(line.robust.design, line.present.design):
        return f"The present design is the robust one.{tried}"
    if line.robust:
        share = units.text("percent", line.robust.share_within_limits)
        text = f"The robust design is {view.name(line.robust.design)}, within the limits in {share} of samples"
        if (premium := line.premium) is not None:
            text += f", at {units.text('money', abs(premium))} {'more' if premium >= 0 else 'less'} mean lifecycle cost"
        return f"{text}.{tried}"
    if not line.safest:
        return "There is no robust design: no design meets the limits in any sample."
    if line.safest.share_within_limits >= ROBUST_SHARE:
        return "No robust design can be chosen: the designs that are safe enough have no price."
    share = units.text("percent", line.safest.share_within_limits)
    return (
        f"There is no robust design: no winner meets the limits in {_SAFE}. "
        f"The nearest is {view.name(line.safest.design)}, in {share}.{tried}"
    )


def blocks(view: View) -> Iterator[Table | Chart]:
    if whole := view.sweep.uncertainty:
        yield from _charts(view, whole, " of all present designs")
        lines = [(index, line) for index, line in enumerate(whole.lines) if line]
        yield from (_percentiles(view, lines), _robust(view, lines), _drivers(view, lines))


def line_charts(view: View, index: int) -> Iterator[Chart]:
    if view.sweep.uncertainty and (line := view.sweep.uncertainty.lines[index]):
        yield from _charts(view, line, " of the present design")


def _described(axis: Axis, units: Units) -> str:
    assert axis.distribution
    texts = [axis.text(number, units) for number in axis.distribution.parameters]
    if axis.distribution.kind == "normal":
        measure = "temperature difference" if axis.measure == "temperature" else axis.measure
        texts[1] = f"{units.value(measure, axis.distribution.parameters[1]):.7g} {units.label(measure)}".strip()
    return f"{axis.name} {axis.distribution.kind}({', '.join(texts)})"


def _range(view: View, spread: Spread | None, subject: str) -> Iterator[str]:
    if spread and spread.drivers:
        low, high = view.units.number("money", spread.p5), view.units.text("money", spread.p95)
        yield f"{subject} lies from {low} to {high} in 9 samples of 10; {spread.drivers[0].name} drives it most."


def _percentiles(view: View, lines: list[tuple[int, LineUncertainty]]) -> Table:
    def cells(index: int, line: LineUncertainty) -> list[Any]:
        return [
            *(view.tag(index), view.row(index), line.samples),
            *(getattr(getattr(line, name), key, None) for name in _FIGURES for key in _PERCENTILES),
            *(line.present and line.present.share_within_limits, line.share_best),
        ]

    headings = [
        *(Heading("Tag"), Heading("Row"), Heading("Samples", "count")),
        *(Heading(f"{title} {key.upper()}", measure) for title, measure in _FIGURES.values() for key in _PERCENTILES),
        *(Heading("Within limits", "percent"), Heading("Still the best", "percent")),
    ]
    note = "For each line's present design, held fixed. P5 is the figure that 5 % of samples fall under."
    return Table("Uncertainty", headings, lambda: (cells(*pair) for pair in lines), [note])


def _robust(view: View, lines: list[tuple[int, LineUncertainty]]) -> Table:
    def cells(index: int, line: LineUncertainty) -> list[Any]:
        robust = line.robust
        return [
            *(view.tag(index), view.row(index)),
            view.name(view.sweep.present[index], view.results.lines[index].status),
            view.name(robust.design) if robust else "none",
            *(robust and robust.share_within_limits, robust and robust.mean_lifecycle_cost, line.premium),
            verdict(view, line) if not robust or line.tried < line.winners else None,
        ]

    headings = [
        *(Heading(title) for title in ("Tag", "Row", "Present design", "Robust design")),
        *(Heading("Within limits", "percent"), Heading("Mean lifecycle cost", "money")),
        *(Heading("Premium", "money"), Heading("Remark")),
    ]
    note = (
        f"Of the designs that win in some sample, the one with the least mean lifecycle cost that meets the limits "
        f"in {_SAFE}. The premium is that mean less the present design's."
    )
    return Table("Robust designs", headings, lambda: (cells(*pair) for pair in lines), [note])


def _drivers(view: View, lines: list[tuple[int, LineUncertainty]]) -> Table:
    def rows() -> Iterator[list[Any]]:
        for index, line in lines:
            for name, (title, _) in _FIGURES.items():
                for driver in getattr(getattr(line, name), "drivers", ()):
                    yield [view.tag(index), view.row(index), title, driver.name, driver.share, driver.correlation]

    headings = [
        *(Heading(title) for title in ("Tag", "Row", "Figure", "Input")),
        *(Heading("Share of the spread", "percent"), Heading("Rank correlation", "number")),
    ]
    note = "A share is the input's squared rank correlation with the figure, over the sum for all inputs."
    return Table("Drivers", headings, rows, [note], on_page=False)


def _charts(view: View, figures: Uncertainty | LineUncertainty, whose: str) -> Iterator[Chart]:
    spreads = {name: spread for name in _FIGURES if (spread := getattr(figures, name)) and len(spread.counts)}
    for name, spread in spreads.items():
        title, measure = _FIGURES[name]
        yield Chart(title + whose, _histogram(view, spread, title, measure), f"Over {spread.samples:,} samples.")
    if spreads and len(view.plan.sampled) > 1:
        data = [
            {
                **{"type": "bar", "orientation": "h", "name": _FIGURES[name][0]},
                "y": [escape(driver.name) for driver in spread.drivers],
                "x": [round(100 * driver.share, 1) for driver in spread.drivers],
            }
            for name, spread in spreads.items()
        ]
        yaxis = {"type": "category", "autorange": "reversed"}
        drawn = figure(data, "Share of the spread (%)", yaxis=yaxis, height=max(260, 110 + 36 * len(view.plan.sampled)))
        yield Chart("What drives the spread", drawn, "By squared rank correlation.")


def _histogram(view: View, spread: Spread, title: str, measure: str) -> dict[str, Any]:
    middles = view.shown(measure, (spread.edges[1:] + spread.edges[:-1]) / 2)
    bars = {"type": "bar", "x": middles, "y": spread.counts.tolist(), "marker": {"color": COLOURS[5]}}
    marks = {key.upper(): view.units.value(measure, getattr(spread, key)) for key in _PERCENTILES}
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": INK, "width": 1, "dash": "dot"}}
    label = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    return figure(
        [bars],
        axis_title(title, measure, view.units),
        "Samples",
        bargap=0.04,
        shapes=[{**rule, "x0": at, "x1": at} for at in marks.values()],
        annotations=[{**label, "x": at, "text": text} for text, at in marks.items()],
    )
