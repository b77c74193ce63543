"""Textbook problems, with answers from closed forms or an independent solver."""

import pytest

from tests.cases.case import Case

CASES = [
    Case(
        "furnace wall in kcal",
        "independent solver; textbook prints 1659.4, as 1426.8 mislabelled W; it is kcal/h",
        {"temperature": 1650, "ambient": 27, "outside h": 11.63, "shape": "wall", "inside h": 69.78},
        {
            "heat_loss_W": (1659.38, "0.05%"),
            "layers.0.inner_temperature_C": (1626.22, 0.05),
            "layers.1.inner_temperature_C": (1358.69, 0.05),
            "surface_temperature_C": (169.681, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 225, "k": "1.2 kcal/(h m C)"},
            {"material": "layer 2", "thickness": 125, "k": "0.15 kcal/(h m C)"},
        ],
    ),
    Case(
        "steam pipe in a bath",
        "independent solver; textbook prints 146.32",
        {
            "temperature": 220,
            "ambient": 130,
            "outside h": 15,
            "inside h": 60,
            "outer diameter": 180,
            "wall thickness": 15,
            "wall k": 35,
        },
        {
            "heat_loss_W": (146.37, "0.05%"),
            "layers.0.inner_temperature_C": (214.702, 0.05),
            "layers.1.inner_temperature_C": (158.854, 0.05),
            "surface_temperature_C": (139.706, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 30, "k": 0.12},
            {"material": "layer 2", "thickness": 40, "k": 0.35},
        ],
    ),
    Case(
        "boiler wall",
        "independent solver; textbook prints 5800, rounded",
        {"temperature": 300, "shape": "wall", "outside temperature": 50},
        {
            "heat_loss_W": (5753.97, "0.05%"),
            "layers.0.inner_temperature_C": (300, 0.05),
            "layers.1.inner_temperature_C": (298.016, 0.05),
            "surface_temperature_C": (50, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 20, "k": 58},
            {"material": "layer 2", "thickness": 5, "k": 0.116},
        ],
    ),
    Case(
        "two metal plates",
        "independent solver; textbook prints 32222",
        {"temperature": 600, "shape": "wall", "outside temperature": 20},
        {
            "heat_loss_W": (32222.2, "0.05%"),
            "layers.0.inner_temperature_C": (600, 0.05),
            "layers.1.inner_temperature_C": (116.667, 0.05),
            "surface_temperature_C": (20, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 300, "k": 20},
            {"material": "layer 2", "thickness": 150, "k": 50},
        ],
    ),
    Case(
        "calcium silicate pipe",
        "independent solver; textbook prints 92.6",
        {
            "temperature": 150,
            "outer diameter": 60.3,
            "wall thickness": 3.9,
            "wall k": 43,
            "outside temperature": 25,
        },
        {
            "heat_loss_W": (92.5764, "0.05%"),
            "layers.0.inner_temperature_C": (149.953, 0.05),
            "surface_temperature_C": (25, 0.05),
        },
        [{"material": "layer 1", "thickness": 20, "k": 0.06}],
    ),
    Case(
        "with an air gap",
        "independent solver",
        {
            "temperature": 150,
            "outer diameter": 60.3,
            "wall thickness": 3.9,
            "wall k": 43,
            "outside temperature": 25,
            "contact resistance": 0.02,
        },
        {
            "heat_loss_W": (85.8628, "0.05%"),
            "layers.0.inner_temperature_C": (140.891, 0.05),
            "surface_temperature_C": (25, 0.05),
        },
        [{"material": "layer 1", "thickness": 20, "k": 0.06}],
    ),
    Case(
        "furnace door as built",
        "independent solver; textbook prints 1300",
        {"temperature": 700, "shape": "wall", "outside temperature": 50},
        {
            "heat_loss_W": (1299.48, "0.05%"),
            "layers.0.inner_temperature_C": (700, 0.05),
            "layers.1.inner_temperature_C": (570.052, 0.05),
            "layers.2.inner_temperature_C": (50.2599, 0.05),
            "surface_temperature_C": (50, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 100, "k": 1},
            {"material": "layer 2", "thickness": 20, "k": 0.05},
            {"material": "layer 3", "thickness": 6, "k": 30},
        ],
    ),
    Case(
        "brick wall",
        "independent solver; textbook prints 630",
        {"temperature": 16, "shape": "wall", "outside temperature": 2, "area": 15},
        {
            "heat_loss_W": (630, "0.05%"),
            "layers.0.inner_temperature_C": (16, 0.05),
            "surface_temperature_C": (2, 0.05),
        },
        [{"material": "layer 1", "thickness": 300, "k": 0.9}],
    ),
    Case(
        "steel block",
        "independent solver; textbook prints 7.2",
        {"temperature": 15, "shape": "wall", "outside temperature": 10, "area": 0.005},
        {
            "heat_loss_W": (7.2, "0.05%"),
            "layers.0.inner_temperature_C": (15, 0.05),
            "surface_temperature_C": (10, 0.05),
        },
        [{"material": "layer 1", "thickness": 50, "k": 14.4}],
    ),
    Case(
        "double window",
        "independent solver; textbook prints 69.2",
        {"temperature": 20, "ambient": -10, "outside h": 40, "shape": "wall", "inside h": 10, "area": 1.2},
        {
            "heat_loss_W": (69.2478, "0.05%"),
            "layers.0.inner_temperature_C": (14.2293, 0.05),
            "layers.1.inner_temperature_C": (13.9334, 0.05),
            "layers.2.inner_temperature_C": (-8.26141, 0.05),
            "surface_temperature_C": (-8.55734, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 4, "k": 0.78},
            {"material": "layer 2", "thickness": 10, "k": 0.026},
            {"material": "layer 3", "thickness": 4, "k": 0.78},
        ],
    ),
    Case(
        "glass wool pipe",
        "independent solver; textbook prints 121",
        {
            "temperature": 320,
            "ambient": 5,
            "outside h": 18,
            "inside h": 60,
            "outer diameter": 55,
            "wall thickness": 2.5,
            "wall k": 80,
        },
        {
            "heat_loss_W": (120.786, "0.05%"),
            "layers.0.inner_temperature_C": (307.161, 0.05),
            "surface_temperature_C": (23.5736, 0.05),
        },
        [{"material": "layer 1", "thickness": 30, "k": 0.05}],
    ),
    Case(
        "nitrogen sphere",
        "independent solver; textbook prints -13.06",
        {"temperature": -196.15, "ambient": 26.85, "outside h": 20, "shape": "sphere", "outer diameter": 500},
        {
            "heat_loss_W": (-13.0604, "0.05%"),
            "layers.0.inner_temperature_C": (-196.15, 0.05),
            "surface_temperature_C": (26.1629, 0.05),
        },
        [{"material": "layer 1", "thickness": 25, "k": 0.0017}],
    ),
    Case(
        "k rising with T",
        "independent solver",
        {"temperature": 1350, "shape": "wall", "outside temperature": 50},
        {
            "heat_loss_W": (6492.82, "0.05%"),
            "layers.0.inner_temperature_C": (1350, 0.05),
            "surface_temperature_C": (50, 0.05),
        },
        [{"material": "layer 1", "thickness": 250, "k": "0.838*(1 + 0.0007*T)"}],
    ),
    Case(
        "k quadratic",
        "independent solver; textbook prints 435",
        {"temperature": 300, "shape": "wall", "outside temperature": 50},
        {
            "heat_loss_W": (434.896, "0.05%"),
            "layers.0.inner_temperature_C": (300, 0.05),
            "surface_temperature_C": (50, 0.05),
        },
        [{"material": "layer 1", "thickness": 400, "k": "0.005*T - 5e-06*T^2"}],
    ),
    Case(
        "cold store",
        "independent solver",
        {"temperature": -15, "shape": "wall", "outside temperature": 30},
        {
            "heat_loss_W": (-16.2686, "0.05%"),
            "layers.0.inner_temperature_C": (-15, 0.05),
            "layers.1.inner_temperature_C": (-13.6443, 0.05),
            "layers.2.inner_temperature_C": (24.1898, 0.05),
            "surface_temperature_C": (30, 0.05),
        },
        [
            {"material": "layer 1", "thickness": 60, "k": 0.72},
            {"material": "layer 2", "thickness": 100, "k": 0.043},
            {"material": "layer 3", "thickness": 250, "k": 0.7},
        ],
    ),
    Case(
        "at the critical radius",
        "independent solver; textbook prints 105.7",
        {"temperature": 200, "ambient": 20, "outside h": 3, "outer diameter": 50},
        {
            "heat_loss_W": (105.739, "0.05%"),
            "layers.0.inner_temperature_C": (200, 0.05),
            "surface_temperature_C": (118.992, 0.05),
            "critical_radius_mm": (56.6667, "0.05%"),
            "baseline_heat_loss_W": (84.823, "0.05%"),
        },
        [{"material": "layer 1", "thickness": 31.667, "k": 0.17}],
    ),
    Case(
        "under the critical radius",
        "independent solver",
        {"temperature": 200, "ambient": 20, "outside h": 3, "outer diameter": 50},
        {
            "heat_loss_W": (98.3194, "0.05%"),
            "layers.0.inner_temperature_C": (200, 0.05),
            "surface_temperature_C": (169.029, 0.05),
            "status": "fails",
        },
        [{"material": "layer 1", "thickness": 10, "k": 0.17}],
    ),
    Case(
        "cap of 1450",
        "independent solver",
        {
            "temperature": 1200,
            "shape": "wall",
            "outside temperature": 15,
            "objective": "thickness",
            "max heat loss": 1450,
        },
        {"layers.1.thickness_mm": (161.034, "0.1%")},
        [{"material": "layer 1", "thickness": 500, "k": 1.4}, {"material": "layer 2", "k": 0.35}],
    ),
    Case(
        "cut the loss by 80 %",
        "independent solver",
        {
            "temperature": 20,
            "shape": "wall",
            "outside temperature": 0,
            "objective": "thickness",
            "max heat loss": "20%",
        },
        {"layers.2.thickness_mm": (57.4554, "0.1%")},
        [
            {"material": "layer 1", "thickness": 100, "k": 0.7, "existing": "yes"},
            {"material": "layer 2", "thickness": 37.5, "k": 0.48, "existing": "yes"},
            {"material": "layer 3", "k": 0.065},
        ],
    ),
    Case(
        "furnace door, fibre to 500",
        "closed form; textbook prints 11.25 mm without the steel, and 2000",
        {"temperature": 700, "shape": "wall", "outside temperature": 50, "objective": "heat loss"},
        {"layers.1.thickness_mm": (11.24, "0.1%"), "heat_loss_W": (2000, "0.1%")},
        [
            {"material": "brick", "thickness": 100, "k": 1},
            {"material": "fibre", "k": 0.05, "max temperature": 500},
            {"material": "steel", "thickness": 6, "k": 30},
        ],
    ),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    case.check("design")
