"""The zip archive of an .xlsx or .xlsb workbook, whose parts are found by their relationships (ECMA-376, part 2)."""

from __future__ import annotations

import codecs
import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

_CHUNK = 1 << 20  # bytes


@dataclass(frozen=True)
class Relationship:
    kind: str  # the last word of its type, such as "worksheet" or "styles"
    part: str


def _part_key(name: str) -> str:
    """The names of parts are alike whatever their case, and some Windows programs write backslashes."""
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).casefold()


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_part_key(member.filename): member for member in archive.infolist()}

    def __contains__(self, part: str) -> bool:
        return _part_key(part) in self._members

    def read(self, part: str) -> bytes:
        return self._archive.read(self._members[_part_key(part)])

    def xml_chunks(self, part: str) -> Iterator[bytes]:
        """An XML part in pieces, in an encoding that calamine reads."""
        with self._archive.open(self._members[_part_key(part)]) as file:
            start = file.read(_CHUNK)
            if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                yield re.sub(r"^<\?xml[^>]*>", "", (start + file.read()).decode("utf-16")).encode()
            else:
                yield from chain([start], iter(lambda: file.read(_CHUNK), b""))

    def xml(self, part: str) -> bytes:
        return b"".join(self.xml_chunks(part))

    def relationships(self, source: str = "/") -> dict[str, Relationship]:
        """The parts that one part refers to, by the id that it knows them by."""
        folder, name = posixpath.split(_part_key(source))
        listing = f"{folder}/_rels/{name}.rels"
        return {
            link.get("Id", ""): Relationship(
                link.get("Type", "").rpartition("/")[2],
                _part_key(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in (parse_xml(self.xml(listing)) if listing in self else ())
            if link.get("TargetMode") != "External"
        }

    def related(self, source: str, kind: str, *usual_names: str) -> str | None:
        """The part of this kind. Some programs leave out the relationship, and count on the usual name."""
        named = (link.part for link in self.relationships(source).values() if link.kind == kind)
        return next((part for part in chain(named, usual_names) if part in self), None)


def parse_xml(xml: bytes | str) -> Element:
    """No spreadsheet declares entities, which could expand to any size."""
    if (b"<!ENTITY" in xml) if isinstance(xml, bytes) else ("<!ENTITY" in xml):
        raise ValueError("The XML declares entities.")
    return fromstring(xml)


def sheet_values(suffix: str, parts: Mapping[str, bytes], sheets: Mapping[str, bytes]) -> Iterator[list[list[Any]]]:
    """Each sheet's rows from calamine, which knows the parts only by the names that Excel gives them.

    `parts` has the workbook, styles and sharedStrings; `sheets` is by the id of each relationship.
    """
    from python_calamine import CalamineWorkbook

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            archive.writestr(f"xl/{name}{suffix}", data)
        for number, data in enumerate(sheets.values()):
            archive.writestr(f"xl/worksheets/{number}{suffix}", data)
        links = ((key, "worksheet", f"worksheets/{number}{suffix}") for number, key in enumerate(sheets))
        archive.writestr(f"xl/_rels/workbook{suffix}.rels", _listing(links))
        archive.writestr("_rels/.rels", _listing([("book", "officeDocument", f"xl/workbook{suffix}")]))
    packed.seek(0)
    book = CalamineWorkbook.from_filelike(packed)
    del packed, parts, sheets  # calamine has its own copy, and a long list is large
    for index in range(len(book.sheet_names)):
        yield book.get_sheet_by_index(index).to_python(skip_empty_area=False)


def _listing(links: Iterable[tuple[str, str, str]]) -> str:
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    items = (f'<Relationship Id="{html.escape(k)}" Type="{kinds}/{kind}" Target="{to}"/>' for k, kind, to in links)
    return f"<Relationships>{''.join(items)}</Relationships>"
