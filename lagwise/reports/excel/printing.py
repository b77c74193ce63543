"""Fitting a sheet to the paper."""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlsxwriter.worksheet import Worksheet

from lagwise.reports.text import one_line

SIDE, TOP = 0.4, 0.7  # margins, in inches
# In points, within the margins of both A4 and Letter: across and down the upright page, then the turned one.
_PORTRAIT = (595 - 144 * SIDE, 792 - 144 * TOP)
_LANDSCAPE = (792 - 144 * SIDE, 595 - 144 * TOP)
_UPRIGHT_SCALE = 0.62  # the least at which a table is printed upright
_LEAST_SCALE = 0.54  # 6 points, from 11
_LONGEST_MARGIN_TEXT = 100  # Excel allows 255 characters for a whole header


def fit_to_paper(
    sheet: Worksheet, widths: Sequence[float], height: float, upright: bool | None = None, wide: int = 0
) -> None:
    """`widths` are in characters and `height` in points. What would just run over a page is shrunk to fit it.

    The paper's way up, and the number of pages across, are chosen unless `upright` and `wide` give them.
    """
    width = sum(5.25 * characters + 3.75 for characters in widths)
    if upright is None:
        upright = _PORTRAIT[0] / width >= _UPRIGHT_SCALE
    across, down = _PORTRAIT if upright else _LANDSCAPE
    if upright:
        sheet.set_portrait()
    wide = wide or math.ceil(0.9 * _LEAST_SCALE * width / across)
    pages = height * min(1.0, wide * across / width) / down
    fewest = math.ceil(height * _LEAST_SCALE / down)
    sheet.fit_to_pages(wide, fewest if fewest <= 3 and fewest < pages + 0.1 < fewest + 0.6 else 0)


def margin_text(text: str) -> str:
    """For a header or footer, where & starts a code.

    >>> margin_text("R&D")
    'R&&D'
    """
    text = one_line(text)
    while len(text) + text.count("&") > _LONGEST_MARGIN_TEXT:
        text = text[: min(len(text), _LONGEST_MARGIN_TEXT) - 2] + "…"
    return text.replace("&", "&&")
