"""Networks, heaters and plant practice, with answers from closed forms."""

import pytest

from tests.cases.case import Case

CASES = [
    Case(
        "mortar joints",
        "closed form; textbook prints 263",
        {"temperature": 20, "ambient": -10, "outside h": 25, "shape": "wall", "area": 15, "inside h": 10},
        {"heat_loss_W": (261.919, "0.05%")},
        [
            {"material": "part", "k": 0.026, "thickness": 30},
            {"material": "part", "k": 0.22, "thickness": 20},
            {"material": "part", "k": 0.72, "thickness": 160, "share": 88},
            {"material": "part", "k": 0.22, "thickness": 160, "share": 12},
            {"material": "part", "k": 0.22, "thickness": 20},
        ],
    ),
    Case(
        "wire",
        "closed form; textbook prints 105",
        {"ambient": 30, "outside h": 12, "outer diameter": 3, "length": 5, "avoid critical radius": "no"},
        {"layers.0.inner_temperature_C": (105.015, 0.05), "critical_radius_mm": (12.5, "0.05%")},
        [{"material": "plastic", "k": 0.15, "thickness": 2, "heat input": 80}],
    ),
    Case(
        "foil heater",
        "closed form; textbook gets 160.7 and then wrongly takes 5 off",
        {"temperature": 5, "ambient": 5, "outside h": 150.2, "shape": "wall", "inside h": 150.2},
        {"layers.1.inner_temperature_C": (160.56, 0.05)},
        [
            {"material": "board", "k": 0.029, "thickness": 25},
            {"material": "plate", "k": 12.6, "thickness": 15, "heat input": 20000},
        ],
    ),
    Case(
        "which k",
        "closed form; textbook prints 1.53",
        {"temperature": 600, "shape": "wall", "outside temperature": 20, "max heat loss": 5000},
        {"layers.2.k_W_mK": (1.53061, "0.1%")},
        [
            {"material": "part", "k": 20, "thickness": 300},
            {"material": "part", "k": 50, "thickness": 150},
            {"material": "part", "k": "?", "thickness": 150},
        ],
    ),
    Case(
        "long run",
        "closed form",
        {
            "temperature": 90,
            "ambient": 0,
            "outside h": 10,
            "outer diameter": 114.3,
            "length": 3000,
            "flow": 1500,
            "fluid specific heat": 4190,
        },
        {"outlet_temperature_C": (47.051, 0.05)},
        [{"material": "wool", "k": 0.04, "thickness": 50}],
    ),
    Case(
        "standing water",
        "closed form",
        {
            "temperature": 10,
            "ambient": -20,
            "outside h": 10,
            "outer diameter": 114.3,
            "fluid specific heat": 4190,
            "hold temperature": 0,
            "fluid density": 1000,
        },
        {"cooldown_time_h": (12.8293, "0.3%"), "trace_power_W_m": (7.54872, "0.05%")},
        [{"material": "wool", "k": 0.04, "thickness": 50}],
    ),
    Case(
        "buried",
        "closed form",
        {"temperature": 90, "ambient": 8, "outer diameter": 114.3, "depth": 1.2, "soil k": 1.4},
        {"heat_loss_W_m": (28.7303, "0.05%")},
        [{"material": "wool", "k": 0.04, "thickness": 50}],
    ),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    case.check("design")
