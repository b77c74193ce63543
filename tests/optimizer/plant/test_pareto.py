"""Walking a line's front against one search that rates all that the score admits."""

import random

import pytest

from lagwise.inputs.read import read_study
from lagwise.optimizer.design import open_search
from lagwise.optimizer.plant.pareto import ParetoWalk
from lagwise.optimizer.plant.pool import CO2, COST, HEAT, INSTALLED, CandidatePool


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
    multipliers = (
        1.0,
        *(scale * draw.random() * (f in figures) for f, scale in ((INSTALLED, 3), (HEAT, 9), (CO2, 900))),
    )
    walked, plain = CandidatePool(open_search(line)), CandidatePool(open_search(line))
    under = plain.best(multipliers, plain.materials).lower_bound * draw.choice([1.05, 1.3, 4])
    assert plain.list_up_to(multipliers, plain.materials, under)
    assert ParetoWalk(walked, walked.materials, lambda: None).list_up_to(multipliers, under, figures)
    for choice in plain.choices.values():
        assert any(
            all(own.quantities[f] <= choice.quantities[f] * (1 + 1e-9) for f in figures)
            for own in walked.choices.values()
        )
