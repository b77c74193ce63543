"""Random lines on random small catalogs, drawing on every shape, objective, limit and cost."""

import math
import random
from dataclasses import replace
from functools import cache

from lagwise.inputs.read import read_study
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.material import Material, Wall
from lagwise.materials.rules import Rule
from lagwise.materials.steam import saturated_steam, superheat
from lagwise.optimizer.line import Fitting, HeatLossCap, LayerSpec, Quote
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.thermal.conductivity import Conductivity

OBJECTIVES = ("lifecycle cost", "installed cost", "thickness", "heat loss")


@cache
def _defaults():
    return read_study({"Lines": [{"outer diameter": 114.3, "temperature": 200}]}, "design").rows[0].line


def line_with(**changes):
    """A 114.3 mm pipe with no wall at 200 °C, with every default."""
    return replace(_defaults(), **changes)


def _between(draw, low, high):
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def _material(draw, name, temperature, inch):
    k = _between(draw, 0.015, 0.6 if draw.random() < 0.25 else 0.1)
    points = tuple((t, k := k * draw.uniform(0.85, 1.9)) for t in sorted(draw.sample(range(-200, 1100, 50), 3)))
    curve = draw.choice([Conductivity(points=points)] * 3 + [Conductivity(polynomial=(k, k * 1e-3, k * 2e-6))])
    steps = (0.0127, 0.0254, 0.0381, 0.0508, 0.0762, 0.1016) if inch else (0.005, 0.013, 0.025, 0.04, 0.06, 0.1)
    sizes = tuple(sorted(draw.sample(steps, draw.randint(1, 3))))
    hot = temperature > 40
    return Material(
        name,
        curve,
        max_temperature=40 + temperature * draw.uniform(0.3, 1.7) if hot and draw.random() < 0.7 else None,
        min_temperature=temperature * draw.uniform(0.3, 1.7) if temperature < 0 and draw.random() < 0.6 else None,
        limit_is_builtin=draw.random() < 0.5,
        thicknesses=sizes,
        inch_thicknesses=sizes,
        price=_between(draw, 100, 6000),
        labour=draw.uniform(0, 40),
        density=_between(draw, 30, 2000),
        specific_heat=1000.0,
        ply=draw.choice([None, None, 0.01, 0.025]),
    )


def random_line(seed, builtin=False):
    draw = random.Random(seed)

    def sometimes(chance, value, otherwise=None):
        return value if draw.random() < chance else otherwise

    shape = draw.choice(["pipe"] * 5 + ["wall", "wall", "sphere", "tank"])
    pipe, cold = shape == "pipe", draw.random() < 0.3
    temperature = draw.uniform(-170, 8) if cold else _between(draw, 45, 1300 if shape == "wall" else 700)
    stock = draw.choice(["metric", "metric", "inch", "ASTM C585"])
    size = sometimes(0.7, 2.0) if pipe and stock == "ASTM C585" else None
    diameter = 0.0603 if size else _between(draw, 0.004, 0.8) if pipe else _between(draw, 0.3, 20)
    made = [_material(draw, f"m{n}", temperature, stock != "metric") for n in range(draw.randint(2, 4))]
    steel = Wall("steel", min(0.008, diameter / 8), Conductivity.constant(draw.choice([0.2, 45])), 7800, 450, False)
    line = line_with(
        shape=shape,
        size=size,
        outer_diameter=None if shape == "wall" else diameter,
        wall=sometimes(0.5, steel),
        length=_between(draw, 1, 500) if pipe else 1.0,
        area=_between(draw, 1, 50) if shape == "wall" else 1.0,
        orientation=draw.choice(["vertical", "up", "down"] if shape == "wall" else ["horizontal", "vertical"]),
        height=_between(draw, 0.5, 12),
        temperature=temperature,
        design_temperatures=sometimes(0.25, (-29.0, temperature * draw.uniform(1, 1.3)), ()),
        inside_h=sometimes(0.3, _between(draw, 5, 500)),
        contact_resistance=sometimes(0.2, draw.uniform(0, 0.1), 0.0),
        ambient=draw.uniform(12, 35) if cold else draw.uniform(-20, 35),
        wind=sometimes(0.5, _between(draw, 0.1, 12), 0.0),
        touch_wind=sometimes(0.2, 1.0, 0.0),
        humidity=draw.uniform(0.4, 0.9),
        emissivity=draw.choice([0.04, 0.1, 0.9]),
        outside_h=sometimes(0.15, _between(draw, 2, 30)),
        method=sometimes(0.2, "ISO 12241", "ASTM C680"),
        k_factor=sometimes(0.2, draw.uniform(0.8, 1.4), 1.0),
        no_condensation=cold and draw.random() < 0.6,
        avoid_critical_radius=draw.random() < 0.8,
        temperature_margin=sometimes(0.2, draw.uniform(0, 30)),
        max_thickness=sometimes(0.4, draw.choice([0.03, 0.05, 0.08, 0.125, 0.2]), 0.4),
        max_layers=draw.choice([1, 2, 2] if builtin else [1, 2, 3, 3, 3, 4]),
        materials=tuple(m for m in builtin_materials() if m.offered) if builtin else tuple(made),
        materials_named=not builtin,
        first_layer=sometimes(0.15, tuple(made[:1]), ()),
        stock=stock,
        objective=draw.choice([*OBJECTIVES, "lifecycle cost"]),
        hours=draw.choice([500.0, 4000.0, 8760.0]),
        energy_price=_between(draw, 0.01, 0.3),
        co2_price=sometimes(0.2, 90.0, 0.0),
        fixing_price=draw.choice([0.0, 5.0, 33.0]),
        jacket_price=draw.choice([0.0, 43.0]),
        allowance=sometimes(0.2, draw.uniform(0, 0.3), 0.0),
        starts=sometimes(0.2, _between(draw, 5, 365), 0.0),
    )
    if pipe and not size and draw.random() < 0.15:  # a thin tube, around its critical radius
        line = replace(line, outer_diameter=0.004, wall=None, outside_h=draw.uniform(1, 4))
    line = _with_surroundings(draw, replace(line, oversize=pipe and seed % 5 == 1))
    line = replace(line, fitted_k_factor=(1.0, 3.0, 0.7)[seed % 3])
    line = _with_layers(draw, _with_practice(draw, line, made) if pipe else line, made)
    return _with_limits(draw, _with_service(random.Random(-seed), line), made)


def _with_service(draw, line):
    """Superheat, an operating range, a cold purpose in cold air, and the weather of the condensation check."""
    if line.temperature is None:
        return line
    around = line.ambient if line.outside_temperature is None else line.outside_temperature
    if line.flow and line.temperature > 60 and draw.random() < 0.6:
        pressure = _between(draw, 1500, 2e7) - 101_325
        saturation, latent_heat = saturated_steam(pressure)
        if line.temperature > saturation + 2:
            line = replace(line, latent_heat=latent_heat, superheat=superheat(pressure, line.temperature))
    elif draw.random() < 0.15:
        end = around + (line.temperature - around) * draw.uniform(-0.6, 0.3)
        end = max(end, -170.0)
        line = replace(line, other_end=end, no_condensation=line.in_air and (line.no_condensation or end < 15))
    elif line.in_air and -25 < line.temperature < 8 and line.hold_temperature is None:
        ambient = line.temperature + draw.choice([0.0, 0.0, -0.01, -15.0])
        line = replace(line, cold_purpose=True, no_condensation=True, ambient=ambient)
    if draw.random() < 0.5:
        line = replace(line, condensation_wind=_between(draw, 0.05, 8), condensation_margin=draw.uniform(0, 2))
    return line


def _with_surroundings(draw, line):
    roll = draw.random()
    if roll < 0.08:
        return replace(line, outside_temperature=line.ambient + 3, outside_h=None, no_condensation=False)
    if roll < 0.2 and line.shape == "pipe":
        depth = line.outer_diameter / 2 + _between(draw, 0.05, 2)
        return replace(line, depth=depth, soil_k=draw.uniform(0.3, 2.5), outside_h=None, no_condensation=False)
    return line


def _with_practice(draw, line, made):
    if draw.random() < 0.25:
        insulated = line.outside_temperature is not None or draw.random() < 0.5
        line = replace(line, fittings=(Fitting("valves", draw.randint(1, 4), 1.1),), fittings_insulated=insulated)
    if draw.random() < 0.25:
        steam = 2e6 if line.temperature > 100 and draw.random() < 0.4 else None
        line = replace(line, flow=line.length * _between(draw, 1e-5 if steam else 2e-4, 1e-2), latent_heat=steam)
    if draw.random() < 0.2:
        around = line.ambient if line.outside_temperature is None else line.outside_temperature
        line = replace(line, hold_temperature=around + (line.temperature - around) * draw.uniform(0.1, 0.95))
    if draw.random() < 0.25:  # quotes that need not rise with thickness
        sizes = [(material.name, size) for material in made for size in material.thicknesses]
        quotes = [Quote(name, size, _between(draw, 5, 200)) for name, size in sizes if draw.random() < 0.6]
        line = replace(line, quotes=tuple(quotes))
    return line


def _with_layers(draw, line, made):
    roll, section = draw.random(), LayerSpec(None, None)
    given = LayerSpec(made[-1], 0.0254 if line.stock != "metric" else 0.02)
    casing = LayerSpec(replace(made[0], name="casing", k=Conductivity.constant(40.0), max_temperature=None), 0.002)
    if roll < 0.15:
        return replace(line, insulation=(given,), retrofit=draw.random() < 0.8)
    if roll < 0.33:
        outlines = [
            (replace(given, existing=True), section),
            (section, casing),
            (section, given),
            (LayerSpec(made[0], None), replace(section, contact_resistance=0.05)),
            (section, replace(given, contact_resistance=0.02), section),
            (LayerSpec(made[0], None), LayerSpec(made[1], None), casing),
        ]
        if not line.flow and line.hold_temperature is None and line.fittings_insulated:
            heater = replace(given, heat_input=_between(draw, 3, 300) * line.length)
            outlines += [(heater, section), (section, heater, section)]
        line = replace(line, layers=draw.choice(outlines), max_layers=min(line.max_layers, 3))
        if line.layers[0].heat_input and draw.random() < 0.5:  # the heat input is all that heats it
            return replace(
                line, temperature=None, design_temperatures=(), inside_h=None, allowance=0.0, no_condensation=False
            )
    return line


def _with_limits(draw, line, made):
    """Near what some build-up gives, so that limits often decide and sometimes cannot be met."""
    evaluator, heaters = Evaluator(line), [spec for spec in line.layers if spec.heat_input]
    figures = evaluator.run((*heaters, LayerSpec(made[0], min(_between(draw, 0.02, 0.15), line.max_thickness)))).figures
    if figures.heat_loss == 0:
        return line
    if draw.random() < 0.35:
        flow, whole = abs(figures.flow), abs(figures.heat_loss)
        caps = [HeatLossCap(whole, "W"), HeatLossCap(whole / evaluator.outer_area(figures.radius), "W/m2")]
        caps += [HeatLossCap(flow, "W/m")] * (line.shape == "pipe")
        caps += [HeatLossCap(draw.uniform(0.05, 0.5), "%")] * (evaluator.unchecked(()) is not None)
        line = replace(line, max_heat_loss=draw.choice(caps))
    if draw.random() < 0.35 and math.isfinite(figures.touch):
        line = replace(line, max_surface_temperature=figures.touch + 0.01)
    if line.flow and draw.random() < 0.6:
        line = replace(line, max_temperature_change=abs(figures.outlet - line.temperature) * 1.01 + 0.01)
    if line.hold_temperature is not None and draw.random() < 0.7:
        line = replace(line, hold_time=figures.hold_time * 0.99)
    return line


def with_rules(line, seed):
    """The user's own rules, of every kind, on the line's own materials."""
    draw = random.Random(seed)
    names = [material.name for material in line.materials]

    def some(least=0):
        return tuple(draw.sample(names, draw.randint(least, 2)))

    demands = [
        lambda: {"materials": some(1)[:1], "allowed": "no"},
        lambda: {"materials": some(1), "first_layer": False},
        lambda: {"materials": some(), "not_backed_by": some(1)},
        lambda: {"materials": some(), "layered_above": draw.choice([0.0, 0.025, 0.05])},
        lambda: {"materials": some(), "max_layer": draw.choice([0.0254, 0.04, 0.06])},
        lambda: {"materials": some(), "max_total": draw.choice([0.04, 0.065, 0.1016])},
        lambda: {"materials": some(), "min_thickness": draw.choice([0.025, 0.065, 0.12])},
    ]
    rules = tuple(Rule(**draw.choice(demands)()) for _ in range(draw.randint(1, 3)))
    return replace(line, rules=rules, max_materials=draw.choice([None, None, 1, 2]))


def with_code(line, seed):
    draw = random.Random(seed)
    code = draw.choice(["ASHRAE 90.1", "IECC", "GEG", "RITE", f"EN 12828 class {draw.randint(1, 6)}"])
    return replace(line, energy_code=code, location=draw.choice(["indoor", "outdoor"]))
