"""Small random plants, and every plan that each could have."""

import random
from functools import cache
from itertools import product

import numpy as np

from lagwise.inputs.read import read_study
from lagwise.optimizer.line import LayerSpec
from lagwise.optimizer.rating.rate import rate
from lagwise.scenarios.run import run_study

LIMITS = ("budget", "max plant heat loss", "max plant co2", "max plant materials")
NAMES = ("block", "wool", "foam", "blanket")


def random_plant(seed):
    """Three lines: hot, cold and either, some with lagging on them."""
    draw = random.Random(seed)
    materials = [
        {
            "name": name,
            "k": f"-100: {k * 0.7}; 400: {k * draw.uniform(1.5, 2.5)}",
            "thicknesses": "; ".join(map(str, sorted(draw.sample([10, 20, 30, 50, 80], 2)))),
            "price": price * draw.uniform(0.6, 1.6),
            "labour": draw.uniform(5, 30),
            "density": draw.uniform(40, 600),
            "specific heat": 900,
        }
        | limits
        for name, k, price, limits in (
            ("block", 0.06, 1500, {"min temperature": draw.choice([-200, 0])}),
            ("wool", 0.04, 700, {"max temperature": 330, "min temperature": 0}),
            ("foam", 0.026, 800, {"max temperature": 120}),
            ("blanket", 0.02, 6000, {"max temperature": draw.choice([250, 500])}),
        )
    ]
    lines = []
    for number, cold in enumerate((False, True, draw.random() < 0.2)):
        line = {
            "tag": f"L{number}",
            "outer diameter": draw.choice([33.4, 88.9, 219.1]),
            "temperature": draw.uniform(-50, 5) if cold else draw.uniform(80, 420),
            "length": draw.uniform(10, 120),
            "hours": draw.choice([2000, 8760]),
            "energy price": draw.uniform(0.02, 0.1),
            "co2 factor": draw.choice([0, 0.18, 0.35]),
            "co2 price": draw.choice([0, 80]),
            "starts": draw.choice([0, 0, 0, 200]),
            "objective": draw.choice(["lifecycle cost"] * 5 + ["installed cost"]),
            "humidity": 60,
        }
        if draw.random() < 0.4:
            line |= {"insulation": "foam" if cold else "block", "thickness": 15}
        if not cold and draw.random() < 0.4:
            line["max surface temperature"] = 130
        lines.append(line)
    if draw.random() < 0.2:
        lines[2] = lines[0] | {"tag": "twin"}
    settings = {"materials": "; ".join(NAMES), "max layers": 2}
    return {"Lines": lines, "Materials": materials, "Settings": settings}


def planned(sheets, limits=None, **options):
    return run_study(read_study(sheets, "plan", settings=limits), **options)


def _build_ups(line):
    """A row for each that meets the line's limits: objective, installed, heat, CO₂ and a mask of materials."""
    layers = [LayerSpec(material, size) for material in line.materials for size in material.thicknesses]
    fitted = tuple(LayerSpec(spec.material, spec.thickness, existing=True) for spec in line.insulation)
    rows = []
    for under, count in product({(), fitted}, range(line.max_layers + 1)):
        for new in product(layers, repeat=count):
            rating = rate(line, (*under, *new))
            if rating.met:
                mask = sum({1 << NAMES.index(spec.material.name) for spec in new})
                rows.append((*figures_of(line, rating), mask))
    return np.array(rows)


def figures_of(line, rating):
    cost = rating.installed_cost if line.objective == "installed cost" else rating.lifecycle_cost
    return cost, rating.installed_cost, abs(rating.heat_loss), rating.co2


@cache
def every_plan(seed):
    """The total objective of each, and its value for each limit."""
    totals, masks = np.zeros((1, 4)), np.zeros(1, int)
    for row in read_study(random_plant(seed), "plan").rows:
        own = _build_ups(row.line)
        totals = (totals[:, None] + own[None, :, :4]).reshape(-1, 4)
        masks = (masks[:, None] | own[None, :, 4].astype(int)).ravel()
    counts = sum(masks >> bit & 1 for bit in range(len(NAMES)))
    return totals[:, 0], dict(zip(LIMITS, (*totals[:, 1:].T, counts), strict=True))


def within(values, limits):
    return np.all([values[name] <= limit * (1 + 1e-9) for name, limit in limits.items()], axis=0)
