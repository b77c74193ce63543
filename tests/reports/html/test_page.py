"""The report in a real browser."""

import dataclasses
import json

import pytest

from lagwise.reports.blocks import Additions, Chart, Heading, Marked, Table
from lagwise.reports.html import line_data, render_html, static_assets
from lagwise.reports.html import page as page_module
from lagwise.reports.html.charts import figure

STEAM = {"tag": "S-1", "size": "DN100", "temperature": 300, "length": 50, "max surface temperature": 45}
CHILLED = {"tag": "C-1", "size": "DN50", "temperature": 5, "length": 20}
ROWS = "#line-table tbody tr"


@pytest.fixture(scope="module")
def plant(run):
    bare = {"valves": 1, "flanges": 9, "fittings insulated": "no"}
    return run(
        [
            STEAM,
            CHILLED,
            {"tag": "bad", "size": "DN50", "temperature": "warm"},
            {**STEAM, "tag": "tight", "max heat loss": "1 W/m"},
            {"tag": "valves", "size": "DN80", "temperature": 180, "length": 5, **bare},
            {"tag": "T-1", "shape": "tank", "outer diameter": 6000, "height": 8, "temperature": 90},
        ]
    )


def column(page, index):
    page.locator(ROWS).first.wait_for()
    return page.locator(f"{ROWS} td:nth-child({index})").all_inner_texts()


def open_line(page, tag):
    page.locator("#line-table").get_by_role("button", name=tag, exact=True).click()
    page.locator("#line").get_by_role("heading", name=tag, exact=True).wait_for()


def drawn(page, title):
    plot = page.get_by_role("group", name=title, exact=True)
    plot.scroll_into_view_if_needed()
    plot.and_(page.locator("[data-drawn]")).wait_for()
    return plot


def traces(page, title):
    return {trace["name"]: trace for trace in drawn(page, title).evaluate("node => node.data")}


def test_a_line_shows_its_own_figures_and_fetches_nothing(plant, show, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    show(plant)
    rating = plant.lines[0].rating
    assert column(page, 2) == [line.status for line in plant.lines]
    assert column(page, 6)[0] == f"{rating.heat_loss:,.0f}"
    assert drawn(page, "Where the heat goes").locator(".point").count() >= 4

    open_line(page, "S-1")
    assert plant.lines[0].explanation in page.locator("#line").inner_text()
    profile = traces(page, "Temperature through the layers")["Temperature"]["y"]
    faces = [rating.layers[0].inner_temperature, rating.surface_temperature]
    assert [profile[0], profile[-1]] == pytest.approx(faces)
    costs = traces(page, "Cost against thickness")
    assert costs["Optimum"]["y"] == pytest.approx([rating.lifecycle_cost])
    assert pytest.approx(rating.lifecycle_cost, rel=1e-6) in costs["Lifecycle"]["y"]
    assert "Ruled out" in costs
    critical = traces(page, "Heat loss against radius")["Critical radius"]
    assert critical["x"][0] == pytest.approx(1000 * rating.critical_radius)
    assert [url for url in requests if not url.startswith(("file:", "data:", "blob:"))] == []


@pytest.mark.usefixtures("without_charts")
def test_problems_columns_fittings_and_roof_are_shown(plant, show):
    page = show(plant)
    error = next(problem for problem in plant.problems if problem.level == "error")
    assert error.cell in page.locator("#problems tr", has_text="warm").inner_text()
    page.get_by_role("link", name="How the file was read").click()
    assert "°C" in page.locator("#reading tr", has_text="temperature").first.inner_text()
    fittings = page.locator("#practice figure", has_text="Bare valves").locator("td:nth-child(2)")
    ranked = sorted(plant.lines[4].rating.fittings, key=lambda fitting: -fitting.heat_loss)
    assert fittings.all_inner_texts() == [fitting.kind for fitting in ranked]
    assert f"{plant.lines[5].rating.roof.heat_loss:,.0f}" in page.locator("#practice").inner_text()


@pytest.mark.usefixtures("without_charts")
def test_every_kind_of_line_is_reached_from_the_keyboard(plant, show):
    page = show(plant)
    page.get_by_role("button", name="S-1").focus()
    for line in plant.lines:
        page.keyboard.press("Enter")
        page.get_by_role("heading", name=line.row.tag, exact=True).wait_for()
        assert line.explanation in page.locator("#line").inner_text()
        assert page.get_by_role("button", name="Calculation sheet").count() == (line.rating is not None)
        page.get_by_role("button", name="Next").focus()
    page.keyboard.press("Escape")
    page.locator("#plant").wait_for()
    assert page.evaluate("document.activeElement.textContent") == "T-1"


@pytest.mark.usefixtures("without_charts")
@pytest.mark.parametrize("most_plain", [1000, 10])
def test_a_long_table_is_paged_searched_and_sorted(plant, show, monkeypatch, most_plain):
    monkeypatch.setattr("lagwise.reports.html.tables._MOST_PLAIN_ROWS", most_plain)
    monkeypatch.setattr(page_module, "BATCH", 50)
    lines = [
        dataclasses.replace(line, row=dataclasses.replace(line.row, tag=f"L-{number}"))
        for number, line in enumerate(plant.lines[:3] * 60, 1)
    ]
    page = show(dataclasses.replace(plant, lines=tuple(lines)))
    table = page.locator("#line-table")
    assert column(page, 1) == [f"L-{number}" for number in range(1, 51)]
    table.get_by_role("button", name="Next").click()
    assert column(page, 1)[0] == "L-51"
    table.get_by_role("searchbox").fill("l-17 OPTIMAL")
    table.get_by_role("button", name="Heat loss").click()
    assert column(page, 1) == [f"L-{number}" for number in (17, 170, 173, 176, 179, 172, 175, 178)]
    open_line(page, "L-179")
    assert "Heat gain" in page.locator("#line").inner_text()


def test_text_stays_text(run, show):
    tags = ["</script><b>x</b>", "<a href='y'>%{x}</a>", "0012", "A&amp;B"]
    material = "<i>wool</i>"
    results = run(
        [{**STEAM, "tag": tag, "materials": material} for tag in tags],
        Materials=[{"name": material, "k": 0.05, "price": 500, "thicknesses": "50; 100", "source": "<u>me</u>"}],
        Settings={"project": "</title><b>P</b>"},
    )
    page = show(results)
    assert page.locator("h1").inner_text() == "</title><b>P</b>"
    assert column(page, 1) == tags
    assert sorted(drawn(page, "Where the heat goes").locator(".ytick").all_text_contents()) == sorted(tags)
    open_line(page, tags[0])
    assert material in drawn(page, "Cost against thickness").locator(".xtitle").text_content()
    page.get_by_role("button", name="Calculation sheet").click()
    assert "<u>me</u>" in page.locator("#lagwise-sheet").inner_text()
    assert page.locator("b, i, u, svg a").count() == 0


def test_what_a_command_adds_is_drawn(plant, show, monkeypatch):
    frames = [{"name": str(step), "data": [{"y": [step, step]}]} for step in (1, 7)]
    steps = [{"label": f["name"], "method": "animate", "args": [[f["name"]]]} for f in frames]
    moving = figure([{"x": [0, 1], "y": [1, 1]}], frames=frames, sliders=[{"steps": steps}])
    cells = [[Marked("too hot", "fails"), 0.05], ["none", float("nan")]]
    added = Additions(
        headline=["The <b>budget</b> holds."],
        blocks=[
            Table("Grid", [Heading("Size"), Heading("Thick", "thickness")], lambda: cells, one_page=True),
            Table("Workbook only", [Heading("x")], list, on_page=False),
            Chart("Moving", moving),
        ],
        line_notes={1: ["Settles in 3 h."]},
        line_charts={1: [Chart("Own", figure([{"name": "own", "y": [1, 2]}]))]},
    )
    monkeypatch.setattr(page_module, "additions", lambda _: added)
    page = show(plant)
    text = page.locator("#plant").inner_text()
    assert "The <b>budget</b> holds." in text and "Workbook only" not in text
    assert page.locator("table.grid td").all_inner_texts() == ["too hot", "50.0", "none", "–"]
    plot = drawn(page, "Moving")
    plot.press("ArrowRight")
    page.wait_for_function("node => node.data[0].y[0] === 7", arg=plot.element_handle())
    open_line(page, "C-1")
    assert "Settles in 3 h." in page.locator("#line").inner_text()
    assert traces(page, "Own")["own"]["y"] == [1, 2]


def test_nothing_spills_over_a_narrow_screen(plant, show, page):
    page.set_viewport_size({"width": 360, "height": 700})
    show(plant)
    widths = [page.evaluate("document.documentElement.scrollWidth")]
    open_line(page, "S-1")
    drawn(page, "Temperature through the layers")
    widths.append(page.evaluate("document.documentElement.scrollWidth"))
    page.get_by_role("button", name="Calculation sheet").click()
    assert [*widths, page.evaluate("document.documentElement.scrollWidth")] == [360] * 3


def test_another_page_can_show_and_redraw_one_line(plant, page):
    assets = static_assets()
    page.set_content("<div id='here'></div>")
    page.add_style_tag(content=assets["lagwise.css"].text)
    for name in ("plotly.js", "lagwise.js"):
        page.add_script_tag(content=assets[name].text)
    for line in plant.lines[:2]:
        data = json.dumps(line_data(line, plant), allow_nan=False)
        page.evaluate("data => Lagwise.showLine(document.getElementById('here'), JSON.parse(data))", data)
        assert page.locator("h2").all_inner_texts() == [line.row.tag]
        profile = traces(page, "Temperature through the layers")["Temperature"]["y"]
        assert profile[-1] == pytest.approx(line.rating.surface_temperature)


def test_the_report_works_in_a_sandboxed_frame(plant, page):
    pages = {
        "outer": '<iframe sandbox="allow-scripts" src="report" width="1000" height="800"></iframe>',
        "report": render_html(plant),
    }
    page.route(
        "**/*",
        lambda route: route.fulfill(body=pages.get(route.request.url.split("/")[-1], ""), content_type="text/html"),
    )
    page.goto("http://127.0.0.1/outer")
    frame = page.frame_locator("iframe")
    open_line(frame, "C-1")
    frame.locator("#line [data-drawn]").first.wait_for()
    assert plant.lines[1].explanation in frame.locator("#line").inner_text()


@pytest.mark.usefixtures("without_charts")
def test_how_the_file_was_read_is_folded_unless_it_needs_a_look(run, show):
    for line, unfolded in (({"Remarks": "new"}, False), ({"Heat Loss": 350}, True), ({"purpose": "Q7"}, True)):
        page = show(run([STEAM | line]))
        page.locator(ROWS).wait_for()
        assert page.locator("#reading table").first.is_visible() == unfolded, line


@pytest.mark.usefixtures("without_charts")
def test_like_problems_are_one_row_under_the_warning_that_leads(run, show):
    page = show(run([STEAM | {"purpose": "Q7"}, *[STEAM | {"length": "ask"}] * 20]))
    page.locator(ROWS).first.wait_for()
    assert "'Q7' is not known" in page.locator("#leading").inner_text()
    rows = page.locator("#problems tbody tr").all_inner_texts()
    assert "Q7" in rows[0] and rows[1].endswith("20\t3–22") and '--column "length=ignore"' in rows[-1]
    assert page.locator(ROWS).nth(1).locator("td").last.get_attribute("colspan") == "7"


@pytest.mark.usefixtures("without_charts")
def test_a_design_that_is_cheaper_than_its_baseline_pays_back_at_once(run, show):
    results = run([STEAM | {"insulation": "calcium silicate; calcium silicate", "thickness": "75; 75"}, CHILLED])
    assert results.lines[0].rating.payback == 0
    page = show(results)
    assert column(page, 11) == ["at once", f"{results.lines[1].rating.payback:.1f}"]
    open_line(page, "S-1")
    assert "at once" in page.locator("#line .tiles").inner_text()


@pytest.mark.usefixtures("without_charts")
def test_the_limits_table_is_whole_in_a_narrow_panel(run, show, page):
    page.set_viewport_size({"width": 460, "height": 900})
    show(run([STEAM | {"max heat loss": "900 W/m2", "max surface temperature": "60 C"}], Settings={"units": "US"}))
    open_line(page, "S-1")
    assert page.locator("#line .limits .scroll").evaluate("node => node.scrollWidth <= node.clientWidth")
