"""Tying the rows of the Layers sheet to their lines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from lagwise.inputs.cells.cells import quoted
from lagwise.inputs.sheets.layers import BuildUp, tag_key
from lagwise.study.problems import Problem
from lagwise.study.study import Row


def with_layers(rows: list[Row], build_ups: Mapping[str, BuildUp], problems: list[Problem]) -> list[Row]:
    """Gives each line its rows of the Layers sheet. A tag's case and spacing count only if they must."""
    places: dict[str, list[int]] = {}
    for place, row in enumerate(rows if build_ups else ()):
        if not row.deleted and not row.left_out:
            places.setdefault(tag_key(row.tag), []).append(place)
    for tag, build_up in build_ups.items():
        alike = places.get(tag_key(tag), [])
        found = [place for place in alike if rows[place].tag == tag] or alike
        first = build_up.first
        if len(found) > 1:
            first.refuse("tag", f"Several lines have the tag {quoted(tag)}. Give each its own, since Layers uses it.")
        elif not found:
            first.say(
                "warning",
                "tag",
                f"No line has the tag {quoted(tag)}, so its layers were not used. Correct it.",
            )
        elif rows[found[0]].layers:
            first.refuse("tag", f"The tag {quoted(tag)} is spelled in two ways here. Use one.")
        errors = build_up.errors or first.errors
        problems += errors
        for place in found:
            faults = {**rows[place].faults, "layers": errors[0]} if errors else rows[place].faults
            rows[place] = replace(rows[place], layers=build_up.layers, faults=faults)
    return rows
