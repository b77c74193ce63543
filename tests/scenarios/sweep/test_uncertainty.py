import math
import re
from statistics import NormalDist

import pytest
from pytest import approx

from lagwise.scenarios.sweep import uncertainty
from tests.scenarios.sweep.cases import BOARD, WALL, build_up, messages, swept, wall_cost, wall_loss

SHARES = {"p5": 0.05, "p50": 0.5, "p95": 0.95}


def sampled(*vary, sheets=WALL, **settings):
    return swept(sheets, *vary, settings=settings)["lines"][0]["uncertainty"]


def triangular(share):
    return 0.02 + math.sqrt(share * 0.08 * 0.02) if share < 0.25 else 0.1 - math.sqrt((1 - share) * 0.08 * 0.06)


@pytest.mark.parametrize(
    ("distribution", "quantile"),
    [
        ("uniform(0.02, 0.1)", lambda share: 0.02 + 0.08 * share),
        ("triangular(0.02, 0.04, 0.1)", triangular),
        ("normal(0.05, 0.005)", NormalDist(0.05, 0.005).inv_cdf),
    ],
)
def test_percentiles_of_cost_match_the_closed_form(distribution, quantile):
    found = sampled(f"energy price={distribution}", samples=512)
    for key, share in SHARES.items():
        assert found["lifecycle_cost"][key] == approx(wall_cost(0.1, quantile(share)), rel=0.005)
        assert found["heat_loss_W"][key] == approx(wall_loss(0.1))
    assert found["share_within_limits"] == 1


def test_the_robust_design_pays_to_stay_within_a_cap():
    # Under 100 W/m², 100 mm holds up to 230 °C and 150 mm up to 330 °C.
    found = sampled("temperature=uniform(200, 300)", **{"max heat loss": 100})
    assert found["share_within_limits"] == approx(0.3, abs=0.005)
    for key, share in SHARES.items():
        assert found["heat_loss_W"][key] == approx(wall_loss(0.1, temperature=200 + 100 * share), rel=0.003)
    robust = found["robust"]
    assert (build_up(robust), robust["share_within_limits"]) == ([("board", 150)], 1)
    energy = [(wall_cost(size) - wall_cost(size, 0)) * 230 / 200 for size in (0.1, 0.15)]
    assert robust["premium"] == approx(1000 + energy[1] - energy[0], rel=0.001)


def test_where_no_design_is_robust_it_says_so():
    found = sampled("temperature=uniform(200, 500)", samples=64, **{"max heat loss": 100})
    assert found["robust"] is None
    assert "no robust design" in found["explanation"] and "200 mm board" in found["explanation"]


def test_drivers():
    found = sampled("fixing price=uniform(10, 90)", "energy price=uniform(0.02, 0.1)", "board: k=normal(0%, 3%)")
    cost, heat = (found[key]["drivers"][0] for key in ("lifecycle_cost", "heat_loss_W"))
    assert (cost["name"], heat["name"]) == ("energy price", "board: k")
    assert cost["share"] > 0.95 and heat["correlation"] == approx(1)


def test_a_sampled_thickness_is_how_the_present_layer_turns_out():
    found = sampled("layer 1: thickness=uniform(-20%, +0%)")
    assert found["heat_loss_W"]["p95"] == approx(wall_loss(0.081), rel=0.002)


def test_samples_outside_the_range_are_counted_and_left_out():
    result = swept(WALL, "energy price=uniform(-0.02, 0.06)")
    found = result["lines"][0]["uncertainty"]
    assert re.search("64 of 256 samples are left out.*'energy price' must be at least 0", messages(result))
    assert found["samples"] == 192
    assert found["lifecycle_cost"]["p50"] == approx(wall_cost(0.1, 0.03), rel=0.005)


def test_the_seed_fixes_the_draws():
    first, again, other = (sampled("hours=uniform(4000, 8000)", samples=20, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first["samples"] == 20


def test_a_shortlist_of_free_thicknesses_is_declared(monkeypatch):
    monkeypatch.setattr(uncertainty, "MOST_CANDIDATES", 5)
    free = {**WALL, "Materials": [{**BOARD, "thicknesses": None}]}
    assert "Of 16 winners" in sampled("energy price=uniform(0.02, 0.1)", sheets=free, samples=16)["explanation"]
