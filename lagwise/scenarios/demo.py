"""The built-in example plant, which is made up: some 25 lines that show the range."""

from __future__ import annotations

from typing import Any

from lagwise.materials.markets import latest_year


def _line(tag: str, service: str, temperature: float | None, **more: Any) -> dict[str, Any]:
    given = {name.replace("_", " "): value for name, value in more.items()}
    first = dict.fromkeys(("shape", "size", "outer diameter", "length", "area"))
    return {"tag": tag, "description": service, **first, "temperature": temperature, **given}


def _pipe(tag: str, service: str, size: str, length: float, temperature: float | None, **more: Any) -> dict[str, Any]:
    return _line(tag, service, temperature, size=size, length=length, **more)


_TOUCH = {"max_surface_temperature": 60}
_GUARD = {**_TOUCH, "objective": "installed cost"}

_LINES = [
    _pipe("HS-101", "Main steam", "DN250", 85, 540, wall_material="stainless", design_temperature=555, **_TOUCH),
    _pipe("HS-102", "High-pressure steam main", "DN150", 240, 440, wall_material="stainless", wind=3, **_TOUCH),
    _pipe("MS-110", "Medium-pressure steam main", "DN150", 420, 250, wind=3, **_TOUCH),
    _pipe("LS-120", "Saturated steam, valves bare", "DN100", 160, None, steam_pressure=6, flow=4000, valves=6,
          flanges=10, fittings_insulated="no"),
    _pipe("LS-121", "Steam branch, thin old lagging", "DN80", 120, 190, insulation="calcium silicate",
          thickness=25, retrofit="yes"),
    _pipe("CD-130", "Condensate in a building, to the energy code", "DN50", 380, 80, energy_code="ASHRAE 90.1"),
    _pipe("BF-140", "Boiler feed water", "DN80", 65, 150, max_heat_loss=35),
    _pipe("DR-150", "Blowdown drain, seldom hot", "DN40", 18, 260, hours=200, **_GUARD),
    _pipe("HO-201", "Hot oil: a leak must not soak in", "DN100", 150, 290, fluid="hot oil"),
    _pipe("MS-202", "Steam in a tight rack", "DN80", 30, 290, max_thickness=50, **_TOUCH),
    _pipe("FO-210", "Fuel oil, must arrive warm", "DN50", 600, 120, flow=1500, fluid_specific_heat=2000,
          max_temperature_change=15),
    _pipe("FG-220", "Flue gas riser", "DN600", 22, 340, orientation="vertical", height=22, wind=4),
    _pipe("HW-230", "District hot water, buried", "DN150", 900, 110, depth=1.2, ambient=10),
    _pipe("CW-301", "Chilled water supply", "DN150", 210, 6, ambient=26, jacket="pvc"),
    _pipe("CW-302", "Chilled water in a humid hall", "DN50", 75, 6, ambient=26, humidity=90, jacket="pvc"),
    _pipe("RF-310", "Ammonia suction", "DN100", 90, -33),
    _pipe("FW-320", "Fire water, standing in frost", "DN80", 140, 10, ambient=-15, wind=5, hours=1500,
          hold_temperature=2, hold_time=8, objective="installed cost", materials="PIR; cellular glass",
          no_condensation="no"),
    _pipe("LN-330", "Liquid nitrogen transfer", "DN40", 45, -180, wall_material="stainless"),
    _line("V-340", "Liquid methane sphere", -162, shape="sphere", outer_diameter=6000, jacket="painted metal"),
    _line("T-401", "Hot water tank", 85, shape="tank", outer_diameter=5000, height=8, wind=3),
    _line("IT-410", "Sample tube, near its critical radius", 70, outer_diameter=6, length=25, jacket="pvc",
          materials="elastomeric foam", max_heat_loss=6, objective="thickness"),
    _line("D-420", "Dryer casing", 180, shape="wall", area=64, hours=6000, **_TOUCH),
    _line("F-501", "Furnace wall: lining and back-up", 1150, shape="wall", area=48, max_surface_temperature=80,
          first_layer="firebrick; dense castable", max_thickness=500),
    _line("F-502", "Furnace door: fibre good to 500 °C", 700, shape="wall", area=1, outside_temperature=50,
          objective="heat loss"),
    _line("K-510", "Kiln, fired daily", 950, shape="wall", area=14, hours=2500, starts=250,
          max_surface_temperature=90),
]  # fmt: skip

# What an older specification would have put on each line, to compare with.
_SPECIFIED = {
    ("calcium silicate; calcium silicate", "75; 75"): "HS-101 HS-102",
    ("stone wool", 60): "MS-110 FG-220 T-401 D-420",
    ("stone wool", 40): "LS-120 BF-140 DR-150 MS-202",
    ("stone wool", 25): "CD-130 FO-210 FW-320",
    ("cellular glass", 50): "HO-201 HW-230",
    ("elastomeric foam", 19): "CW-301 CW-302",
    ("cellular glass", 120): "RF-310 LN-330 V-340",
    ("firebrick; insulating firebrick 23", "115; 230"): "F-501",
    ("insulating firebrick 23", 230): "K-510",
}
_BASELINES = {
    tag: {"insulation": insulation, "thickness": thickness}
    for (insulation, thickness), tags in _SPECIFIED.items()
    for tag in tags.split()
}

SHEETS: dict[str, Any] = {
    "Lines": [line | _BASELINES.get(line["tag"], {}) for line in _LINES],
    "Settings": {
        "project": "Demo plant",
        "units": "metric",
        "ambient": 20,
        "hours": 8400,
        "energy price": 0.04,
        "price year": latest_year(),
    },
    "Columns": [{"header": "description", "name": "ignore"}],
    "Rules": [
        {
            "material": "combustible",
            "from temperature": 80,
            "buried": "no",
            "allowed": "no",
            "reason": "No foam on hot lines in the process area",
            "source": "Demo plant's specification, 4.2",
        }
    ],
    "Layers": [
        {"tag": "F-502", "material": "door brick", "thickness": 100, "k": 1},
        {"tag": "F-502", "material": "door fibre", "k": 0.05, "max temperature": 500},
        {"tag": "F-502", "material": "door plate", "thickness": 6, "k": 30},
    ],
}
