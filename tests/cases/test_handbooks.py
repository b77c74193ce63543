"""Tables and worked examples from handbooks, each in the units it was printed in. All were read as transcriptions."""

from dataclasses import dataclass, field
from functools import cached_property

import pytest

import lagwise
from tests.cases.case import allowance, look_up


@dataclass
class Source:
    """`rows` are what varies from `line`, each with the published figure. `layer` in a row is its one given layer."""

    name: str
    figure: str  # a dotted path in a line's JSON
    tolerance: float | str
    line: dict
    rows: list[tuple[dict, float]]
    inferred: str = ""
    command: str = "check"
    materials: list = field(default_factory=list)

    @cached_property
    def pairs(self):
        """Ours, and the published figure."""
        lines = [{"tag": f"row {n}", **self.line, **own} for n, (own, _) in enumerate(self.rows)]
        layers = [{"tag": line["tag"], "material": "given", **line.pop("layer")} for line in lines if "layer" in line]
        sheets = {"Lines": lines, "Layers": layers, "Materials": self.materials}
        result = getattr(lagwise, self.command)({name: rows for name, rows in sheets.items() if rows}).to_dict()
        return [(look_up(line, self.figure), row[1]) for line, row in zip(result["lines"], self.rows, strict=True)]


def fahrenheit(degrees):
    return f"{degrees} °F"


def stocked(name, k, inches):
    return {"name": name, "k": k, "thicknesses": "; ".join(f"{size:g} in" for size in inches), "price": 1000}


def grid(name, values, temperatures):
    """A table whose rows are `values` of one column, each with its published figures by °F."""
    return [
        ({name: value, "temperature": fahrenheit(degrees)}, figure)
        for value, figures in values.items()
        for degrees, figure in zip(temperatures, figures, strict=True)
        if figure is not None
    ]


BY_HALVES = [half / 2 for half in range(2, 41)]
K_OF_TABLES_3_AND_4 = "-45.56: 0.03461; -17.78: 0.03894; 23.89: 0.04471; 48.89: 0.04904"
K_OF_TABLE_12 = "-45.56: 0.02885; -17.78: 0.03173; 23.89: 0.0375; 48.89: 0.04038"
GLASS_WOOL = "0.03152640579 + 9.538821226e-05*T + 5.340553097e-07*T^2"
THINNEST = {"objective": "thickness", "materials": "listed", "max layers": 1, "max thickness": 600}
INDOORS = {"ambient": "90 °F", "condensation ambient": "90 °F", "humidity": 80, "emissivity": 0.9}
OUTDOORS = {"ambient": "100 °F", "condensation ambient": "100 °F", "humidity": 94, "emissivity": 0.1}
OUTDOORS |= {"wind": "7.5 mph", "condensation wind": "7.5 mph", "condensation margin": 0}
ONE_STEP = 12.8  # mm: the tables go by half inches


def refrigeration(table, site, k, pipes, walls=(), inferred=""):
    """Inches for NPS ½, 2, 4, 8, 12 and 24, and for walls by the way they face, each at 40 °F and at −40 °F."""
    rows = grid("size", dict(zip(('0.5"', '2"', '4"', '8"', '12"', '24"'), pipes, strict=True)), (40, -40))
    rows = [({**own, "stock": "ASTM C585"}, inches) for own, inches in rows]
    rows += [({**own, "shape": "wall"}, inches) for own, inches in grid("orientation", dict(walls), (40, -40))]
    return Source(
        f"ASHRAE Refrigeration, ch. 10, Table {table}: cold lines {'outdoors' if site is OUTDOORS else 'indoors'}",
        "layers.0.nominal_thickness_mm",
        ONE_STEP,
        {**THINNEST, **site, "max heat loss": "8 Btu/(h·ft²)"},
        [(own, 25.4 * inches) for own, inches in rows],
        inferred,
        "design",
        [stocked("listed", k, BY_HALVES)],
    )


# Outer diameter and bore in mm; then hours by the insulation's thickness in mm.
FREEZING_HOURS = {
    (60.3, 52.48): {27: 1.1, 54: 1.7, 106.4: 2.5},
    (88.9, 77.92): {39.7: 2.3, 77.8: 3.7},
    (114.3, 102.26): {27: 2.4, 52.4: 4.1, 104.75: 6.6},
    (168.3, 154.08): {38.1: 5.3, 77.75: 9.4},
    (219.1, 202.74): {27: 5.3, 52.35: 9.6, 106.35: 16.9},
    (323.8, 303.18): {41.3: 12.5, 79.4: 22.1},
}


def freezing(line, pipe):
    return Source(
        "ASHRAE Fundamentals (SI), ch. 23, Table 6: water cooling to 0 °C",
        "cooldown_time_h",
        "4%",
        {"temperature": 5.5, "ambient": -28, "hold temperature": 0, "fluid specific heat": 4200, **line},
        [
            ({"outer diameter": outer, **pipe(outer, bore), "layer": {"k": 0.0432, "thickness": thickness}}, hours)
            for (outer, bore), times in FREEZING_HOURS.items()
            for thickness, hours in times.items()
        ],
        "Schedule 40 bores, nesting thicknesses; no steel and no air film",
    )


# The table's own model: only the water holds heat, and only the insulation resists.
FREEZING = freezing({"outside h": 10_000}, lambda outer, bore: {"fluid density": 1000 * (bore / outer) ** 2})
FREEZING_OF_REAL_PIPES = freezing({}, lambda outer, bore: {"wall thickness": (outer - bore) / 2})

# Air in °F and its humidity; then inches for a pipe at 35, 45 and 55 °F.
SWEAT_CONTROL = {
    (110, 70): (1, None, 1),
    (110, 80): (None, 1.5, None),
    (110, 90): (3.5, None, 3),
    (100, 70): (None, 1, None),
    (100, 80): (1.5, None, 1),
    (100, 90): (None, 3, None),
    (90, 70): (1, None, 1),
    (90, 80): (None, 1, None),
    (90, 90): (3.5, None, 2.5),
    (80, 80): (None, 1, None),
    (80, 90): (3, None, 2),
    (70, 80): (None, 1, None),
    (70, 90): (2.5, None, 1),
}
# By inches: W/m, and the surface in °F.
PRINT_OUT = {1: (608.4, 222), 2: (374.1, 157.5), 3: (282.9, 130.2), 4: (238, 116.6), 5: (206.6, 107.3)}
PRINT_OUT |= {7: (173.5, 97.8)}


def print_out(figure, tolerance, published):
    line = {"size": '4"', "temperature": "850 °F", "ambient": "75 °F", "emissivity": 0.9, "stock": "ASTM C585"}
    rows = [
        ({"layer": {"k": GLASS_WOOL, "thickness": f"{size} in"}}, published(*row)) for size, row in PRINT_OUT.items()
    ]
    return Source("3E Plus print-out in NIA's design guide", figure, tolerance, line, rows, "NIA's k curve")


def example(name, figure, tolerance, published, **line):
    return Source(
        name, figure, tolerance, {key.replace("_", " "): value for key, value in line.items()}, [({}, published)]
    )


# fmt: off
SOURCES = [
    Source(
        "ASHRAE Fundamentals (SI), ch. 23, Table 17: bare steel pipe", "heat_loss_W_m", "3%", {"ambient": "80 °F"},
        grid("size", {
            '0.5"': (54.1, None, 234, None, 524), '1"': (None, 195, None, 538, None),
            '2"': (135, None, 599, None, 1360), '4"': (None, 607, None, 1700, None),
            '8"': (455, None, 2030, None, 4670), '12"': (None, 1640, None, 4640, None),
            '16"': (817, None, 3660, None, 8450), '24"': (None, 3030, None, 8570, None),
        }, (180, 280, 380, 480, 580)),
        "Emissivity 0.8",
    ),
    Source(
        "ASHRAE Fundamentals (SI), ch. 23, Table 18: bare copper tube", "heat_loss_W_m", "0.5%",
        {"ambient": "80 °F", "bare emissivity": 0.6},
        grid("outer diameter", {
            12.7: (10.2, None, 30.7, None, 55.3), 28.6: (None, 38.9, None, 84.1, None),
            54: (34.7, None, 106, None, 193), 104.8: (None, 125, None, 272, None),
        }, (120, 150, 180, 210, 240)),
        "Emissivity 0.6",
    ),
    FREEZING,
    Source(
        "ASHRAE Fundamentals (I-P), ch. 23, Eq. 15: a wall that is safe to touch", "layers.0.thickness_mm", "0.5%",
        {"shape": "wall", "temperature": "450 °F", "ambient": "80 °F", "touch ambient": "80 °F", "outside h": 5.678,
         "max surface temperature": "140 °F", "objective": "thickness"},
        [({"layer": {"k": 0.03606}}, 32.77)], command="design",
    ),
    refrigeration(3, INDOORS, K_OF_TABLES_3_AND_4, [(1, 2), (1.5, 2.5), (1.5, 3), (1.5, 3.5), (1.5, 3.5), (2, 4)],
                  {"vertical": (2, 4.5), "up": (2, 4.5), "down": (2, 4.5)}),
    refrigeration(7, INDOORS, 0.021634, [(1, 1.5), (1, 1.5), (1, 2), (1, 2), (1, 2), (1, 2.5)],
                  {"vertical": (1, 2.5)}, "One k at all temperatures"),
    refrigeration(4, OUTDOORS, K_OF_TABLES_3_AND_4, [(1.5, 2.5), (2, 3.5), (2.5, 4.5), (2.5, 5.5), (3, 6.5), (4, 8)]),
    refrigeration(8, OUTDOORS, 0.021634, [(1, 1.5), (1, 2), (1.5, 2.5), (1.5, 3), (1.5, 3.5), (2, 4.5)],
                  inferred="One k at all temperatures"),
    refrigeration(12, OUTDOORS, K_OF_TABLE_12, [(1.5, 2), (1.5, 3), (2, 4), (2.5, 5), (2.5, 5.5), (3.5, 7)]),
    Source(
        "Owens Corning SSL II data sheet 20547-FF: against sweating", "layers.0.nominal_thickness_mm", ONE_STEP,
        {**THINNEST, "size": '16"', "stock": "ASTM C585", "emissivity": 0.9},
        [({**own, "ambient": fahrenheit(air), "condensation ambient": fahrenheit(air)}, 25.4 * inches)
         for (air, humidity), row in SWEAT_CONTROL.items()
         for own, inches in grid("humidity", {humidity: row}, (35, 45, 55))],
        "NPS 16, NIA's k curve", "design", [stocked("listed", GLASS_WOOL, BY_HALVES)],
    ),
    print_out("heat_loss_W_m", "2%", lambda loss, _: loss),
    print_out("surface_temperature_C", 1.5, lambda _, surface: (surface - 32) / 1.8),
    Source(
        "BS 5422, Table 20A, computed to ISO 12241:2008: hot water", "heat_loss_W_m", "5%",
        {"temperature": 60, "ambient": 15, "emissivity": 0.9, "method": "ISO 12241"},
        [({"outer diameter": outer, "layer": {"k": 0.035, "thickness": size}}, loss) for outer, size, loss in [
            (8, 9, 7.06), (10, 11, 7.23), (12, 14, 7.35), (15, 15, 7.89), (22, 18, 9.12), (28, 20, 10.07),
            (35, 22, 11.08), (42, 23, 12.19), (54, 24, 14.12),
        ]],
    ),
    Source(
        "BS 5422:1990 dew points, in the TIASA handbook, 5.2.10", "dew_point_C", 0.1,
        {"size": '2"', "temperature": -40},
        [({"ambient": air, "condensation ambient": air, "humidity": humidity}, dew) for air, humidity, dew in [
            (-10, 50, -17.6), (-10, 90, -11.2), (0, 70, -4.2), (10, 50, 0.1), (10, 90, 8.4), (20, 70, 14.4),
            (30, 50, 18.4), (30, 90, 28.1), (40, 70, 33.5),
        ]],
        "Humidity over ice below 0 °C",
    ),
    Source(
        "NIST saturation table", "temperature_C", 0.05, {"size": '4"'},
        [({"steam pressure": f"{psig} psig"}, t) for psig, t in [(15, 120.953), (125, 178.254), (300, 216.534)]],
    ),
    example("NIA condensation calculator, Insulation Outlook 2013, Fig. 4: a bare cold pipe", "heat_loss_W_m", "0.5%",
            -72.1, size='4"', temperature="40 °F", ambient="80 °F"),
    example("DOE MEASUR's unit tests: a lagged pipe in wind", "heat_loss_W_m", "0.5%", 19.386, outer_diameter=25.399,
            wall_thickness=3.3782, temperature="300 °F", ambient="80 °F", wind="2 mph", emissivity=0.1,
            layer={"thickness": 76.2, "k": "20: 0.04145; 40: 0.04425; 60: 0.04695; 80: 0.04957; 100: 0.05209; "
                   "120: 0.05455; 140: 0.05695; 160: 0.05932"}),
    example("Holman, Heat Transfer, Example 6.9: a sphere in wind", "heat_loss_W", "3%", 1.554, shape="sphere",
            outer_diameter=12, temperature=77, ambient=27, wind=4, bare_emissivity=0.001),
    example("Janna, Engineering Heat Transfer, Example 8.6: a pipe in still air", "heat_loss_W", "3%", 477,
            outer_diameter=150, length=4, temperature=50, ambient=5, bare_emissivity=0.001),
    example("Incropera et al., Example 9.4: a bare steam pipe", "heat_loss_W_m", "3%", 763, outer_diameter=100,
            temperature=165, ambient=23, bare_emissivity=0.85),
    example("Çengel, Heat and Mass Transfer, Example 9.2a: an upright plate", "heat_loss_W", "3%", 114.58, shape="wall",
            height=0.6, area=0.36, temperature=90, ambient=30, bare_emissivity=0.001),
    example("Çengel, Heat and Mass Transfer, Example 3.13: a buried pipe", "heat_loss_W", "0.3%", 3964,
            outer_diameter=100, length=30, temperature=80, ambient=10, depth=0.5, soil_k=0.9),
]
# fmt: on


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.name)
def test_source(source):
    for (ours, published), (row, _) in zip(source.pairs, source.rows, strict=True):
        assert abs(ours - published) <= allowance(published, source.tolerance), row


def test_steel_and_the_air_film_put_freezing_off():
    assert all(ours > 1.05 * published for ours, published in FREEZING_OF_REAL_PIPES.pairs)
