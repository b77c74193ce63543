"""A line that takes its design from an alike one gets what it would get by itself."""

from dataclasses import asdict, replace

import pytest

import lagwise
from lagwise.optimizer.alike import alternatives_like, likeness, outcome_like
from lagwise.optimizer.alternatives.of_design import alternatives_to
from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import LineError
from tests.optimizer.random_lines import line_with, random_line, with_code, with_rules


def close(value):
    """For `==` with a result of any depth."""
    if isinstance(value, dict):
        return {key: close(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(close, value))
    return pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value


def brief(other):
    return other and (other.layers, other.heat_loss, other.installed_cost, other.lifecycle_cost)


def test_random_lines_of_another_length_or_area():
    compared = 0
    for seed in range(150):
        model = random_line(seed)
        model = with_rules(model, seed) if seed % 3 == 0 else with_code(model, seed) if seed % 3 == 1 else model
        line = replace(model, **{"area" if model.shape == "wall" else "length": 37.5})
        if model.shape not in ("pipe", "wall") or likeness(line) != likeness(model):
            continue
        try:
            own = design_line(line)
        except LineError:
            continue
        taken = outcome_like(line, model, design_line(model))
        compared += 1
        assert (taken.status, taken.conflict) == (own.status, own.conflict), seed
        assert [asdict(check) for check in taken.nearest] == close([asdict(check) for check in own.nearest]), seed
        assert taken.rating == own.rating, seed
        for name in ("runner_up", "ruled_out", "with_dark_jacket"):
            assert brief(getattr(taken, name)) == close(brief(getattr(own, name))), seed
    assert compared > 40


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"objective": "thickness", "max surface temperature": 45},
        {"flow": 300},
        {"max heat loss": "4 kW"},
        {"valves": 4},
    ],
)
def test_a_list_gives_each_line_what_it_gets_alone(more):
    rows = [{"tag": "A", "size": "DN80", "temperature": 300, "length": length, **more} for length in (2, 45, 400)]

    def lines(rows):
        found = lagwise.design({"Lines": rows}, settings={"alternatives": "yes"}).to_dict()["lines"]
        return [line | {"row": None} for line in found]

    assert lines(rows) == close([lines([row])[0] for row in rows])


@pytest.mark.parametrize("objective", ["thickness", "lifecycle cost"])
def test_an_alternatives_excess_grows_with_the_length_unless_it_is_a_thickness(objective):
    short = line_with(objective=objective, max_surface_temperature=55.0, max_layers=1)
    long = replace(short, length=20.0)
    found, own = (alternatives_to(line, design_line(line)) for line in (short, long))
    excesses = [one.excess for one in own.designs]
    assert max(excesses) > 0
    assert [one.excess for one in alternatives_like(long, short, found).designs] == pytest.approx(excesses)
