"""The page's settings, sent as the page sends them, and `serve --open`."""

import sys

import pytest

import lagwise
from lagwise.reports.template import write_sheets
from tests.web.serving import TOKEN, Server, wait_for

LINES = [{"tag": "A", "size": 4, "temperature": 250}, {"tag": "B", "size": 4, "temperature": 250, "wind": 9}]


def workbook(path, settings):
    write_sheets(path, {"Lines": LINES, "Settings": settings})
    return path.read_bytes()


def result(server, run, kind="json"):
    return server.client.get(server.ended(run)["downloads"][kind])


def test_a_setting_replaces_the_file_s_row_but_not_a_line_s_cell(server, tmp_path):
    content = workbook(tmp_path / "list.xlsx", {"wind speed": 1, "ambient": 5})
    run = server.start(content, "list.xlsx", setting=["wind=3"])
    expected = lagwise.design({"Lines": LINES, "Settings": {"wind": 3, "ambient": 5}}).to_dict()["totals"]
    assert result(server, run).json()["totals"] == expected
    (tmp_path / "result.xlsx").write_bytes(stored := result(server, run, "xlsx").content)
    assert lagwise.check(tmp_path / "result.xlsx").to_dict()["totals"] == pytest.approx(expected)
    refusal = server.upload(stored, "result.xlsx", setting=["wind=4"])
    assert (refusal.status_code, "keeps its own settings" in refusal.text) == (422, True)


def test_the_earlier_revision_keeps_the_settings_that_it_gives(server, tmp_path):
    files = {
        "old": ("old.xlsx", workbook(tmp_path / "old.xlsx", {"wind": 1})),
        "file": ("new.xlsx", workbook(tmp_path / "new.xlsx", {})),
    }
    fields = {"command": "compare", "setting": ["wind=3", "ambient=5"]}
    run = server.client.post("/api/v1/runs", files=files, data=fields).headers["location"]
    assert [line["inputs"] for line in result(server, run).json()["compare"]["lines"]] == [["wind"], []]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for a browser is a shell command")
def test_open_starts_a_browser_on_the_page_with_its_token(tmp_path):
    opened = tmp_path / "opened.txt"
    browser = f"""sh -c 'echo "$0" > "{opened}"' %s"""
    with Server(tmp_path, "--open", LAGWISE_TOKEN=TOKEN, BROWSER=browser) as started:
        assert wait_for(lambda: opened.exists() and opened.read_text().strip()) == f"{started.url}/?token={TOKEN}"
