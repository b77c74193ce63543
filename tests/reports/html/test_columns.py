"""What Python packs, the page's script unpacks."""

import math
import random

import numpy as np
import pytest

from lagwise.reports.html.assets import package_text
from lagwise.reports.html.columns import packed
from lagwise.reports.html.lines import Shown, line_record
from lagwise.reports.html.packing import plain
from tests.reports.workbooks import PLANT


@pytest.fixture
def unpacked(page):
    page.add_script_tag(content=package_text("static", "elements.js") + package_text("static", "columns.js"))
    return lambda records: plain(page.evaluate("text => unpack(text)", packed(records)))


def expected(value):
    """Figures keep eight digits and curves six, and a field with no value is left out."""
    if isinstance(value, dict):
        return {name: expected(item) for name, item in value.items() if plain(item) is not None}
    if isinstance(value, np.ndarray):
        return [None if one is None else pytest.approx(one, rel=6e-7) for one in plain(value)]
    if isinstance(value, list | tuple):
        return [expected(item) for item in value]
    return pytest.approx(value, rel=6e-8, abs=0) if isinstance(value, float) and math.isfinite(value) else plain(value)


def test_every_kind_of_line_comes_back(run, unpacked):
    results = run(PLANT["Lines"], **{name: sheet for name, sheet in PLANT.items() if name != "Lines"})
    records = [line_record(Shown.of(line, results.study, {}), results.study.units) for line in results.lines]
    assert unpacked(records) == expected(records)


def test_odd_values_come_back(unpacked):
    draw = random.Random(0)
    figures = [0.06, -0.0, 9.99999999, 1e-200, -1e300, math.inf, -math.inf, math.nan, None, 3]
    figures += [draw.uniform(-1, 1) * 10 ** draw.randint(-30, 30) for _ in range(300)]
    found = [float(figure) if isinstance(figure, int) else figure for figure in unpacked(figures)]
    assert found == plain(figures, rounded=True)
    curves = [np.array(c) for c in ([], [0.0, -1e-30, 1e30, -5.0], [1.0] * 3, [1.0] * 3)]
    for records in (
        [],
        curves,
        [np.array([math.nan, 1e300])],
        [np.array([1 << 40, 2])] * 3,
        [True, 1, 1.0, "1", None],
        [[], [[]], [None], ["a", "a", "\\u2028"]],
        [{"a": 1}, {"b": [1.5, None]}, {}, None, {"same": False, "a": None}],
        [(1.5, "a"), (None, "a"), (2.5, "b")],
    ):
        assert unpacked(records) == expected(records)
