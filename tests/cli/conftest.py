import sys

import pytest

from lagwise.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command line in a folder that holds list.csv, and gives its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text("tag,size,temperature [°C],length\nS-1,4,200,10\n", encoding="utf-8")

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(arguments)
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def program():
    return [sys.executable, "-m", "lagwise"]
