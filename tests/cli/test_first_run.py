"""The second process that compiles the search on a new machine."""

import subprocess
import sys

import pytest

from lagwise.cli import first_run
from lagwise.optimizer.rating import evaluator


@pytest.fixture
def new_machine(monkeypatch):
    monkeypatch.setattr(first_run, "needs_compiling", lambda: True)
    monkeypatch.setattr(first_run, "most_workers", lambda: 1)
    started, start = [], subprocess.Popen

    def running(code):
        def instead(command, **options):
            started.append(start([sys.executable, "-c", code] if code else command, **options))
            return started[-1]

        monkeypatch.setattr(subprocess, "Popen", instead)
        return started

    return running


def test_it_is_waited_for(new_machine):
    started = new_machine("")
    with first_run.compiling_search() as wait:
        wait(lambda: None)
        assert started[0].returncode == 0


def test_it_does_not_outlive_a_refused_file(new_machine):
    started = new_machine("import time; time.sleep(600)")
    with pytest.raises(KeyError), first_run.compiling_search():
        raise KeyError
    assert started[0].returncode not in (None, 0)


def test_it_leaves_the_rating_to_the_first_process(monkeypatch):
    monkeypatch.setattr(evaluator, "assess", lambda *_: pytest.fail("the rating was called"))
    first_run._compile_search()
