"""File formats, damaged files and the stated limits."""

import pickle
import re
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from lagwise.inputs.files import load
from lagwise.inputs.read import read_study
from lagwise.study import book as limits
from lagwise.study.problems import InputError

ROWS = [["tag", "size", "temperature [°C]", "length"], ["Süd", "1.5", "180.5", "12.25"], ["0012", "4", "90", "3"]]
EXPECTED = [("Süd", 1.5, 180.5, 12.25), ("0012", 4, 90, 3)]


def figures(source):
    study = read_study(source, "design")
    return [(row.tag, row.line.size, row.line.temperature, row.line.length) for row in study.rows]


def written(tmp_path, data, name="list.csv"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return tmp_path / name


def repacked(path, change):
    """The workbook with its sheet's XML changed."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", ".")])
def test_csv_in_each_encoding_and_dialect(tmp_path, encoding, separator, mark):
    text = "Line list, rev. 2\r\n\r\n" + "\r\n".join(separator.join(row).replace(".", mark) for row in ROWS)
    assert figures(written(tmp_path, text.encode(encoding))) == EXPECTED


def test_lists_in_cells_do_not_pass_for_the_separator(tmp_path):
    path = written(tmp_path, "size,temperature,materials\n4,180,PIR; perlite; aerogel; glass wool\n")
    assert len(read_study(path, "design").rows[0].line.materials) == 4


def test_a_stray_byte_does_not_spoil_utf_8(tmp_path):
    data = "\n".join(",".join(row) for row in ROWS).encode().replace(b"0012", b"caf\xe9")
    assert [tag for tag, *_ in figures(written(tmp_path, data))] == ["Süd", "café"]


def test_a_shifted_csv_row_is_invalid(tmp_path):
    study = read_study(written(tmp_path, "size,temperature,length\n4,180,5,12\n4,180,12\n"), "design")
    assert [row.status for row in study.rows] == ["invalid", None]


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    with pytest.raises(InputError, match="quotation mark"):
        read_study(written(tmp_path, 'size,temperature,tag\n4,180,"A\n2,90,B\n2,90,C\n'), "design")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_formats_keep_errors_percentages_and_hidden_rows(workbook, tmp_path, said, suffix):
    def edit(book):
        book["Lines"]["D3"].number_format = "0.0%"
        book["Lines"].row_dimensions[3].hidden = True
        book["Lines"].merge_cells("C3:C4")

    header = ["tag", "size", "temperature [°C]", "escalation"]
    path = workbook(edit, Lines=[[], header, ["a  b", "=2*2", 180, 0.005], ["B", 2, None, "=1/0"]])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    study = read_study(path.with_suffix(f".{suffix}"), "design")
    good, broken = study.rows
    assert (good.tag, good.line.size, good.line.escalation) == ("a  b", 4, pytest.approx(0.005))
    assert (broken.values["temperature"], broken.status) == (180, "invalid")
    assert "#DIV/0!" in broken.reason
    assert said(study, "note", "Hidden")[0].rows == (3,)


def test_a_dataframe_and_a_mapping():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).assign(wind=[2.0, float("nan")])
    assert figures(frame) == EXPECTED
    assert figures({"Lines": [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]}) == EXPECTED


@pytest.mark.parametrize("source", [5, {"Lines": "x"}, {"Lines": [1]}, {"Lines": []}, {"Lines": [{}]}, {}])
def test_unusable_data_in_memory(source):
    with pytest.raises(InputError):
        read_study(source, "design")


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
    ],
    ids=["prefixed tags", "no addresses"],
)
def test_workbooks_from_other_programs_keep_their_errors(workbook, rewrite):
    path = workbook(Lines=[["size", "temperature", "wind"], [4, 180, 1], [4, 180, "#REF!"]])
    good, broken = read_study(repacked(path, rewrite), "design").rows
    assert good.line.wind == 1
    assert broken.reason.startswith("C3: wind: The cell holds the error #REF!")


def test_a_formula_that_gives_empty_text_is_blank(workbook):
    path = workbook(Lines=[["size", "temperature", "wind"], [4, 180, '=""']])
    repacked(path, lambda xml: xml.replace(b'<c r="C2">', b'<c r="C2" t="str">'))
    assert read_study(path, "design").rows[0].line.wind == 0


@pytest.mark.parametrize("cell", ["XFD1048576", "A1048576", "XFD2", "ZZ150000"])
def test_a_stray_cell_is_named_and_passed_over(workbook, said, cell):
    path = workbook(lambda book: book["Lines"].__setitem__(cell, "x"), Lines=ROWS)
    assert figures(path) == EXPECTED
    assert said(read_study(path, "design"), "warning", "Stray")[0].cell == cell
    assert len(load.load(path).sheets[0].rows) == 3


def test_formatting_down_a_whole_column_is_ordinary(workbook):
    empty = b"".join(b'<row r="%d"><c r="B%d" s="0"/></row>' % (n, n) for n in range(4, 1_048_577))
    path = repacked(workbook(Lines=ROWS), lambda xml: xml.replace(b"</sheetData>", empty + b"</sheetData>"))
    assert figures(path) == EXPECTED


def test_too_many_rows(workbook, tmp_path):
    with pytest.raises(InputError, match="200,000 rows"):
        read_study(written(tmp_path, "size,temperature\n" + "4,180\n" * 201_000), "design")
    more = b"".join(b'<row r="%d"><c r="B%d"><v>4</v></c></row>' % (n, n) for n in range(4, 201_000))
    path = repacked(workbook(Lines=ROWS), lambda xml: xml.replace(b"</sheetData>", more + b"</sheetData>"))
    with pytest.raises(InputError, match="200,000 rows"):
        read_study(path, "design")


def test_too_large_a_file(tmp_path):
    with (tmp_path / "big.xlsx").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="100 MB"):
        read_study(tmp_path / "big.xlsx", "design")


def test_too_large_when_unpacked(workbook, monkeypatch):
    monkeypatch.setattr(load, "MAX_UNPACKED_BYTES", 2_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 2 MB"):
        read_study(repacked(workbook(Lines=ROWS), lambda xml: xml + b" " * 2_000_000), "design")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page with no table"),
        (bytes(range(256)) * 4, "not a workbook or a text file"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password-protected"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged or truncated"),
        (b"colour,taste\nred,sweet\n", "No header was recognised among 'colour', 'taste'"),
        (b"size,temperature\n", "no lines"),
    ],
)
def test_an_unusable_file_is_named_as_such(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read_study(written(tmp_path, data, "list.xlsx"), "design")


def test_missing_truncated_and_misnamed_files(workbook, tmp_path, said):
    data = workbook(Lines=ROWS).read_bytes()
    with pytest.raises(InputError, match="was not found"):
        read_study(tmp_path / "absent.xlsx", "design")
    with pytest.raises(InputError, match="truncated"):
        read_study(written(tmp_path, data[: len(data) // 2], "half.xlsx"), "design")
    assert figures(written(tmp_path, data, "list.csv")) == EXPECTED
    assert said(read_study(tmp_path / "list.csv", "design"), "warning", "misnamed")


def test_a_study_pickles_with_its_materials_still_shared(read_line):
    study = pickle.loads(pickle.dumps(read_line(sheets={"Layers": [{"tag": "A", "material": "PIR"}]})))
    assert study.rows[0].line.layers[0].material in study.catalog


def test_an_ordinary_file_loads_no_slow_library(workbook):
    path = workbook(Lines=[["size", "temperature", "wind", "Remarks"], [4, "356 F", "5 mph", "new"]])
    code = (
        "import sys; from lagwise.inputs.read import read_study; read_study(sys.argv[1], 'design');"
        "print(sorted({'pandas', 'pint', 'scipy', 'openpyxl', 'chemicals'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True).strip() == "[]"


def test_a_workbook_with_macros(workbook, tmp_path):
    path = workbook(Lines=ROWS)
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "list.xlsm", "w") as archive:
        for name in source.namelist():
            archive.writestr(
                name, source.read(name).replace(plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml")
            )
        archive.writestr("xl/vbaProject.bin", b"\xd0\xcf\x11\xe0")
    assert figures(tmp_path / "list.xlsm") == EXPECTED
    assert not [p for p in read_study(tmp_path / "list.xlsm", "design").problems if "misnamed" in p.message]
