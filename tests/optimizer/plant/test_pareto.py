"""Walking a line's front against one search that rates all that the score admits."""

import random

import pytest

from lagwise.inputs.read import read_study
from lagwise.optimizer.design import open_search
from lagwise.optimizer.plant.menu import CO2, COST, HEAT, INSTALLED, Menu
from lagwise.optimizer.plant.pareto import Front


@pytest.mark.parametrize("seed", range(24))
def test_the_walk_misses_nothing(seed):
    draw = random.Random(seed)
    row = {
        "size": draw.choice([1, 4, 12]),
        "temperature": draw.choice([-60, 5, 90, 250, 480]),
        "max layers": 2,
        "objective": draw.choice(["lifecycle cost", "lifecycle cost", "installed cost"]),
    } | draw.choice([{}, {"insulation": "cellular glass", "thickness": 30}, {"max surface temperature": 60}])
    line = read_study({"Lines": [row]}, "plan").rows[0].line
    figures = (COST, *draw.sample([INSTALLED, HEAT, CO2], draw.randint(1, 2)))
    prices = (1.0, *(scale * draw.random() * (f in figures) for f, scale in ((INSTALLED, 3), (HEAT, 9), (CO2, 900))))
    walked, plain = Menu(open_search(line)), Menu(open_search(line))
    under = plain.best(prices, plain.materials).floor * draw.choice([1.05, 1.3, 4])
    assert plain.list_up_to(prices, plain.materials, under)
    assert Front(walked, walked.materials, lambda: None).list_up_to(prices, under, figures)
    for choice in plain.choices.values():
        assert any(
            all(own.figures[f] <= choice.figures[f] * (1 + 1e-9) for f in figures) for own in walked.choices.values()
        )
