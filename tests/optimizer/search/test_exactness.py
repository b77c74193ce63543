"""The search against plain enumeration, on seeded random lines."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import LayerSpec, LineError
from lagwise.optimizer.rating import c585 as nesting
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.rate import rate
from lagwise.optimizer.search.search import Search, Weights
from tests.optimizer.random_lines import OBJECTIVES, line_with, random_line
from tests.optimizer.search.enumeration import enumerate_best


def test_best_and_next_best_are_those_of_enumeration():
    seen = Counter()
    for seed in range(1500):
        line = random_line(seed, builtin=seed % 10 == 0)
        search, weights = Search(Evaluator(line)), Weights.of(line, line.objective)
        expected = enumerate_best(search, weights, count=2)
        assert search.best(weights, count=2) == expected, f"seed {seed}"
        assert search.best(weights) == expected[:1], f"seed {seed}"
        seen[line.objective, line.temperature < line.ambient, bool(expected)] += 1
    assert all(seen[kind] > 10 for kind in product(OBJECTIVES, (True, False), (True, False)))


def test_front_is_that_of_enumeration():
    sizes = []
    for seed in range(200):
        line = random_line(seed)
        search, weights = Search(Evaluator(line)), Weights.of(line, "lifecycle cost")
        for best in search.best(weights):
            front = search.front(weights, 1.3 * best.score)
            assert front == enumerate_best(search, weights, 0, 1.3 * best.score, 4000), f"seed {seed}"
            sizes.append(len(front))
    assert max(sizes) > 20


def _by_hand(line):
    """The least objective, from nothing but `rate` and the definition of a candidate."""
    options = [LayerSpec(material, size) for material in line.materials for size in material.thicknesses]
    kept = [tuple(replace(spec, existing=True) for spec in line.insulation)] * line.retrofit
    best = math.inf
    for under, count in product([(), *kept], range(line.max_layers + 1)):
        for new in product(options, repeat=count):
            if new and not under and line.first_layer and new[0].material not in line.first_layer:
                continue
            try:
                rating = rate(line, (*under, *new))
            except LineError:
                continue
            thickness = sum(layer.thickness for layer in rating.layers[len(under) :])
            if rating.met and thickness <= line.max_thickness + 1e-9:
                figures = (rating.lifecycle_cost, rating.installed_cost, thickness, abs(rating.heat_loss))
                best = min(best, figures[OBJECTIVES.index(line.objective)])
    return best


def test_design_is_the_best_that_rating_every_build_up_gives():
    decided = Counter()
    for seed in range(260):
        line = random_line(seed)
        if line.layers or line.quotes:
            continue
        line = replace(line, max_layers=min(line.max_layers, 2))
        outcome, expected = design_line(line), _by_hand(line)
        decided.update(outcome.ruled_out.broken if outcome.ruled_out else outcome.conflict)
        if outcome.rating is None:
            assert (outcome.status, expected) == ("infeasible", math.inf), f"seed {seed}"
            continue
        rating = outcome.rating
        thickness = sum(layer.thickness for layer in rating.layers if layer.chosen)
        figures = (rating.lifecycle_cost, rating.installed_cost, thickness, abs(rating.heat_loss))
        assert rating.met
        assert figures[OBJECTIVES.index(line.objective)] == pytest.approx(expected, rel=1e-8), f"seed {seed}"
    assert len(decided) == 9, f"some limit never decided a line: {decided}"


@pytest.mark.parametrize("size", [None, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0])
def test_c585_thicknesses_stay_within_the_play_that_the_bounds_assume(size):
    from fluids.piping import nearest_pipe

    material = line_with().materials[0]
    diameters = [nearest_pipe(NPS=size)[2]] if size else [d / 1000 for d in range(1, 700, 7)]
    for diameter, halves in product(diameters, range(2, 11)):
        line = line_with(size=size, outer_diameter=diameter, stock="ASTM C585")
        for layer in rate(line, [LayerSpec(material, halves * 0.0127)] * 2).layers:
            assert abs(layer.thickness - layer.spec.thickness) <= nesting.PLAY
        assert not size or all(nesting.listed_radii(size, diameter / 2))


def test_a_search_that_is_cut_short_does_not_claim_the_optimum(monkeypatch):
    monkeypatch.setattr("lagwise.optimizer.search.search.ALLOWANCE", 3)
    assert design_line(line_with(temperature=500.0), detail=False).status == "feasible"
