"""The workbook's reference, from the field table: for the template's Help sheet and for docs/workbook.md.

`python -m lagwise.reports.reference docs/workbook.md` writes the page.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from lagwise.study.fields import LINE_FIELDS, SHEET_FIELDS, STUDY_FIELDS, Field
from lagwise.study.measures import Units

INTRODUCTION = (
    "Only the sheet `Lines` is needed, and a pipe needs only a `size` and a `temperature`. Columns may stand "
    "in any order; leave out or leave blank those that you do not need. Your own columns are carried into "
    "the result. Then run `lagwise design` on the file.",
    "The first of these gives a line's value: `--set`, the line's own cell, its purpose in `Codes`, "
    "`Settings`, the default.",
    "The first of these gives a number's unit: the cell (`350 F`), the header (`temperature [°F]`) or the "
    "`unit` column of `Settings`, the system that the setting `units` names. Put `;` between the items of a "
    "list.",
)
SHEET_PURPOSES = {
    "Lines": "One row for each pipe, wall, sphere or tank.",
    "Settings": "Rows of `name`, `value` and `unit`. A name is any column of `Lines`, or one of these.",
    "Layers": "A build-up that you give, in whole or in part. A line with rows here has only these layers.",
    "Materials": "Adds to the catalog, or changes it. `lagwise materials` lists what is built in.",
    "Rules": "Your insulation specification. A row applies to a line where all its filled conditions hold, from "
    "`material` to `to diameter`, and then asks for the rest. Lists take `;`.",
    "Prices": "Your quotes, for a length of pipe with one layer on it.",
    "Codes": "What your purpose codes stand for. Add any columns of `Lines`.",
    "Columns": "What your own headers mean, where Lagwise does not know them.",
    "Sweeps": "What `lagwise sweep` varies.",
}


def field_tables(sheet: str, systems: Sequence[Units]) -> dict[str, list[tuple[str, ...]]]:
    """By group, a row for each field: its name, its unit in each system, its default and its meaning."""
    fields = {**SHEET_FIELDS, "Lines": LINE_FIELDS, "Settings": STUDY_FIELDS}[sheet]
    tables: dict[str, list[tuple[str, ...]]] = {}
    for field in fields.values():
        group = field.group if sheet in ("Lines", "Settings") else "Column"
        labels = (field.unit_label(units) for units in systems)
        tables.setdefault(group, []).append((field.name, *labels, field.default_text(systems[0]), _meaning(field)))
    return tables


def markdown() -> str:
    parts = [
        "# The workbook",
        "<!-- Generated from the field table: python -m lagwise.reports.reference docs/workbook.md -->",
        "`lagwise template` writes a blank workbook with these sheets, this help and drop-down lists.",
        *INTRODUCTION,
        "Prices are in the study's `currency`. The defaults below are in USD, and `exchange rate` converts them.",
    ]
    for sheet, purpose in SHEET_PURPOSES.items():
        parts += [f"## {sheet}", purpose]
        for group, rows in field_tables(sheet, [Units(), Units("US")]).items():
            cells = ([f"`{name}`", *(cell.replace("*", r"\*") for cell in rest)] for name, *rest in rows)
            table = [("Name", "Metric", "US", "Default", "Meaning"), ("---",) * 5, *cells]
            parts += [] if group == "Column" else [f"### {group}"]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in table))
    return "\n\n".join(parts) + "\n"


def _meaning(field: Field) -> str:
    listed = field.choices and field.kind != "yes/no"
    return f"{field.help} One of: {', '.join(field.choices)}." if listed else field.help


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(markdown(), encoding="utf-8", newline="\n")
