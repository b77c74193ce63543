import pytest

from lagwise.inputs.read import read_study
from lagwise.reports.html import render_html
from lagwise.scenarios.run import run_study


@pytest.fixture(scope="session")
def run():
    def results(lines, command="design", **sheets):
        return run_study(read_study({"Lines": lines, **sheets}, command))

    return results


@pytest.fixture
def show(page, tmp_path):
    """Opens a report from a file, as its reader would."""

    def opened(results):
        path = tmp_path / "report.html"
        path.write_text(render_html(results), encoding="utf-8")
        page.goto(path.as_uri())
        return page

    return opened


@pytest.fixture
def without_charts(page):
    """Saves Plotly's start-up in a test that looks at no chart."""
    page.add_init_script("window.Plotly = { newPlot() {}, purge() {} }")
