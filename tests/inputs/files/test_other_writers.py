"""Files as programs other than Excel write them: odd but valid .xlsx, .xlsb, HTML, XML and legacy code pages."""

import io
import quopri
import re
import zipfile

import pytest
import xlsxwriter

from lagwise.inputs.files import overlay, package, web_page, xlsx_sheet
from lagwise.inputs.files.formats import number_format
from lagwise.inputs.files.load import load
from lagwise.study.problems import InputError
from tests.inputs.writers import Styled, as_html, as_xlsb, as_xml_spreadsheet, zipped

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [
    ["tag", "size", "temperature", "wind"],
    [Styled("A", struck=True), 4, Styled(350, '0" °F"'), "#REF!"],
    ["B", 2, 90, Styled(0.5, "0%")],
]
CELLS = [["tag", "size", "temperature", "wind"], ["A", 4, "350 °F", "#REF!"], ["B", 2, 90, "50%"]]


@pytest.fixture
def loaded(tmp_path):
    def write_and_load(data, name="list.xlsx"):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return load(tmp_path / name)

    return write_and_load


def xlsx_parts(rows=ROWS, edit=None):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as book:
        sheet = book.add_worksheet("List")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, Styled):
                    look = book.add_format({"num_format": cell.format, "font_strikeout": cell.struck})
                    sheet.write(r, c, cell.value, look)
                elif cell == "#REF!":
                    sheet.write_formula(r, c, "=#REF!", None, cell)
                else:
                    sheet.write(r, c, cell)
        sheet.set_row(2, options={"hidden": True})
        sheet.merge_range("A5:B6", "")
        if edit:
            edit(book, sheet)
    with zipfile.ZipFile(packed) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def assert_whole(sheet):
    assert [row for row in sheet.rows if any(row)] == CELLS
    assert (sheet.struck, sheet.hidden, sheet.merged) == ({(1, 0): True}, {3}, ((4, 0, 5, 1),))


def in_sheet(pattern, new):
    return lambda parts: parts | {SHEET: re.sub(pattern, new, parts[SHEET])}


def renamed(*pairs):
    def change(parts):
        for old, new in pairs:
            parts = {n.replace(old, new): d.replace(old.encode(), new.encode()) for n, d in parts.items()}
        return parts

    return change


def prefixed(parts):
    def with_prefix(xml):
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    return {name: with_prefix(xml) if re.match(r"xl/.*\.xml$", name) else xml for name, xml in parts.items()}


SPELLINGS = {
    "as Excel": lambda parts: parts,
    "no addresses": in_sheet(rb'<c r="\w+"', b"<c"),
    "some addresses": in_sheet(rb'<c r="[CD]\d"', b"<c"),
    "no row numbers": in_sheet(rb' r="[A-D]?[123]"', b""),
    "single quotes": lambda parts: {n: re.sub(rb'="([^"]*)"', rb"='\1'", d) for n, d in parts.items()},
    "attributes reversed": in_sheet(rb'<c( r="\w+")([^>/]+)', rb"<c\2\1"),
    "spaces around equals": in_sheet(rb' ([rst])="', rb'\n\1 = "'),
    "indented": in_sheet(rb"><", b">\n  <"),
    "comments": in_sheet(rb"</c>", b'</c><!-- <c r="B2" t="e"><v>#N/A</v></c> -->'),
    "prefixed": prefixed,
    "other names": renamed(("workbook.xml", "main.xml"), ("styles.xml", "s.xml"), ("sharedStrings.xml", "t.xml")),
    "another folder": renamed(("xl/", "book/")),
    "upper case": lambda parts: {name.upper(): data for name, data in parts.items()},
    "backslashes": lambda parts: {name.replace("/", "\\"): data for name, data in parts.items()},
    "UTF-16": lambda parts: {n: d.decode().replace("UTF-8", "UTF-16").encode("utf-16") for n, d in parts.items()},
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_valid_spelling_of_a_workbook_keeps_units_errors_and_looks(loaded, spelling):
    assert_whole(loaded(zipped(SPELLINGS[spelling](xlsx_parts()))).sheets[0])


def test_passing_over_plain_cells_changes_nothing(loaded, monkeypatch):
    def edit(book, sheet):
        sheet.write_rich_string("B8", book.add_format({"font_strikeout": True}), "2", "4")
        sheet.write_row("C8", [1, "=1-1", 2, "x", 3])
        sheet.write_formula("H8", "=1+1", None, 2)
        sheet.write_row("A9000", [1, 2, 3])

    data = zipped(xlsx_parts(edit=edit))
    quick = loaded(data)
    monkeypatch.setattr(package, "_CHUNK", 300)
    assert loaded(data) == quick
    monkeypatch.setattr(xlsx_sheet, "_plain_run", lambda looks: None)
    assert loaded(data) == quick
    assert quick.sheets[0].rows[7][1:] == ["24", 1, "=1-1", 2, "x", 3, 2]
    assert quick.sheets[0].struck == {(1, 0): True, (7, 1): False}
    assert "A9000, B9000, C9000" in quick.problems[0].message


def test_a_formulas_zero_is_a_result_only_in_a_calculated_workbook(loaded):
    parts = xlsx_parts([["=1-1"]])
    assert loaded(zipped(parts)).sheets[0].rows[0][0] == "=1-1"
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    assert loaded(zipped(parts)).sheets[0].rows[0][0] == 0
    for uncalculated, cell in ((True, "=…"), (False, 0)):
        assert loaded(as_xlsb({"L": [["=0"]]}, uncalculated=uncalculated), "a.xlsb").sheets[0].rows == [[cell]]


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#BLOCKED!"])
def test_the_newer_errors_of_excel(loaded, error):
    parts = in_sheet(b"<v>#REF!", b"<v>" + error.encode())(xlsx_parts())
    assert loaded(zipped(parts)).sheets[0].rows[1][3] == error


def test_entities_are_refused(loaded):
    declared = b'<!DOCTYPE a [<!ENTITY b "c">]>'
    with pytest.raises(InputError, match="damaged"):
        loaded(zipped(in_sheet(rb"<worksheet", declared + b"<worksheet")(xlsx_parts())))
    with pytest.raises(InputError, match="not a spreadsheet"):
        loaded(as_xml_spreadsheet({"L": CELLS}).replace("<Workbook", declared.decode() + "<Workbook"), "a.xls")


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        *((code, "350 °F") for code in ('0" °F"_)', '[Blue]0" °F"', r"0\ \°\F", '#,##0.0" °F";[Red]-0" °F"')),
        *((code, "350 °F") for code in ('General" °F"', '_-* #,##0 "°F"_-;-* #,##0 "°F"_-', "[$-409]0 [$°F]")),
        ('0"℉"', "350℉"),
        ("0℉", "350℉"),
        ("0\\'", "350'"),
        ('0" мм"', "350 мм"),
        ('"Ø"0.0', "Ø350"),
        ('[<13]0" in";0" mm"', "350 mm"),
        *((code, None) for code in ("0.00E+00", "#,##0_);(#,##0)", '0,"k"', "h:mm:ss.0", "@", '0" off"')),
    ],
)
def test_number_formats(code, shown):
    form = number_format(code)
    assert (form and form.shown(350)) == shown


@pytest.mark.parametrize("short", [False, True])
def test_a_binary_workbook(loaded, short):
    book = loaded(as_xlsb({"Cover": [["x"]], "List": ROWS}, [(4, 0, 5, 1)], {3}, short), "list.xlsb")
    assert ([sheet.name for sheet in book.sheets], book.problems) == (["Cover", "List"], ())
    assert_whole(book.sheets[1])


def test_a_stray_cell_in_a_binary_workbook(loaded):
    book = loaded(as_xlsb({"List": {0: ["a"], 1_048_575: [None] * 16_383 + ["x"]}}), "list.xlsb")
    assert (book.sheets[0].rows, book.problems[0].cell) == ([["a"]], "XFD1048576")


def test_an_xml_spreadsheet(loaded):
    text = as_xml_spreadsheet({"List": [*ROWS, [], [""]]}, [(4, 0, 5, 1)])
    book = loaded(re.sub(r"<Row>(?=<Cell[^>]*><Data[^>]*>B)", '<Row ss:Hidden="1">', text), "list.xls")
    assert_whole(book.sheets[0])
    assert not book.problems


PAGE = """<meta charset="windows-1251"><style>.gone {text-decoration: line-through}</style>
<TABLE><TR><TH ROWSPAN=2>Линия<TH COLSPAN=2>Flow<br>m<sup>3</sup>/h<TR><TD>min<TD>max
<tr class=gone><td>A &amp; B<td x:num="1.25">1.3<td>18<sup>2</sup>
<tr style="display: none"><td><s>C</s> D<td>&nbsp;<td>5<script>6</script></table>"""


@pytest.mark.parametrize("in_one_file", [False, True])
def test_a_web_page(loaded, in_one_file):
    data = PAGE.encode("cp1251")
    if in_one_file:
        head = b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        data = head + quopri.encodestring(data)
    book = loaded(data, "list.xls")
    (sheet,) = book.sheets
    assert sheet.rows == [["Линия", "Flow\nm³/h"], ["", "min", "max"], ["A & B", 1.25, "18*"], ["C D", "", "5"]]
    assert (sheet.merged, sheet.hidden, book.problems) == (((0, 0, 1, 0), (0, 1, 0, 2)), {4}, ())
    assert sheet.struck == {(2, 0): True, (2, 1): True, (2, 2): True, (3, 0): False}


def test_the_limits_hold_for_each_kind_of_file(loaded, monkeypatch):
    wide = [["x"] * 1100] * 2
    for data in (as_xlsb({"L": wide}), as_xml_spreadsheet({"L": wide}), as_html(wide), zipped(xlsx_parts(wide))):
        with pytest.raises(InputError, match="too wide"):
            loaded(data)
    with pytest.raises(InputError, match="200,000 rows"):
        loaded(as_xml_spreadsheet({"L": [["x"]] * 60}).replace("<Row>", '<Row ss:Index="300000">', 1))
    with pytest.raises(InputError, match="200,000 rows"):
        loaded(as_xlsb({"L": {row: ["x"] for row in range(300_000, 300_060)}}))
    monkeypatch.setattr(overlay, "MAX_SHEET_ROWS", 10)
    monkeypatch.setattr(web_page, "MAX_SHEET_ROWS", 10)
    for data in (as_xlsb({"L": [["x"]] * 20}), as_html([["x"]] * 20)):
        with pytest.raises(InputError, match="200,000 rows"):
            loaded(data)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ISOGEN-FILES ISOGEN.FLS\r\nUNITS-BORE MM\r\nPIPELINE-REFERENCE 100-P-1\r\nPIPE\r\n", r"file \(PCF\)"),
        ('<?xml version="1.0"?>\n<PlantModel><PlantInformation Application="Dexpi"/></PlantModel>', "DEXPI"),
        ('<Model xmlns="x"><Import source="https://data.dexpi.org/models/Plant.xml"/></Model>', "DEXPI"),
        ('<?xml version="1.0"?><invoice/>', "XML, but not a spreadsheet"),
        (as_xml_spreadsheet({"L": CELLS})[:-30], "damaged or truncated"),
        ('<html><frameset><frame src="list_files/sheet001.htm"></frameset></html>', "folder beside it"),
    ],
)
def test_other_kinds_of_text_are_named(loaded, text, cause):
    with pytest.raises(InputError, match=cause):
        loaded(text, "list.xls")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("gbk", "管线号,公称直径,操作温度\nA,80,180"),
        ("gbk", "tag,temperature [℃]\n热水,80"),
        ("gbk", "tag,size\n低压蒸汽总管,80\n冷凝水回收,50"),
        ("cp950", "管線編號,口徑,操作溫度\nA,80,180"),
        ("cp932", "ライン番号,呼び径,運転温度\nA,80,180"),
        ("cp932", "tag,temperature [℃]\n蒸気,80"),
        ("cp932", "tag,size\nボイラー給水,80"),
        ("cp949", "라인번호,호칭경,운전온도\nA,80,180"),
        ("cp949", "tag,temperature [℃]\n급수,80"),
        ("cp949", "tag,size\n저압 증기 공급,80\n응축수 회수,50"),
        ("cp1251", "Линия;Ду;Температура, °С\nA;80;180"),
        ("cp1251", "tag,temperature [°C]\nПаропровод котельной,80"),
        ("cp1252", "Leitung;Größe;Länge\nSüd;80;180"),
        ("cp1252", "Tubulação;Diâmetro;Operação °C\nÁgua;1½;180"),
        ("cp1252", "tag,size\nÄußere Brücke – Süd,Ø88"),
    ],
)
def test_legacy_code_pages(loaded, encoding, text):
    book = loaded(text.encode(encoding), "list.csv")
    assert book.sheets[0].rows == loaded(text, "plain.csv").sheets[0].rows
    assert "was assumed" in book.problems[0].message
