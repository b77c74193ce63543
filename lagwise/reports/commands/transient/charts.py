"""A line's charts: its temperatures against time, and its profile with a time slider."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.pack_line import inner_radius
from lagwise.optimizer.rating.transient import History, States
from lagwise.reports.blocks import Chart
from lagwise.reports.html import charts
from lagwise.study.measures import Units


def _shown(values: Any, measure: str, units: Units) -> list[float]:
    """In the study's unit, and to no more figures than a chart can show."""
    return [float(f"{value:.5g}") for value in units.unit(measure).from_si(np.asarray(values)).tolist()]  # type: ignore


def line_charts(line: Line, rating: Rating, history: History, units: Units) -> Iterator[Chart]:
    states = history.trace
    inside = line.temperature is not None and (line.shape != "wall" or line.event != "cool-down")
    series = {"Process" if inside else "Inner face": states.process}
    if rating.layers and abs(states.faces[:, 0, 0] - states.process).max() > 0.01 * np.ptp(states.faces):
        series["Layer 1, inner face"] = states.faces[:, 0, 0]
    for layer in range(1, len(rating.layers)):
        series[f"Layer {layer + 1}, inner face"] = states.faces[:, layer, 0]
    series["Surface"] = states.surface
    if states.roof is not None:
        series["Roof"] = states.roof
    if line.event == "cycle" and line.outside_temperature is None:
        series["Air"] = surroundings(line) + (line.swing or 0.0) * np.sin(2 * np.pi * states.times / line.period)
    yield Chart("Temperatures against time", _against_time(states, series, "Temperature", "temperature", units))
    if len(history.depths):
        caption = "Drag the slider, or press Play."
        yield Chart("Profile through the layers", _profile(line, rating, history, units), caption)
    flows = {"Lost at the surface": states.heat_loss}
    if line.event != "cool-down":
        flows["Supplied"] = states.supply
    figure = _against_time(states, flows, "Heat flow", "power", units)
    caption = ""
    later = np.concatenate([flow[len(flow) // 5 :] for flow in flows.values()] + [[0.0]])
    if np.nanmax(np.abs(list(flows.values()))) > 3 * abs(later).max() > 0 and line.event == "heat-up":
        figure["layout"]["yaxis"]["range"] = _shown([1.5 * later.min(), 1.5 * later.max()], "power", units)
        caption = "The first rush of heat runs off the chart."
    yield Chart("Heat flow against time", figure, caption)


def _against_time(states: States, series: dict[str, Any], title: str, measure: str, units: Units) -> dict[str, Any]:
    times = _shown(states.times, "time", units)
    data = [
        {"type": "scatter", "mode": "lines", "name": name, "x": times, "y": _shown(values, measure, units)}
        for name, values in series.items()
    ]
    x, y = charts.axis_title("Time", "time", units), charts.axis_title(title, measure, units)
    return charts.figure(data, x, y, hovermode="x unified", showlegend=True)


def _profile(line: Line, rating: Rating, history: History, units: Units) -> dict[str, Any]:
    profiles = [_shown(row, "temperature", units) for row in history.profiles]
    low, high = min(map(min, profiles)), max(map(max, profiles))
    margin = 0.05 * (high - low) or 1.0
    curve = {"type": "scatter", "mode": "lines", "showlegend": False, "line": {"color": charts.INK}}
    data = [curve | {"x": _shown(history.depths, "thickness", units), "y": profiles[0], "name": "Temperature"}]
    bands = [
        {
            **{"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "opacity": 0.35},
            **{
                "fillcolor": charts.material_colour(layer.material.name),
                "line": {"width": 1, "color": "#FFFFFF"},
            },
            **{"showlegend": True, "name": charts.escape(f"{place}: {layer.material.name}")},
            "x0": units.value("thickness", layer.inner_radius - inner_radius(line)),
            "x1": units.value("thickness", layer.outer_radius - inner_radius(line)),
        }
        for place, layer in enumerate(rating.layers, 1)
    ]
    frames = [{"name": str(index), "data": [{"y": profile}]} for index, profile in enumerate(profiles)]
    return charts.figure(
        data,
        charts.axis_title("Distance from the inner face", "thickness", units),
        charts.axis_title("Temperature", "temperature", units),
        frames,
        yaxis={"range": [low - margin, high + margin]},
        shapes=bands,
        showlegend=True,
        **_time_controls([units.text("time", time) for time in history.profile_times]),
    )


def _time_controls(labels: list[str]) -> dict[str, Any]:
    at_once = {"mode": "immediate", "transition": {"duration": 0}}
    steps = [
        {"label": label, "method": "animate", "args": [[str(index)], at_once]} for index, label in enumerate(labels)
    ]
    play = {"label": "Play", "method": "animate", "args": [None, at_once | {"frame": {"duration": 350}}]}
    place = {"y": 0, "yanchor": "top", "xanchor": "left"}
    return {
        "sliders": [place | {"x": 0.14, "len": 0.86, "pad": {"t": 48}, "steps": steps}],
        "updatemenus": [place | {"x": 0, "pad": {"t": 70}, "type": "buttons", "showactive": False, "buttons": [play]}],
    }
