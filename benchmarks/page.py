"""Times the HTML report of many different lines: to write it, and to use it in a headless browser.

python benchmarks/page.py [LINES]
"""

import random
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from lagwise.inputs.read import read_study
from lagwise.reports.html import render_html
from lagwise.scenarios.run import run_study

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from tests.browser import launch


def made_up_lines(count):
    draw = random.Random(0)
    return [
        {
            "tag": f"L-{number}",
            "size": draw.choice((1, 2, 3, 4, 6, 8, 12, 16)),
            "temperature": round(draw.uniform(-60, 5) if number % 5 == 0 else draw.uniform(60, 540), 1),
            "length": round(draw.uniform(2, 200), 1),
        }
        for number in range(1, count + 1)
    ]


@contextmanager
def timed(what):
    start = time.perf_counter()
    yield
    print(f"{what:<44}{time.perf_counter() - start:6.2f} s")


def use(page, path, count):
    with timed("open it, search, and see the last line's row"):
        page.goto(path.as_uri())
        page.locator("#line-table").get_by_role("searchbox").fill(f"L-{count}")
        row = page.get_by_role("button", name=f"L-{count}", exact=True)
        row.wait_for()
    with timed("then open that line"):
        row.click()
        page.locator("#line h2").wait_for()
    with timed("then see its first chart"):
        page.locator("#line [data-drawn]").first.wait_for()


def main(count):
    results = run_study(read_study({"Lines": made_up_lines(count)}, "design"))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "report.html"
        with timed(f"write the report of {count:,} lines"):
            path.write_text(render_html(results), encoding="utf-8")
        print(f"{'its size':<44}{path.stat().st_size / 1e6:6.1f} MB")
        browser = launch(playwright)
        use(browser.new_page(), path, count)
        browser.close()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
