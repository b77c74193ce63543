"""Results published for other calculators that follow ASTM C680. These are never skipped."""

import pytest

from tests.cases.case import Case

CASES = [
    Case(
        "NIA 1",
        "NIA energy calculator (ASTM C680)",
        {
            "outer diameter": 89.662,
            "temperature": 176.6667,
            "ambient": 23.8889,
            "wind": 3.57632,
            "emissivity": 0.1,
        },
        {"heat_loss_W_m": (55.5121, "0.2%"), "surface_temperature_C": (29.0035, 0.1)},
        [
            {
                "material": "wool",
                "thickness": 51.943,
                "k": "0.03247320014 + 9.379346377e-05*T + 3.170953401e-07*T^2",
            }
        ],
    ),
    Case(
        "NIA 3",
        "NIA energy calculator (ASTM C680)",
        {"outer diameter": 220.98, "temperature": 315.5556, "ambient": 23.8889, "wind": 0, "emissivity": 0.1},
        {"heat_loss_W_m": (188.009, "0.2%"), "surface_temperature_C": (54.7026, 0.1)},
        [
            {
                "material": "wool",
                "thickness": 80.01,
                "k": "0.03247320014 + 9.379346377e-05*T + 3.170953401e-07*T^2",
            }
        ],
    ),
    Case(
        "NIA 5",
        "NIA energy calculator (ASTM C680)",
        {
            "outer diameter": 220.98,
            "temperature": 82.2222,
            "ambient": 21.1111,
            "wind": 0.44704,
            "emissivity": 0.9,
        },
        {"heat_loss_W_m": (36.1441, "0.2%"), "surface_temperature_C": (24.82, 0.1)},
        [
            {
                "material": "wool",
                "thickness": 51.435,
                "k": "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2",
            }
        ],
    ),
    Case(
        "NIA 7",
        "NIA energy calculator (ASTM C680)",
        {
            "outer diameter": 115.062,
            "temperature": 176.6667,
            "ambient": 23.8889,
            "wind": 0,
            "emissivity": 0.1,
        },
        {"heat_loss_W_m": (49.2986, "0.2%"), "surface_temperature_C": (37.4899, 0.1)},
        [
            {
                "material": "wool",
                "thickness": 78.994,
                "k": "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2",
            }
        ],
    ),
    Case(
        "DNV vertical 1",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {"temperature": 51.6667, "ambient": 32.2222, "wind": 0, "shape": "wall", "orientation": "vertical"},
        {"heat_flux_W_m2": (179.717, "0.3%")},
    ),
    Case(
        "DNV vertical 3",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {
            "temperature": 51.6667,
            "ambient": 32.2222,
            "wind": 0.89408,
            "shape": "wall",
            "orientation": "vertical",
        },
        {"heat_flux_W_m2": (184.07, "0.3%")},
    ),
    Case(
        "DNV up 5",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {"temperature": 51.6667, "ambient": 32.2222, "wind": 0, "shape": "wall", "orientation": "up"},
        {"heat_flux_W_m2": (201.231, "0.3%")},
    ),
    Case(
        "DNV up 7",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {"temperature": 51.6667, "ambient": 32.2222, "wind": 0.89408, "shape": "wall", "orientation": "up"},
        {"heat_flux_W_m2": (215.616, "0.3%")},
    ),
    Case(
        "DNV down 9",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {"temperature": 51.6667, "ambient": 32.2222, "wind": 0, "shape": "wall", "orientation": "down"},
        {"heat_flux_W_m2": (140.695, "0.3%")},
    ),
    Case(
        "DNV down 11",
        "DNV review of ASTM C680-23, 2024; emissivity 0.8 inferred",
        {"temperature": 51.6667, "ambient": 32.2222, "wind": 0.89408, "shape": "wall", "orientation": "down"},
        {"heat_flux_W_m2": (192.304, "0.3%")},
    ),
    Case(
        "bare pipe 1",
        "3E Plus 4 manual",
        {"outer diameter": 323.85, "temperature": 423.7778, "ambient": 32.2222, "wind": 0},
        {"heat_loss_W_m": (13480.5, "0.3%")},
    ),
    Case(
        "bare pipe 3",
        "DNV review of ASTM C680-23, 2024",
        {"outer diameter": 114.3, "temperature": 51.6667, "ambient": 32.2222, "wind": 0.89408},
        {"heat_loss_W_m": (107.979, "0.3%")},
    ),
    Case(
        "3E Plus 850 F 1",
        "3E Plus sample run; the k curve is NIA's",
        {"outer diameter": 115.06, "temperature": 454.444, "ambient": 23.8889, "emissivity": 0.9},
        {"heat_loss_W_m": (608.353, "1%")},
        [
            {
                "material": "wool",
                "thickness": 26.543,
                "k": "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2",
            }
        ],
    ),
    Case(
        "3E Plus 850 F 3",
        "3E Plus sample run; the k curve is NIA's",
        {"outer diameter": 115.06, "temperature": 454.444, "ambient": 23.8889, "emissivity": 0.9},
        {"heat_loss_W_m": (374.127, "1%")},
        [
            {
                "material": "wool",
                "thickness": 51.943,
                "k": "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2",
            }
        ],
    ),
    Case(
        "3E Plus 850 F 5",
        "3E Plus sample run; the k curve is NIA's",
        {"outer diameter": 115.06, "temperature": 454.444, "ambient": 23.8889, "emissivity": 0.9},
        {"heat_loss_W_m": (282.879, "1%")},
        [
            {
                "material": "wool",
                "thickness": 78.994,
                "k": "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2",
            }
        ],
    ),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    case.check("check")
