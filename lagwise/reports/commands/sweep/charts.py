"""The charts of a grid or a tornado: steps along one input, maps over two, and bars for each alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lagwise.reports.blocks import Chart
from lagwise.reports.commands.sweep.maps import maps, winners
from lagwise.reports.commands.sweep.view import Costs, View
from lagwise.reports.html.charts import COLOURS, INK, axis_title, escape, figure
from lagwise.reports.text import counted

_SMALL = '<span style="font-size:10px;color:#52606D">'
_MOST_TRACES = 6
_MOST_DOTS = 400  # on one line's chart; beyond that, evenly chosen points are drawn
_RED = "#B42318"
_CROSS = {"symbol": "x", "size": 10, "color": _RED}


def plant_charts(view: View) -> Iterator[Chart]:
    counts = view.changes.sum(axis=0)
    liveliest = sorted(view.lines, key=lambda line: -counts[line])
    lines = view.comparable
    left_out = len(view.lines) - len(lines)
    scope = f" It leaves out {counted(left_out, 'line')} with no cost at some point." if left_out else ""
    if view.plan.tornado:
        yield from _tornado(view, view.costs(lines), scope) if lines else ()
    elif len(view.axes) == 1:
        yield from _thickness(view, sorted(liveliest[:_MOST_TRACES]))
        yield from _costs(view, lines, scope)
    else:
        yield from winners(view, liveliest[0], named=True)
        yield from maps(view) if len(view.lines) > 1 else ()


def line_charts(view: View, line: int) -> Iterator[Chart]:
    if not view.points or np.isnan(view.grid.column("heat_loss")[:, line]).all():
        return
    if view.plan.tornado:
        yield from _tornado(view, view.costs([line]))
    elif len(view.axes) == 1:
        yield from _thickness(view, [line])
        yield from _costs(view, [line])
    else:
        yield from winners(view, line)


def _along(view: View) -> tuple[Any, list[Any], dict[str, Any]]:
    """The points in the order to draw them, their places, and the layout of that axis."""
    axis = view.axes[0]
    order = np.argsort(axis.values, kind="stable") if axis.numeric else np.arange(len(axis.values))
    order = order[np.unique(np.linspace(0, len(order) - 1, min(len(order), _MOST_DOTS)).round().astype(int))]
    places, layout = view.scale(axis)
    return order, [places[point] for point in order], layout


def _thickness(view: View, lines: Sequence[int]) -> Iterator[Chart]:
    data = []
    for number, line in enumerate(lines):
        colour = COLOURS[number % len(COLOURS)]
        look = {"type": "scatter", "mode": "lines", "line": {"color": colour, "width": 2}}
        look = look if view.sweep.spans else {"type": "bar", "marker": {"color": colour}}
        data.append({**look, "name": escape(view.tag(line)), **_steps(view, line, "thickness", "thickness")})
    caption = "All layers together, so a switch of material alone does not show. A gap: no design there."
    if len(view.lines) > len(lines) > 1:
        caption += f" These are the {len(lines)} lines that change most; open any line for its own."
    y = axis_title("Thickness", "thickness", view.units)
    drawn = figure(data, y=y, xaxis=_along(view)[2], yaxis={"rangemode": "tozero"}, showlegend=len(lines) > 1)
    yield Chart("Thickness of the best design", drawn, caption)


def _steps(view: View, line: int, name: str, measure: str) -> dict[str, Any]:
    """A figure of the best design from switch to switch, and through the grid's points where it is not level."""
    order, x, _ = _along(view)
    designs = [escape(view.name(view.grid.words_at(point, line).design)) for point in order]
    dots = list(zip(x, view.grid.column(name)[order, line].tolist(), designs, strict=True))
    steps = [] if view.sweep.spans else dots
    for span in view.sweep.spans[line] if view.sweep.spans else ():
        low, high = (view.units.value(view.axes[0].measure, end) for end in (span.low, span.high))
        first, last, text = getattr(span.first, name), getattr(span.last, name), escape(view.span_name(span))
        between = [dot for dot in dots if low < dot[0] < high and not dot[1] == first == last]
        steps += [(low, first, text), *between, (high, last, text)]
    places, values, texts = zip(*steps, strict=True)
    return {"x": places, "y": view.shown(measure, np.array(values)), "hovertext": texts}


def _costs(view: View, lines: Sequence[int], scope: str = "") -> Iterator[Chart]:
    costs, (order, x, xaxis) = view.costs(lines), _along(view)
    if not lines or np.isnan(costs.best).all():
        return

    def trace(name: str, values: Any, colour: str, **line: Any) -> dict[str, Any]:
        both = {"name": name, "x": x, "y": view.shown("money", values[order]), "marker": {"color": colour}}
        if not view.sweep.spans:
            return {**both, "type": "bar"}
        mode = "lines+markers" if len(order) <= 30 else "lines"
        return {**both, "type": "scatter", "mode": mode, "line": {"color": colour, **line}}

    data = [
        trace("Lifecycle, present design", costs.kept, COLOURS[1], dash="dash"),
        trace("Lifecycle, best design", costs.best, COLOURS[0]),
        trace("Installed, best design", costs.installed, COLOURS[2], shape="hvh"),
    ]
    caption = "The gap between the two lifecycle costs is the cost of keeping the present design."
    if view.sweep.spans and len(lines) == 1:
        data[2] |= {"mode": "lines", "line": {"color": COLOURS[2]}, **_steps(view, lines[0], "installed_cost", "money")}
    elif view.sweep.spans:
        caption += " Sums are known at the sweep's points, so steps are drawn halfway between them."
    if costs.breaks.any():
        marks = trace("Present design breaks a limit", np.where(costs.breaks, costs.kept, np.nan), _RED)
        data.append({**marks, "type": "scatter", "mode": "markers", "marker": _CROSS})
    y = axis_title("Cost", "money", view.units)
    yield Chart("Cost", figure(data, y=y, xaxis=xaxis, yaxis={"rangemode": "tozero"}), caption + scope)


def _tornado(view: View, costs: Costs, scope: str = "") -> Iterator[Chart]:
    if np.isnan(costs.present):
        return
    order = view.swings(costs)[::-1]
    labels = [f"{escape(view.axes[n].name)}<br>{_SMALL}{escape(view.reach(view.axes[n]))}</span>" for n in order]
    data: list[dict[str, Any]] = []
    for end, (name, colour) in enumerate((("Low end", COLOURS[0]), ("High end", COLOURS[1]))):
        change = view.shown("money", costs.kept[[2 * number + end for number in order]] - costs.present)
        bar = {"type": "bar", "orientation": "h", "marker": {"color": colour}}
        data.append({**bar, "name": name, "y": labels, "x": change})
    points = [2 * number + end for number in order for end in (0, 1)]
    dots = {"type": "scatter", "mode": "markers", "y": [label for label in labels for _ in (0, 1)]}
    best = view.shown("money", costs.best[points] - costs.present)
    data.append({**dots, "name": "If designed again", "x": best, "marker": {"symbol": "diamond", "color": INK}})
    if costs.breaks.any():
        kept = view.shown("money", np.where(costs.breaks, costs.kept, np.nan)[points] - costs.present)
        data.append({**dots, "name": "Breaks a limit", "x": kept, "marker": _CROSS})
    x = axis_title("Change in lifecycle cost", "money", view.units)
    layout: dict[str, Any] = {
        "xaxis": {"zeroline": True, "zerolinecolor": INK},
        "yaxis": {"type": "category"},
        "height": 440,
    }
    caption = (
        f"Bars keep the present design, whose lifecycle cost is {view.units.text('money', costs.present)}. "
        "A diamond at the end of its bar means that designing again gains little."
    )
    yield Chart("What moves the cost", figure(data, x, barmode="overlay", **layout), caption + scope)
