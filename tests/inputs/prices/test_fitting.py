"""`fit prices`, on made-up quotes, and the request for quotes."""

import math

import openpyxl
import pytest

import lagwise
from lagwise.inputs.read import read_catalog, read_study

DIAMETERS = {"DN25": 0.0334, "DN50": 0.0603, "DN100": 0.1143, "DN200": 0.2191}
BULK = {"stone wool": 640, "calcium silicate": 2300, "site wool": 500}
SITE_WOOL = {"name": "site wool", "k": 0.045, "max temperature": 600, "thicknesses": "30; 60; 100"}


def price(size, mm, material="stone wool"):
    """A contractor who asks 12 for each metre and 30 for each m²."""
    diameter, thickness = DIAMETERS[size], mm / 1000
    return (
        12 + 30 * math.pi * (diameter + 2 * thickness) + BULK[material] * math.pi * thickness * (diameter + thickness)
    )


def quotes(sizes=("DN25", "DN100", "DN200"), thicknesses=(30, 60, 100), material="stone wool"):
    return [
        {"material": material, "size": size, "thickness": mm, "price": price(size, mm, material)}
        for size in sizes
        for mm in thicknesses
    ]


def sheets(prices, settings=(), material="stone wool", **more):
    line = {"size": "DN50", "temperature": 150, "insulation": material, "thickness": 80}
    return {"Lines": [line], "Prices": prices, "Settings": {"fit prices": "yes", **dict(settings)}, **more}


def check(*arguments, **more):
    document = lagwise.check(sheets(*arguments, **more)).to_dict()
    warnings = [problem for problem in document["problems"] if problem["level"] == "warning"]
    return document["lines"][0]["installed_cost"], document["prices"]["fit"], warnings


def by_name(fit):
    return {material["name"]: material for material in fit["materials"]}


@pytest.mark.parametrize("settings", [{}, {"region": "UK"}, {"fixing price": 12, "jacket price": 10}])
def test_the_fit_recovers_known_terms(settings):
    cost, fit, warnings = check(quotes() + quotes(["DN100"], [50], "calcium silicate"), settings)
    assert (fit["form"], warnings) == ("full", []) and fit["worst_error"] < 1e-9
    assert (cost, fit["fixing_price"]) == pytest.approx((price("DN50", 80), 12))
    for name in ("stone wool", "calcium silicate"):
        material = by_name(fit)[name]
        assert (material["price_per_m3"], material["price_basis"]) == (pytest.approx(BULK[name]), "quotes")
        assert fit["jacket_price"] + material["labour_per_m2"] == pytest.approx(30)


def test_materials_with_no_quote_keep_their_proportion_and_stay_estimates():
    _, fit, _ = check(quotes(), {"region": "UK"}, Materials=[SITE_WOOL | {"price": 500, "labour": 9}])
    glass, own = by_name(fit)["glass wool"], by_name(fit)["site wool"]
    assert (glass["price_per_m3"], glass["labour_per_m2"]) == pytest.approx((640 * 590 / 1110, 30 * 20 / 63))
    assert glass["price_basis"] == "estimate"
    assert (own["price_per_m3"], own["labour_per_m2"], own["price_basis"]) == (500, 9, "user")


def test_a_material_with_quotes_and_no_price_gets_one():
    cost, _, warnings = check(quotes(material="site wool"), material="site wool", Materials=[SITE_WOOL])
    assert cost == pytest.approx(price("DN50", 80, "site wool"))
    assert "No built-in material is quoted" in warnings[0]["message"]


def test_a_typed_price_wins_over_the_fit():
    _, fit, _ = check(quotes(), Materials=[{"name": "stone wool", "price": 600}])
    assert by_name(fit)["stone wool"]["price_per_m3"] == 600 and fit["worst_error"] > 0.001


@pytest.mark.parametrize("slip", [0.1, 10])
def test_a_slip_is_named_and_left_out_but_still_prices_its_own_size(slip):
    odd = {"material": "stone wool", "size": "DN50", "thickness": 80, "price": slip * price("DN50", 80)}
    cost, fit, warnings = check([*quotes(), odd])
    assert (cost, by_name(fit)["stone wool"]["price_per_m3"]) == pytest.approx((odd["price"], 640))
    assert [(warning["sheet"], warning["cell"]) for warning in warnings] == [("Prices", "D11")]
    assert [quote["far_off"] for quote in fit["quotes"]] == [False] * 9 + [True]


@pytest.mark.parametrize(
    ("prices", "form", "words"),
    [
        (quotes(["DN100"], [60]), "materials", "too few"),
        (quotes(["DN100"]), "work", "too few"),
        (quotes(DIAMETERS, [60]), "work", "cannot tell the terms"),
        (
            [quote | {"price": price(quote["size"], 60)} for quote in quotes(["DN25", "DN100"])],
            "materials",
            "rise too little",
        ),
    ],
)
def test_poor_quotes_get_a_simpler_fit_and_a_reason(prices, form, words):
    cost, fit, warnings = check(prices)
    assert fit["form"] == form and words in warnings[0]["message"]
    assert all(material["price_per_m3"] > 0 for material in fit["materials"])
    assert cost == pytest.approx(price("DN50", 80), rel=0.25)


def test_no_term_is_negative():
    _, fit, _ = check([quote | {"price": quote["price"] - 16} for quote in quotes()])
    assert fit["form"] == "full" and fit["fixing_price"] == 0


def test_a_fit_is_suggested_and_one_with_nothing_to_fit_says_so():
    assert "Set 'fit prices' to yes" in str(read_catalog({"Prices": quotes(), "Settings": {"life": 9}}).problems[0])
    assert "fit prices" not in str(read_catalog({"Prices": quotes(), "Settings": {"fit prices": "no"}}).problems)
    assert "no quotes to fit" in check([])[2][0]["message"]
    _, fit, warnings = check(quotes(), {"fixing price": 500})
    assert fit is None and "Nothing was fitted" in warnings[0]["message"]


def test_the_request_for_quotes_is_filled_in_and_pasted_back(tmp_path):
    lines = [
        {
            "size": size,
            "temperature [°C]": temperature,
            "length [m]": 900 if (size, temperature) == ("DN200", 400) else 10,
        }
        for size in DIAMETERS
        for temperature in (90, 150, 200, 250, 300, 350, 400)
    ]
    settings = {"materials": "stone wool"}
    first = lagwise.design({"Lines": lines, "Settings": settings})
    book = openpyxl.load_workbook(first.to_excel(tmp_path / "first.xlsx"))
    request = book["Request for quotes"]
    rows = list(request.iter_rows(min_row=2))
    dearest = first.to_dict()["lines"][-1]["layers"][0]["thickness_mm"]
    assert 12 <= len(rows) <= 24 and ("DN200", dearest) in [(row[1].value, row[2].value) for row in rows]
    for row in rows[1:]:
        row[3].value = price(row[1].value, row[2].value)
    book.save(tmp_path / "in place.xlsx")
    assert "were not used" in str(read_study(tmp_path / "in place.xlsx", "check").problems)
    request.title = "Prices"
    book.save(tmp_path / "back.xlsx")
    second = lagwise.design(tmp_path / "back.xlsx", settings={"fit prices": "yes"})
    document = second.to_dict()
    assert document["prices"]["fit"]["fixing_price"] == pytest.approx(12)
    assert [problem["cell"] for problem in document["problems"] if problem["level"] == "warning"] == ["D2"]
    assert "E1" not in [problem["cell"] for problem in document["problems"]]
    signed = second.to_excel(tmp_path / "second.xlsx")
    assert lagwise.check(signed).to_dict()["totals"] == document["totals"]
    asked = [row[:3] for row in openpyxl.load_workbook(signed)["Request for quotes"].iter_rows(2, values_only=True)]
    assert not {tuple(cell.value for cell in row[:3]) for row in rows[1:]} & set(asked)
