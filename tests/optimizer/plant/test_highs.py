"""HiGHS gives its answer, and leaves the program's output and its Ctrl-C alone."""

import _thread
import os
import random
import sys
import threading

import highspy
import pyomo.environ as pyo
import pytest

from lagwise.optimizer.plant.highs import SolverError, minimize


def knapsack(domain, room=5):
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(3), domain=domain)
    model.room = pyo.Constraint(expr=4 * model.take[0] + 3 * model.take[1] + 2 * model.take[2] <= room)
    model.cost = pyo.Objective(expr=100 - 12 * model.take[0] - 8 * model.take[1] - 5 * model.take[2])
    return model


def market_split():
    """Small, but hours of branching."""
    draw, model = random.Random(1), pyo.ConcreteModel()
    model.take = pyo.Var(range(60), domain=pyo.Binary)
    model.halves = pyo.ConstraintList()
    for _ in range(7):
        weights = [draw.randrange(100) for _ in range(60)]
        model.halves.add(sum(weight * model.take[n] for n, weight in enumerate(weights)) == sum(weights) // 2)
    model.cost = pyo.Objective(expr=sum(model.take.values()))
    return model


def while_solving(monkeypatch, action):
    """Do `action` once, from within HiGHS."""
    run, actions = highspy.Highs.run, [action]

    def watched(highs):
        highs.cbMipInterrupt += lambda _: actions and actions.pop()()
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", watched)


def test_whole_and_fractional_optima():
    whole, shares = knapsack(pyo.Binary), knapsack(pyo.UnitInterval)
    result, relaxed = minimize(whole), minimize(shares)
    assert (result.ending, result.objective, result.bound) == ("optimal", pytest.approx(87), pytest.approx(87))
    assert [round(take.value) for take in whole.take.values()] == [0, 1, 1]
    assert relaxed.objective == pytest.approx(88 - 8 / 3)
    assert relaxed.duals[shares.room] == pytest.approx(-8 / 3)


def test_other_endings():
    assert minimize(knapsack(pyo.Binary, room=-1)).ending == "infeasible"
    cut = minimize(market_split(), mip_max_nodes=1)
    assert (cut.ending, cut.objective) == ("node limit", None) and 0 < cut.bound < 60
    assert minimize(market_split(), seconds=0).ending == "time limit"
    with pytest.raises(SolverError, match="mip_gap"):
        minimize(knapsack(pyo.Binary), mip_gap=0.1)


def test_with_no_console(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert minimize(knapsack(pyo.Binary)).objective == pytest.approx(87)


def test_what_other_threads_print_is_kept_and_highs_prints_nothing(monkeypatch, capfd):
    while_solving(monkeypatch, lambda: (os.write(2, b"one "), print("two", file=sys.stderr)))
    minimize(market_split(), mip_max_nodes=1)
    assert tuple(capfd.readouterr()) == ("", "one two\n")


def test_ctrl_c_is_raised_and_stops_highs(monkeypatch):
    while_solving(monkeypatch, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        minimize(market_split(), seconds=120)
    for thread in threading.enumerate():
        if thread.name == "HiGHS":
            thread.join(60)
            assert not thread.is_alive()
