"""The sheet Schedule: one page wide, under a title block that heads each page."""

from __future__ import annotations

from collections.abc import Sequence

from xlsxwriter.worksheet import Worksheet

from lagwise.reports.blocks import Heading
from lagwise.reports.excel.book import Book
from lagwise.reports.excel.cells import BLUE, GREY, cell_text, heading_text, wrapped_lines
from lagwise.reports.excel.printing import fit_to_paper
from lagwise.reports.schedule import Schedule
from lagwise.reports.title_block import TitleBlock
from lagwise.study.results import Results

# By the fields of `Entry`: the heading, and the greatest width in characters.
COLUMNS = {
    "tag": (Heading("tag"), 11),
    "size": (Heading("size"), 19),
    "length": (Heading("length", "length"), 8),
    "temperature": (Heading("process", "temperature"), 9),
    "purpose": (Heading("purpose"), 22),
    "insulation": (Heading("insulation, inside first"), 42),
    "thickness": (Heading("thickness", "thickness"), 10),
    "diameter": (Heading("insulated diameter", "thickness"), 10),
    "jacket": (Heading("jacket"), 15),
    "mass": (Heading("mass", "mass per length"), 8),
    "loss_per_length": (Heading("loss per length", "power per length"), 12),
    "loss": (Heading("heat loss", "power"), 11),
    "surface": (Heading("surface", "temperature"), 9),
    "decided_by": (Heading("decided by"), 22),
    "status": (Heading("status"), 11),
    "notes": (Heading("notes"), 10),
}
_WRAPPED = ("tag", "size", "purpose", "insulation", "jacket", "decided_by", "notes")
_WIDEST_TAG = 30
_SAMPLE = 300  # lines that set the widths
_HEADER_ROW = 4
_BOXES = ((0, 4), (5, 5), (6, 7), (8, 10), (11, 13), (14, 15))  # the title block's columns
_ALL_LINES = (
    "Heat loss and surface temperature are in the weather for heat loss; limits are checked in their own weathers. "
    "Mass is that of the insulation, without its jacket. The sheet Basis has the settings and the sources."
)


def write_schedule(book: Book, results: Results) -> None:
    sheet, schedule = book.sheet("Schedule"), Schedule(results)
    headings = [heading for heading, _ in COLUMNS.values()]
    widths = _widths(schedule, results)
    height = book.paragraph(sheet, 0, "Insulation schedule", widths, bold=True, font_size=16, font_color=BLUE)
    height += _write_title_block(book, sheet, TitleBlock.of(results.study), widths)
    headers = [heading_text(heading, book.units) for heading in headings]
    book.write_headers(sheet, headers, widths, row=_HEADER_ROW)
    # Three lines of text, above the filter buttons.
    sheet.set_row(_HEADER_ROW, 48)
    kinds = [
        book.kind(heading.measure, text_wrap=name in _WRAPPED, bold=name in ("tag", "insulation"), **_look(heading))
        for name, (heading, _) in COLUMNS.items()
    ]
    wrapped = {column: widths[column] for column, name in enumerate(COLUMNS) if name in _WRAPPED}
    last, body = book.write_rows(sheet, _HEADER_ROW + 1, schedule.entries(), kinds, wrapped)
    height += 48 + body + 15 + book.paragraph(sheet, last + 2, "Notes", widths, bold=True, font_color=BLUE)
    height += book.paragraph(sheet, last + 3, _ALL_LINES, widths, font_size=10)
    for text, number in schedule.notes.items():
        height += book.paragraph(sheet, last + 3 + number, f"{number}.  {text}", widths, font_size=10)
    sheet.autofilter(_HEADER_ROW, 0, last, len(widths) - 1)
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
    sheet.repeat_rows(0, _HEADER_ROW)
    sheet.set_zoom(85)
    fit_to_paper(sheet, widths, height, upright=False, wide=1)


def _widths(schedule: Schedule, results: Results) -> list[float]:
    """No wider than the text needs, since each character makes the print smaller."""
    widths = {name: float(width) for name, (_, width) in COLUMNS.items()}
    sample = [schedule.entry(line) for line in results.lines[:: len(results.lines) // _SAMPLE + 1]]
    for name in ("size", "purpose", "insulation", "jacket", "decided_by"):
        longest = max((len(getattr(entry, name)) for entry in sample), default=0)
        widths[name] = min(widths[name], max(longest + 2, 24 if name == "insulation" else 10))
    widths["tag"] = min(max([widths["tag"], *(len(line.row.tag) + 4 for line in results.lines)]), _WIDEST_TAG)
    return list(widths.values())


def _look(heading: Heading) -> dict[str, object]:
    if heading.measure == "mass per length":
        return {"align": "right", "num_format": "#,##0.00"}
    return {"align": "right"} if heading.measure else {"align": "left", "indent": 1}


def _write_title_block(book: Book, sheet: Worksheet, block: TitleBlock, widths: Sequence[float]) -> float:
    """Rows 2 to 4. Gives their height."""
    box = {"left": 1, "right": 1, "align": "left", "indent": 1}
    styles = book.style(top=1, font_size=9, font_color=GREY, **box), book.style(bottom=1, text_wrap=True, **box)
    depth = 1
    for (left, right), entry in zip(_BOXES, block.entries(), strict=True):
        depth = max(depth, wrapped_lines(entry[1], sum(widths[left : right + 1]) - 3))
        for row, (text, style) in enumerate(zip(entry, styles, strict=True), 1):
            if right > left:
                sheet.merge_range(row, left, row, right, "", style)
            sheet.write_string(row, left, cell_text(text), style)
    sheet.set_row(2, height := min(15 * depth + 6, 409))
    sheet.set_row(3, 6)
    return 15 + height + 6
