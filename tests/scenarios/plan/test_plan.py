"""What a plan says and does with awkward lines, too little time and a failing solver."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import lagwise
from lagwise.optimizer.plant import control, eligibility, model, solve
from lagwise.reports.blocks import Chart, additions
from lagwise.scenarios.plan import command as plan_command
from tests.optimizer.plant.plants import planned
from tests.scenarios.sweep.cases import MATERIALS, PLANT

PIPE = {"outer diameter": 114.3, "temperature": 200, "length": 10}
EXAMPLE = Path(__file__).parents[3] / "examples" / "plan.xlsx"
# Found by rating every plan of `plant()`.
BEST_FOR_27000 = 76623.1


def plant(*more, materials=(), layers=()):
    sheets = PLANT | {"Lines": [*PLANT["Lines"], *more], "Materials": [*MATERIALS, *materials]}
    return sheets | {"Layers": list(layers)} if layers else sheets


def document(sheets, limits, **options):
    return lagwise.plan(sheets, settings=limits, **options).to_dict()


def warned(result, words):
    return any(words in problem["message"] for problem in result["problems"])


@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        ({"budget": 27000}, BEST_FOR_27000),
        ({"max plant heat loss": 11000}, 82526.4),
        ({"max plant materials": 1}, 84372.7),
    ],
)
def test_known_optima(limits, cost):
    result = document(plant(), limits)
    assert (result["plan"]["status"], result["plan"]["gap"]) == ("optimal", 0.0)
    assert result["totals"]["lifecycle_cost"] == pytest.approx(cost, rel=5e-4)


@pytest.mark.parametrize(
    ("name", "units", "label"),
    [("budget", "metric", "USD"), ("max plant heat loss", "US", "Btu/h"), ("max plant co2", "metric", "t/year")],
)
def test_the_value_that_an_infeasible_plan_names_works_when_typed_back(name, units, label):
    sheets = plant()
    if units == "US":
        sheets = {"Lines": [{"size": 4, "temperature": 400, "length": 100}], "Settings": {"units": "US"}}
    refused = lagwise.plan(sheets, settings={name: 0.001 if name != "budget" else 100})
    result = refused.to_dict()
    assert (refused.ok, result["plan"]["status"], result["plan"]["gap"]) == (False, "infeasible", None)
    assert all(line["status"] == "infeasible" and not line["layers"] for line in result["lines"])
    value = result["problems"][0]["message"].split("at least ")[1].split(f" {label}")[0]
    assert lagwise.plan(sheets, settings={name: value.replace(",", "")}).ok


def test_a_changed_line_does_not_claim_to_be_its_own_optimum():
    alone = lagwise.design(plant()).to_dict()["lines"]
    lines = document(plant(), {"budget": 27000})["lines"]
    changed = [ours for ours, own in zip(lines, alone, strict=True) if ours["layers"] != own["layers"]]
    assert changed
    assert all(line["explanation"].startswith("Chosen for the plant's limits. By itself") for line in changed)


def test_retrofit_keeps_adds_or_strips_and_the_work_list_is_in_order_of_payback():
    fitted = PIPE | {"max surface temperature": 150}
    lines = [
        fitted | {"insulation": "yellow wool", "thickness": 100},
        fitted | {"insulation": "grey wool", "thickness": 10},
        fitted | {"insulation": "yellow wool", "thickness": 50, "temperature": 400},
    ]
    result = document(plant() | {"Lines": lines}, {})
    assert [line["retrofit"] for line in result["lines"]] == ["keep", "add", "replace"]
    paybacks = {line["row"]: line["payback_years"] for line in result["lines"]}
    assert result["plan"]["work_list"] == sorted([3, 4], key=paybacks.get)
    nothing = document(plant() | {"Lines": lines[:2]}, {"budget": 0})
    assert [line["retrofit"] for line in nothing["lines"]] == ["keep", "keep"]
    assert nothing["plan"]["work_list"] == []


@pytest.mark.parametrize("objective", ["thickness", "heat loss"])
def test_a_line_with_another_objective_keeps_its_design_and_counts(objective):
    sheets = plant(PIPE | {"objective": objective})
    own = lagwise.design(sheets).to_dict()["lines"][3]
    result = document(sheets, {"budget": 27000 + own["installed_cost"]})
    assert result["lines"][3]["layers"] == own["layers"]
    assert result["totals"]["lifecycle_cost"] == pytest.approx(BEST_FOR_27000 + own["lifecycle_cost"], abs=0.1)
    assert warned(result, f"its objective is {objective}")


def test_new_given_layers_count_as_materials_and_existing_ones_do_not():
    def materials(existing):
        layers = [{"tag": "G", "material": "thin blanket", "thickness": 30, "existing": existing}]
        return document(plant(PIPE | {"tag": "G"}, layers=layers), {"max plant materials": 1})["plan"]["materials"]

    assert (materials("no"), materials("yes")) == (["thin blanket"], ["grey wool"])


def test_free_thicknesses_under_a_binding_limit_are_not_called_optimal():
    sheets = plant(
        PIPE | {"materials": "loose fill", "max layers": 1}, materials=[{"name": "loose fill", "k": 0.05, "price": 400}]
    )
    own = lagwise.design(sheets).to_dict()["lines"][3]
    result = document(sheets, {"budget": 27000 + own["installed_cost"]})
    assert result["plan"]["status"] == result["lines"][0]["status"] == "feasible"
    assert result["plan"]["gap"] > 0
    assert warned(result, "no stock thicknesses")
    assert document(sheets, {"budget": 1e9})["plan"]["status"] == "optimal"


def test_lines_that_the_limits_cannot_cover_are_named():
    sheets = plant(
        PIPE | {"temperature": "warm"},
        PIPE | {"max heat loss": 0.01},
        PIPE | {"materials": "sample"},
        PIPE | {"tag": "G"},
        PIPE | {"length": None},
        materials=[{"name": "sample", "k": 0.04, "thicknesses": "50"}],
        layers=[{"tag": "G", "material": "sample", "thickness": 50}],
    )
    results = planned(sheets, {"budget": 27200})
    statuses = [line.status for line in results.lines]
    assert statuses == ["optimal"] * 3 + ["invalid", "infeasible", "invalid", "ok", "optimal"]
    assert not results.ok
    for words, rows in ("do not count it", (5, 6, 7)), ("does not cover", (8,)), ("With no length or area, this", (9,)):
        assert [problem.rows for problem in results.problems if words in problem.message] == [rows]
    assert "leaves out 3 lines" in " ".join(additions(results).headline)


@pytest.mark.parametrize("limits", [{"budget": 27000}, {"budget": 29000, "max plant materials": 1}, {"budget": 100}])
def test_wherever_time_runs_out_the_answer_is_honest(monkeypatch, limits):
    best = planned(plant(), limits)
    seen = set()
    for ticks in (1, 3, 5, 8, 11, 14, 18, 24, 32, 48, 1000):
        clock = SimpleNamespace(monotonic=count().__next__)
        monkeypatch.setattr(control, "time", clock)
        monkeypatch.setattr(plan_command, "time", clock)
        results = planned(plant(), limits, time_limit=ticks)
        summary, cost = results.extra, results.totals.lifecycle_cost
        seen.add(summary.status)
        if summary.status == "unsolved":
            assert results.failed
            assert "time limit" in results.problems[0].message
        elif summary.status == "infeasible":
            assert best.failed
        else:
            assert results.totals.installed_cost <= limits["budget"]
            assert cost * (1 - summary.gap) <= best.totals.lifecycle_cost * (1 + 1e-6)
            assert {line.status for line in results.lines} == {summary.status}
            assert summary.status == "optimal" or "time limit" in additions(results).headline[0]
    assert seen >= {"unsolved", best.extra.status}
    assert len(limits) > 1 or best.failed or "feasible" in seen


@pytest.mark.parametrize("ending", ["raises", "gives no answer"])
def test_a_failing_solver_leaves_a_feasible_plan_and_says_so(monkeypatch, ending):
    def failing(*_, **__):
        if ending == "raises":
            raise RuntimeError("out of memory")

    monkeypatch.setattr("highspy.Highs.run", failing)
    result = document(plant(), {"budget": 27000})
    assert result["plan"]["status"] == "feasible"
    assert result["totals"]["installed_cost"] <= 27000
    assert result["totals"]["lifecycle_cost"] * (1 - result["plan"]["gap"]) <= BEST_FOR_27000
    assert warned(result, "the solver failed")


def test_a_solve_that_is_cut_short_proves_nothing(monkeypatch):
    monkeypatch.setattr(model, "_MOST_NODES", 0)
    assert document(plant(), {"budget": 27000})["plan"]["status"] == "feasible"


def test_a_large_plant_stops_within_its_gap(monkeypatch):
    lines = [PIPE | {"temperature": 90 + 9 * n, "length": 20 + n} for n in range(30)]
    sheets = plant() | {"Lines": lines}
    budgets = planned(sheets).extra.budgets
    limits = {"budget": (budgets[0].installed_cost + budgets[-1].installed_cost) / 2}
    best = planned(sheets, limits)
    monkeypatch.setattr(solve, "SMALL_PLANT_LINES", 5)
    monkeypatch.setattr(eligibility, "_MOST_SEARCHES", 5)
    results = planned(sheets, limits)
    assert (best.extra.status, results.extra.status) == ("optimal", "feasible")
    assert 0 < results.extra.gap <= 1e-3
    assert results.totals.lifecycle_cost * (1 - results.extra.gap) <= best.totals.lifecycle_cost


def test_plans_may_be_made_from_several_threads():
    with ThreadPoolExecutor(3) as pool:
        runs = [pool.submit(planned, plant(), {"budget": 27000}) for _ in range(3)]
        costs = [run.result(timeout=120).totals.lifecycle_cost for run in runs]
    assert costs == pytest.approx([BEST_FOR_27000] * 3, abs=0.1)


def test_progress_can_cancel():
    def cancel(stage, *_):
        if stage == "Planning":
            raise KeyError("cancelled")

    with pytest.raises(KeyError):
        planned(plant(), {"budget": 27000}, progress=cancel)


def test_net_cost_of_co2_and_escaped_labels():
    results = planned(plant() | {"Lines": [PIPE | {"tag": "<b>x</b>", "discount rate": 0, "co2 price": 50}]})
    rating = results.lines[0].rating
    charts = [block for block in additions(results).blocks if isinstance(block, Chart)]
    bought = (rating.baseline_heat_loss - rating.heat_loss) * 8.76 / 0.8 * 15
    assert charts[2].figure["data"][0]["y"] == pytest.approx(
        [(rating.installed_cost - 0.036 * bought) / (0.181e-3 * bought)]
    )
    assert "<b>" not in json.dumps([chart.figure for chart in charts])


@pytest.mark.parametrize("limits", [{}, {"budget": 100}])
def test_the_example_writes_both_reports(tmp_path, limits):
    result = lagwise.plan(EXAMPLE, settings=limits)
    result.to_excel(tmp_path / "plan.xlsx")
    result.to_html(tmp_path / "plan.html")
    assert result.ok == (not limits)
    assert ("Work list" in (tmp_path / "plan.html").read_text(encoding="utf-8")) == result.ok


def test_a_plant_with_nothing_to_choose():
    idle = {"Lines": [PIPE | {"temperature": 20}]}
    assert document(idle, {"budget": 0})["plan"]["message"] == "There is no line to plan."
    given = {"Lines": [PIPE | {"tag": "G"}], "Layers": [{"tag": "G", "material": "stone wool", "thickness": 50}]}
    cost = document(given, {})["totals"]["installed_cost"]
    assert document(given, {"budget": 1})["plan"]["nearest"] == [{"name": "budget", "value": pytest.approx(cost)}]
