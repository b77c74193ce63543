"""Each form of header, column and cell that the reader decides by what the cells hold."""

import pytest

from lagwise.inputs.cells.translation import listed_terms
from lagwise.inputs.read import read_study
from lagwise.inputs.sheets.headers import match_header
from lagwise.study.problems import InputError
from tests.inputs.writers import as_csv

HEADER = "Line No|Size|Op Temp °C"


@pytest.fixture
def read(tmp_path):
    """Reads rows whose cells are parted by bars."""

    def write_and_read(*rows, command="design", **options):
        (tmp_path / "list.csv").write_text(as_csv(row.split("|") for row in rows), encoding="utf-8")
        return read_study(tmp_path / "list.csv", command, **options)

    return write_and_read


def each(study, attribute, scale=1):
    return [round(scale * getattr(row.line, attribute), 2) if row.line else row.status for row in study.rows]


def warnings(study):
    return " ".join(problem.message for problem in study.problems if problem.level == "warning")


@pytest.mark.parametrize(
    "rows",
    [
        ["Line|Size|Operating|||Design", "||Press.|Density|Temp.|Temp.", "|||Gas||", "|inch|psig|lb/ft³|°F|°F"],
        ["Line|Size|Operating|||Design", "||Flow|Density|Temp.|Temp.", "||1000 lb/h|15°C kg/m3|°F|°F"],
        ["Line|Size in|OPERATING|||DESIGN", "||Pressure kPa(g)|Velocity m/s|Temp. ºF|Temp Max ºF"],
        ["Line|Size|AT WORKING CONDITIONS|||DESIGN", "||Pressure|Phase|Temperature|Temperature", "", "|in|psig||°F|°F"],
        ["Line|Size|Pressure|Phase|Conditions (°F)|", "||-|-", "||||Operating|Design", "1|2|3|4|5|6", "STEAM SYSTEM"],
        ["Line|Size|Pressure|Phase|Operating|Design", "|inch|||Fluid Temp|Fluid Temp", "||psig||deg F|deg F"],
    ],
)
def test_the_header_ends_where_the_data_begin(read, rows):
    (row,) = read(*rows, "A|4|150|1|356|392").rows
    assert (row.line.temperature, *row.line.design_temperatures) == pytest.approx((180, 200))


def test_other_units_further_down_are_not_passed_over(read):
    assert each(read(HEADER, "A|4|90", "||deg C", "B|4|100"), "temperature") == [90, 100]
    with pytest.raises(InputError, match="A3: A second table"):
        read(HEADER, "A|4|90", "||°F", "B|4|212")


@pytest.mark.parametrize(
    ("group", "name"),
    [("Design", "Fluid Temp °C"), ("Insulation", "OD mm"), ("试验", "温度"), ("Próba", "Temperature")],
)
def test_a_group_can_make_a_column_something_else(read, group, name):
    study = read(f"Line|Length|{group}", f"|m|{name}", "A|4|180")
    assert study.columns[2].field not in ("temperature", "outer diameter")


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("O/D (mm)", "outer diameter", "mm"),
        ("Size (OD mm)", "outer diameter", "mm"),
        ("Da mm", "outer diameter", "mm"),
        ("Bore", "size", ""),
        ("Nennweite", "size", "DN"),
        ("Size NPS (DN)", "size", ""),
        ("Insu Thickness", "thickness", ""),
        ("Insul Type & Mat'l", "insulation", ""),
        ("Complete Line No", "tag", ""),
        ("Temperatur des Mediums [°C]", "temperature", "°C"),
        ("Size 公称直径", "size", ""),
        ("Temperature 设计温度(℃)", "design temperature", "°C"),
        ("Length ความยาว (m)", "length", "m"),
        ("운전온도(℃)", "temperature", "°C"),
        ("Operating Temp °F (deg F)", "temperature", "°F"),
        ("Operating Temp (°F/°C)", "temperature", "°F or °C"),
    ],
)
def test_headers(header, field, unit):
    match = match_header(header)
    assert (match.field.name, match.unit) == (field, unit)


@pytest.mark.parametrize("header", ["Temperature 试验温度", "Size (Tracer)", "Prüftemperatur", "Mantel Länge"])
def test_words_that_make_a_header_something_else(header):
    assert match_header(header) is None


@pytest.mark.parametrize("table", ["headers", "symbols", "units", "cells"])
def test_no_term_has_two_meanings(table):
    meanings = {}
    for term, english in listed_terms(table):
        meanings.setdefault(term, set()).add(english)
    assert {term: found for term, found in meanings.items() if len(found) > 1} == {}


@pytest.mark.parametrize("header", ["", "X1", "Spec", "Service", "Material", "Ins. Req. per Spec 7"])
def test_a_column_of_purpose_codes_is_that_whatever_it_is_called(read, header):
    study = read(f"{HEADER}|{header}", "A|4|90|H", "B|4|90|PP", "C|4|90|N")
    assert [row.line.objective if row.line else row.status for row in study.rows] == [
        *("lifecycle cost", "installed cost", "skipped")
    ]
    assert "was read as 'purpose'" in warnings(study)


def test_a_column_of_tracing_codes(read):
    study = read(f"{HEADER}|X1|Tracing Design Hold Temp °C", "A|2|AMB|ET2|50", "B|2|AMB|N|", "C|2|30|GT-1|45")
    assert each(read(f"{HEADER}|Tracing|Hold Temp °C", "A|2|AMB|EHT-A|50"), "temperature") == [50]
    assert each(study, "temperature") == [50, "skipped", 45]


def test_other_columns_of_letters_are_left_alone(read):
    rows = "A|4|90|N|C|ST|H|P-1", "B|4|90|N|C|HC|V|P-2", "C|4|90|N|B|P|V|H-3"
    study = read(f"{HEADER}|PWHT|Rev|Fluid Code|Run|Drawing", *rows)
    assert [column.field for column in study.columns[3:]] == [None] * 5


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [
        ("Oper Temp Case 2 °C", 250, "temperature"),
        ("Temperatura obliczeniowa °C", 250, "design temperature"),
        ("Insulation Spec", "SP-7", "purpose"),
        ("Tracing Spec", "TS-7", "tracing"),
        ("Design", 250, "design temperature"),
        ("Run", 12, "length"),
        ("Hossz (m)", 12, "length"),
        ("Safe touch °C", 50, "max surface temperature"),
    ],
)
def test_an_unused_column_that_may_matter_is_a_warning_whose_remedy_works(read, header, cell, field):
    rows = f"{HEADER}|{header}", f"A|4|90|{cell}"
    assert f'--column "{header}={field}"' in warnings(read(*rows))
    assert read(*rows, columns={header: field}).columns[3].field == field


def test_a_guess_can_be_undone(read):
    study = read(f"{HEADER}|Spec", "A|4|90|H", "B|4|90|N", columns={"Spec": "ignore"})
    assert (each(study, "size"), warnings(study)) == ([4, 4], "")


def test_own_codes_under_insulation_spoil_no_design(read):
    rows = f"{HEADER}|Insul Type", "A|4|90|K7", "B|4|90|K9"
    assert each(study := read(*rows), "size") == [4, 4] and "Codes sheet" in warnings(study)
    assert each(read(*rows, command="check"), "size") == ["invalid"] * 2


def test_columns_are_named_where_no_header_is_understood_or_there_is_none(read):
    header = "Jegyzék", "Vonal|Méret|Üzemi||Hossz", "||Nyomás|Hőmérséklet|", "|mm|bar|°F|ft"
    by_name = {"méret": "size", "Hőmérséklet": "temperature", "Hossz ft": "length"}
    by_letter = {"column B": "size [DN]", "column D": "temperature [°F]", "column E": "length [ft]"}
    for above, columns in ((header, by_name), (header, by_letter), ((), by_letter), (header[:1], by_letter)):
        study = read(*above, "A|25|4|356|100", "B|20|4|212|50", columns=columns)
        assert (each(study, "size"), each(study, "temperature")) == ([1, 0.75], [180, 100])
        assert each(study, "length") == [30.48, 15.24]


@pytest.mark.parametrize(
    "rows",
    [
        ["Size|Unit|Length|Unit|Op Temp|Design Temp|Unit", "4|ft|100|°F|356|392|CDU"],
        ["Size|LengthUOM|Length|TempUOM|OperatingTemperature", "4|FEET|100|degF|356"],
        ["Temp Unit|Size|Op Temp|Design Temp|Design Temp Unit|Length [ft]", "F|4|356|200|C|100"],
        ["Size|Op Temp|Op Temp|Length|", "4|356|°F|100|ft"],
    ],
)
def test_units_in_other_columns(read, rows):
    study = read(*rows)
    assert (each(study, "temperature"), each(study, "length")) == ([180], [30.48])


def test_a_column_of_units_serves_all_of_its_quantity(read):
    line = read("Size|Op Temp|Length [m]|Design Temp|Temp UoM", "4|356|1|392|°F").rows[0].line
    assert (line.temperature, *line.design_temperatures) == pytest.approx((180, 200))


def test_a_column_of_units_that_contradicts_the_header(read):
    assert "column C has other units" in warnings(read("Size|Op Temp °C|Unit", "4|356|°F"))


def test_one_number_under_two_units_has_two_meanings(read):
    study = read("Size|Op Temp °F (°C)", "4|356", "4|356 (180)", "4|180 °C", "4|356 (100)")
    assert each(study, "temperature") == ["invalid", 180, 180, "invalid"]


def test_an_inner_diameter_needs_its_wall_and_gives_way_to_a_size(read):
    study = read("Size|Inside Dia (mm)|Wall (mm)|Op Temp °C", "|100|4|90", "|100||90", "4|?|4|90")
    assert each(study, "outer_diameter", 1000) == [108, "invalid", 114.3]


@pytest.mark.parametrize(
    ("header", "material", "cells", "diameters"),
    [
        ("Size", "Copper", [15, 22, 28, 54, "28x1.5", "1/2", '1"', "DN25"], [15, 22, 28, 54, 28, 15.88, 28.57, 28.57]),
        ("Size", "PE100", [32, 63, "20x2", '2"'], [32, 63, 20, 60.3]),
        ("Size", "Stainless", [15, 22, 35, 42], [15, 22, 35, 42]),
        ("Size", "", ["Ø88,9", "φ108×4", "22mm Cu", '1/2" OD', "4x2", 37988], [88.9, 108, 22, 12.7, 114.3, 21.3]),
        ("Size", "", [22, 28], ["invalid", "invalid"]),
        ("Size", "Steel", [3, 22, 28], [88.9, 559, 711]),
        ("Size", "", ["18x12", '24" x 12"', "600x400"], ["invalid"] * 3),
        ("Size", "", [2, "12x8", 12, '16"x12"', 6], [60.3, 323.8, 323.8, 406.4, 168.3]),
        ("Size", "", [2, 3, "8x12"], [60.3, 88.9, "invalid"]),
        ("Size", "", [1, "3/4", 12, 7.3, 22], [33.4, 26.7, 323.8, "invalid", 559]),
        ("Size", "", [6, 12, 7.3], [168.3, 323.8, "invalid"]),
        ("Size", "", [2, "1-1/2", 12, 80], [60.3, 48.3, 323.8, 88.9]),
        ("Size", "", [2, 12, 15, 35], [60.3, "invalid", 21.3, 35]),
        ("Size", "", [2, "3/4", "28x1.5", "28x1.5 mm", "24x2"], [60.3, 26.7, "invalid", 28, 610]),
        ("Диаметр х толщина стенки, мм", "", ["89х4", "57х3,5"], [89, 57]),
        ("DN", "", [4, 20], [114.3, 508]),
        ("DN", "", [4, 20, 50], ["invalid", 26.7, 60.3]),
        ("DN", "PVC", [32, 50], [42.2, 60.3]),
        ("OD [mm]", "", ["57x3.5", "Ø25"], [57, 25]),
    ],
)
def test_sizes(read, header, material, cells, diameters):
    study = read(f"Line|{header}|Pipe Material|Op Temp °C", *(f"A|{cell}|{material}|70" for cell in cells))
    expected = [one if isinstance(one, str) else pytest.approx(one, abs=0.011) for one in diameters]
    assert each(study, "outer_diameter", 1000) == expected


def test_the_row_tells_a_duct_from_a_reducer(read):
    pipes = [f"P-{size}|{size}|70|" for size in (2, 3, 4, 6)]
    study = read(f"{HEADER}|Remarks", "SA-1|18x12|13|", "B|10x8|13|Supply air", "C|18x12|70|SA-106, ductile", *pipes)
    assert each(study, "outer_diameter", 1000)[:3] == ["invalid", "invalid", 457]
    assert "ends of a reducer" in warnings(study)
    assert each(read(f"{HEADER}|Remarks", "A|12x8|70|Reducer"), "outer_diameter", 1000) == [323.8]


def test_a_fraction_at_the_start_of_a_line_number_is_no_area(read):
    study = read("Line No|Op Temp °C", "3/4-P-1005|90", "900-P-1006|90", "17-P-1007|90")
    assert each(study, "outer_diameter", 1000) == [26.7, "invalid", "invalid"]


def test_a_footnote_in_us_units_brings_the_remedy(read):
    study = read("Line No|Size|Temp", "A|4|356", "B|4|212", "", "Note: all temperatures are in °F")
    assert "--set units=US" in warnings(study)


def test_feet_as_canada_writes_them(read):
    assert each(read("Ligne|DN|Température °C|Longueur|Unité", "A|80|90|100|pi"), "length") == [30.48]


def test_the_outside_air_is_pointed_out(read):
    assert "If it means 'ambient'" in warnings(read(f"{HEADER}|Outside air °F", "A|4|90|20"))


def test_a_tubes_wall_and_the_nominal_sizes_beside_it(read):
    rows = "A|28x1.5|Copper|70", "B|28|Copper|70", "C|32|Steel|70", "D|50|Steel|70"
    study = read("Line|Size|Material|Op Temp °C", *rows)
    assert each(study, "outer_diameter", 1000) == [28, 28, 42.2, 60.3]
    assert study.rows[0].line.wall.thickness == pytest.approx(0.0015)


def test_copper_with_a_schedule_is_pipe(read):
    study = read("Size|Sch|Pipe Material|Op Temp °C", "1|40|copper|70", "1|Type L|copper|70")
    assert each(study, "outer_diameter", 1000) == pytest.approx([33.4, 28.57], abs=0.011)
    assert "diameter of steel pipe" in warnings(study)


def test_where_en_and_asme_differ(read):
    said = warnings(read(HEADER, "A|DN65|70", "B|DN125|70"))
    assert "EN 10220 is 76.1 mm" in said and "EN 10220 is 139.7 mm" in said
    assert not warnings(read(f"{HEADER}|OD mm", "A|DN65|70|76.1"))


@pytest.mark.parametrize(
    ("tags", "sizes"),
    [
        (['3"-P-1001-A1A', '1-1/2"-P-1002', "DN80-P-3", "P-4"], [3, 1.5, 3, "invalid"]),
        (["50-HW-001", "150-HW-002"], [2, 6]),
        (["100-HW-001", "200-HW-002"], ["invalid"] * 2),
        (["1-HW-001", "2-HW-002"], ["invalid"] * 2),
    ],
)
def test_the_size_at_the_start_of_a_line_number(read, tags, sizes):
    study = read("Line No|Op Temp °C", *(f"{tag}|90" for tag in tags))
    assert each(study, "size") == sizes
    assert ("start of its line number" in warnings(study)) == (sizes[0] != "invalid")


def test_a_size_that_is_given_outweighs_the_line_number(read):
    assert each(read(HEADER, '3"-P-1|4|90', '3"-P-2||90', "50-P-3||90"), "size") == [4, 3, "invalid"]
    assert each(read("Line No|Op Temp °C", '3"-P-1|90', settings={"size": 6}), "size") == [6]


def test_a_flow_in_words_is_no_flow(read):
    rows = "A|4|90|NNF|", "B|4|90|intermittent|", "C|4|90|intermittent|5", "D|4|90|#REF!|", "E|4|90|3600|"
    study = read(f"{HEADER}|Flow kg/h|max temperature change [K]", *rows, settings={"length": 10})
    assert [row.status or row.line.flow for row in study.rows] == [None, None, "invalid", "invalid", 1]
    assert "'intermittent' was not read" in warnings(study) and "NNF" not in warnings(study)


def test_a_volume_flow_converts_by_the_density(read):
    rows = f"{HEADER}|Flow (m³/h)|Density (kg/m³)", "A|4|90|36|800", "B|4|90|36|"
    assert each(study := read(*rows), "flow") == [8, 10] and "converted as water" in warnings(study)
    assert each(read(*rows, settings={"fluid density": 900}), "flow") == [9, 9]


@pytest.mark.parametrize("cell", ["1 & 1-1/2", "2 or 3", "2/3"])
def test_two_listed_thicknesses_matter_only_where_they_are_rated_or_kept(read, cell):
    rows = f"{HEADER}|Insul Type|Insul Thk (in)", f"A|4|90|MW|{cell}"
    assert read(*rows).rows[0].line.insulation == ()
    for options in ({"command": "check"}, {"command": "plan"}, {"settings": {"retrofit": "yes"}}):
        assert read(*rows, **options).rows[0].status == "invalid"


def test_tracing_cells_matter_only_on_a_line_that_may_be_traced(read):
    study = read(f"{HEADER}|Heat Trace|Hold Temp °C", "A|4|90|N|TBD", "B|4|90|ET|TBD", "C|4|90|JK|", "D|4|90|JK|120")
    assert each(study, "temperature") == [90, "invalid", 90, "invalid"]


def test_a_row_with_no_size_and_no_temperature_is_not_a_line_yet(read):
    study = read(f"{HEADER}|Remarks", "100|||Kept for the second phase", "101|TBD|-|", "102|4||", "103||90|", "104|x||")
    assert [row.status for row in study.rows] == ["skipped"] * 2 + ["invalid"] * 3
    assert read("Line No|Hő", "A-1|90").rows[0].status == "invalid"


@pytest.mark.parametrize(
    ("remark", "status", "is_warned"),
    [
        ("Deleted in rev B, reinstated in rev C", None, True),
        ("Void per rev 2; added back in rev 3", None, True),
        ("Deleted in rev B, see line 102", "skipped", False),
        ("Cancelled, then wanted after all", "skipped", True),
        ("Was deleted - now re-added", None, True),
        ("Deleted, reinstated", None, True),
        ("Reinstated rev. B, deleted rev. C", "skipped", True),
        ("Deleted in rev A, restored in rev B, deleted again in rev C", "skipped", True),
        ("Drain valve deleted", None, False),
        ("supprimée", "skipped", False),
    ],
)
def test_a_deletion_that_is_taken_back(read, remark, status, is_warned):
    study = read(f"{HEADER}|Remarks", f"A|4|90|{remark}")
    assert (study.rows[0].status, "deleted" in warnings(study)) == (status, is_warned)
