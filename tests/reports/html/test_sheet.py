"""The calculation sheet, followed as a checker would: each line of numbers is keyed in again."""

import math
import re

import pytest

PIPE = {"size": "DN100", "temperature": "300 C", "length": "40 m"}
WALL = {"shape": "wall", "temperature": "400 C", "area": "12 m2"}
SPHERE = {"shape": "sphere", "outer diameter": "3 m", "temperature": "-160 C"}
WOOL = {"insulation": "stone wool; glass wool", "thickness": "50 mm; 40 mm"}
GLASS = {"insulation": "cellular glass", "thickness": "120 mm"}
WIND = {"wind": "4 m/s"}
ISO = {"method": "ISO 12241"}
LINES = {
    "pipe": PIPE | WOOL,
    "windy": PIPE | WOOL | WIND | {"inside h": 50, "contact resistance": 0.01, "k factor": 1.15},
    "riser": PIPE | WOOL | WIND | {"orientation": "vertical"},
    "bare": PIPE,
    "fixed h": PIPE | WOOL | {"outside h": 9, "escalation": "8 %", "co2 price": 80},
    "held": WALL | WOOL | {"outside temperature": "40 C"},
    "wall": WALL | WOOL | WIND | {"starts": 200, "escalation": "3 %"},
    "roof": WALL | WOOL | {"orientation": "up"},
    "floor": WALL | WOOL | {"orientation": "down", "wind": "1 m/s"},
    "sphere": SPHERE | GLASS | WIND | {"wall thickness": "12 mm"},
    "tank": {"shape": "tank", "outer diameter": "8 m", "height": "10 m", "temperature": "90 C"} | GLASS,
    "buried": PIPE | GLASS | {"depth": "1.2 m"},
    "bare valves": PIPE | WOOL | {"valves": 3, "flanges": 4, "fittings insulated": "no", "allowance": "10 %"},
    "covered valves": PIPE | WOOL | {"valves": 3, "allowance": "10 %"},
    "flowing": PIPE | WOOL | {"temperature": "90 C", "flow": "400 kg/h"},
    "superheated": PIPE | WOOL | {"steam pressure": "10 barg", "flow": "40 kg/h", "energy price": "25/t"},
    "electric": PIPE | WOOL | {"fuel": "electricity", "fitted k factor": 2},
    "range": PIPE | GLASS | {"temperature": "-40 C to 150 C", "condensation ambient": "-5 C"},
    "at ambient": PIPE | GLASS | {"temperature": "6 C", "ambient": "6 C", "purpose": "C"},
    "iso": PIPE | WOOL | ISO,
    "iso wind": PIPE | WOOL | ISO | WIND,
    "iso wall": WALL | WOOL | ISO | WIND,
    "nested": PIPE | {"insulation": "stone wool", "thickness": "2 in", "stock": "ASTM C585"},
    "quoted": PIPE | WOOL | {"size": "DN80"},
    "studded": WALL,
    "heated": {"outer diameter": "50 mm", "temperature": "60 C", "length": "5 m"},
}
PRICES = [{"material": "stone wool", "size": "DN80", "thickness": "50 mm", "price": 90}]
LAYERS = [
    {"tag": "studded", "material": "stone wool", "thickness": "100 mm", "share": "90 %"},
    {"tag": "studded", "material": "firebrick", "thickness": "100 mm", "share": "10 %"},
    {"tag": "heated", "material": "stone wool", "thickness": "30 mm"},
    {"tag": "heated", "material": "glass wool", "thickness": "30 mm", "heat input": "200 W"},
]
STEPS = """rows => rows.filter(row => row.querySelector(".numbers"))
    .map(row => [row.cells[0], row.querySelector(".numbers"), row.cells[2]].map(node => node.textContent))"""


def keyed_in(text):
    text = re.sub(r"(?<=\d),(?=\d{3})", "", text.removeprefix("= "))
    text = re.sub(r"×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"e\1", text).translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹×−", "-0123456789*-"))
    keys = {"ln": math.log, "arcosh": math.acosh, "sqrt": math.sqrt, "π": math.pi}
    return eval(text.replace("^", "**").replace("√", "sqrt"), keys)


def pages(page, paper):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))


def open_sheet(page, number, tag):
    page.evaluate("number => { location.hash = `line-${number}` }", number)
    page.get_by_role("heading", name=tag, exact=True).wait_for()
    page.get_by_role("button", name="Calculation sheet").dispatch_event("click")
    return page.locator("#lagwise-sheet")


@pytest.mark.usefixtures("without_charts")
@pytest.mark.parametrize("units", ["metric", "US"])
def test_each_step_gives_the_figure_beside_it(run, show, units):
    lines = [{"tag": tag, **line} for tag, line in LINES.items()]
    results = run(lines, "check", Layers=LAYERS, Prices=PRICES, Settings={"units": units})
    page = show(results)
    faults = []
    for number, (tag, result) in enumerate(zip(LINES, results.lines, strict=True), 1):
        assert result.rating, result.explanation
        sheet = open_sheet(page, number, tag)
        steps = sheet.locator(".working tr").evaluate_all(STEPS)
        assert len(steps) >= len(result.rating.resistances) + 4, tag
        for name, numbers, shown in steps:
            close = {"abs": 0.06} if name.startswith("After") else {"rel": 1e-3}
            if keyed_in(numbers) != pytest.approx(keyed_in(shown), **close):
                faults.append((tag, name, numbers, shown))
        assert not re.search(r"undefined|NaN|null|\[object", sheet.inner_text()), tag
        faults += [(tag, text) for text in sheet.locator(".differs").all_inner_texts()]
        whole = sheet.locator("tr", has_text="Whole line").locator(".result").inner_text()
        assert keyed_in(whole) == pytest.approx(results.study.units.value("power", result.rating.heat_loss), rel=1e-4)
    assert faults == []


@pytest.mark.usefixtures("without_charts")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_sheet_prints_alone_on_one_page(run, show, paper):
    line = {"tag": "S-1", **LINES["windy"], **LINES["bare valves"], "max surface temperature": 60}
    results = run([line], "check", Settings={"project": "North works"})
    page, source = show(results), results.lines[0].rating.layers[0].material.source
    sheet = open_sheet(page, 1, "S-1")
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert printed.strip() == sheet.locator("article").inner_text().strip()
    for words in ("North works", "Lagwise 1.", "Max surface temperature", "Margin", source, "Checked by"):
        assert words in printed
    assert pages(page, paper) == 1


def all_sheets(page):
    page.locator("#all-sheets").click()
    page.locator("#lagwise-sheet button.primary:enabled").wait_for()
    return page.locator("#lagwise-sheet h2").all_text_contents()


@pytest.mark.usefixtures("without_charts")
def test_all_sheets_or_those_of_a_search_print_one_to_a_page_under_the_title_block(run, show):
    lines = [{"tag": f"{'AB'[n % 2]}-{n}", **PIPE, **WOOL} for n in range(11)] + [{"tag": "bad", "temperature": "warm"}]
    page = show(run(lines, "check", Settings={"document": "<b>4711</b>", "revision": "C", "checked by": "N. N."}))
    titles = [f"Insulation calculation: {line['tag']}" for line in lines[:-1]]
    assert all_sheets(page) == [*titles, "Lines with no calculation"]
    assert "warm" in page.locator(".left-out").text_content()
    blocks = page.locator(".title-block").all_text_contents()
    assert len(blocks) == 12 and all("Document<b>4711</b>RevisionC" in text and "N. N." in text for text in blocks)
    assert pages(page, "Letter") == 12
    page.keyboard.press("Escape")
    page.locator("#line-table").get_by_role("searchbox").fill("b-")
    assert page.locator("#all-sheets").inner_text() == "Calculation sheets of these 5"
    assert all_sheets(page) == titles[1::2]


@pytest.mark.usefixtures("without_charts")
def test_a_sheet_too_long_for_a_page_runs_on_in_full_size_and_names_its_line(run, show):
    layers = [{"tag": 'a"b', "material": "stone wool", "thickness": 10}] * 14
    page = show(run([{"tag": 'a"b', **PIPE}], "check", Layers=layers))
    all_sheets(page)
    rule = page.evaluate("document.querySelector('#lagwise-sheet style').sheet.cssRules[0].cssText")
    assert 'content: "a\\"b"' in rule
    assert page.locator("article[style*='--type']").count() == 0 and pages(page, "A4") > 1
