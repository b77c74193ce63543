"""Ctrl-C, "~", virus scanners, killed runs and programs with no console."""

import json
import os
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

import pytest

import lagwise
from lagwise.reports import files

PLAN = Path(__file__).parents[2] / "examples" / "plan.xlsx"


def raising(error, cause=None):
    def fail(*_, **__):
        raise error from cause

    return fail


def test_only_ctrl_c_is_reported_as_ctrl_c(run, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr("lagwise.scenarios.run.solve_rows", raising(EOFError("Ran out of input")))
    code, _, errors = run("design", "list.csv")
    assert code == 2 and "EOFError: Ran out of input" in errors and "Stopped" not in errors
    for stop in (raising(KeyboardInterrupt()), raising(SystemError(), KeyboardInterrupt())):
        monkeypatch.setattr("lagwise.scenarios.run.solve_rows", stop)
        assert run("design", "list.csv")[::2] == (130, "Stopped. No half-written file is left.\n")


def test_ctrl_c_in_the_solver_writes_no_plan(run, monkeypatch, tmp_path):
    monkeypatch.setattr("highspy.Highs.run", raising(KeyboardInterrupt()))
    assert run("plan", str(PLAN), "--out", "reports")[0] == 130
    assert not (tmp_path / "reports").exists()


def test_a_plan_is_the_same_with_no_console(monkeypatch):
    usual = lagwise.plan(PLAN).to_dict()
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    silent = lagwise.plan(PLAN).to_dict()
    assert silent["plan"]["status"] == "optimal" and silent["totals"] == usual["totals"]


def test_a_tilde_is_the_home_folder(run, monkeypatch, tmp_path):
    (home := tmp_path / "home").mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    (home / "mine.csv").write_bytes((tmp_path / "list.csv").read_bytes())
    (tmp_path / "list.csv").rename("~list.csv")
    assert lagwise.design("~/mine.csv").to_html("~/page.html") == home / "page.html"
    assert run("template", "--out=~/blank")[0] == 0 and (home / "blank" / "template.xlsx").exists()
    assert json.loads(run("design", "~list.csv", "--json")[1])["lines"][0]["tag"] == "S-1"
    assert not (tmp_path / "~").exists()


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (3, "old")])
def test_a_rename_is_tried_again_but_not_for_ever(tmp_path, monkeypatch, refusals, content):
    (path := tmp_path / "report.html").write_text("old")
    attempts = [Path.replace, *[raising(PermissionError())] * refusals]
    monkeypatch.setattr(files, "_RENAME_WAITS", (0, 0))
    monkeypatch.setattr(Path, "replace", lambda *paths: attempts.pop()(*paths))
    with pytest.raises(PermissionError) if content == "old" else nullcontext(), files.whole_file(path) as temporary:
        temporary.write_text("new")
    assert [found.read_text() for found in tmp_path.iterdir()] == [content]


def test_only_our_own_old_temporary_files_are_cleared(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    kept = {"lagwise-abcd1234", ".lagwise-notes.tmp", "other.tmp"}  # the first holds a report with no other place
    for name in (*kept, ".lagwise-0123abcd.tmp", "lagwise-scratch-abcd1234"):
        (tmp_path / name).touch() if name.endswith(".tmp") else (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (0, 0))
    (tmp_path / ".lagwise-ffffffff.tmp").touch()  # another run is writing it
    with files.whole_file(tmp_path / "report.xlsx"), files.scratch_folder():
        pass
    assert {path.name for path in tmp_path.iterdir()} == kept | {".lagwise-ffffffff.tmp", "report.xlsx"}
