"""A report is written whole or not at all, and results are not lost."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pytest
from xlsxwriter import Workbook


def names(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def refuse_replacing(monkeypatch, barred, error):
    replace = Path.replace

    def guarded(self, target):
        if barred(target):
            raise error
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", guarded)


def test_a_report_that_is_open_in_excel_is_saved_beside_it(run, monkeypatch):
    Path("list-design.xlsx").write_bytes(b"open")
    refuse_replacing(monkeypatch, lambda path: path.name == "list-design.xlsx", PermissionError(errno.EACCES, ""))
    code, out, err = run("design", "list.csv")
    assert code == 0
    assert "Excel" in err and "Wrote list-design (2).xlsx" in out
    assert Path("list-design.xlsx").read_bytes() == b"open"
    assert "Lines" in openpyxl.load_workbook("list-design (2).xlsx")
    assert len(names()) == 4


def test_from_a_read_only_folder_reports_go_to_a_temporary_one(run, monkeypatch, tmp_path_factory):
    spare = tmp_path_factory.mktemp("spare")
    monkeypatch.setattr(tempfile, "tempdir", str(spare))
    refuse_replacing(monkeypatch, lambda path: spare not in path.parents, OSError(errno.EROFS, ""))
    code, _, err = run("design", "list.csv")
    assert (code, names()) == (0, ["list.csv"])
    assert "read-only" in err
    (folder,) = spare.iterdir()
    assert names(folder) == ["list-design.html", "list-design.xlsx"]
    code, _, err = run("template")
    assert code == 2 and "Could not write template.xlsx" in err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's file size")
def test_a_real_limit_on_file_size_leaves_nothing_behind(run, program, tmp_path_factory):
    import resource

    run("design", "list.csv", "--json")  # compiles, where that is still to do
    spare = tmp_path_factory.mktemp("spare")
    done = subprocess.run(
        [*program, "design", "list.csv"],
        env={**os.environ, "TMPDIR": str(spare)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, names(), names(spare)) == (2, ["list.csv"], [])
    assert "no file of this size" in done.stderr and "optimal" in done.stdout


def test_a_full_disk_is_named_and_the_results_are_still_shown(run, monkeypatch, tmp_path_factory):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("spare")))
    monkeypatch.setattr(Workbook, "_store_workbook", full)
    code, out, err = run("design", "list.csv")
    assert (code, names()) == (2, ["list-design.html", "list.csv"])
    assert "the disk is full" in err and "optimal" in out


@pytest.mark.parametrize(("error", "expected"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 2)])
def test_stopping_half_way_keeps_the_old_report(run, monkeypatch, tmp_path_factory, error, expected):
    def stop(*_):
        raise error

    Path("list-design.xlsx").write_bytes(b"old")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("spare")))
    monkeypatch.setattr("lagwise.reports.excel.report.write_basis", stop)
    code, _, err = run("design", "list.csv")
    assert (code, names()) == (expected, ["list-design.xlsx", "list.csv"])
    assert Path("list-design.xlsx").read_bytes() == b"old"
    assert "Traceback" not in err
