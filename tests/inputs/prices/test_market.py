"""`region`, `price year` and `exchange rate`."""

import html
import math
from dataclasses import replace

import pytest

import lagwise
from lagwise.inputs.read import read_catalog, read_study
from lagwise.reports.template import write_template
from lagwise.scenarios.demo import SHEETS

PIPE = {"tag": "A", "size": "DN100", "temperature": 200, "length": 10}
LAGGED = PIPE | {"insulation": "stone wool", "thickness": 50}
# A metre of 50 mm on DN100, in USD of 2020.
AREA, VOLUME = math.pi * 0.2143, math.pi * 0.05 * 0.1643
METRE = 33 + (43 + 20) * AREA + 1110 * VOLUME
INDEX_2026, EUR, GBP = 202.36 / 139.44, 0.867191, 0.745095


def check(settings, **sheets):
    return lagwise.check({"Lines": [LAGGED], "Settings": settings, **sheets}).to_dict()


def line(settings, **cells):
    return read_study({"Lines": [PIPE | cells], "Settings": settings}, "design").rows[0].line


def said(document):
    return " ".join(problem["message"] for problem in document["problems"])


@pytest.mark.parametrize(
    ("settings", "currency", "factor"),
    [
        ({}, "USD", 1),
        ({"catalog": 1, "price year": 2022}, "USD", 179.4 / 139.44),
        ({"region": "USA"}, "USD", INDEX_2026),
        ({"region": "germany"}, "EUR", INDEX_2026 * EUR),
        ({"region": "United Kingdom", "price year": 2020}, "GBP", GBP),
        ({"region": "France", "currency": "USD"}, "USD", INDEX_2026),
        ({"region": "Poland", "currency": "PLN", "exchange rate": 3.7}, "PLN", INDEX_2026 * 3.7),
    ],
)
def test_built_in_prices_follow_the_year_and_the_currency(settings, currency, factor):
    document = check(settings)
    assert document["currency"] == currency
    assert document["lines"][0]["installed_cost"] == pytest.approx(10 * METRE * factor)
    assert not [problem for problem in document["problems"] if problem["level"] == "warning"]


@pytest.mark.parametrize(
    ("settings", "figures"),
    [
        ({"price year": 2026}, (0.036, 0.10, 0.401)),
        ({"region": "Germany"}, (0.0713, 0.2359, 0.33)),
        ({"region": "Germany", "currency": "€", "exchange rate": 0.95}, (0.0713, 0.2359, 0.33)),
        ({"region": "Germany", "currency": "GBP"}, (0.0713 * GBP / EUR, 0.2359 * GBP / EUR, 0.33)),
        ({"region": "Czechia"}, (0.0624, 0.1899, 0.401)),
        ({"region": "US", "energy price": 0.05}, (0.05, 0.0862, 0.384)),
    ],
)
def test_energy_follows_the_region_and_never_the_year(settings, figures):
    found = line(settings)
    assert (found.energy_price, found.electricity_price, found.electricity_co2_factor) == pytest.approx(figures)


def test_what_was_typed_is_never_scaled():
    settings = {"region": "UK", "fixing price": 5, "jacket price": "7 GBP/m2"}
    document = check(settings, Materials=[{"name": "stone wool", "price": 900}])
    labour = 20 * INDEX_2026 * GBP
    assert document["lines"][0]["installed_cost"] == pytest.approx(10 * (5 + (7 + labour) * AREA + 900 * VOLUME))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"region": "Poland"}, "no energy price for Poland, so the EU's"),
        ({"region": "EU"}, "no electricity co2 factor for EU"),
        ({"region": "Sweden", "currency": "SEK"}, "no exchange rate is set"),
        ({"region": "Sweden", "exchange rate": 10.5}, "1 USD bought 0.87 EUR"),
        ({"region": "Spain", "fuel": "coal"}, "that of natural gas"),
    ],
)
def test_what_a_region_lacks_is_said(settings, words):
    assert words in said(check(settings))
    assert said(check({"region": "Poland", "energy price": 0.05})) == ""


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"region": "Narnia"}, "US, UK, EU, Austria.*Sweden"), ({"price year": 2031}, "2010, .*2026")],
)
def test_an_unknown_region_or_year_is_refused_with_those_that_exist(settings, words):
    with pytest.raises(lagwise.InputError, match=words):
        check(settings)


def test_a_result_keeps_the_latest_figures_of_its_own_edition(tmp_path, monkeypatch):
    from lagwise.inputs import read
    from lagwise.materials import markets

    result = lagwise.design({"Lines": [PIPE], "Settings": {"region": "Italy"}})
    path = result.to_excel(tmp_path / "signed.xlsx")
    # A later release, whose newest edition has other figures.
    rows, editions = markets.data_rows, []
    monkeypatch.setitem(read.FIELDS, "catalog", replace(read.FIELDS["catalog"], default="3"))
    monkeypatch.setattr(markets, "data_rows", lambda name: editions.append(name.split("/")[0]) or rows(name))
    markets.market_rows.cache_clear()
    assert lagwise.check(path).to_dict()["totals"] == result.to_dict()["totals"]
    assert set(editions) == {"catalog-2"}


def test_the_report_says_the_year_and_todays_prices(tmp_path):
    def page(settings):
        path = lagwise.check({"Lines": [LAGGED], "Settings": settings}).to_html(tmp_path / "page.html")
        return html.unescape(path.read_text(encoding="utf-8"))

    old, new = page({}), page({"region": "Germany"})
    assert "In 2026 they are 45 % higher" in old and "'energy price' is 0.036 USD/kWh" in old
    assert "brought to 2026" in new and "Germany, 'energy price' is 0.071 EUR/kWh (2024-S2)" in new
    assert "% higher" not in new and "'electricity price' is" not in new


def test_the_template_and_the_demo_are_of_the_latest_year(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    assert read_catalog(tmp_path / "blank.xlsx").pricing.market.year == SHEETS["Settings"]["price year"] == 2026


@pytest.mark.parametrize(
    ("name", "values", "settings"),
    [
        ("price year", [2012, 2026], {}),
        ("region", ["US", "UK", "Finland"], {"currency": "USD"}),
        ("exchange rate", [0.8, 1.1], {"region": "Spain"}),
    ],
)
def test_each_point_of_a_sweep_is_the_design_with_that_setting(name, values, settings):
    sheets = {
        "Lines": [PIPE, PIPE | {"tag": "B"}],
        "Layers": [{"tag": "B", "material": "glass wool", "thickness": 40}],
        "Materials": [{"name": "stone wool", "labour": 20}, {"name": "glass wool", "price": 700}],
        "Settings": settings | {"materials": "stone wool; glass wool"},
    }
    sweep = lagwise.sweep(sheets, vary=[f"{name}={'; '.join(map(str, values))}"], workers=1).to_dict()["sweep"]
    for point, value in zip(sweep, values, strict=True):
        alone = lagwise.design(sheets, settings={name: value}).to_dict()["lines"]
        assert point["values"] == {name: value}
        assert [at["lifecycle_cost"] for at in point["lines"]] == pytest.approx([at["lifecycle_cost"] for at in alone])


@pytest.mark.parametrize("text", ["price year=2020; 2040", "price year=-1%; +1%", "region=US; Narnia"])
def test_a_sweep_over_what_does_not_exist_is_refused(text):
    with pytest.raises(lagwise.InputError, match=r"2026|Sweden"):
        lagwise.sweep({"Lines": [PIPE]}, vary=[text])
