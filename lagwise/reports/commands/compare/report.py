"""What `compare` adds to the reports of the new revision: its sentences, and its part of the JSON result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import get_args

from lagwise.reports.blocks import Additions, Table
from lagwise.reports.commands.compare import bill, tables
from lagwise.reports.commands.compare.figures import KEEPING, TOTALS, cost_of_keeping, keeping_total
from lagwise.reports.document import line_document, number, totals_document
from lagwise.reports.overview import in_brief
from lagwise.reports.text import counted
from lagwise.scenarios.compare.command import Change, ComparedLine, Comparison
from lagwise.scenarios.wording.explain import listed
from lagwise.study.measures import Units
from lagwise.study.results import Results


def extend_json(results: Results, document: dict[str, object]) -> None:
    comparison: Comparison = results.extra
    old, new = totals_document(comparison.old.totals), totals_document(results.totals)
    difference = {key: None if None in (old[key], new[key]) else number(new[key] - old[key]) for key in new}
    document["compare"] = {
        "lines": [_line(line) for line in comparison.lines],
        "totals": {"old": old, "new": new, "difference": difference},
        "bill": bill.bill_document(comparison.old, results),
    }


def _line(line: ComparedLine) -> dict[str, object]:
    keep = line.kept and {
        "meets_limits": line.may_keep,
        "reasons": list(line.kept.faults),
        **{f"extra_{name}": number(cost_of_keeping(line, name)) for name in KEEPING},
    }
    return {
        "tag": line.latest.row.tag,
        "change": line.change,
        "inputs": [changed.name for changed in line.inputs],
        "old": line.old and line_document(line.old),
        "new": line.new and line_document(line.new),
        "keep": keep,
    }


def additions(results: Results) -> Additions:
    comparison: Comparison = results.extra
    units = results.study.units
    found = (
        tables.changes_table(comparison, units),
        tables.inputs_table(comparison),
        tables.keeping_table(comparison, units),
        bill.bill_difference_table(comparison.old, results),
        tables.totals_table(comparison, results),
    )
    blocks: list[Table] = [table for table in found if table.rows()]
    by_result = {id(line.new): line for line in comparison.lines}
    notes = {
        place: list(_line_notes(line, units))
        for place, result in enumerate(results.lines)
        if (line := by_result.get(id(result))) and tables.differs(line)
    }
    return Additions(list(_headline(results)), blocks, notes, on_terminal=[tables.brief_table(comparison, units)])


def _headline(results: Results) -> Iterator[str]:
    comparison: Comparison = results.extra
    units, lines = results.study.units, comparison.lines
    against = f"Against {tables.revision_name(comparison.old)}"
    if not any(map(tables.differs, lines)):
        yield f"{against}, no line, input or build-up has changed."
    else:
        counts = Counter(line.change for line in lines)
        added, removed, changed, same = (counts[change] for change in get_args(Change))
        revised = sum(line.change == "same" and bool(line.inputs) for line in lines)
        yield (
            f"{against}: {counted(added, 'line')} added, {removed:,} removed, {changed:,} with a changed build-up, "
            f"and {same:,} with the same" + f" ({revised:,} of them despite changed inputs)" * bool(revised) + "."
        )
    before, after = comparison.old.totals, results.totals
    moves = [
        f"{title.lower()} {'rises' if step > 0 else 'falls'} by {in_brief(units, measure, abs(step))}"
        for name, title, measure in TOTALS[:3]
        if abs(step := getattr(after, name) - getattr(before, name)) > 1e-9 * getattr(after, name)
    ]
    if moves:
        yield f"In all, {listed(moves)}."
    if keepable := [line for line in lines if line.may_keep]:
        extra = keeping_total(keepable, "lifecycle_cost")
        price = "" if extra is None else f", at {_more(extra, 'money', units)} lifecycle cost in all"
        yield f"Of the changed lines, {len(keepable):,} could keep the old build-up{price}."
    if lopsided := sum(map(tables.counted_on_one_side, lines)):
        yield (
            f"The differences in the totals are not like for like: {counted(lopsided, 'line')} had a design or "
            "a price in only one revision."
        )


def _more(extra: float, measure: str, units: Units) -> str:
    return f"{units.text(measure, abs(extra))} {'less' if extra < 0 else 'more'}"


def _line_notes(line: ComparedLine, units: Units) -> Iterator[str]:
    if line.old is None:
        yield "Added in this revision."
        return
    was = tables.answer(line.old, units)
    yield f"Changed in this revision. It was: {was}." if line.change == "changed" else "The build-up is as it was."
    if line.inputs:
        yield f"Changed inputs: {'; '.join(map(tables.input_text, line.inputs))}."
    if line.may_keep:
        extra = cost_of_keeping(line, "lifecycle_cost")
        price = "" if extra is None else f", at {_more(extra, 'money', units)} lifecycle cost"
        yield f"The old build-up still meets its limits{price}."
    elif line.kept:
        yield f"The old build-up will not do: {'; '.join(line.kept.faults)}."
