"""What the tests of sweeps share."""

import math

import lagwise

MATERIALS = [
    dict(zip(("name", "k", "max temperature", "thicknesses", "price", "labour"), row, strict=True))
    for row in (
        ("hard block", "50: 0.06; 400: 0.1; 800: 0.17", 1000, "25; 50", 2600, 30),
        ("grey wool", "50: 0.041; 200: 0.061; 400: 0.111; 600: 0.186", 650, "30; 60; 100", 1100, 20),
        ("yellow wool", "10: 0.032; 150: 0.05; 260: 0.078", 300, "20; 50; 80", 500, 18),
        ("thin blanket", "0: 0.02; 300: 0.035; 600: 0.089", 500, "10; 30", 6000, 35),
    )
]
PLANT = {
    "Materials": MATERIALS,
    "Lines": [
        {"tag": tag, "outer diameter": diameter, "temperature": temperature, "length": length}
        for tag, diameter, temperature, length in (
            ("P-1", 60.3, 180, 120),
            ("P-2", 168.3, 420, 40),
            ("P-3", 323.9, 260, 25),
        )
    ],
    "Settings": {"max layers": 2, "max surface temperature": 65, "materials": "; ".join(m["name"] for m in MATERIALS)},
}

# A wall with a fixed k and h: its loss is 200 K × 10 m² / (thickness / 0.05 + 0.1).
WALL_LINE = {"tag": "W", "shape": "wall", "area": 10, "temperature": 220, "outside h": 10}
BOARD = {"name": "board", "k": 0.05, "thicknesses": "50; 100; 150; 200", "price": 2000}
WALL = {"Materials": [BOARD], "Lines": [{**WALL_LINE, "materials": "board", "max layers": 1, "energy price": 0.025}]}
# The lifecycle cost of a watt at an energy price of 1, with the default hours, efficiency, life and rate.
WATT = 8.76 / 0.8 * (1 - 1.08**-15) / 0.08


def wall_loss(thickness, k=0.05, temperature=220):
    return (temperature - 20) * 10 / (thickness / k + 0.1)


def wall_cost(thickness, price=0.025):
    return 10 * (43 + 2000 * thickness) + wall_loss(thickness) * WATT * price


def swept(sheets, *vary, **options):
    return lagwise.sweep(sheets, vary=vary, **options).to_dict()


def build_up(line):
    return [(layer["material"], layer["thickness_mm"]) for layer in line["layers"]]


def messages(result):
    return "\n".join(problem["message"] for problem in result["problems"])


def assert_as_designed(point, designed):
    """Every figure that a point holds is that of `design`."""
    for line, other in zip(point["lines"], designed["lines"], strict=True):
        for key in line.keys() - {"present", "explanation"} - ({"limits"} if not line["layers"] else set()):
            assert line[key] == other[key], key
    for key, total in point["totals"].items():
        assert math.isclose(total, designed["totals"][key], rel_tol=1e-10), key
