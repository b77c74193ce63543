"""The search against plain enumeration, on seeded random lines."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import LayerSpec, LineError
from lagwise.optimizer.rating import c585 as nesting
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.rate import rate
from lagwise.optimizer.search.records import BEST_TWO, PARETO
from lagwise.optimizer.search.search import Search, Weights
from tests.optimizer.random_lines import OBJECTIVES, line_with, random_line, with_code, with_rules
from tests.optimizer.search.by_hand import least_by_hand, objective_of
from tests.optimizer.search.enumeration import enumerate_best


def test_best_and_next_best_are_those_of_enumeration():
    seen = Counter()
    for seed in range(1500):
        line = random_line(seed, builtin=seed % 10 == 0)
        line = with_rules(line, seed) if seed % 3 == 0 else line
        line = with_code(line, seed) if seed % 7 < 2 else line
        search, weights = Search(Evaluator(line)), Weights.of(line, line.objective)
        expected = enumerate_best(search, weights, keep=BEST_TWO)
        assert search.best(weights, keep=BEST_TWO) == expected, f"seed {seed}"
        assert search.best(weights) == expected[:1], f"seed {seed}"
        seen[line.objective, (line.temperature or 99) < line.ambient, bool(expected)] += 1
    assert all(seen[kind] > 10 for kind in product(OBJECTIVES, (True, False), (True, False)))


def test_the_pareto_set_is_that_of_enumeration():
    sizes = []
    for seed in range(200):
        line = random_line(seed)
        search, weights = Search(Evaluator(line)), Weights.of(line, "lifecycle cost")
        for best in search.best(weights):
            front = search.pareto_set(weights, 1.3 * best.score)
            assert front == enumerate_best(search, weights, PARETO, 1.3 * best.score, 4000), f"seed {seed}"
            sizes.append(len(front))
    assert max(sizes) > 20


@pytest.mark.parametrize("ruled", [False, True])
def test_design_is_the_best_of_candidates_and_rules_that_share_no_code_with_it(ruled):
    decided, demands, kinds = Counter(), Counter(), Counter()
    for seed in range(330):
        line = random_line(seed)
        line = replace(line, max_layers=min(line.max_layers, 2 if seed % 8 or line.layers else 3))
        line = with_rules(line, seed) if ruled else line
        line = with_code(line, seed) if ruled and seed % 2 else line
        expected = least_by_hand(line)
        try:
            outcome = design_line(line)
        except LineError:  # no build-up can be formed
            assert expected is None, f"seed {seed}"
            continue
        decided.update(outcome.ruled_out.broken if outcome.ruled_out else outcome.conflict)
        demands.update(c.demand for c in (outcome.ruled_out.clauses if outcome.ruled_out else outcome.conflict_clauses))
        kinds.update({"layers": bool(line.layers), "quotes": bool(line.quotes), "oversize": line.oversize})
        if outcome.rating is None:
            assert outcome.status == "infeasible", f"seed {seed}"
            # Bare is no answer where nothing at all can lag a line that is worth lagging.
            assert expected is None or least_by_hand(line, any_lagging=True) is None, f"seed {seed}"
        else:
            assert objective_of(line, outcome.rating) == pytest.approx(expected, rel=1e-8), f"seed {seed}"
    assert min(kinds.values()) > 20
    if ruled:
        assert len(demands) == 7 and decided["max materials"], f"some rule never decided a line: {demands}"
        assert decided["energy code"] > 10 and decided["energy code class"] > 2
    else:
        assert len(decided) == 9, f"some limit never decided a line: {decided}"


def test_small_pipes_where_iso_12241_steps_down_in_wind():
    """h falls by half as the pipe grows past v·D = 0.00855, so a thinner build-up may have the cooler surface."""
    thicker_was_hotter = 0
    for seed in range(60):
        line, draw = random_line(seed), random.Random(seed)
        # So small that the wind at the step is strong, and still air's h does not hide the step.
        diameter, at_step = draw.uniform(0.003, 0.008), draw.uniform(0.002, 0.006)
        wind, sizes = 0.00855 / (diameter + 2 * at_step), (0.95 * at_step, 1.1 * at_step)
        materials = tuple(replace(m, max_temperature=None, thicknesses=sizes) for m in line.materials)
        line = line_with(
            outer_diameter=diameter,
            method="ISO 12241",
            wind=wind,
            touch_wind=wind,
            emissivity=0.04,
            temperature=draw.uniform(60, 200),
            materials=materials,
            materials_named=True,
            max_layers=1,
            avoid_critical_radius=False,
            objective=line.objective,
        )
        thin, thick = (rate(line, [LayerSpec(materials[0], size)]).touch_temperature for size in sizes)
        thicker_was_hotter += thick > thin
        line = replace(line, max_surface_temperature=thin + 0.1)
        search, weights = Search(Evaluator(line)), Weights.of(line, line.objective)
        assert search.best(weights, keep=BEST_TWO) == enumerate_best(search, weights, BEST_TWO), f"seed {seed}"
    assert thicker_was_hotter > 30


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


def test_a_given_outer_layer_whose_own_limit_decides():
    decided = 0
    for seed in range(300):
        line, draw = random_line(seed), random.Random(seed)
        if line.layers or line.depth:
            continue
        inner, outer = LayerSpec(line.materials[0], 0.05), LayerSpec(line.materials[-1], draw.choice([0.002, 0.03]))
        face = rate(line, [inner, outer]).layers[1].inner_temperature
        ends = {"max_temperature": face, "min_temperature": None}
        ends = ends if line.temperature > line.ambient else {"max_temperature": None, "min_temperature": face}
        outer = replace(outer, material=replace(outer.material, name="outer", limit_is_builtin=False, **ends))
        line = replace(line, layers=(LayerSpec(None, None), outer), temperature_margin=None, objective="installed cost")
        search, weights = Search(Evaluator(line)), Weights(cost=1)
        expected = enumerate_best(search, weights, BEST_TWO)
        assert search.best(weights, keep=BEST_TWO) == expected, f"seed {seed}"
        decided += bool(expected)
    assert decided > 50


def test_a_search_that_is_cut_short_does_not_claim_the_optimum(monkeypatch):
    monkeypatch.setattr("lagwise.optimizer.search.search.MAX_WORK", 3)
    assert design_line(line_with(temperature=500.0), detail=False).status == "feasible"
    assert design_line(line_with(temperature=500.0, max_surface_temperature=38.0)).status == "unsolved"
