"""Single cells: units, formulas, and any text at all."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagwise.inputs.cells.values import CellError, parse_value
from lagwise.inputs.sheets.headers import match_header
from lagwise.optimizer.line import HeatLossCap
from lagwise.study.fields import FIELDS, SHEET_FIELDS
from lagwise.study.measures import Units

METRIC, US = Units(), Units("US")
K = SHEET_FIELDS["Materials"]["k"]
EVERY_FIELD = [(sheet, field) for sheet, table in {"names": FIELDS, **SHEET_FIELDS}.items() for field in table.values()]
seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)


# The factors are those of NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("field", "text", "si"),
    [
        ("soil k", "1.2 kcal/(h m C)", 1.2 * 1.163),
        ("soil k", "1 kcal/mh°C", 1.163),
        ("soil k", "40 mW/mK", 0.04),
        ("soil k", "1 W/m/K", 1),
        ("soil k", "1 W m-1 K-1", 1),
        ("soil k", "1 Btu-in/hr-ft2-F", 0.1442279),
        ("soil k", "1 Btu/(h·ft·°F)", 1.730735),
        ("outside h", "1 Btu/hr ft^2 degF", 5.678263),
        ("outside h", "10 W/m²K", 10),
        ("contact resistance", "1 h·ft²·°F/Btu", 0.1761102),
        ("temperature margin", "18 °F", 10),
        ("wind", "36 km/h", 10),
        ("length", "100'", 30.48),
        ("length", "1 234,5 m", 1234.5),
        ("length", "10 yards", 9.144),
        ("area", "100 sq ft", 9.290304),
        ("flow", "3.6 t/h", 1),
        ("fluid specific heat", "4.19 kJ/kgK", 4190),
        ("fluid density", "1 lb/ft3", 16.01846),
        ("steam pressure", "150 psig", 1034213.6),
        ("steam pressure", "11 bar(a)", 998675),
        ("energy price", "$10/MMBtu", 10 / 293.0711),
        ("energy price", "40 USD per MWh", 0.04),
        ("energy price", "5 ¢/kWh", 0.05),
        ("co2 factor", "50 kg CO2/GJ", 0.18),
        ("max plant heat loss", "1.5 MW", 1.5e6),
        ("budget", "$1,250,000", 1.25e6),
        ("hold time", "30 min", 1800),
    ],
)
def test_units(field, text, si):
    assert parse_value(field, text, METRIC) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("thickness", "-5", "at least 0"),
        ("thickness", "50/40", "not a fraction"),
        ("wall k", "0", "above 0"),
        ("temperature", "-300", "not possible"),
        ("temperature", float("nan"), "not a number"),
        ("temperature", "1e999", "too large"),
        ("temperature", "180 C (200 F)", "two different values"),
        ("wind", "3 kg", "not a unit"),
        ("thickness", "50 th", "not a unit"),
        ("length", "12 link", "not a unit"),
        ("fluid density", "140 kg/bbl", "not a unit"),
        ("wind", "2-5", "more than one"),
        ("wind", True, "not a number"),
        ("humidity", "120", "at most 100 %"),
        ("discount rate", "0.5", "0.5 % or 50 %"),
        ("max layers", "2.5", "whole"),
        ("energy price", "10 $/MBtu", "thousand Btu or a million"),
        ("energy price", "0.05 €/kWh", "currency is USD"),
        ("co2 price", "50 $/ton", "not a unit"),
        ("shape", "cone", "pipe, wall"),
        ("retrofit", "perhaps", "neither"),
    ],
)
def test_impossible_and_doubtful_values_are_refused(field, text, cause):
    with pytest.raises(CellError, match=cause):
        parse_value(field, text, METRIC)


def test_heat_loss_caps():
    caps = [parse_value("max heat loss", text, METRIC) for text in ("90 W/m", "0.2 kW/m2", "2 kW", "20%")]
    assert caps == [HeatLossCap(90, "W/m"), HeatLossCap(200, "W/m2"), HeatLossCap(2000, "W"), HeatLossCap(0.2, "%")]


@pytest.mark.parametrize(
    ("text", "units", "k_at_100"),
    [
        ("50: 0.041; 150: 0.051", METRIC, 0.046),
        ("50: 0,041; 150: 0,051", METRIC, 0.046),
        ("112: 0.2; 312: 0.4", US, 0.3 * 0.1442279),
        ("50 C: 41; 150 C: 51 mW/(m K)", US, 0.046),
        ("0.838*(1 + 0.0007*T)", METRIC, 0.838 * 1.07),
        ("k = 0.03 + 1e-4 T + 2×10^-7 T²", METRIC, 0.042),
        ("0.005*T - 5e-06*T**2", METRIC, 0.45),
        ("1 - (T/200)^2", METRIC, 0.75),
        ("-T^2/1e4 + 3", METRIC, 2),
        ("0.2 + 0.001*T", US, 0.412 * 0.1442279),
        ("0.2 + 0.001*T Btu in/(h ft2 F)", METRIC, 0.412 * 0.1442279),
        ("0.2 + 0.001*T W/(m K)", US, 0.3),
    ],
)
def test_conductivity_curves(text, units, k_at_100):
    assert parse_value(K, text, units).at(100) == pytest.approx(k_at_100, rel=1e-5)


@pytest.mark.parametrize(
    "text",
    ["exp(T)", "T.real", "1/T", "T^0.5", "T^7", "9^9^9*T", "T*(1", "T*0", "T" + "+T" * 200, "50: 1; 50: 2", "50: -1"],
)
def test_what_is_no_curve(text):
    with pytest.raises(CellError):
        parse_value(K, text, METRIC)


@pytest.mark.parametrize("units", [METRIC, US, Units("metric", "EUR")])
def test_each_header_and_alias_reads_back_as_its_field(units):
    for sheet, field in EVERY_FIELD:
        for header in (field.header(units), field.header(units).upper(), *field.aliases):
            assert match_header(header, sheet, units.currency).field == field, header


@pytest.mark.parametrize("units", [METRIC, US])
def test_each_default_reads_back_from_its_text(units):
    for _, field in EVERY_FIELD:
        if field.default is not None:
            expected = pytest.approx(field.default, rel=1e-6) if field.measure else field.default
            assert parse_value(field, field.text(field.default, units), units) == expected


PIECES = [*"0123456789.,;:/-+*^()[]%\"' T½²°e~x$", "DN", "in", "mm", "W/m", "F", "AMB", "1/2", "e308", "Mar", "٣"]
texts = st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.floats()


@pytest.mark.parametrize("name", ["size", "table sizes", "temperature", "thickness", "max heat loss", "wall k", "life"])
@seeded
@given(text=texts, units=st.sampled_from([METRIC, US]))
def test_any_text_gives_a_possible_value_or_our_error(name, text, units):
    try:
        value = parse_value(name, text, units)
    except CellError as error:
        assert str(error).endswith(".")
        return
    for number in value if isinstance(value, tuple) else [value]:
        if isinstance(number, int | float):
            assert math.isfinite(number)
            assert number in FIELDS[name].range


@seeded
@given(terms=st.lists(st.floats(1e-9, 10), min_size=2, max_size=5))
def test_a_written_polynomial_reads_back(terms):
    text = " + ".join(f"{term!r}*T^{power}" for power, term in enumerate(terms))
    assert parse_value(K, text, METRIC).polynomial == pytest.approx(terms)
