"""The pages in a real browser. The `page` fixture fails a test that leaves an error in the console."""

import re

import openpyxl
import pytest

import lagwise
from lagwise.reports.template import write_sheets
from tests.web.serving import LIST, PATIENCE, TOKEN, long_list

playwright = pytest.importorskip("playwright.sync_api", reason="browser tests skipped: no Playwright")
expect = playwright.expect
expect.set_options(timeout=PATIENCE * 1000 / 5)

MARKUP = "<img src=x onerror=alert(1)></script><b>&amp;"


@pytest.fixture
def visit(page, server):
    """Also holds that nothing is loaded from elsewhere, and that no text runs as a script."""
    strays = []
    page.on("request", lambda request: request.url.startswith(server.url) or strays.append(request.url))
    page.on("dialog", lambda dialog: (strays.append(dialog.message), dialog.dismiss()))
    yield lambda path: page.goto(f"{server.url}{path}{'&' if '?' in path else '?'}token={TOKEN}")
    assert strays == []


def choose(page, content, name="list.csv"):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": content})


def download(page, text, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=text, exact=True).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def settled(page):
    expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")
    return page.locator("#line")


def test_upload_correct_a_column_read_the_report_and_download(page, visit, tmp_path):
    visit("/")
    choose(page, b"Line No.,NPS,Betrieb\nS-1,4,250\nS-2,2,HOLD\n", "unit 4.csv")
    choice = page.get_by_label("Read Betrieb as")
    expect(choice).to_have_value("ignore")
    choice.select_option("temperature")
    expect(page.locator("#reading-summary")).to_have_text("2 lines, 1 invalid; 3 of 3 columns used")
    expect(page.locator("#file-problems")).to_contain_text("C3")

    page.get_by_role("button", name="Run design").click()
    expect(page.frame_locator("iframe").locator(".statuses")).to_contain_text("1 optimal")
    workbook = download(page, "Download Excel", tmp_path)
    assert workbook.name == "unit 4-design.xlsx"
    assert "S-1" in [cell for sheet in openpyxl.load_workbook(workbook) for row in sheet.values for cell in row]
    assert "<h1>unit 4</h1>" in download(page, "Download HTML", tmp_path).read_text(encoding="utf-8")
    page.reload()
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("unit 4")


def test_a_corrected_unit_is_used_and_outlasts_a_mended_file(page, visit, client):
    visit("/")
    choose(page, b"size,temperature,Laenge\n20,392,5\n")
    page.get_by_label("Read Laenge as").select_option("length")
    page.get_by_label("Unit of temperature").select_option("°F")
    page.get_by_label("Unit of size").select_option("DN")
    expect(page.locator("#order")).to_have_attribute("aria-busy", "false")
    choose(page, b"size,temperature\n20,392\n20,392\n")
    expect(page.locator("#reading-summary")).to_contain_text("2 lines")
    page.locator("#start").click()
    result = client.get(page.get_by_role("link", name="Download HTML").get_attribute("href")[:-4] + "json")
    line = result.json()["lines"][0]
    assert (line["temperature_C"], line["outer_diameter_mm"]) == pytest.approx((200, 26.7))


def test_a_list_with_no_known_header_and_two_sheets_can_be_mended(page, visit, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Deckblatt"])
    sheet = book.create_sheet("Liste")
    for row in (["Weite", "Wert", "Wert"], ["DN50", 16, 200]):
        sheet.append(row)
    book.save(tmp_path / "liste.xlsx")
    visit("/")
    page.set_input_files("#file", tmp_path / "liste.xlsx")
    expect(page.locator("#file-problems")).to_contain_text('under "Read as"')
    for name, wanted in (("Sheet", False), ("Liste", True)):
        page.get_by_role("checkbox", name=name).set_checked(wanted)
    expect(page.locator("#order")).to_have_attribute("aria-busy", "false")
    page.locator("#column-A").select_option("size")
    page.locator("#column-C").select_option("temperature")
    expect(page.locator("#reading-summary")).to_have_text("1 line; 2 of 3 columns used")


def test_revisions_are_asked_about_and_several_sheets_can_be_ticked_and_filled(page, visit, tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, tag in (("March", "A"), ("June", "A"), ("Yard", "B")):
        sheet = book.create_sheet(name)
        for row in (["tag", "size", "temperature [°C]"], [tag, 4, 200]):
            sheet.append(row)
    book.save(tmp_path / "site.xlsx")
    visit("/")
    page.set_input_files("#file", tmp_path / "site.xlsx")
    expect(page.locator("#file-problems")).to_contain_text("look like revisions")
    for name in ("June", "Yard"):
        page.get_by_role("checkbox", name=name).check()
    expect(page.locator("#reading-summary")).to_contain_text("2 lines")
    page.locator("#start").click()
    expect(page.frame_locator("iframe").locator(".statuses")).to_contain_text("2 optimal")
    filled = download(page, "Download your workbook, filled", tmp_path)
    assert filled.name == "site-filled.xlsx"
    assert [sheet["D2"].value for sheet in openpyxl.load_workbook(filled)] == [None, "optimal", "optimal"]


def test_like_problems_stand_together_and_a_button_answers_their_rows(page, visit):
    visit("/")
    choose(page, b"size,temperature [C],Length [m]\n" + b"4,200,ask\n" * 120 + b"4,200,5\n")
    expect(page.locator("#file-problems li")).to_have_count(1)
    expect(page.locator("#file-problems")).to_contain_text("120 rows: 2–121")
    page.get_by_role("button", name="Leave out “Length [m]”").click()
    expect(page.locator("#reading-summary")).to_have_text("121 lines; 2 of 3 columns used")
    expect(page.locator("#remedies")).to_be_hidden()


def test_a_dropped_bad_file_says_why_and_the_demo_still_opens(page, visit):
    visit("/")
    files = page.evaluate_handle(
        "() => { const t = new DataTransfer(); t.items.add(new File(['%PDF-1.7'], 'list.xlsx')); return t; }"
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": files})
    expect(page.locator("#file-problems")).to_contain_text("list.xlsx is a PDF document")
    expect(page.locator("#start")).to_be_hidden()
    choose(page, b"1" * 1_100_000)
    expect(page.locator("#file-problems")).to_contain_text("limit of 1 MB")
    page.get_by_role("button", name="Take the demo plant").press("Enter")
    expect(page.locator("#reading-summary")).to_contain_text(re.compile(r"^\d\d lines;"))


def test_markup_stays_text_on_the_page_and_in_the_report(page, visit):
    visit("/")
    rows = f"tag,size,temperature [C],{MARKUP}\n{MARKUP},DN50,200,{MARKUP}\nB,DN50,{MARKUP},\n"
    choose(page, rows.encode(), "<b>list.csv")
    expect(page.locator("#columns")).to_contain_text(MARKUP)
    page.locator("#start").click()
    report = page.frame_locator("iframe")
    report.get_by_role("button", name=MARKUP).click()
    expect(report.locator("#line h2")).to_have_text(MARKUP)
    expect(report.locator("#line .plot[data-drawn]").first).to_be_attached()
    assert page.locator("img, b").count() == report.locator("img, b").count() == 0


def test_a_run_shows_its_progress_and_can_be_cancelled(page, visit):
    visit("/")
    choose(page, long_list(4000))
    page.locator("#start").click()
    expect(page.locator("#run-status")).to_contain_text("of 4,000")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#run-status")).to_have_text("Cancelled.")


def test_the_template_downloads(page, visit, tmp_path):
    visit("/")
    headers = next(openpyxl.load_workbook(download(page, "US units", tmp_path))["Lines"].values)
    assert "temperature [°F]" in headers


def test_one_line_follows_the_keyboard_and_its_address_and_workbook_give_the_same(page, visit, tmp_path):
    visit("/line")
    before = settled(page).locator(".build-up").inner_text()
    page.locator("[name=size]").focus()
    for key in ("Tab", "Tab", *"480"):
        page.keyboard.press(key)
    shown = settled(page).locator(".build-up").inner_text()
    assert shown != before
    expect(page.locator("#line .plot[data-drawn]").first).to_be_visible()

    expected = lagwise.design({"Lines": [{"size": "DN100", "temperature": 480, "max surface temperature": 60}]})
    [line] = lagwise.design(download(page, "Line as a workbook", tmp_path)).to_dict()["lines"]
    assert line["layers"] == expected.to_dict()["lines"][0]["layers"]
    assert shown == " + ".join(f"{layer['thickness_mm']:g} mm {layer['material']}" for layer in line["layers"])
    assert download(page, "Excel report", tmp_path).name == "One line-design.xlsx"
    page.goto(page.url)
    expect(settled(page).locator(".build-up")).to_have_text(shown)


def test_switching_units_keeps_the_meaning_of_what_was_typed(page, visit):
    typed = {"temperature": "120/180", "ambient": "25", "wind": "3 mph", "max_heat_loss": "100", "length": "7"}
    visit("/line?size=2&" + "&".join(f"{name}={value}" for name, value in typed.items()))

    def values():
        assert "optimal" in settled(page).inner_text()
        return [page.locator(f"[name={name}]").input_value() for name in typed]

    page.get_by_role("radio", name="US").check()
    assert values() == ["120/180 °C", "77", "3 mph", "104.002", "22.9659"]
    expect(page.locator("#line")).to_contain_text("356 °F")
    page.get_by_role("radio", name="Metric").check()
    assert values() == list(typed.values())


def test_a_bad_value_marks_its_field_and_takes_the_old_result_away(page, visit):
    visit(f"/line?size=DN50&temperature=200&colour=red&tag={MARKUP.replace('&', '%26')}")
    expect(settled(page).locator("h2")).to_have_text(MARKUP)
    expect(page.get_by_role("alert")).to_contain_text('"colour", which is not a field')
    page.locator("[name=wind]").fill("-3")
    expect(settled(page)).to_be_hidden()
    expect(page.locator("[name=wind]")).to_have_attribute("aria-invalid", "true")
    page.locator("[name=temperature]").fill("")
    expect(page.locator("[name=temperature]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#line-problems")).not_to_contain_text("--column")


def test_a_wall_is_checked_without_the_size_of_the_pipe(page, visit):
    visit("/line")
    page.locator("[name=shape]").select_option("wall")
    page.get_by_role("radio", name="Check").check()
    page.locator("[name=insulation]").fill("stone wool")
    page.locator("[name=thickness]").fill("10")
    expect(settled(page).locator("header .badge")).to_have_text("fails")
    assert "size" not in page.url


def test_the_pages_fit_a_narrow_screen(page, visit):
    page.set_viewport_size({"width": 360, "height": 740})
    for path, content in (("/line", ".build-up"), ("/catalog", "table"), ("/", "#columns table")):
        visit(path)
        if path == "/":
            choose(page, LIST)
        expect(page.locator(content).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_browser_gets_in_with_the_token_which_stays_out_of_sight(page, visit, console_errors, server):
    page.goto(server.url)
    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    expect(page.locator("#drop")).to_be_visible()
    assert page.evaluate("document.cookie") == ""
    visit("/catalog")
    assert page.url == f"{server.url}/catalog"
    assert TOKEN not in server.log
    assert ["401" in error for error in console_errors] == [True]
    console_errors.clear()


def test_two_revisions_are_compared(page, visit):
    visit("/")
    choose(page, LIST.replace(b"250", b"450"), "rev B.csv")
    page.get_by_role("radio", name="Compare").check()
    page.get_by_role("button", name="Run compare").click()
    expect(page.locator("#run-problems")).to_contain_text("Choose the earlier revision")
    page.set_input_files("#old", {"name": "rev A.csv", "mimeType": "text/csv", "buffer": LIST})
    expect(page.locator("#old-name")).to_have_text("rev A.csv")
    page.get_by_role("button", name="Run compare").click()
    report = page.frame_locator("iframe")
    expect(report.locator(".headline").first).to_contain_text("Against rev A.csv: 0 lines added, 0 removed, 1 with")
    expect(report.get_by_role("group", name="Changed inputs")).to_contain_text("450 °C")


def read_again(page):
    page.keyboard.press("Tab")
    expect(page.locator("#order")).to_have_attribute("aria-busy", "false")


def run_result(page, client):
    page.locator("#start").click()
    return client.get(page.get_by_role("link", name="Download HTML").get_attribute("href")[:-4] + "json").json()


def test_settings_are_remembered_but_never_overrule_the_next_file(page, visit, client, tmp_path):
    visit("/")
    choose(page, LIST)
    expect(page.locator("#usual-ambient")).to_have_attribute("placeholder", "20")
    page.locator("#usual-region").select_option("Germany")
    expect(page.locator("#usual-energy-price")).to_have_attribute("placeholder", "0.0713")
    for name, text in (("ambient", "10"), ("wind", "gusty"), ("energy-price", "0.09")):
        page.locator(f"#usual-{name}").fill(text)
    read_again(page)
    expect(page.locator("#usual-wind")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#usual-problems")).to_contain_text("gusty")
    page.locator("#usual-wind").fill("4")
    read_again(page)
    (tmp_path / "list.csv").write_bytes(LIST)
    typed = {"region": "Germany", "ambient": 10, "wind": 4, "energy price": 0.09}
    assert (
        run_result(page, client)["totals"] == lagwise.design(tmp_path / "list.csv", settings=typed).to_dict()["totals"]
    )

    lines = [{"size": 4, "temperature": 400}, {"size": 4, "temperature": 400, "ambient": 90}]
    own = {"units": "US", "wind": 1, "electricity price": 0.2}
    write_sheets(tmp_path / "us.xlsx", {"Lines": lines, "Settings": own})
    visit("/")
    page.set_input_files("#file", tmp_path / "us.xlsx")
    expect(page.locator("#usual-ambient-remark")).to_have_text("Remembered. Not on 1 line with its own")
    shown = [page.locator(f"#usual-{name}").input_value() for name in ("ambient", "wind", "region", "energy-price")]
    assert shown == ["50", "", "", ""]
    expected = lagwise.design({"Lines": lines, "Settings": own | {"ambient": 50}}).to_dict()
    assert run_result(page, client)["totals"] == pytest.approx(expected["totals"])

    page.set_input_files("#file", download(page, "Download Excel", tmp_path))
    expect(page.locator("#usual-stored")).to_be_visible()
    page.get_by_role("radio", name="Check").check()
    assert run_result(page, client)["totals"] == pytest.approx(expected["totals"])

    choose(page, LIST)
    expect(page.locator("#usual-energy-price")).to_have_value("0.09")
    page.get_by_role("button", name="Clear them all").click()
    expect(page.locator("#usual-energy-price")).to_have_attribute("placeholder", "0.036")
    assert page.evaluate("localStorage.getItem('lagwise.settings')") == "{}"


def test_no_table_of_one_line_is_cut_off_and_its_defaults_follow_the_region(page, visit):
    page.set_viewport_size({"width": 1400, "height": 900})
    visit("/line?units=US&size=6&temperature=950&max_surface_temperature=140&max_heat_loss=900&region=US")
    expect(settled(page).locator(".limits")).to_be_visible()
    hidden = page.locator("#line .scroll").evaluate_all("all => all.map(one => one.scrollWidth - one.clientWidth)")
    assert set(hidden) == {0}
    expect(page.locator("[name=energy_price]")).to_have_attribute("placeholder", "0.017 USD/kWh")
    expect(page.locator("[name=thickness]")).to_be_hidden()
    page.get_by_text("Survey", exact=True).click()
    page.locator("[name=measured_surface_temperature]").fill("150")
    page.locator("[name=thickness]").fill("4")
    expect(settled(page)).to_contain_text("The survey read 150 °F")
