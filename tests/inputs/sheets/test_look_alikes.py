"""Headers, cells and formats that look like one thing and are another."""

import shutil
import subprocess

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import lagwise
from lagwise.inputs.cells.values import CellError, parse_value
from lagwise.inputs.read import read_study
from lagwise.inputs.sheets.headers import match_header
from lagwise.inputs.sheets.near_misses import near_miss
from lagwise.study.measures import Units

HEADER = ["Line No.", "Size", "Op Temp [°C]"]
LINE = ["L-1", 4, 180]


def used(study):
    return {column.header: column.field for column in study.columns if column.field}


def warned(study):
    return [problem.message for problem in study.problems if problem.level == "warning"]


def test_a_wide_us_list_takes_only_its_own_columns(read_list):
    ours = {
        "Line Number": ("tag", '6"-S-1001'),
        "Size (in)": ("size", 6),
        "Material": ("wall material", "316L"),
        "Wall Thk (in)": ("wall thickness", 0.28),
        "Oper Temp (°F)": ("temperature", 356),
        "Design Temp Min/Max (°F)": ("design temperature", "-4/392"),
        "Insulation Class": ("purpose", "PP"),
        "Length (mm)": ("length", 12000),
    }
    others = [
        *("Item", "Rev", "Status", "Pipe Spec", "From", "To", "Design Press (psig)", "Test Temp (°F)", "Paint Code"),
        *("Steam Out Temp", "Corr. Allowance", "Joint Efficiency", "Cladding Thk", "Weight", "Area", "ID (mm)"),
    ]
    study = read_list([*others, *ours], [*[70] * len(others), *(cell for _, cell in ours.values())])
    line = study.rows[0].line
    assert used(study) == {header: field for header, (field, _) in ours.items()}
    assert (line.temperature, *line.design_temperatures, line.length) == pytest.approx((180, -20, 200, 12))
    assert (line.wall.material, line.max_surface_temperature, warned(study)) == ("stainless steel", 60, [])


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("Process Design Temp", "design temperature", ""),
        ("Fluid Operating Temperature", "temperature", ""),
        ("Temperature (°C) (typ)", "temperature", "°C"),
        ("temperature/°F", "temperature", "°F"),
        ("Oper.Temp.°F", "temperature", "°F"),
        ("T (°C)", "temperature", "°C"),
        ("OD-mm", "outer diameter", "mm"),
        ("Size DN mm", "size", "DN"),
        ("Est. Length (ft)", "length", "ft"),
        ("Tracing Req'd", "tracing", ""),
        ("Operating hours/yr", "hours", ""),
    ],
)
def test_headers_with_more_words_or_other_punctuation(header, field, unit):
    match = match_header(header)
    assert (match.field.name, match.unit) == (field, unit)


@pytest.mark.parametrize("header", ["t (mm)", "Equivalent Length", "Weight", "Main Steam"])
def test_headers_that_are_not_ours(header):
    assert (match_header(header), near_miss(header)) == (None, None)


def test_the_size_and_length_of_other_things_are_not_the_lines(read_list, said):
    study = read_list(
        ["Line No.", "NPS", "Op Temp [°C]", "Connected equipment", None, "Steam tracing", None],
        [None, None, None, "Name", "Size", "Length", "Steam pressure"],
        [*LINE, "E-1", 8, 30, 3.5],
    )
    assert list(used(study).values()) == ["tag", "size", "temperature"]
    assert (study.rows[0].line.size, study.rows[0].line.per_unit) == (4, True)
    assert said(study, "warning", "'Steam tracing Length' was not used")


@pytest.mark.parametrize(("header", "wall"), [("Thk (mm)", 6.02), ("Thickness", 6.02), ("Thk", 0.237)])
def test_a_plain_thickness_may_be_the_pipes(read_list, header, wall):
    line = read_list([*HEADER, header, "Insul Type", "Insul Thk (mm)"], [*LINE, wall, "MW", 40]).rows[0].line
    assert (line.wall.thickness, line.insulation[0].thickness) == pytest.approx((0.00602, 0.04), rel=1e-4)


@pytest.mark.parametrize(("cell", "metres"), [(12.7, 0.0127), (25, 0.025), (9.5, 0.0095)])
def test_a_plain_thickness_of_insulation_stays_that(read_list, cell, metres):
    line = read_list([*HEADER, "Insul Type", "Thk (mm)"], [*LINE, "MW", cell]).rows[0].line
    assert line.insulation[0].thickness == pytest.approx(metres)


def test_a_schedule_under_wall_thickness(read_list, said):
    study = read_list([*HEADER, "Wall Thk (mm)"], [*LINE, "STD"])
    assert study.rows[0].line.wall.thickness == pytest.approx(0.00602)
    assert said(study, "warning", "the schedule gave the wall")


def test_a_vague_insulation_header_goes_by_its_cells(read_list):
    study = read_list([*HEADER, "Insulation Spec", "Insulation Category"], [*LINE, "SP-0012", "PP"])
    assert [column.field for column in study.columns[3:]] == [None, "purpose"]


def test_an_everyday_word_in_a_company_list_is_pointed_out(read_list, said):
    study = read_list([*HEADER, "Rev", "Allowance", "Height"], [*LINE, "B", 3, 4.5])
    assert study.rows[0].line.allowance == 0.03
    assert said(study, "warning", '--column "Allowance=ignore"')
    assert said(study, "warning", "only horizontal pipes")


def test_units_in_a_column_of_their_own(workbook, tmp_path):
    rows = [
        ["Line No.", "Size", "Size Unit", "Op Temp", "Unit", "Length", "Length UoM"],
        ["A", 20, "in", 356, "°F", 100, "ft"],
        ["B", 20, "mm", 356, "°C", 100, "m"],
    ]
    path = workbook(Sheet1=rows)
    lagwise.design(path).to_excel(tmp_path / "result.xlsx")
    for study in (read_study(path, "design"), read_study(tmp_path / "result.xlsx", "check")):
        figures = [figure for row in study.rows for figure in (row.line.size, row.line.temperature, row.line.length)]
        assert figures == pytest.approx([20, 180, 30.48, 0.75, 356, 100])


def test_a_unit_of_the_plant_is_no_unit_of_measure(read_list):
    study = read_list(["Line No.", "Size", "Op Temp", "Unit"], [*LINE, "F"], [*LINE, "CDU"])
    assert [row.line.temperature for row in study.rows] == [180, 180]


def test_fahrenheit_elsewhere_on_the_sheet_is_pointed_out(read_list, said):
    study = read_list(["All temperatures in °F"], [], ["Line No.", "Size", "Op Temp"], LINE)
    assert study.rows[0].line.temperature == 180
    assert said(study, "warning", "--set units=US")


def test_a_nominal_bore_in_a_column_of_inches(read_list, said):
    study = read_list(["Line No.", "Size (inch)", "Op Temp [°C]"], ["A", "50 NB", 90], ["B", 50, 90], ["C", "2 NB", 90])
    assert [row.line.size for row in study.rows] == [2, 50, 2]
    assert [problem.cell for problem in said(study, "warning", "Type DN50")] == ["B3"]


def test_a_group_runs_on_over_a_column_that_has_only_a_unit(read_list):
    study = read_list(
        ["Line No.", "Size", "Temperature", None, None],
        [None, None, "Operating", None, "Design"],
        [None, None, "°C", "°F", "°C"],
        ["A", 2, 100, 212, 150],
    )
    assert (study.rows[0].line.temperature, study.rows[0].line.design_temperatures) == (100, (150,))


def test_one_end_of_a_range_may_be_marked_as_absent(read_list):
    study = read_list(["Line No.", "Size", "Max Op Temp [°C]", "Min Op Temp [°C]"], [*LINE, "N/A"])
    assert study.rows[0].line.temperature == 180


def test_a_tag_that_is_marked_deleted(read_list):
    study = read_list([*HEADER, "Remarks"], ["L-1 (deleted)", 4, 180], [*LINE, "Drain deleted"])
    assert [row.status for row in study.rows] == ["skipped", None]


def test_a_legend_and_a_count_under_the_list(read_list):
    study = read_list(HEADER, LINE, ["Legend"], ["H", "Heat conservation"], ["Total lines:", 1])
    assert [row.tag for row in study.rows] == ["L-1"]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_number_formats_and_strike_through(workbook, tmp_path, said, suffix):
    def edit(book):
        sheet = book["Sheet1"]
        for cell, code in {"A2": "0000", "A3": '"L-"000', "C2": '0" °F"', "D2": '0.0\\ "ft"', "D3": "0.00"}.items():
            sheet[cell].number_format = code
        sheet["A3"].font = Font(strike=True)

    path = workbook(edit, Sheet1=[["Line No.", "Size", "Op Temp", "Length"], [12, 4, 356, 10.125], [7, 2, 90, 5]])
    if suffix != "xlsx":
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is not installed")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--headless", "--convert-to", suffix, path], cwd=tmp_path, check=True)
    study = read_study(path.with_suffix(f".{suffix}"), "design")
    assert [row.tag for row in study.rows] == ["0012", "L-007"]
    figures = [figure for row in study.rows for figure in (row.line.temperature, row.line.length)]
    assert figures == pytest.approx([180, 10.125 * 0.3048, 90, 5])
    assert [problem.rows for problem in said(study, "warning", "Struck-through")] == [(3,)]


def test_a_cell_that_is_struck_through_in_part(workbook, said):
    corrected = CellRichText(TextBlock(InlineFont(strike=True), "2"), "4")
    study = read_study(workbook(Sheet1=[HEADER, LINE, ["L-2", corrected, 90]]), "design")
    assert [problem.cell for problem in said(study, "warning", "Struck-through")] == ["B3"]


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("size", ".5", 0.5),
        ("size", '.75"', 0.75),
        ("size", "NPS .5", 0.5),
        ("size", '6" DN150', 6),
        ("size", "1_1/2", 1.5),
        ("size", "1.5E+00", 1.5),
        ("schedule", "40.0", "40"),
        ("schedule", "4.0", "STD"),
        ("temperature", "(-)29", -29),
        ("temperature", "180 (max)", 180),
        ("temperature", "AMB. INDOOR", "ambient"),
        ("design temperature", "-29\n200", (-29, 200)),
        ("design temperature", "(-29)/200", (-29, 200)),
        ("thickness", "2 x 50 mm", (0.05, 0.05)),
        ("thickness", '2"/50mm', (0.0508,)),
        ("length", "10'-6\"", 3.2004),
        ("max plant heat loss", "500 mW", 0.5),
        ("max plant heat loss", "2 MW", 2e6),
        ("flow", "3.6 mt/h", 1),
        ("fluid density", "0.85 kg/l", 850),
        ("energy price", "US$10/MM Btu", 0.0341214),
        ("energy price", "10 dollars per million Btu", 0.0341214),
        ("energy price", "10 $/Dth", 0.0341214),
        ("co2 factor", "56 t/TJ", 0.2016),
        ("budget", "$50,000", 50_000),
        ("hours", "8,000", 8000),
        ("jacket", "Oxidized aluminum sheet", "aluminium oxidised"),
        ("jacket", "SS304", "stainless dull"),
        ("objective", "least thickness", "thickness"),
        ("tracing", "Yes (ET)", "electric"),
        ("fuel", "No. 2 fuel oil", "light fuel oil"),
    ],
)
def test_spellings(field, text, value):
    assert parse_value(field, text, Units()) == (value if isinstance(value, str) else pytest.approx(value, rel=1e-5))


@pytest.mark.parametrize("unit", ["Btu/(h ft2 F/in)", "Btu/hr/ft2/(°F/in)", "Btu-in/hr-ft2-oF"])
def test_us_spellings_of_conductivity(unit):
    assert parse_value("wall k", f"1 {unit}", Units()).polynomial == pytest.approx((0.1442279,))


@pytest.mark.parametrize("text", ["(29)", "29-"])
def test_a_ledgers_negative_number_names_both_readings(text):
    with pytest.raises(CellError, match="may mean 29 or -29"):
        parse_value("temperature", text, Units())


def test_a_prefix_that_plants_use_otherwise_is_refused():
    with pytest.raises(CellError, match="not a unit"):
        parse_value("flow", "1 Mlb/h", Units())


@pytest.mark.parametrize(
    ("field", "text", "system"),
    [("fluid specific heat", 4.18, "metric"), ("energy price", 9, "US"), ("soil k", 0.03, "US")],
)
def test_a_bare_number_that_was_probably_meant_in_another_unit(field, text, system):
    warnings = []
    parse_value(field, text, Units(system), warnings)
    assert len(warnings) == 1
    assert "unlikely" in warnings[0]


def test_a_layer_with_its_own_k_stores_heat_as_the_material_that_it_names(read_line):
    sheets = {
        "Materials": [{"name": "board", "k": 0.2, "density": 300, "specific heat": 900}],
        "Layers": [{"tag": "A", "material": name, "thickness": 40, "k": 0.1} for name in ("Board", "other")],
    }
    layers = read_line("transient", sheets).rows[0].line.layers
    assert [(layer.material.k.polynomial, layer.material.heat_capacity) for layer in layers] == [
        ((0.1,), 270_000),
        ((0.1,), None),
    ]


def test_a_total_that_adds_up_every_column_is_not_a_line(read_list):
    study = read_list(HEADER, LINE, ["L-2", 2, 100], ["Total", 6, 280], ["Total-1", 2, 90])
    assert [row.tag for row in study.rows] == ["L-1", "L-2", "Total-1"]


def test_a_point_that_may_mark_thousands_is_not_read_in_silence(read_list):
    header = [*HEADER, "Length [m]"]
    unsure = read_list(header, [*LINE, "1.200"])
    assert unsure.rows[0].line.length == pytest.approx(1.2)
    assert "marks thousands" in " ".join(warned(unsure))
    assert warned(read_list(header, [*LINE, "1.200"], [*LINE, "2.5"])) == []


def test_a_group_heading_that_says_nothing_hides_no_column(read_list):
    study = read_list(["Details", None, "Values"], ["tag", "size", "temperature [°C]"], LINE)
    assert study.rows[0].line.temperature == 180
