"""Excel workbooks (.xlsx and .xlsm). Calamine reads the values, and `xlsx_sheet` supplies what it leaves out."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from lagwise.inputs.files.overlay import Looks, Overlay, row_limits, style_formats
from lagwise.inputs.files.package import Package, parse_xml, sheet_values
from lagwise.inputs.files.xlsx_sheet import TRUE, SheetScan
from lagwise.study.book import Sheet
from lagwise.study.problems import Problem


def load_xlsx(package: Package, workbook_part: str) -> tuple[list[Sheet], list[Problem]]:
    workbook, links = parse_xml(package.xml(workbook_part)), package.relationships(workbook_part)
    parts = {
        kind: package.xml(part)
        for kind in ("styles", "sharedStrings")
        if (part := package.related(workbook_part, kind, f"xl/{kind}.xml"))
    }
    looks = _looks(workbook, parse_xml(parts.get("styles", b"<none/>")), parts.get("sharedStrings", b""))
    listed = list(workbook.iterfind("{*}sheets/{*}sheet"))
    limits = row_limits([sheet.get("name", "") for sheet in listed])
    overlays, contents = [], {}
    for sheet in listed:
        name, link = sheet.get("name", ""), links.get(next((v for k, v in sheet.items() if k.endswith("}id")), ""))
        if link and link.kind == "worksheet" and name in limits:
            overlays.append(Overlay(name, sheet.get("state", "visible") == "visible", limits[name], looks))
            contents[f"sheet{len(overlays)}"] = SheetScan(overlays[-1]).read(package.xml_chunks(link.part))
    if not overlays:
        return [], []
    parts["workbook"] = _plain_workbook(contents, _is_set(workbook, "workbookPr", "date1904"))
    values = sheet_values(".xml", parts, contents)
    del parts, contents
    sheets = [overlay.laid_over(rows) for overlay, rows in zip(overlays, values, strict=True)]
    return sheets, [problem for overlay in overlays for problem in overlay.problems]


def _plain_workbook(ids: Iterable[str], dates_from_1904: bool) -> bytes:
    sheets = "".join(f'<sheet name="{key}" r:id="{key}"/>' for key in ids)
    return f'<workbook><workbookPr date1904="{dates_from_1904:d}"/><sheets>{sheets}</sheets></workbook>'.encode()


def _is_set(workbook: Element, tag: str, attribute: str) -> bool:
    return any(element.get(attribute) in TRUE for element in workbook.iterfind(f"{{*}}{tag}"))


def _looks(workbook: Element, styles: Element, strings: bytes) -> Looks:
    codes = {int(f.get("numFmtId", -1)): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    cell_styles = list(styles.iterfind("{*}cellXfs/{*}xf"))
    fonts = {number for number, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _strikes(font)}
    return Looks(
        style_formats(codes, (int(style.get("numFmtId", 0)) for style in cell_styles)),
        {number for number, style in enumerate(cell_styles) if int(style.get("fontId", 0)) in fonts},
        _struck_strings(parse_xml(strings)) if b"strike" in strings else {},
        _is_set(workbook, "calcPr", "fullCalcOnLoad"),
    )


def _strikes(font: Element) -> bool:
    return any(strike.get("val", "1") in TRUE for strike in font.iterfind(".//{*}strike"))


def _struck_strings(strings: Element) -> dict[int, bool]:
    """A string may be made of runs of text, each with its own font."""
    runs = ([_strikes(run) for run in string.iterfind("{*}r")] for string in strings.iterfind("{*}si"))
    return {number: all(struck) for number, struck in enumerate(runs) if any(struck)}
