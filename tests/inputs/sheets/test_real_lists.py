"""The forms that company line lists take: sheets, headers, cells and rows."""

import datetime

import pytest

from lagwise.inputs.read import read_study
from lagwise.study.problems import InputError

HEADER = ["Line No.", "Size", "Op Temp [°C]"]
LINE = ["L-1", 4, 180]


def fields(study):
    return [column.field for column in study.columns]


def lines(study, attribute):
    return [getattr(row.line, attribute) if row.line else row.status for row in study.rows]


def test_the_sheet_whose_headers_fit_is_read(workbook):
    log = [["Rev", "Date", "Description"], ["A", "2020-01-01", "First issue"]]
    study = read_study(workbook(Cover=[["Line list"]], Log=log, LDT=[HEADER, LINE]), "design")
    assert (study.sheet, lines(study, "temperature")) == ("LDT", [180])


def test_title_block_units_row_and_repeated_header(read_list):
    top = [["ACME WORKS"], ["Project:", "Line size review", "Rev", 2], [], ["Line No.", "Size", "Temp", "Length"]]
    units = ["-", "mm", "°F", "ft"]
    study = read_list(*top, units, ["A", 25, 356, 10], [], *top, units, ["B", 20, 212, 100])
    assert [row.number for row in study.rows] == [6, 13]
    assert lines(study, "size") == [1, 0.75]
    assert lines(study, "temperature") == pytest.approx([180, 100])
    assert lines(study, "length") == pytest.approx([3.048, 30.48])


def test_a_second_table_with_other_units_is_not_read_as_the_first(read_list):
    with pytest.raises(InputError, match=r"A4: A second table"):
        read_list(HEADER, LINE, [], ["Line No.", "Size", "Op Temp [°F]"], ["L-2", 4, 356])


@pytest.mark.parametrize(
    ("header", "cell", "field", "unit"),
    [
        ("LineNo", "A", "tag", ""),
        ("LINE #", "A", "tag", ""),
        ("SizeNPS", 20, "size", "NPS"),
        ("Line Size\n(Inch)", 2, "size", "NPS"),
        ("DN", 20, "size", "DN"),
        ("N.B. (mm)", 25, "size", "DN"),
        ("OD [mm]", 60.3, "outer diameter", "mm"),
        ("O.D._in", 2.375, "outer diameter", "in"),
        ("Diameter [mm]", 114.3, "outer diameter", "mm"),
        ("Oper. Temp °F", 356, "temperature", "°F"),
        ("OPTEMP deg F", 356, "temperature", "deg F"),
        ("Temperature (Operating), K", 400, "temperature", "K"),
        ("Op Temp (°C) (Note 1)", 100, "temperature", "°C"),
        ("Design Temp Max", 200, "design temperature", "°C"),
        ("Insul Thk (in)", 2, "thickness", "in"),
        ("Insulation [mm]", 50, "thickness", "mm"),
        ("Insul Type", "MW", "insulation", ""),
        ("Insul Type", "PP", "purpose", ""),
        ("Material", "A106 Gr.B", "wall material", ""),
        ("Max. Surf. Temp. [°F]", 140, "max surface temperature", "°F"),
        ("wall k [W/(m·K)]", 50, "wall k", "W/(m·K)"),
        ("hold time (min)", 50, "hold time", "min"),
        ("Pressure [barg]", 10, None, ""),
        ("Insulation", "Yes", None, ""),
        ("Test Temp", 20, None, ""),
        ("ID [mm]", 52.5, "inner diameter", "mm"),
        ("Area", 100, None, ""),
        ("Flow [m3/h]", 12, "flow", "m3/h"),
        ("Flow [Nm3/h]", 12, None, ""),
        ("Method", "RT 10%", None, ""),
    ],
)
def test_header_aliases(read_list, header, cell, field, unit):
    column = read_list([header, "Amb. Temp", "Wind Speed"], [cell, 10, 1]).columns[0]
    assert (column.field, column.unit) == (field, unit)


GROUPED = [
    ["Line No.", "Size", "Pressure", None, "Temperature [°F]", None, None],
    [None, None, "Operating", "Design", "Design", "Operating", "Test"],
    ["L-1", 4, 9, 16, 446, 356, 68],
]


@pytest.mark.parametrize("merged", [["A1:A2", "B1:B2", "C1:D1", "E1:G1"], []])
def test_two_header_rows_are_read_together(workbook, merged):
    path = workbook(lambda book: [book["LDT"].merge_cells(cells) for cells in merged], LDT=GROUPED)
    study = read_study(path, "design")
    assert fields(study) == ["tag", "size", None, None, "design temperature", "temperature", None]
    assert study.rows[0].line.temperature == pytest.approx(180)
    assert study.rows[0].line.design_temperatures == pytest.approx((230,))


def test_a_lone_word_under_a_header_belongs_to_it(read_list):
    study = read_list(["Line", "Size", "Temperature"], [None, None, "Design"], LINE)
    assert fields(study) == ["tag", "size", "design temperature"]


def test_groups_over_names_over_units(read_list):
    study = read_list(
        [None, None, "Design", None, "Operating", None, "Insulation", None],
        ["Line No.", "Size", "Press.", "Temp.", "Press.", "Temp.", "Type", "Thk"],
        [None, "in", "psig", "°F", "psig", "°F", None, "in"],
        ["L-1", 20, 200, 446, 150, 356, "MW", 2],
    )
    line = study.rows[0].line
    assert (line.size, line.temperature, *line.design_temperatures) == pytest.approx((20, 180, 230))
    assert line.insulation[0].thickness == pytest.approx(0.0508)


def test_a_first_line_of_words_is_not_taken_for_header(read_list):
    study = read_list(
        ["tag", "shape", "orientation", "temperature"],
        ["wall", "wall", None, "ambient"],
        Settings=[["name", "value", "unit"], ["objective", "thickness"]],
    )
    assert [row.tag for row in study.rows] == ["wall"]
    assert study.settings == {"objective": "thickness"}


@pytest.mark.parametrize("header", ["max surfce temperature", "Surface Temp", "Max Surf Tmep [°C]", "Safe touch"])
def test_a_near_miss_of_a_limit_is_named(read_list, said, header):
    (warning,) = said(read_list([*HEADER, header], [*LINE, 50]), "warning", "'max surface temperature'")
    assert header in warning.message
    assert warning.cell == "D1"


def test_two_columns_for_one_field(read_list, said):
    study = read_list(["Temp", *HEADER], [20, *LINE])
    assert lines(study, "temperature") == [180]
    assert said(study, "warning", "'Temp' was not used, since 'Op Temp [°C]'")


def test_a_range_in_two_columns(read_list):
    header = ["Size", "Op Temp Min", "Op Temp Max", "Design Temp Min", "Design Temp Max"]
    line = read_list(header, [4, 120, 180, -29, 230]).rows[0].line
    assert (line.temperature, line.design_temperatures) == (180, (-29, 230))


def test_own_headers(read_list):
    rows = ["Nr", "Nennweite", "Betrieb °F", "Temp"], ["L-1", "DN50", 356, 20]
    sheet = [["header", "name"], ["Nennweite", "size"], ["Temp", "ignore"]]
    study = read_list(*rows, Columns=sheet, columns={"betrieb °F": "temperature"})
    assert fields(study) == [None, "size", "temperature", None]
    assert lines(study, "temperature") == pytest.approx([180])
    with pytest.raises(InputError, match="no column 'Betreib'"):
        read_list(*rows, columns={"Betreib": "temperature"})
    with pytest.raises(InputError, match="Did you mean 'temperature'"):
        read_list(*rows, columns={"Temp": "temprature"})


def test_temperature_with_no_unit_follows_the_system_with_one_warning(read_list, said):
    study = read_list(["Size", "Op Temp", "Design Temp"], [4, 356, 400], [2, 212, 300], settings={"units": "US"})
    assert lines(study, "temperature") == pytest.approx([180, 100])
    assert len(said(study, "warning", "read in °F")) == 1


def test_other_bare_quantities_in_a_company_list_get_one_warning(read_list, said):
    study = read_list([*HEADER, "Length", "Wind Speed"], [*LINE, 100, 5])
    assert len(said(study, "warning", "'Length' was read in m, 'Wind Speed' was read in m/s")) == 1


def test_design_temperature_never_stands_in(read_list, said):
    study = read_list(["Size", "Design Temp"], [4, 230], [2, 230])
    assert lines(study, "temperature") == ["invalid", "invalid"]
    assert [error.rows for error in said(study, "error", "does not stand in")] == [(2, 3)]


def test_no_length_gives_results_per_metre(read_list):
    line = read_list(HEADER, LINE).rows[0].line
    assert (line.per_unit, line.length) == (True, 1)


def sized(read_list, *cells, header="Size"):
    return read_list([header, "Op Temp [°C]"], *([cell, 180] for cell in cells))


def test_spellings_of_one_size(read_list):
    cells = [2, "2", '2"', "2''", "2”", "NPS 2", "DN50", "dn 50", "50A", "50 NB", '2" NB', "2 in", "2” (DN 50)"]
    study = sized(read_list, *cells)
    assert lines(study, "size") == [2] * len(cells)
    assert not study.problems


def test_spellings_of_one_and_a_half(read_list):
    study = sized(read_list, 1.5, "1 1/2", "1-1/2", "1½", '1.1/2"', "11/2")
    assert lines(study, "size") == [1.5] * 6
    assert [(problem.level, problem.cell) for problem in study.problems] == [("warning", "A7")]


def test_sizes_that_became_dates(read_list, said):
    dates = [(2026, 1, 2), (2026, 2, 1), (2026, 3, 4), (2025, 4, 3), (2002, 1, 1), (2002, 2, 1), (2026, 7, 9)]
    study = sized(read_list, *(datetime.datetime(*date) for date in dates), "4-Mar", "2-Jan")
    assert lines(study, "size") == [0.5, 0.5, 0.75, 0.75, 1.5, 2.5, "invalid", 0.75, 0.5]
    assert {row for warning in said(study, "warning", "date") for row in warning.rows} == {*range(2, 8), 9, 10}


@pytest.mark.parametrize(
    ("header", "cells", "sizes"),
    [
        ("DN", [20, 25], [0.75, 1]),
        ("NPS", [20, 25], [20, "invalid"]),
        ("Size", [20, 25, 80], [0.75, 1, 3]),
        ("Size", [20, 3], [20, 3]),
        ("Size", [20, 8], [20, 8]),
        ("Size", [20, "DN50"], [0.75, 2]),
        ("Size", [20, 25], ["invalid", "invalid"]),
        ("Size", [20, 3, 80], ["invalid", 3, 3]),
    ],
)
def test_a_bare_20_goes_by_the_header_then_the_column(read_list, header, cells, sizes):
    assert lines(sized(read_list, *cells, header=header), "size") == sizes


def test_a_size_with_two_readings_names_both(read_list):
    assert "A2: size: 20 may mean DN 20 or 20 inches" in sized(read_list, 20).rows[0].reason
    assert "1.5, or two sizes" in sized(read_list, "1,5").rows[0].reason


def test_several_sizes_give_the_largest_with_one_warning(read_list, said):
    study = sized(read_list, "4,6", "6/8", "2 x 3", '3/4" x 1-1/2"', "DN50/DN80", "3/4")
    assert lines(study, "size") == [6, 8, 3, 1.5, 3, 0.75]
    assert [warning.rows for warning in said(study, "warning", "largest")] == [(2, 3, 4, 5, 6)]


def test_decimal_commas_settle_a_size(read_list):
    assert lines(read_list(HEADER, ["A", "1,5", "180,5"], ["B", "4,6", 90]), "size") == [1.5, 6]


def heated(read_list, *cells):
    return read_list(HEADER, *(["L", 4, cell] for cell in cells))


def test_spellings_of_a_temperature(read_list):
    study = heated(read_list, "180", " 180 °C", "356F", "356 deg F", "−29", "180,5", "453.15 K", "180 C (356 F)")
    assert lines(study, "temperature") == pytest.approx([180, 180, 180, 180, -29, 180.5, 180, 180])


def test_a_footnote_mark_is_passed_over_with_a_warning(read_list, said):
    study = heated(read_list, "150 (Note 2)", "160*")
    assert lines(study, "temperature") == [150, 160]
    assert said(study, "warning", "points to a note")[0].rows == (2, 3)


def test_a_comma_before_three_digits_goes_by_the_file(read_list):
    assert lines(heated(read_list, "1,200", "90.5"), "temperature") == [1200, 90.5]
    assert lines(heated(read_list, "1,200", "90,5"), "temperature") == [1.2, 90.5]
    assert "1200 or 1.2" in heated(read_list, "1,200").rows[0].reason


def test_a_line_at_ambient_is_skipped(read_list):
    assert lines(heated(read_list, "AMB", "INDOOR AMB", "Amb."), "temperature") == ["skipped"] * 3


def test_traced_lines(read_list):
    study = read_list(
        [*HEADER, "Insul Code", "Heat Trace", "Hold Temp [°C]"],
        ["A", 2, "AMB", "ET", None, 60],
        ["B", 2, 40, "H", "ST", 60],
        ["C", 2, 90, "GT", None, 60],
        ["D", 2, "AMB", "H/ET", None, None],
        ["E", 2, "AMB", "H", "N", None],
        ["F", 2, 90, "ST", None, None],
    )
    assert lines(study, "temperature") == [60, 60, 90, "invalid", "skipped", 90]
    assert "F5: A traced line at ambient needs a hold temperature" in study.rows[3].reason


def test_a_range_gives_the_end_farther_from_ambient(read_list, said):
    study = heated(read_list, "120/180", "120-180", "-29~150", "-100 to 30", "-40--10", "AMB/90", "248-356 °F")
    assert lines(study, "temperature") == pytest.approx([180, 180, 150, -100, -40, 90, 180])
    assert len(said(study, "warning", "farther from ambient")[0].rows) == 7


def test_a_design_temperature_keeps_both_ends(read_line):
    assert read_line(design_temperature="-29 / 230").rows[0].line.design_temperatures == (-29, 230)


def test_no_temperature_yet(read_list):
    for row in heated(read_list, "HOLD", "TBD", "---", None).rows:
        assert row.status == "invalid"
        assert row.reason.startswith(f"C{row.number}")
        assert "no temperature yet" in row.reason


def thicknesses(read_list, header, *cells, **options):
    study = read_list([*HEADER, "Insul Type", header], *([*LINE, "MW", cell] for cell in cells), **options)
    found = [row.line and round(1000 * row.line.insulation[0].thickness, 3) for row in study.rows]
    return found, [problem for problem in study.problems if problem.level == "warning"]


@pytest.mark.parametrize("header", ["Insul Thk", "Insul Thk (in/mm)", "thickness"])
def test_inches_and_millimetres_in_one_column(read_list, header):
    found, warnings = thicknesses(read_list, header, 1, "1 1/2", 38, "1 in (25 mm)", 6, 13, 9)
    assert found == [25.4, 38.1, 38, 25.4, 152.4, 13, None]
    assert len(warnings) == 1


def test_a_stated_unit_holds_for_thin_layers(read_list):
    assert thicknesses(read_list, "Insul Thk [mm]", 5, 9, 50) == ([5, 9, 50], [])
    assert thicknesses(read_list, "thickness", 10, 50)[0] == [10, 50]
    assert thicknesses(read_list, "thickness", 5, 50, settings={"units": "metric"})[0] == [5, 50]


def test_schedules(read_list, said):
    cells = [40, "Sch 40", "S40", "Std", "XS", "10S", "sch. 160", "?", "40/80", 20]
    study = read_list([*HEADER, "Sch"], *([*LINE, cell] for cell in cells))
    walls = [1000 * wall.thickness for wall in lines(study, "wall")]
    assert walls == pytest.approx([6.02, 6.02, 6.02, 6.02, 8.56, 3.05, 13.49, 6.02, 6.02, 6.02])
    assert sorted(warning.cell for warning in said(study, "warning", "STD was used")) == ["D10", "D11", "D9"]


def test_material_aliases(read_list):
    cells = ["Rockwool", "mineral wool", "MW", "cal sil", "Fiberglass", "FOAMGLAS", "stone wol"]
    study = read_list([*HEADER, "Insul Type", "Insul Thk [mm]"], *([*LINE, cell, 50] for cell in cells))
    names = [row.line.insulation[0].material.name for row in study.rows[:-1]]
    assert names == [*["stone wool"] * 3, "calcium silicate", "glass wool", "cellular glass"]
    assert "nearest names are stone wool" in study.rows[-1].reason


def coded(read_list, *codes, **options):
    return read_list([*HEADER, "Insul Code"], *([*LINE, code] for code in codes), **options)


def test_conservation_codes(read_list):
    study = coded(read_list, "H", "HC", "ih", "C", "CC", "IC", settings={"wind": 1})
    assert set(lines(study, "objective")) == {"lifecycle cost"}
    assert study.code_readings["ih"].startswith("heat conservation")


def test_personnel_protection_codes(read_list):
    study = coded(read_list, "P", "PP", "IS", "HC+PP")
    assert lines(study, "objective") == [*["installed cost"] * 3, "lifecycle cost"]
    assert lines(study, "max_surface_temperature") == [60] * 4


def test_a_code_never_loosens_the_plants_surface_limit(read_list):
    study = coded(read_list, "PP", Settings=[["max surface temperature", 50]])
    assert lines(study, "max_surface_temperature") == [50]


def test_codes_for_no_insulation(read_list):
    assert lines(coded(read_list, "N", "NI", "none", "N/A", "-"), "size") == ["skipped"] * 5


def test_the_codes_sheet_decides(read_list, said):
    codes = [["code", "materials", "purpose"], ["HC", "cal sil"], ["X", None, "N"]]
    study = coded(read_list, "HC", "X", "Q7", "Q7", Codes=codes)
    assert [material.name for material in study.rows[0].line.materials] == ["calcium silicate"]
    assert [row.status for row in study.rows] == [None, "skipped", None, None]
    assert [warning.rows for warning in said(study, "warning", "'Q7' is not known")] == [(4, 5)]
    assert "Codes sheet" in study.code_readings["HC"]


def test_repeated_tags_totals_notes_and_deleted_rows(read_list, said):
    study = read_list(
        [*HEADER, "Length [m]", "Remarks"],
        ["STEAM SYSTEM"],
        [*LINE, 10],
        [*LINE, 20, "Valve deleted"],
        ["L-2", 4, "TBD", 5, "DELETED in rev C"],
        ["L-3"],
        ["Total", 4, None, 35],
        [],
        ["Notes:"],
        [None, "1. All sizes are to be confirmed on site."],
        ["Prepared by", "AB", "Checked by", "CD"],
    )
    found = [(row.number, row.tag, row.status) for row in study.rows]
    assert found == [(3, "L-1", None), (4, "L-1", None), (5, "L-2", "skipped"), (6, "L-3", "skipped")]
    assert said(study, "note", "passed over")[0].rows == (2, 7, 9, 10, 11)


@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "#DIV/0!", "=1+1"])
@pytest.mark.parametrize("header", ["wind", "Insul Code", "Sch", "max surface temperature"])
def test_a_broken_cell_is_never_a_blank(read_list, header, cell):
    study = read_list([*HEADER, header], [*LINE, cell], LINE)
    assert [row.status for row in study.rows] == ["invalid", None]
    assert study.rows[0].reason.startswith("D2")
    assert cell in study.rows[0].reason


def test_percentages(workbook, said):
    def as_percent(book):
        book["Lines"]["D4"].number_format = book["Lines"]["E4"].number_format = "0.0%"

    cells = [(80, 8), ("80%", "8 %"), (0.8, 0.08), (0.8, 0.08)]
    rows = [[*HEADER, "efficiency", "discount rate"], *([*LINE, *pair] for pair in cells)]
    study = read_study(workbook(as_percent, Lines=rows), "design")
    assert lines(study, "efficiency") == pytest.approx([0.8] * 4)
    assert lines(study, "discount_rate") == pytest.approx([0.08] * 4)
    assert [warning.cell for warning in said(study, "warning", "A plain")] == ["D5", "E5"]


def test_hidden_rows_and_cells_merged_downward(workbook, said):
    def edit(book):
        book["Lines"].row_dimensions[3].hidden = True
        book["Lines"].merge_cells("C2:C3")

    study = read_study(workbook(edit, Lines=[HEADER, LINE, ["L-2", 2]]), "design")
    assert lines(study, "temperature") == [180, 180]
    assert said(study, "note", "Hidden")[0].rows == (3,)


def test_tags_stay_as_typed(read_list):
    tags = ["0012", "NA", "=1+1", "</script>", 12, "配管-1"]
    study = read_list(HEADER, *([tag, 4, 180] for tag in tags))
    assert [row.tag for row in study.rows] == list(map(str, tags))
