"""From values to a line: precedence, defaults, combinations, and the sheets beside the list."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagwise.inputs.lines.resolve import effective_value, make_row, resolve_row, setting
from lagwise.inputs.read import read_study
from lagwise.materials.fittings import equivalent_length
from lagwise.materials.steam import ATMOSPHERE, saturated_steam
from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import HeatLossCap, Quote
from lagwise.study.problems import InputError


def line_of(study):
    assert study.rows[0].line, study.rows[0].reason
    return study.rows[0].line


def layers(*rows):
    return {"Layers": [{"tag": "A", **row} for row in rows]}


def test_precedence(read_line):
    sheets = {
        "Settings": {"wind": 1, "ambient": 1, "hours": 1, "life": 1},
        "Codes": [{"code": "Z", "wind": 2, "ambient": 2, "hours": 2}],
    }
    study = read_line(purpose="z", wind=3, ambient=3, sheets=sheets, settings={"wind": 4})
    found = [
        effective_value(study, study.rows[0], name) for name in ("wind", "ambient", "hours", "life", "touch ambient")
    ]
    assert found == [(4, "--set"), (3, "cell"), (2, "Codes"), (1, "Settings"), (32, "default")]
    assert resolve_row(study, study.rows[0], {"wind": 5})[0].line.wind == 5
    assert (setting(study, "life"), setting(study, "samples"), setting(study, "budget")) == (1, 256, None)


def test_the_stronger_of_two_fields_that_say_the_same(read_line):
    sheets = {"Settings": {"emissivity": 0.3, "co2 factor": 0.5, "outer diameter": 500, "temperature": 50}}
    line = line_of(read_line(jacket="PVC", fuel="gas", temperature=None, steam_pressure=10, sheets=sheets))
    found = (line.emissivity, line.co2_factor, line.outer_diameter, line.temperature)
    assert found == pytest.approx((0.9, 0.181, 0.1143, 184.1), rel=1e-3)


def test_a_bad_cell_stays_bad_until_it_is_overridden(read_line):
    study = read_line(wind="strong")
    assert resolve_row(study, study.rows[0], {"hours": 1})[0].status == "invalid"
    assert resolve_row(study, study.rows[0], {"wind": 1})[0].line.wind == 1


def test_derived_defaults(read_line):
    furnace = line_of(read_line(shape="wall", temperature=900, ambient=40, max_heat_loss=900))
    assert (furnace.emissivity, furnace.orientation, furnace.touch_ambient) == (0.8, "vertical", 40)
    assert furnace.max_heat_loss == HeatLossCap(900, "W/m2")
    assert line_of(read_line(size=None, outer_diameter=114.3)).wall is None
    assert [line_of(read_line(command)).retrofit for command in ("design", "plan")] == [False, True]
    assert [line_of(read_line(temperature=t)).no_condensation for t in (5, 25)] == [True, False]
    assert line_of(read_line(temperature=25, condensation_ambient=30)).no_condensation


def test_built_in_prices_follow_the_exchange_rate(read_line, said):
    line = line_of(read_line(settings={"currency": "EUR", "exchange rate": 0.5}, jacket_price="10 €/m2"))
    assert (line.fixing_price, line.energy_price, line.jacket_price) == (16.5, 0.018, 10)
    assert line.materials[0].price == line_of(read_line()).materials[0].price / 2
    assert said(read_line(settings={"currency": "EUR"}), "warning", "no exchange rate")


WALL = {"shape": "wall"}
SPHERE = {"shape": "sphere", "outer_diameter": 2000}


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        (WALL, "depth", 1),
        (WALL, "valves", 2),
        (WALL, "max heat loss", "100 W/m"),
        (WALL, "length", 5),
        (WALL, "hold temperature", 50),
        (SPHERE, "flow", 100),
        ({}, "area", 5),
        ({}, "orientation", "up"),
        ({}, "hold time", 5),
        ({}, "soil k", 1),
        ({"length": 10}, "max temperature change", 5),
        ({"outside_temperature": 30}, "outside h", 10),
        ({"command": "transient"}, "swing", 10),
    ],
)
def test_a_value_with_no_meaning(read_line, said, line, name, value):
    own = read_line(**line, **{name: value})
    assert own.rows[0].status == "invalid"
    assert f"'{name}' has no meaning" in own.rows[0].reason
    for shared in (read_line(**line, sheets={"Settings": {name: value}}), read_line(**line, settings={name: value})):
        assert line_of(shared) == line_of(read_line(**line))
        assert len(said(shared, "note", f"'{name}' from")) == 1


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"size": None}, "no size"),
        ({"wall_thickness": 60}, "as thick as the radius"),
        ({"depth": 0.05}, "not under the ground"),
        ({"command": "transient", "event": "cycle"}, "needs a swing"),
        ({"materials": "PIR", "first_layer": "perlite"}, "leaves out"),
    ],
)
def test_impossible_lines(read_line, cells, cause):
    assert cause in read_line(**cells).rows[0].reason


@pytest.mark.parametrize(
    "cells",
    [
        {"insulation": "MW"},
        {"thickness": 50},
        {"insulation": "MW", "thickness": "TBD"},
        {"insulation": "MW; PIR", "thickness": 50},
    ],
)
def test_half_a_build_up_is_no_baseline_and_cannot_be_rated(read_line, said, cells):
    study = read_line(**cells)
    assert line_of(study).insulation == ()
    assert said(study, "warning", "compared with a bare one")
    assert read_line("check", **cells).rows[0].status == "invalid"


def test_present_insulation(read_line):
    line = line_of(read_line("check", insulation="stone wool; glass wool", thickness="2; 1 1/2 in"))
    assert [layer.material.name for layer in line.insulation] == ["stone wool", "glass wool"]
    assert [layer.thickness for layer in line.insulation] == pytest.approx([0.0508, 0.0381])
    assert line_of(read_line("check", insulation="MW", thickness=0)).insulation == ()


def test_steam(read_line, said):
    # IAPWS-95 steam tables at 1 MPa: 179.88 °C and 2014.6 kJ/kg.
    assert saturated_steam(1e6 - ATMOSPHERE) == pytest.approx((179.88, 2014.6e3), rel=2e-4)
    assert line_of(read_line(temperature=185, steam_pressure=10)).latent_heat
    assert line_of(read_line(temperature=250, steam_pressure=10, flow=1000, length=10)).superheat
    subcooled = read_line(temperature=150, steam_pressure=10)
    assert (line_of(subcooled).temperature, line_of(subcooled).latent_heat) == (150, None)
    assert said(subcooled, "warning", "The temperature stands")


def test_fittings_are_interpolated_then_held(read_line):
    assert line_of(read_line(length=10, valves=2, tees=0)).fittings[0].length_each == 1.211
    assert equivalent_length("valves", 0.1413) == pytest.approx(1.223)
    assert equivalent_length("flanges", 0.6) == 0.458


def test_iso_on_a_sphere_gets_a_note(read_line, said):
    assert said(read_line(**SPHERE, method="ISO 12241"), "note", "ASTM C680")


def test_layers(read_line):
    rows = [
        {"material": "stone wool", "k": 0.05, "thickness": 20, "existing": "yes"},
        {"material": "rockwool", "max temperature": 300},
        {"material": "any", "contact resistance": 0.01},
        {"material": "brick", "k": 0.72, "thickness": 160, "share": 88},
        {"material": "mortar", "k": 0.22, "share": 12},
        {"k": "?", "thickness": 10},
    ]
    private, limited, free, mixed, sought = line_of(read_line(sheets=layers(*rows))).layers
    assert (private.existing, private.material.price, private.material.thicknesses) == (True, None, ())
    assert (limited.material.name, limited.material.allowed_temperature(None)) == ("stone wool", 300)
    assert (free.material, free.contact_resistance) == (None, 0.01)
    assert (mixed.material.k.at(20), mixed.thickness) == pytest.approx((0.66, 0.16))
    assert sought.find_k


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([{"k": 1, "thickness": 5, "share": 60}, {"k": 2, "thickness": 5, "share": 30}], "add up to 90 %"),
        ([{"k": 1, "thickness": 5, "share": 60}, {"k": 2, "thickness": 6, "share": 40}], "must agree"),
        ([{"k": -1, "thickness": 5}], "above 0"),
        ([{"material": "any", "thickness": 5}], "chosen whole"),
        ([{"material": "PIR", "existing": "yes"}], "needs its thickness"),
        ([{"material": "wool", "thickness": 5}], "not in the catalog"),
        ([{"k": "?", "thickness": 5}] * 2, "Only one layer"),
    ],
)
def test_bad_layers_spoil_only_their_line(rows, cause):
    lines = [{"tag": tag, "size": 4, "temperature": 180} for tag in "AB"]
    first, second = read_study({"Lines": lines, **layers(*rows)}, "design").rows
    assert first.reason.startswith("Layers!")
    assert cause in first.reason
    assert second.line


def test_layers_need_one_line_with_their_tag(said):
    lines = [{"tag": "A", "size": 4, "temperature": 180}] * 2
    study = read_study({"Lines": lines, "Layers": [{"tag": tag, "material": "PIR"} for tag in "AZ"]}, "design")
    assert [row.status for row in study.rows] == ["invalid"] * 2
    assert said(study, "warning", "No line has the tag 'Z'")


def test_a_heat_input_stands_in_for_the_temperature(read_line):
    line = line_of(read_line(temperature=None, sheets=layers({"k": 0.15, "thickness": 2, "heat input": 80})))
    assert (line.temperature, line.layers[0].heat_input) == (None, 80)


def test_a_changed_catalog_reaches_every_use_of_a_material(read_line):
    rows = [
        {"material": "PIR", "max temperature": 90},
        {"material": "PIR", "k": 0.03},
        {"material": "PIR", "thickness": 20, "share": 50},
        {"material": "PIR", "thickness": 20, "share": 50},
    ]
    study = read_line(materials="PIR", insulation="PIR", thickness=30, sheets=layers(*rows))
    dearer = replace(study, catalog=tuple(replace(material, price=1.0) for material in study.catalog))
    line = resolve_row(dearer, study.rows[0])[0].line
    assert [layer.material.price for layer in (*line.insulation, *line.layers)] == [1, 1, None, 1]
    assert (line.materials[0].price, line.layers[0].material.max_temperature) == (1, 90)


def test_materials_sheet(read_line):
    rows = [{"name": "Stone Wool", "price": 9}, {"name": "felt", "k": 0.05, "thicknesses": "20; 10"}]
    catalog = read_line(sheets={"Materials": rows}).catalog
    before = read_line().catalog[0]
    assert (catalog[0].price, catalog[0].price_basis, catalog[0].k) == (9, "user", before.k)
    assert (catalog[-1].price, catalog[-1].inch_thicknesses, catalog[-1].service) == (None, (0.01, 0.02), "both")


def test_a_bad_material_spoils_the_lines_that_could_use_it():
    lines = [{"size": 4, "temperature": 180, "materials": names} for names in ("felt", None, "perlite")]
    study = read_study({"Lines": lines, "Materials": [{"name": "felt", "k": 0}]}, "design")
    assert [row.status for row in study.rows] == ["invalid", "invalid", None]
    assert all("Materials!B2" in row.reason for row in study.rows[:2])


def test_too_many_stock_sizes(read_line):
    with pytest.raises(InputError, match="up to 60 stock"):
        read_line(sheets={"Materials": [{"name": "PIR", "thicknesses": list(range(1, 100))}]})


def test_prices_and_sweeps(read_line):
    prices = [{"material": "MW", "size": size, "thickness": 50, "price": 70} for size in ("DN100", "DN50")]
    study = read_line(sheets={"Prices": prices, "Sweeps": [{"name": "wind", "values": "0; 2"}]})
    assert line_of(study).quotes == (Quote("stone wool", 0.05, 70),)
    assert [(row.name, row.values, row.cells["values"]) for row in study.sweeps] == [("wind", "0; 2", "B2")]


def test_all_problems_of_an_unusable_file_come_together(read_line):
    with pytest.raises(InputError) as caught:
        read_line(wind=-1, sheets={"Settings": {"life": 0, "hours": -1}}, settings={"wnd": 2})
    errors = {(p.sheet, p.cell) for p in caught.value.problems if p.level == "error"}
    assert errors == {("Settings", "B2"), ("Settings", "B3"), ("", ""), ("Lines", "D2")}


def test_settings_with_a_unit_column(read_list, said):
    rows = [
        ["name", "value", "unit"],
        ["wind", 10, "mph"],
        ["ambient", 50],
        ["units", "US"],
        ["max surfce temperature", 1],
    ]
    study = read_list(["size", "temperature"], [4, 356], Settings=rows)
    assert (line_of(study).wind, line_of(study).ambient, line_of(study).stock) == (4.4704, 10, "inch")
    assert said(study, "warning", "Did you mean 'max surface temperature'")[0].cell == "A5"


def test_a_table_needs_only_settings():
    source = {"Settings": {"table sizes": "DN25; 3/4; 4 in", "table temperatures": "100; 200", "wind": 3}}
    study = read_study(source, "table")
    assert setting(study, "table sizes") == (1, 0.75, 4)
    assert make_row(study, {"size": 4.0, "temperature": 200.0})[0].line.wind == 3
    with pytest.raises(InputError, match="no list of lines"):
        read_study(source, "design")


@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(
    diameter=st.floats(20, 600),
    temperature=st.floats(60, 500) | st.floats(-100, 0),
    wind=st.floats(0, 10),
    length=st.floats(1, 500),
    cap=st.floats(100, 1000),
    jacket_price=st.floats(10, 100),
)
def test_metric_and_us_units_give_the_same_design(diameter, temperature, wind, length, cap, jacket_price):
    def design(units, *figures):
        names = ("outer diameter", "temperature", "wind", "length", "max heat loss", "jacket price", "max thickness")
        source = {"Lines": [dict(zip(names, figures, strict=True))], "Settings": {"units": units, "stock": "metric"}}
        return design_line(line_of(read_study(source, "design")))

    metric = design("metric", diameter, temperature, wind, length, cap, jacket_price, 254)
    btu_per_hour_foot = 1055.05585262 / 3600 / 0.3048
    us = design(
        "US",
        *(diameter / 25.4, temperature * 1.8 + 32, wind / 0.44704, length / 0.3048),
        *(cap / btu_per_hour_foot, jacket_price * 0.3048**2, 10),
    )
    assert us.status == metric.status
    if metric.rating:
        assert us.rating.heat_loss == pytest.approx(metric.rating.heat_loss, rel=1e-6)
        assert us.rating.installed_cost == pytest.approx(metric.rating.installed_cost, rel=1e-6)
