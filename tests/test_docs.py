"""The docs' commands and examples run, and their links lead somewhere.

In a `console` block, a line that starts with `$ lagwise` is run, and the lines under it must be in its output.
"""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from lagwise.cli import main
from tests.cases import validation

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def run(command, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(shlex.split(command, comments=True)[1:])
    return stopped.value.code, " ".join("".join(capsys.readouterr()).replace(os.sep, "/").split())


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_what_a_page_shows_works(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for kind, text in blocks(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), {"__name__": "__main__"})
            capsys.readouterr()
            continue
        for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, *shown = step.splitlines()
            assert command.startswith("lagwise "), "only Lagwise's own commands go in a console block"
            code, output = run(command, capsys)
            # Exit code 1 is a line that fails its limits, which a page may show on purpose.
            assert code == 0 or (code == 1 and shown), f"{command}: {output}"
            for line in shown:
                assert " ".join(line.split()) in output, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not heading or heading in anchors(target), f"{name}#{heading}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_validation_page_is_current():
    assert (ROOT / "docs" / "validation.md").read_text(encoding="utf-8") == validation.page()
