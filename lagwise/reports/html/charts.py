"""What every chart shares: colours, the layout, and the escaping of users' text.

Figures are plain dicts, so that Plotly's Python package is never imported.

>>> figure([{"type": "bar", "x": [1], "y": [2]}], x="Size", y="Heat loss (W)")["layout"]["yaxis"]["title"]
{'text': 'Heat loss (W)', 'standoff': 10}
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from lagwise.materials.insulation import builtin_materials
from lagwise.reports.text import one_line
from lagwise.study.measures import Units

# For series, in order: the Okabe–Ito set, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#332288", "#6B7280")
INK = "#1F2933"
GRID = "#E6E9ED"

# Paul Tol's muted and light sets, in the catalog's order, so that materials used together differ.
_BUILTIN_COLOURS = (
    *("#DDCC77", "#999933", "#88CCEE", "#CC6677", "#AA4499", "#332288", "#44AA99", "#882255", "#117733"),
    *("#77AADD", "#99DDFF", "#44BB99", "#004488", "#BBCC33", "#EEDD88", "#EE8866", "#FFAABB", "#997700"),
    *("#994455", "#AAAA00", "#555555"),
)
_OTHER_COLOURS = (
    *("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377"),
    *("#EE7733", "#009988", "#CC3311", "#6699CC", "#EECC66"),
)
_SHADES = ((0, 0.0), (255, 0.45), (0, 0.35))  # towards black or white, and how far


def escape(text: object) -> str:
    """Users' text for a label: Plotly would otherwise render its tags, links and %{templates}.

    >>> escape("<b>A&B</b>")
    '&lt;b&gt;A&amp;B&lt;/b&gt;'
    """
    plain = one_line(str(text))
    return plain.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("%{", "%&#123;")


@cache
def _builtin_colours() -> dict[str, str]:
    return dict(zip((material.name for material in builtin_materials()), _BUILTIN_COLOURS, strict=False))


def material_colour(name: str) -> str:
    """The same in every chart of every report."""
    if name in _builtin_colours():
        return _builtin_colours()[name]
    # Each hue comes in several shades, so that two of a user's materials seldom look alike.
    shade, hue = divmod(zlib.crc32(name.encode(errors="replace")), len(_OTHER_COLOURS))
    towards, share = _SHADES[shade % len(_SHADES)]
    channels = bytes.fromhex(_OTHER_COLOURS[hue][1:])
    return "#" + bytes(round(channel + share * (towards - channel)) for channel in channels).hex().upper()


def axis_title(title: str, measure: str, units: Units) -> str:
    """Escaped, since the currency is the user's text."""
    label = units.label(measure)
    return escape(f"{title} ({label})" if label else title)


def layout(x: str = "", y: str = "", **changes: Any) -> dict[str, Any]:
    """The common layout, with axis titles. A dict in `changes` is merged into the one that it names.

    Give an axis of users' labels `{"type": "category"}`, or Plotly may take them for dates.
    """

    def axis(title: str) -> dict[str, Any]:
        return {
            "title": {"text": title, "standoff": 10},
            "automargin": True,
            "gridcolor": GRID,
            "zeroline": False,
            "showline": True,
            "linecolor": "#B8C0C9",
            "exponentformat": "none",
            "separatethousands": True,
        }

    common: dict[str, Any] = {
        "font": {"family": "Segoe UI, -apple-system, Helvetica, Arial, sans-serif", "size": 12, "color": INK},
        "colorway": list(COLOURS),
        "paper_bgcolor": "#FFFFFF",
        "plot_bgcolor": "#FFFFFF",
        "margin": {"l": 56, "r": 28, "t": 28, "b": 44},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "modebar": {"orientation": "v"},  # clear of the legend
        "hovermode": "closest",
        "autotypenumbers": "strict",
        "xaxis": axis(x),
        "yaxis": axis(y),
    }
    for key, value in changes.items():
        merge = isinstance(value, Mapping) and isinstance(common.get(key), dict)
        common[key] = {**common[key], **value} if merge else value
    return common


def figure(
    data: Sequence[Mapping[str, Any]],
    x: str = "",
    y: str = "",
    frames: Sequence[Mapping[str, Any]] = (),
    **changes: Any,
) -> dict[str, Any]:
    """A whole figure for `blocks.Chart`. NumPy arrays may stand in it, and NaN leaves a gap."""
    whole = {"data": list(data), "layout": layout(x, y, **changes)}
    return {**whole, "frames": list(frames)} if frames else whole
