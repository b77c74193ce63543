"""Files of text: which kind each is, and its sheets."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from xml.etree.ElementTree import ParseError

from lagwise.inputs.files.encodings import decode
from lagwise.inputs.files.kinds import SAVE_AGAIN, FileKind, Loaded, UnusableError
from lagwise.study.book import Sheet
from lagwise.study.problems import InputError, Problem

_START = 20_000  # characters that tell the kind
_FIRST_TAG = re.compile(r"(?:\s|<\?[^>]*>|<!--.*?-->)*+<(!doctype|[\w:.-]+)(?:\s[^>]*)?/?>", re.IGNORECASE | re.DOTALL)
_HTML_TAGS = re.compile(r"!doctype|html|head|meta|body|table|style|title|link|script|div|center|form|font|p|h\d|br|b")
_PCF = re.compile(r"^(?:ISOGEN-FILES|UNITS-(?:BORE|CO-ORDS)|PIPELINE-REFERENCE)[ \t]+\S+\s*$", re.MULTILINE)
_EXPORT = "Export the line list from your plant-design program as .xlsx or .csv."


def load_text(data: bytes) -> Loaded:
    if re.match(rb"\s*(?:MIME-Version|From|Content-Type):", data, re.IGNORECASE) and b"text/html" in data[:_START]:
        return _load_web_archive(data)
    text, problems = decode(data)
    if text is None:
        raise UnusableError(f"is not a workbook or a text file, or it is damaged. {SAVE_AGAIN}")
    start = text[:_START]
    if _PCF.search(start):
        raise UnusableError(f"is a piping component file (PCF), which describes parts and not lines. {_EXPORT}")
    if first := _FIRST_TAG.match(start):
        root = first[1].rpartition(":")[2].lower()
        if _HTML_TAGS.fullmatch(root) and "<!ENTITY" not in start:
            return _load_page(text)._replace(problems=problems)
        if start.lstrip().startswith("<?xml") or "xmlns" in first[0] or root in ("plantmodel", "!doctype"):
            return _load_xml(text, root)
    from lagwise.inputs.files.delimited import load_delimited

    return Loaded(FileKind.TEXT, [load_delimited(text)], problems)


def _load_page(text: str) -> Loaded:
    from lagwise.inputs.files.web_page import load_web_page

    if "<frameset" in text[:50_000].lower():
        raise UnusableError(f"is a web page whose sheets are in a folder beside it. Open it in Excel. {SAVE_AGAIN}")
    sheet = load_web_page(text)
    if not any(sheet.rows):
        raise UnusableError(f"is a web page with no table in it. {SAVE_AGAIN}")
    return Loaded(FileKind.WEB_PAGE, [sheet], [])


def _load_web_archive(data: bytes) -> Loaded:
    """A web page in one file holds a page for each sheet."""
    from email import message_from_bytes

    from lagwise.inputs.files.web_page import load_web_page

    sheets: list[Sheet] = []
    problems: list[Problem] = []
    for part in message_from_bytes(data.lstrip()).walk():
        if part.get_content_type() == "text/html" and isinstance(page := part.get_payload(decode=True), bytes):
            text, doubts = decode(page, part.get_content_charset())
            if text and "<frameset" not in text.lower() and any((sheet := load_web_page(text)).rows):
                sheets.append(replace(sheet, name=f"Sheet{len(sheets) + 1}"))
                problems += doubts
    if not sheets:
        raise UnusableError(f"is a web page with no table in it. {SAVE_AGAIN}")
    return Loaded(FileKind.WEB_PAGE, sheets, problems)


def _load_xml(text: str, root: str) -> Loaded:
    from lagwise.inputs.files.ods import load_ods
    from lagwise.inputs.files.xml_spreadsheet import load_xml_spreadsheet

    if root == "plantmodel" or (root != "workbook" and "dexpi" in text[:_START].lower()):
        raise UnusableError(f"is a DEXPI (Proteus) drawing of a plant, not a list of lines. {_EXPORT}")
    is_flat_ods = root == "document" and "opendocument.spreadsheet" in text[:_START]
    if "<!ENTITY" in text or not (root == "workbook" or is_flat_ods):
        raise UnusableError(f"is XML, but not a spreadsheet. {SAVE_AGAIN}")
    try:
        if is_flat_ods:
            return Loaded(FileKind.ODS, *load_ods(io.StringIO(text.lstrip())))
        return Loaded(FileKind.XML_SPREADSHEET, *load_xml_spreadsheet(text.lstrip()))
    except InputError:
        raise
    except (ParseError, ValueError) as error:
        raise UnusableError(f"is an XML spreadsheet that is damaged or truncated ({error}). Export it again.") from None
