"""An account with no home still has somewhere to keep compiled code and runs."""

import sys
import tempfile
from pathlib import Path

import pytest

from lagwise import folders


def no_home(*_):
    raise RuntimeError


@pytest.fixture
def spare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LAGWISE_CACHE", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize("usual", [no_home, lambda *_: Path("~/.cache"), lambda *_: Path(__file__, "cache")])
def test_with_no_home_the_temporary_folder_serves(spare, monkeypatch, usual):
    monkeypatch.setattr(folders, "user_cache_path", usual)
    folder = folders.cache_folder("compiled")
    assert list(spare.iterdir()) == [folder.parent] and folder.parent.name.startswith("lagwise")
    assert list(folder.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="On Windows each account has its own temporary folder")
def test_a_folder_that_others_can_write_is_not_used(spare, monkeypatch):
    monkeypatch.setattr(folders, "user_data_path", no_home)
    folders.data_folder().chmod(0o777)
    assert folders.data_folder() is None
