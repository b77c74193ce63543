"""The energy codes, written out plainly from the manual, with their own copy of the tables."""

import math
from bisect import bisect_left, bisect_right

BTU_INCH = 0.1442279
# Up to this °F: the range of k, its rating temperature, and inches for NPS under 1, 1.5, 4, 8, and above.
AMERICAN = {
    39.999: (0.20, 0.26, 50, (0.5, 1, 1, 1, 1.5)),
    60: (0.21, 0.27, 75, (0.5, 0.5, 1, 1, 1)),
    104.999: None,
    140: (0.22, 0.28, 100, (1, 1, 1.5, 1.5, 1.5)),
    200: (0.25, 0.29, 125, (1.5, 1.5, 2, 2, 2)),
    250: (0.27, 0.30, 150, (2.5, 2.5, 2.5, 3, 3)),
    350: (0.29, 0.32, 200, (3, 4, 4.5, 4.5, 4.5)),
    math.inf: (0.32, 0.34, 250, (4.5, 5, 5, 5, 5)),
}
# By the band's upper end in °C: mm for outer diameters up to 35, 60, 90, 140, and above.
RITE = {
    "indoor": {
        **{0: (30, 40, 40, 50, 50), 10: (25, 30, 30, 40, 40), "cool": (20, 20, 30, 30, 30)},
        **{60: (25, 30, 30, 30, 35), 100: (25, 30, 30, 40, 40), 180: (30, 40, 40, 50, 50)},
    },
    "outdoor": {
        **{0: (50, 60, 60, 70, 70), 10: (45, 50, 50, 60, 60), "cool": (40, 40, 50, 50, 50)},
        **{60: (35, 40, 40, 40, 45), 100: (35, 40, 40, 50, 50), 180: (40, 50, 50, 60, 60)},
    },
}
CLASSES = {1: (3.3, 0.22), 2: (2.6, 0.2), 3: (2, 0.18), 4: (1.5, 0.16), 5: (1.1, 0.14), 6: (0.8, 0.12)}


def _around(line):
    if line.cold_purpose:  # it is a cooling pipe, whatever the air
        return math.inf
    return line.ambient if line.outside_temperature is None else line.outside_temperature


def _american(line):
    fahrenheit = round(line.temperature * 1.8 + 32, 6)
    top = min(end for end in AMERICAN if fahrenheit <= end)
    if AMERICAN[top] is None or (line.depth and top <= 60):
        return None
    low, high, rated_at, inches = AMERICAN[top]
    low = 0.21 if top == 140 and line.energy_code == "IECC" else low
    # With no size, the diameters are those of NPS 3/4, 1-1/4, 3-1/2 and 6: the largest of each column.
    by_diameter = bisect_left((0.0270, 0.0425, 0.1019, 0.1686), line.outer_diameter)
    thickness = inches[bisect_right((1, 1.5, 4, 8), line.size) if line.size else by_diameter]
    if line.depth:
        thickness = min(thickness, max(thickness - 1.5, 1 if line.energy_code == "IECC" else 1.5))

    def k_of(material):
        k = material.k.at((rated_at - 32) / 1.8) / BTU_INCH
        return BTU_INCH * (high if low <= round(k, 2) <= high else k)

    return thickness * 0.0254, high * BTU_INCH, k_of


def _german(line):
    bore = round(1000 * (line.outer_diameter - 2 * (line.wall.thickness if line.wall else 0)), 6)
    if line.temperature < _around(line):
        return (0.009 if bore <= 22 else 0.019), 0.035, lambda material: material.k.at(10)
    mm = 20 if bore <= 22 else 30 if bore <= 35 else min(bore, 100)
    return mm / 1000 * (2 if line.location == "outdoor" else 1), 0.035, lambda material: material.k.at(40)


def _spanish(line):
    t = line.temperature
    if -10 < t <= 10 or 40 < t <= 180:
        band = min(end for end in (0, 10, 60, 100, 180) if t <= end)
    elif 10 < t < _around(line):
        band = "cool"
    else:
        return None
    mm = RITE[line.location][band][bisect_left((35, 60, 90, 140), round(line.outer_diameter * 1000, 6))]
    return (mm + 5 * (line.hours >= 8760)) / 1000, 0.04, lambda material: material.k.at(10)


def table_row(line):
    """The thickness, its k, and how a material's k counts; None where the code asks for no thickness."""
    table = {"ASHRAE 90.1": _american, "IECC": _american, "GEG": _german, "RITE": _spanish}.get(line.energy_code)
    return table(line) if table and line.shape == "pipe" and line.temperature is not None else None


def meets_code(line, rating):
    if asked := table_row(line):
        thickness, reference, k_of = asked
        has = sum(math.log(one.outer_radius / one.inner_radius) / k_of(one.material) for one in rating.layers)
        return has >= math.log(1 + 2 * thickness / line.outer_diameter) / reference * (1 - 1e-7)
    classed = (line.energy_code or "").startswith("EN") and line.shape == "pipe" and line.temperature is not None
    if classed and line.outer_diameter <= 0.4:
        slope, intercept = CLASSES[int(line.energy_code[-1])]
        passes = abs(rating.heat_loss_per_metre / (line.temperature - _around(line)))
        return passes <= slope * line.outer_diameter + intercept
    return True
