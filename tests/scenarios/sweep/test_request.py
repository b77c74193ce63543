import pytest
from pytest import approx

import lagwise
from lagwise.inputs.read import read_study
from lagwise.scenarios.sweep.request import read_plan
from tests.scenarios.sweep.cases import PLANT, WALL, assert_as_designed, messages, swept


def axis_of(text, **settings):
    plan, _ = read_plan(read_study(PLANT, "sweep", settings=settings), [text])
    return plan.axes[0]


@pytest.mark.parametrize(
    ("text", "mode", "values"),
    [
        ("energy price=0.02 to 0.10 step 0.02", "set", [0.02, 0.04, 0.06, 0.08, 0.1]),
        ("energy price=0,02; 0,04", "set", [0.02, 0.04]),
        ("energy price=0.02, 0.04", "set", [0.02, 0.04]),
        ("energy price=-20% to 20% step 20%", "scale", [-0.2, 0, 0.2]),
        ("wind=6 to 2 step -2; 9", "set", [6, 4, 2, 9]),
        ("wind [mph]=10", "set", [4.4704]),
        ("efficiency=70%; 90%", "set", [0.7, 0.9]),
        ("efficiency=0.7; 0.9", "set", [0.7, 0.9]),
        ("efficiency=-20%; 0%; +20%", "scale", [-0.2, 0, 0.2]),
        ("escalation=-2; 0.1; 2", "set", [-0.02, 0.001, 0.02]),
        ("discount rate=4 to 8 step 4%", "set", [0.04, 0.08]),
        ("ambient=-10; +10", "set", [-10, 10]),
        ("ambient=-10 K; 0; +10 K", "shift", [-10, 0, 10]),
        ("temperature=100 to 120 step 20 K", "set", [100, 120]),
        ("layer 2: thickness=1 1/2 in; 2 in", "set", [0.0381, 0.0508]),
    ],
)
def test_values(text, mode, values):
    axis = axis_of(text)
    assert (axis.mode, list(axis.values)) == (mode, approx(values))


@pytest.mark.parametrize(
    ("text", "mode", "numbers"),
    [
        ("ambient=normal(68 F, 9 F)", "set", [20, 5]),
        ("ambient=normal(20, 5 K)", "set", [20, 5]),
        ("energy price=normal(0.04, 10%)", "set", [0.04, 0.004]),
        ("energy price=normal(0%, 10%)", "scale", [0, 0.1]),
        ("energy price=uniform(0,02; 0,04)", "set", [0.02, 0.04]),
        ("discount rate=normal(8, 0.2)", "set", [0.08, 0.002]),
        ("discount rate=normal(8%, 2%)", "set", [0.08, 0.02]),
        ("efficiency=triangular(-10%, 0%, +5%)", "scale", [-0.1, 0, 0.05]),
    ],
)
def test_distributions(text, mode, numbers):
    axis = axis_of(text)
    assert (axis.mode, list(axis.distribution.parameters)) == (mode, approx(numbers))


def test_bare_numbers_follow_the_studys_units():
    assert axis_of("ambient=32; 68", units="US").values == approx((0, 20))
    assert axis_of("ambient=normal(68, 9)", units="US").distribution.parameters == approx((20, 5))


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["enrgy price=1; 2"], "energy price"),
        (["gray wol: price=1"], "grey wool"),
        (["grey wool: prize=1"], "not a figure"),
        (["materials=grey wool; stone wol"], "stone wool"),
        (["wind=5 to 1 step 1"], "0 points"),
        (["wind=1 to 5 step 0"], "step of zero"),
        (["wind=1 to 5"], "no step"),
        (["wind=1 to 5 m/s step 1 mph"], "one unit"),
        (["wind="], "no values"),
        (["wind"], "needs a name"),
        (["wind=-1; 2"], "at least 0"),
        (["wind=0 to 100 step 1e-9"], "100,000,000,001 points"),
        (["wind=0 to 99 step 0.1", "hours=1 to 1000 step 1"], "991 × 1,000 = 991,000 points"),
        (["wind=1", "Wind speed=2"], "varied twice"),
        (["energy price=80%; 120%"], "its sign"),
        (["energy price=-20%; 0.05; +20%"], "mixes"),
        (["energy price=-120%"], "more than 100 %"),
        (["escalation=-2%; 2%"], "may be values"),
        (["escalation=-2%; -1%"], "may be values"),
        (["life=1.5"], "whole number"),
        (["currency=EUR"], "cannot be swept"),
        (["wind=uniform(5, 2)"], "empty range"),
        (["wind=normal(5, 0)"], "no spread"),
        (["wind=triangular(1, 2)"], "wrong count"),
        (["wind=gamma(1, 2)"], "not a distribution"),
        (["jacket=uniform(1, 2)"], "not a quantity"),
    ],
)
def test_refused_before_any_work(vary, words):
    stages = []
    with pytest.raises(lagwise.InputError, match=words):
        lagwise.sweep(PLANT, vary=vary, progress=lambda *step: stages.append(step))
    assert stages == []


def test_every_fault_of_the_sheet_is_named_with_its_cell():
    rows = [{"name": "wnd", "values": "1", "tags": ""}, {"name": "wind", "values": "2 to 1 step 1", "tags": "P-9"}]
    with pytest.raises(lagwise.InputError) as caught:
        lagwise.sweep({**PLANT, "Sweeps": rows})
    assert {(p.sheet, p.cell) for p in caught.value.problems} == {("Sweeps", cell) for cell in ("A2", "B3", "C3")}


@pytest.mark.parametrize("vary", ["max heat loss=-10%; +10%", "layer 3: thickness=50"])
def test_an_input_that_no_line_has_is_refused(vary):
    with pytest.raises(lagwise.InputError, match="cannot be varied"):
        lagwise.sweep(WALL, vary=[vary])


@pytest.mark.parametrize(
    ("vary", "same", "words"),
    [
        ("temperature=+50%", {"temperature": 330}, "taken on its number in °C"),
        ("efficiency=-50%", {"efficiency": "40%"}, "share of its own value"),
        ("wind=+50%", {}, "does nothing"),
        ("life=+10%", {"life": 17}, "rounded"),
    ],
)
def test_a_change_in_percent_states_its_meaning(vary, same, words):
    result = swept(WALL, vary)
    assert words in messages(result)
    assert_as_designed(result["sweep"][0], lagwise.design(WALL, settings=same).to_dict())
