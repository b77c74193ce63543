"""A list gets the same answers with workers as without, and whatever becomes of them."""

import os
import sys
from functools import partial

import pytest

from lagwise.inputs.read import read_study
from lagwise.materials.insulation import builtin_materials
from lagwise.reports.document import to_document
from lagwise.reports.html import render_html
from lagwise.scenarios.demo import SHEETS
from lagwise.scenarios.run import run_study
from lagwise.scenarios.workers import processes, team
from lagwise.scenarios.workers.team import Jobs, with_workers


@pytest.fixture
def worker_goes_first(monkeypatch):
    """Left to itself, this process would have done a short list before a worker is ready."""
    monkeypatch.setattr(team, "most_workers", lambda: 1)
    answer, answered = team.Sent.answer, []

    def wait_for_it(sent):
        if sent.future:
            answered.append(not sent.future.exception(timeout=300))
        return answer(sent)

    monkeypatch.setattr(team.Sent, "answer", wait_for_it)
    with with_workers() as own:
        own.hire(1)
        yield answered


def reports():
    sheets = SHEETS | {"Settings": SHEETS["Settings"] | {"alternatives": "yes"}}
    results = run_study(read_study(sheets, "design"))
    return results, to_document(results), render_html(results)


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr("lagwise.reports.html.page.BATCH", 5)
    return reports()


def test_the_demo_is_the_same_and_its_materials_come_back_as_themselves(alone, worker_goes_first):
    results, *made = reports()
    assert len(worker_goes_first) > 20 and all(worker_goes_first)
    assert made == list(alone[1:])
    first = results.lines[0]
    assert {layer.material for layer in first.rating.layers} <= set(first.row.line.materials)
    assert {clause.rule for clause in first.outcome.ruled_out.clauses} <= set(first.row.line.rules)


def test_the_jobs_of_a_worker_that_dies_are_done_here(worker_goes_first):
    dies_there = partial(eval, f"__import__('os').getpid() == {os.getpid()} or __import__('os')._exit(1)")
    assert Jobs([dies_there] * 4).finish() == [True] * 4
    assert worker_goes_first and not any(worker_goes_first)


def test_a_fault_of_the_work_itself_is_raised(worker_goes_first):
    with pytest.raises(ValueError, match="many"):
        Jobs([partial(int, "many"), partial(int, "2")]).finish()


def test_what_is_new_in_a_worker_comes_back_as_a_copy(worker_goes_first):
    there, _ = Jobs([builtin_materials, tuple]).finish()
    assert [material.name for material in there] == [material.name for material in builtin_materials()]


def test_work_is_done_where_there_is_no_standard_output(monkeypatch):
    monkeypatch.setattr(processes, "cores", lambda: 2)
    monkeypatch.setattr(sys, "stdout", None)
    with with_workers() as crew:
        crew.hire(1)
        assert Jobs([tuple, list]).finish() == [(), []]


def test_no_worker_starts_inside_another_program(monkeypatch):
    assert processes.most_workers(3) == 2
    monkeypatch.setattr(sys, "executable", "C:/Office/EXCEL.EXE")
    assert processes.most_workers(3) == 0
