import openpyxl
import pytest

import lagwise

WOOL = {"materials": "stone wool", "max layers": 1}


def pipe(tag, size=4, temperature=250, **more):
    return {"tag": tag, "size": size, "temperature": temperature, "length": 10, **more}


def sheets(*lines, **others):
    return {"Lines": list(lines), "Settings": WOOL, **others}


def compared(old, new, **options):
    return lagwise.compare(old, new, **options).to_dict()["compare"]


def changes(old, new, **options):
    return [(line["tag"], line["change"], line["inputs"]) for line in compared(old, new, **options)["lines"]]


OLD = sheets(pipe("same"), pipe("longer"), pipe("hotter", temperature=100), pipe("gone", 8))
NEW = sheets(pipe("new", 2), pipe("Hotter ", temperature=450), pipe("longer", length=25), pipe("same"))


def test_lines_are_added_removed_changed_or_the_same():
    assert changes(OLD, NEW) == [
        ("new", "added", []),
        ("Hotter", "changed", ["temperature"]),
        ("longer", "same", ["length"]),
        ("same", "same", []),
        ("gone", "removed", []),
    ]


def test_each_side_is_what_design_gives_and_the_bill_adds_up_to_the_difference():
    found, old, new = compared(OLD, NEW), lagwise.design(OLD).to_dict(), lagwise.design(NEW).to_dict()
    assert [line["new"] for line in found["lines"]] == [*new["lines"], None]
    assert [line["old"] for line in found["lines"]] == [None, *(old["lines"][place] for place in (2, 1, 0, 3))]
    step = new["totals"]["installed_cost"] - old["totals"]["installed_cost"]
    assert found["totals"]["difference"]["installed_cost"] == pytest.approx(step)
    assert sum(item["new"]["installed_cost"] - item["old"]["installed_cost"] for item in found["bill"]) == (
        pytest.approx(step)
    )
    assert sum(item["new"]["length_m"] - item["old"]["length_m"] for item in found["bill"]) == pytest.approx(15)


def test_a_repeated_tag_is_matched_by_size_and_then_by_its_other_cells():
    old = sheets(pipe("A", 2), pipe("A", 4, length=1), pipe("A", 4, length=2), pipe("A", 6), pipe("B", 2))
    new = sheets(pipe("A", 4, length=7), pipe("A", 4, length=1), pipe("A", 8), pipe("A", 2), pipe("B", 3))
    rows = [(line["old"] and line["old"]["row"], line["inputs"]) for line in compared(old, new)["lines"]]
    assert rows == [(4, ["length"]), (3, []), (None, []), (2, []), (6, ["size"]), (5, [])]


def test_lines_without_tags_are_not_matched_by_their_row(tmp_path):
    lines = [pipe(None, 2), pipe(None, 4, 100), pipe(None, 4, 300)]
    lines = [{name: value for name, value in line.items() if name != "tag"} for line in lines]
    old, new = sheets(*lines[:1], *lines[2:]), sheets(*lines[::-1])
    for before in (old, lagwise.design(old).to_excel(tmp_path / "old.xlsx")):
        assert [change[1:] for change in changes(before, new)] == [("same", []), ("added", []), ("same", [])]
    assert any("no tag" in problem["message"] for problem in lagwise.compare(old, new).to_dict()["problems"])


def test_another_way_to_say_the_same_is_no_change():
    old = {"Lines": [pipe("A", "DN100", 100, materials="stone wool; glass wool")], "Settings": {"wind": 2}}
    new = {"Lines": [pipe("A", '4"', "212 F", materials="Glass Wool; rock wool", wind=2, ambient=20, stock="metric")]}
    assert changes(old, new) == [("A", "same", [])]


def test_a_change_on_another_sheet_is_named_on_the_lines_that_it_reaches():
    lines = pipe("wool"), pipe("glass", temperature=120, materials="glass wool")
    dearer = sheets(*lines, Materials=[{"name": "glass wool", "price": 999}], Settings=WOOL | {"life": 16})
    assert [line[2] for line in changes(sheets(*lines), dearer)] == [["life"], ["life", "material data"]]


def test_the_cost_of_keeping_is_that_of_the_old_build_up_on_the_new_line():
    [line] = compared(sheets(pipe("A", temperature=120)), sheets(pipe("A", temperature=350)))["lines"]
    [layer] = line["old"]["layers"]
    as_kept = sheets(pipe("A", temperature=350, insulation=layer["material"], thickness=layer["thickness_mm"]))
    [kept] = lagwise.check(as_kept).to_dict()["lines"]
    assert (line["change"], line["keep"]["meets_limits"]) == ("changed", True)
    for name in ("lifecycle_cost", "installed_cost", "annual_energy_cost"):
        assert line["keep"][f"extra_{name}"] == pytest.approx(kept[name] - line["new"][name])
    assert line["keep"]["extra_lifecycle_cost"] > 0 > line["keep"]["extra_installed_cost"]


@pytest.mark.parametrize(
    ("revised", "reason"),
    [
        ({"max surface temperature": 37}, "touch limit"),
        ({"max thickness": 30}, "over the limit of 30 mm"),
        ({"materials": "glass wool", "temperature": 200}, "stone wool"),
    ],
)
def test_an_old_build_up_that_breaks_a_limit_may_not_be_kept(revised, reason):
    [line] = compared(sheets(pipe("A")), sheets(pipe("A") | revised))["lines"]
    assert (line["keep"]["meets_limits"], line["keep"]["extra_lifecycle_cost"]) == (False, None)
    assert reason in " ".join(line["keep"]["reasons"])


def test_a_result_workbook_is_taken_as_it_stands(tmp_path):
    source = sheets(pipe("A"), pipe("B"), pipe("hopeless", **{"max heat loss": 1}), pipe("idle", temperature=20))
    path = lagwise.design(source).to_excel(tmp_path / "issued.xlsx")
    untouched = lagwise.compare(path, source).to_dict()
    assert {(line["change"], *line["inputs"]) for line in untouched["compare"]["lines"]} == {("same",)}
    assert untouched["compare"]["totals"]["difference"]["heat_loss_W"] == pytest.approx(0, abs=1e-6)
    assert not any("rated as the list" in problem["message"] for problem in untouched["problems"])

    book = openpyxl.load_workbook(path)
    headers = [cell.value for cell in book["Lines"][1]]
    book["Lines"].cell(3, headers.index("chosen thickness [mm]") + 1, 30)
    book.save(path)
    edited = compared(path, source)["lines"][1]
    assert (edited["change"], edited["old"]["layers"][0]["thickness_mm"]) == ("changed", 30)


def test_the_reports_show_the_changes_and_serve_as_the_next_old_revision(tmp_path):
    result = lagwise.compare(OLD, NEW)
    path = result.to_excel(tmp_path / "b.xlsx")
    book = openpyxl.load_workbook(path)
    assert [(row[0], row[2]) for row in book["Changes"].iter_rows(2, 5, values_only=True)] == [
        ("Hotter", "changed"),
        ("new", "added"),
        ("gone", "removed"),
        ("longer", "same"),
    ]
    assert ("temperature", "100 °C", "450 °C", 1, "Hotter") in book["Changed inputs"].values
    old, *steps, new, difference = (row[1] for row in book["Difference in totals"].iter_rows(2, 8, values_only=True))
    assert sum(steps) == pytest.approx(new - old) == difference
    assert "1 line added, 1 removed" in result.to_html(tmp_path / "b.html").read_text(encoding="utf-8")
    assert {change for _, change, _ in changes(path, NEW)} == {"same"}


def test_a_line_with_an_answer_on_one_side_only_is_flagged(tmp_path):
    result = lagwise.compare(sheets(pipe("A", temperature="HOLD"), pipe("B")), sheets(pipe("A"), pipe("B")))
    document = result.to_dict()
    assert [document["compare"]["lines"][0][key] for key in ("change", "keep")] == ["changed", None]
    assert "temperature" in document["compare"]["lines"][0]["inputs"]
    assert result.ok
    assert any(problem["message"].startswith("In the old revision: Lines!C2") for problem in document["problems"])
    assert "not like for like" in result.to_html(tmp_path / "b.html").read_text(encoding="utf-8")


def test_a_header_may_be_named_for_one_revision_only():
    old = sheets({"tag": "A", "size": 4, "Betrieb": 250, "length": 10})
    assert changes(old, sheets(pipe("A")), columns={"Betrieb": "temperature"}) == [("A", "same", [])]


def test_refusals_say_which_revision_and_no_input_is_overwritten(tmp_path):
    with pytest.raises(lagwise.InputError, match=r"In the old revision: .*no list of lines"):
        lagwise.compare({"Settings": WOOL}, NEW)
    with pytest.raises(lagwise.InputError, match="in USD and the new one's in EUR"):
        lagwise.compare(OLD, sheets(pipe("A"), Settings={"currency": "EUR", "exchange rate": 0.9}))
    path = lagwise.design(OLD).to_excel(tmp_path / "old.xlsx")
    with pytest.raises(lagwise.InputError, match="never overwritten"):
        lagwise.compare(path, NEW).to_excel(path)
