"""The charts of a grid or a tornado: steps along one input, maps over two, and bars for each alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lagwise.reports.blocks import Chart
from lagwise.reports.commands.sweep_maps import maps, winners
from lagwise.reports.commands.sweep_view import Costs, View
from lagwise.reports.html.charts import COLOURS, INK, axis_title, escape, figure
from lagwise.reports.text import counted

_MOST_TRACES = 6
_MOST_DOTS = 400  # on one line's chart; beyond that, evenly chosen points are drawn
_RED = "#B42318"


def plant_charts(view: View) -> Iterator[Chart]:
    counts = view.changes.sum(axis=0)
    liveliest = sorted(view.lines, key=lambda line: -counts[line])
    lines = view.comparable
    left_out = len(view.lines) - len(lines)
    scope = f" It leaves out {counted(left_out, 'line')} with no cost at some point." if left_out else ""
    if view.plan.tornado:
        yield from _tornado(view, view.costs(lines), scope) if lines else ()
    elif len(view.axes) == 1:
        if len(view.lines) > _MOST_TRACES:
            liveliest = sorted(liveliest[:_MOST_TRACES])
        yield from _thickness(view, sorted(liveliest))
        yield from _costs(view, view.costs(lines), scope) if lines else ()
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
        yield from _costs(view, view.costs([line]), spans=view.sweep.spans[line] if view.sweep.spans else ())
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
    order, x, xaxis = _along(view)
    data = []
    for number, line in enumerate(lines):
        thickness = view.grid.column("thickness")[order, line]
        names = [escape(view.name(view.grid.words_at(point, line).design)) for point in order]
        steps = _steps(view, line, list(zip(x, thickness.tolist(), names, strict=True)))
        places, sizes, texts = zip(*steps, strict=True)
        colour = COLOURS[number % len(COLOURS)]
        look = {"type": "scatter", "mode": "lines", "line": {"color": colour, "width": 2}}
        data.append(
            {
                **(look if view.sweep.spans else {"type": "bar", "marker": {"color": colour}}),
                **{"name": escape(view.tag(line)), "x": places, "hovertext": texts},
                "y": view.shown("thickness", np.array(sizes)),
            }
        )
    caption = "All layers together, so a switch of material alone makes no step. A gap: no design there."
    if len(view.lines) > len(lines) > 1:
        caption += f" These are the {len(lines)} lines that change most often; open any line for its own."
    y = axis_title("Thickness", "thickness", view.units)
    layout: dict[str, Any] = {"xaxis": xaxis, "yaxis": {"rangemode": "tozero"}, "showlegend": len(lines) > 1}
    yield Chart("Thickness of the best design", figure(data, y=y, **layout), caption)


def _steps(view: View, line: int, dots: list[tuple[Any, float, str]]) -> list[tuple[Any, float, str]]:
    """Each span from switch to switch, through the grid's points where its thickness is free to vary."""
    if not view.sweep.spans:
        return dots
    steps = []
    for span in view.sweep.spans[line]:
        low, high = (view.units.value(view.axes[0].measure, end) for end in (span.low, span.high))
        first, last = (
            np.nan if probe.design is None else sum(part.thickness for part in probe.design)
            for probe in (span.first, span.last)
        )
        name = escape(view.span_name(span))
        steps += [(low, first, name), *(dot for dot in dots if low < dot[0] < high), (high, last, name)]
    return steps


def _costs(view: View, costs: Costs, scope: str = "", spans: Sequence[Any] = ()) -> Iterator[Chart]:
    order, x, xaxis = _along(view)
    if np.isnan(costs.best).all():
        return
    mode = "markers" if not view.axes[0].numeric else "lines+markers" if len(order) <= 30 else "lines"

    def trace(name: str, values: Any, colour: str, **line: Any) -> dict[str, Any]:
        y = view.shown("money", values[order])
        return {"type": "scatter", "mode": mode, "name": name, "x": x, "y": y, "line": {"color": colour, **line}}

    # Installed cost jumps somewhere between two points; the thickness chart has the exact place.
    data = [
        trace("Lifecycle, present design", costs.kept, COLOURS[1], dash="dash"),
        trace("Lifecycle, best design", costs.best, COLOURS[0]),
        trace("Installed, best design", costs.installed, COLOURS[2], shape="hvh"),
    ]
    if costs.breaks.any():
        marks = trace("Present design breaks a limit", np.where(costs.breaks, costs.kept, np.nan), _RED)
        data.append({**marks, "mode": "markers", "marker": {"symbol": "x", "size": 10, "color": _RED}})
    switches = [view.units.value(view.axes[0].measure, span.low) for span in spans[1:]]
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [{**rule, "x0": at, "x1": at, "line": {"color": "#9AA5B1", "width": 1, "dash": "dot"}} for at in switches]
    caption = (
        "At the sweep's points. The gap between the two lifecycle costs is the cost of keeping the present design."
    )
    caption += " Dotted lines mark the switches." * bool(switches)
    y = axis_title("Cost", "money", view.units)
    yield Chart("Cost", figure(data, y=y, xaxis=xaxis, yaxis={"rangemode": "tozero"}, shapes=shapes), caption + scope)


def _tornado(view: View, costs: Costs, scope: str = "") -> Iterator[Chart]:
    if np.isnan(costs.present):
        return
    order = view.swings(costs)[::-1]
    labels = [f"{escape(view.axes[n].name)}<br><sub>{escape(view.reach(view.axes[n]))}</sub>" for n in order]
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
        data.append({**dots, "name": "Breaks a limit", "x": kept, "marker": {"symbol": "x", "size": 11, "color": _RED}})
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
