"""What passes every limit and is wrong all the same."""

import pytest

import lagwise

LAGGED = {"size": "DN100", "temperature": 200, "insulation": "stone wool", "thickness": 50}
COLD = {"temperature": -20, "insulation": "PIR", "thickness": 80}
BARE_VALVES = {"valves": 2, "fittings insulated": "no"}
FLOW = {"temperature": 58, "length": 2000, "flow": 50}
TANK = {"shape": "tank", "size": None, "height": 10}
OWN = [{"name": "site foam", "k": 0.03, "thicknesses": "50; 80", "price": 500}]


def run(changes, command=lagwise.check):
    result = command({"Lines": [LAGGED | changes], "Materials": OWN}).to_dict()
    said = " ".join(problem["message"] for problem in result["problems"] if problem["level"] == "warning")
    return result["lines"][0], said


# What is said, a row that earns it, and the change to that row which must silence it.
@pytest.mark.parametrize(
    ("words", "row", "mended"),
    [
        ("fittings break the touch", {**BARE_VALVES, "max surface temperature": 60}, {"fittings insulated": "yes"}),
        ("will sweat", {**BARE_VALVES, **COLD}, {"valves": 0}),
        ("'site foam' has no 'max temperature'", {"insulation": "site foam"}, {"temperature": 55}),
        (
            "'site foam' has no 'min temperature'",
            {**COLD, "insulation": "site foam", "temperature": -30, "humidity": 60},
            COLD,
        ),
        ("material for hot lines", {"temperature": 5}, {"insulation": "PIR"}),
        ("'max temperature change'", FLOW, {"flow": 5000}),
        ("'max temperature change'", FLOW, {"max temperature change": 40}),
        ("above the design temperature", {"design temperature": 150}, {"design temperature": 200}),
        ("above the design temperature", {"design temperature": "-29; 150"}, {"design temperature": -29}),
        ("below the coldest design", {**COLD, "design temperature": "-10; 50"}, {"design temperature": 50}),
        ("below the coldest design", {**COLD, "design temperature": "-10; 50"}, {"design temperature": -10}),
        ("diameter is unlikely", {**TANK, "outer diameter": 12}, {"outer diameter": "12 m"}),
        ("diameter is unlikely", {**TANK, "outer diameter": "20 in"}, {"outer diameter": "20 ft"}),
        ("diameter is unlikely", {"size": None, "outer diameter": 4.5}, {"outer diameter": "4.5 in"}),
        ("diameter is unlikely", {"size": None, "outer diameter": 10.75}, {"outer diameter": 10}),
        ("diameter is unlikely", {"size": None, "outer diameter": "60.3 in"}, {"outer diameter": "60 in"}),
        ("listed insulation is unlikely", {"thickness": 2}, {"thickness": "2 in"}),
        ("whole year", {"temperature": 5, "ambient": -25}, {"hours": 500}),
        ("vacuum jacket", {**COLD, "temperature": -253, "insulation": "cellular glass", "humidity": 5}, COLD),
        ("No PVC pipe", {"wall material": "PVC"}, {"temperature": 50}),
        ("below the hold", {**FLOW, "tracing": "electric", "hold temperature": 50}, {"flow": 50_000}),
        ("'max thickness'", {"max thickness": 20}, {"max thickness": 50}),
        ("PVC jacket", {"jacket": "PVC", "temperature": 500, "thickness": 25}, {"jacket": "painted metal"}),
        ("ASJ jacket", {"jacket": "ASJ", "temperature": 500, "thickness": 25}, {"thickness": 100}),
    ],
)
def test_it_is_said_and_no_explanation_calls_all_well(words, row, mended):
    line, said = run(row)
    assert words in said
    assert line["status"] == "ok" and "see the warning" in line["explanation"]
    assert "every limit holds" not in line["explanation"]
    assert words not in run(row | mended)[1]


def test_a_sound_line_has_none():
    line, said = run({})
    assert (line["explanation"], said) == ("Rated as given: every limit holds.", "")


@pytest.mark.parametrize("command", [lagwise.design, lagwise.plan, lagwise.transient])
def test_other_commands_say_it_too(command):
    assert "above the design temperature" in run({"design temperature": 150}, command)[1]


def test_a_design_says_it_of_what_it_chose_and_a_line_without_one_of_its_inputs():
    line, said = run({"temperature": 700}, lagwise.design)
    assert line["layers"][0]["material"] == "site foam" and "'site foam' has no 'max temperature'" in said
    line, said = run({"temperature": 1900, "design temperature": 250, "materials": "PIR"}, lagwise.design)
    assert line["status"] == "infeasible" and "above the design temperature" in said


@pytest.mark.parametrize(
    ("words", "row", "mended"),
    [
        ("'k factor' is unlikely", {"k factor": 0.04}, {"k factor": 0.9}),
        ("not a day", {"hours": 24}, {"hours": 2400}),
        ("'ambient' is unlikely", {"ambient": 70}, {"ambient": "70 °F"}),
        ("not that of coal", {"fuel": "coal"}, {"energy price": 0.02}),
        ("bare fittings are above", BARE_VALVES, {"fittings insulated": "yes"}),
        ("freeze skin", {"temperature": -160, "purpose": "P", "no condensation": "no"}, {"no condensation": "yes"}),
        ("worth insulating", {"max thickness": 15}, {"max thickness": 50}),
        ("this humid", {"temperature": 5, "humidity": 100}, {"humidity": 96}),
        ("bright metal", {"temperature": 5, "humidity": 97}, {"jacket": "PVC"}),
        ("'touch ambient'", {"max surface temperature": 30}, {"touch ambient": 20}),
        ("traced line is bare", {"temperature": 22, "tracing": "glycol"}, {"max heat loss": 2}),
        ("shut the water in", {"fitted k factor": 3, "stripping price": 900}, {"stripping price": 0}),
    ],
)
def test_a_design_warns_of_what_would_surprise(words, row, mended):
    assert words in run(row, lagwise.design)[1]
    assert words not in run(row | mended, lagwise.design)[1]


def test_a_flow_does_not_cool_where_tracing_holds_it():
    traced = {"temperature": "AMB", "tracing": "electric", "hold temperature": 50, "length": 500}
    assert run(traced | {"flow": 100})[0]["heat_loss_W"] == run(traced)[0]["heat_loss_W"]


def test_the_steam_pressure_of_a_traced_line_is_the_tracers():
    oil = {"tracing": "steam", "flow": 5000, "length": 100, "fluid specific heat": 2000}
    assert run(oil | {"steam pressure": 3})[0]["outlet_temperature_C"] == run(oil)[0]["outlet_temperature_C"]
