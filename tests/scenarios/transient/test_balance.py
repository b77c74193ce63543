"""Whatever the line: energy is conserved, it ends at the steady result, and a finer grid changes little."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

from lagwise.inputs.read import read_study
from lagwise.optimizer.design import check_line
from lagwise.optimizer.rating.transient import follow as follow_line
from tests.scenarios.transient.following import face, follow, hours, series, sheets

LAGGED = [("calcium silicate", 50), ("stone wool", 40, {"contact resistance": 0.02})]
PIPE = {"size": 4, "temperature": 180, "length": 30}
TANK = {"shape": "tank", "outer diameter": 2000, "height": 3, "temperature": 90}
FURNACE = {"shape": "wall", "temperature": 1100}
LINING = [("firebrick", 115), ("insulating firebrick 26", 115), ("ceramic fibre", 50), ("stone wool", 50)]
LINES = {
    "furnace": (FURNACE, LINING),
    "furnace by ISO 12241": (FURNACE | {"method": "ISO 12241", "inside h": 80}, LINING),
    "pipe": (PIPE | {"inside h": 200, "contact resistance": 0.01, "k factor": 1.2, "wind": 3}, LAGGED),
    "bare valves": (PIPE | {"valves": 3, "fittings insulated": "no", "allowance": 15}, LAGGED),
    "bare valves, no wall": (
        {"outer diameter": 90, "temperature": 90, "valves": 2, "fittings insulated": "no", "inside h": 50},
        LAGGED,
    ),
    "nested": (PIPE | {"stock": "ASTM C585", "elbows": 4}, [("stone wool", 50.8), ("stone wool", 38.1)]),
    "bare pipe": (PIPE | {"insulation": "none", "inside h": 40}, []),
    "tank": (TANK | {"wall thickness": 6, "inside h": 100}, LAGGED),
    "tank, held outside": (TANK | {"outside temperature": 5, "allowance": 10}, LAGGED),
    "cold sphere": ({"shape": "sphere", "outer diameter": 900, "temperature": -160}, [("cellular glass", 120)]),
    "studs": (FURNACE | {"temperature": 60}, [("brick", 90, {"share": 15}), ("glass wool", 90, {"share": 85})]),
    "heater between layers": (PIPE, [("calcium silicate", 40), ("stone wool", 40, {"heat input": 4000})]),
    "wire": ({"outer diameter": 3}, [("elastomeric foam", 2, {"heat input": 4})]),
}


@pytest.mark.parametrize("name", LINES)
def test_heat_up_ends_and_cool_down_starts_at_the_steady_result(name):
    line, layers = LINES[name]
    for event, time in (("heat-up", 1e5), ("cool-down", 0)):
        result = follow(line | {"event": event, "times": time}, *layers)
        assert series(result, "heat_loss_W") == approx(result["heat_loss_W"], rel=1e-5)
        assert series(result, "surface_temperature_C") == approx(result["surface_temperature_C"], abs=1e-3)
        for place, layer in enumerate(result["layers"]):
            assert face(result, place) == approx(layer["outer_temperature_C"], abs=1e-3)
            assert face(result, place, "inner") == approx(layer["inner_temperature_C"], abs=1e-3)
        if result["roof"]:
            assert series(result, "roof_temperature_C") == approx(result["roof"]["surface_temperature_C"], abs=1e-3)
        assert result["transient"]["energy_imbalance"] < 1e-3


@pytest.mark.parametrize("name", LINES)
def test_a_cycle_ends_where_it_began(name):
    line, layers = LINES[name]
    result = follow(line | {"event": "cycle", "swing": 12, "times": "0; 23.999999"}, *layers)
    for place in range(len(result["layers"])):
        assert np.ptp(face(result, place, "inner")) < 1e-3
    assert result["transient"]["energy_imbalance"] < 1e-3


@pytest.mark.parametrize("event", ["heat-up", "cool-down"])
def test_the_reported_flows_add_up_to_the_heat_that_the_steady_rating_stores(event):
    root = np.linspace(0.001, 1, 151)
    end = 3000 * 3600
    line = FURNACE | {"starts": 1, "inside h": 100, "event": event, "times": hours(end * root**4)}
    result = follow(line, *LINING)
    net = series(result, "heat_supplied_W") - series(result, "heat_loss_W")
    gained = simpson(net * 4 * end * root**3, x=root)
    assert gained == approx(result["transient"]["stored_heat_J"], rel=1e-3)
    assert abs(gained) == approx(result["stored_heat_J"], rel=1e-3)


@pytest.mark.parametrize(
    "line",
    [PIPE | {"valves": 3, "allowance": 20, "fittings insulated": lagged} for lagged in ("yes", "no")]
    + [TANK | {"wall thickness": 8, "allowance": 10, "inside h": 60}],
)
def test_under_weightless_layers_a_cool_down_takes_the_hold_time(line):
    line = line | {"event": "cool-down", "hold temperature": 40}
    time = follow(line | {"times": 1}, ("foam", 40))["cooldown_time_h"]
    assert series(follow(line | {"times": time}, ("foam", 40)), "process_temperature_C") == approx(40, abs=0.03)


def test_a_finer_grid_converges_at_second_order():
    line = read_study(sheets(FURNACE | {"times": "0.5; 3; 20"}, *LINING), "transient").rows[0].line
    rating = check_line(line).rating
    coarse, usual, fine = (follow_line(line, rating, refine).reported.faces for refine in (0.5, 1, 2))
    assert abs(usual - fine).max() < 0.2
    assert abs(coarse - usual).max() / abs(usual - fine).max() == approx(4, rel=0.25)


def test_a_cycle_with_radiation_and_a_large_swing_loses_what_it_is_given():
    line = {"shape": "wall", "temperature": 300, "ambient": 300, "emissivity": 0.9, "event": "cycle"}
    result = follow(line | {"swing": 250, "period": 1}, ("brick", 300))
    supplied = series(result, "heat_supplied_W")
    # Radiation lifts the mean surface above the mean air, and the deep wall passes that on steadily.
    lift = series(result, "surface_temperature_C")[:-1].mean() - 300
    assert lift > 10
    assert supplied == approx(-lift / 0.3, rel=2e-3)
