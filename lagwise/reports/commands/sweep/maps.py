"""Maps over two inputs: which design wins on a line, and what keeping the present ones costs the plant."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from lagwise.reports.blocks import Chart
from lagwise.reports.commands.sweep.view import View
from lagwise.reports.html.charts import COLOURS, axis_title, escape, figure
from lagwise.scenarios.sweep.designs import is_same, outline

_MOST_ACROSS = 40  # values along a side; beyond that, evenly chosen ones are drawn
# Paul Tol's light and muted sets.
_COLOURS = (
    *("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF"),
    *("#BBCC33", "#AA4499", "#332288", "#117733", "#882255"),
)
_OTHERS, _NONE = "#9AA5B1", "#E6E9ED"


def winners(view: View, line: int, named: bool = False) -> Iterator[Chart]:
    points, axes, layout, caption = _slice(view)
    words = [view.grid.words_at(point, line) for point in points.flat]
    kinds = [(one.status == "fails", outline(one.design) if one.design is not None else one.status) for one in words]
    commonest = [kind for kind, _ in Counter(kinds).most_common(len(_COLOURS))]
    groups: list[tuple[float, str, Any]] = []
    for kind in commonest:
        own = sorted((one for one, its in zip(words, kinds, strict=True) if its == kind), key=_thickness)
        name = view.name(own[0].design, own[0].status, own[-1].design)
        present = is_same(own[0].design, view.sweep.present[line]) and is_same(own[0].design, own[-1].design)
        groups.append((_thickness(own[0]), name + " (present)" * present + " (fails)" * kind[0], kind))
    groups.sort(key=lambda group: group[:2])
    names = [name for _, name, _ in groups] + ["other designs"] * (len(set(kinds)) > len(groups))
    colours = [_NONE if size == np.inf else colour for (size, *_), colour in zip(groups, _COLOURS, strict=False)]
    colours += [_OTHERS] * (len(names) - len(groups))
    places = {kind: place for place, (*_, kind) in enumerate(groups)}
    bands = [[(place + end) / len(names), colour] for place, colour in enumerate(colours) for end in (0, 1)]
    texts = np.reshape([escape(view.name(one.design, one.status)) for one in words], points.shape)
    cells = {
        **axes,
        "z": np.reshape([places.get(kind, len(groups)) for kind in kinds], points.shape).tolist(),
        **{"zmin": -0.5, "zmax": len(names) - 0.5, "colorscale": bands, "showscale": False},
        **{"text": texts.tolist(), "hovertemplate": "%{x}, %{y}<br>%{text}<extra></extra>"},
    }
    key = [
        {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": True}
        | {
            "name": "<br>".join(map(escape, textwrap.wrap(name, 60))),
            "marker": {"symbol": "square", "size": 13, "color": colour},
        }
        for name, colour in zip(names, colours, strict=True)
    ]
    legend = {"itemclick": False, "itemdoubleclick": False}
    if named:
        legend |= {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}  # type: ignore[dict-item]
        caption += " This is the line that changes most often; open any line for its own." * (len(view.lines) > 1)
    title = f"Which design wins on {view.tag(line)}" if named else "Which design wins"
    height = 400 if named else 320 + 20 * len(names)
    yield Chart(title, figure([cells, *key], **layout, legend=legend, height=height), caption.strip())


def maps(view: View) -> Iterator[Chart]:
    points, axes, layout, caption = _slice(view)
    extra = np.nansum(view.grid.extra_cost, axis=1)[points]
    changes, breaks = view.changes.sum(axis=1)[points], view.breaks.sum(axis=1)[points]
    cells = {
        **axes,
        "z": extra.round(2).tolist(),
        "colorscale": [[0, "#F4F8FB"], [1, COLOURS[0]]],
        "colorbar": {"title": {"text": axis_title("Cost", "money", view.units)}, "exponentformat": "none"},
        "customdata": np.dstack([changes, breaks]).tolist(),
        "text": np.where(breaks > 0, "✕", "").tolist(),
        "texttemplate": "%{text}",
        "hovertemplate": "%{x}, %{y}<br>Cost of keeping: %{z:,.0f}<br>Lines that change: %{customdata[0]}"
        "<br>Lines that break a limit: %{customdata[1]}<extra></extra>",
    }
    caption = "Extra lifecycle cost over the best designs, on all lines that still meet their limits." + caption
    caption += " ✕: a present design breaks a limit there." * bool(breaks.any())
    yield Chart("Cost of keeping the present designs", figure([cells], **layout, height=400), caption)


def _thickness(words: Any) -> float:
    return np.inf if words.design is None else sum(part.thickness for part in words.design)


def _slice(view: View) -> tuple[Any, dict[str, Any], dict[str, Any], str]:
    """The points over the first two inputs, any others held at their middle value; and how to draw them."""
    middles = [len(axis.values) // 2 for axis in view.axes[2:]]
    points: Any = np.arange(len(view.points)).reshape([len(axis.values) for axis in view.axes])
    points = points[:, :, *middles]
    held = [
        f"{axis.name} {axis.text(axis.values[n], view.units)}" for axis, n in zip(view.axes[2:], middles, strict=True)
    ]
    caption = f" At {', '.join(held)}." if held else ""
    axes: dict[str, Any] = {"type": "heatmap", "xgap": 1, "ygap": 1}
    layout = {}
    for side, (letter, axis) in enumerate(zip("xy", view.axes, strict=False)):
        places, look = view.scale(axis)
        first = {place: number for number, place in reversed(list(enumerate(places)))}
        order = sorted(first.values(), key=places.__getitem__ if axis.numeric else None)
        if len(order) > _MOST_ACROSS:
            order = [order[round(n)] for n in np.linspace(0, len(order) - 1, _MOST_ACROSS).tolist()]
            caption += f" {_MOST_ACROSS} of the {len(first):,} values of {axis.name} are drawn."
        points = points.take(order, axis=side)
        # As categories, each point has a cell of one size, however uneven the steps.
        axes[letter] = [f"{places[number]:.6g}" if axis.numeric else places[number] for number in order]
        layout[f"{letter}axis"] = {**look, "type": "category", "showgrid": False}
    return points.T, axes, layout, caption
