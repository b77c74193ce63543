"""Jobs beside the main thread give the same answers wherever they are done."""

import os
import sys
import threading
from functools import partial
from pathlib import Path

import pytest

from lagwise.cli import meanwhile as module
from lagwise.cli.meanwhile import meanwhile
from lagwise.reports.html import page

HERE = os.getpid()


@pytest.fixture(params=["thread", "fork"])
def forks(request, monkeypatch):
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(module, "cores", lambda: 2)
    monkeypatch.setattr(threading, "active_count", lambda: 1 + (request.param == "thread"))
    return request.param == "fork"


def test_answers_come_in_order(forks):
    with meanwhile([partial(lambda n: f"{n} {os.getpid() != HERE}", n) for n in range(5)]) as answers:
        assert list(answers) == [f"{n} {forks}" for n in range(5)]


def test_the_jobs_of_a_process_that_dies_are_done_here(forks):
    with meanwhile([lambda: "done" if os.getpid() == HERE else os._exit(1)] * 4) as answers:
        assert list(answers) == ["done"] * 4


def test_the_page_is_the_same(forks, run, monkeypatch):
    monkeypatch.setattr(page, "BATCH", 2)
    run("demo")
    beside = Path("demo-design.html").read_bytes()
    monkeypatch.setattr(module, "cores", lambda: 1)
    run("design", "demo.xlsx")
    assert Path("demo-design.html").read_bytes() == beside
