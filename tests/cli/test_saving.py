"""A report is written whole or not at all, and results are not lost."""

import errno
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
    assert sorted(path.name for path in spare.glob("*/*")) == ["list-design.html", "list-design.xlsx"]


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
    monkeypatch.setattr("lagwise.reports.excel.write_basis", stop)
    code, _, err = run("design", "list.csv")
    assert (code, names()) == (expected, ["list-design.xlsx", "list.csv"])
    assert Path("list-design.xlsx").read_bytes() == b"old"
    assert "Traceback" not in err
