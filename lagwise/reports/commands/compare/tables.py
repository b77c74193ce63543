"""The tables of a comparison: lines, inputs, build-ups that could stay, and totals."""

from __future__ import annotations

from collections import defaultdict

from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.commands.compare.figures import KEEPING, TOTALS, cost_of_keeping, difference
from lagwise.reports.line_text import size_text
from lagwise.reports.text import counted, one_line
from lagwise.scenarios.compare.command import ComparedLine, Comparison
from lagwise.scenarios.compare.inputs import ChangedInput
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.fields import FIELDS
from lagwise.study.measures import Units
from lagwise.study.results import LineResult, Results, Totals

_COLOURS = {"added": "ok", "removed": "fails", "changed": "marked", "same": "note"}
_ORDER = ("changed", "added", "removed", "same")
_TAGS_NAMED = 12
_ON_TERMINAL = 30


def differs(line: ComparedLine) -> bool:
    return line.change != "same" or bool(line.inputs)


def counted_on_one_side(line: ComparedLine) -> bool:
    """The line is in both revisions, and for want of an answer or a price it is missing from one's totals."""
    if line.old is None or line.new is None:
        return False
    costs = [result.rating and result.rating.installed_cost for result in (line.old, line.new)]
    return difference(line, "installed_cost") is None and costs != [None, None]


def revision_name(results: Results) -> str:
    study = results.study
    name = study.path.name if study.path else "the old revision"
    return f"{name}, as it stands" if study.command == "check" else name


def answer(result: LineResult, units: Units) -> str:
    if result.rating:
        return build_up(result.rating.specs, units) + " (fails)" * (result.status == "fails")
    return "not insulated" if result.status == "skipped" else f"no design ({result.status})"


def input_text(changed: ChangedInput) -> str:
    return f"{changed.name} from {changed.old} to {changed.new}" if changed.old else f"{changed.name}: {changed.new}"


def _size(line: ComparedLine, units: Units) -> str | None:
    row = line.latest.row
    if row.line:
        return size_text(row.line, units) if row.line.shape == "pipe" else row.line.shape
    return FIELDS["size"].text(row.values["size"], units) if "size" in row.values else None


def _listed(comparison: Comparison) -> list[ComparedLine]:
    return sorted(filter(differs, comparison.lines), key=lambda line: _ORDER.index(line.change))


def _answers(line: ComparedLine, units: Units) -> list[str | None]:
    return [answer(result, units) if result else None for result in (line.old, line.new)]


def _keeping_mark(line: ComparedLine) -> Marked | None:
    if line.kept is None:
        return None
    return Marked("yes", "ok") if line.may_keep else Marked("no", "fails")


def changes_table(comparison: Comparison, units: Units) -> Table:
    rows = [
        [
            *(line.latest.row.tag, _size(line, units), Marked(line.change, _COLOURS[line.change])),
            *(*_answers(line, units), ", ".join(changed.name for changed in line.inputs), _keeping_mark(line)),
            *(difference(line, name) for name, _, _ in TOTALS[:3]),
        ]
        for line in _listed(comparison)
    ]
    headings = [
        *map(Heading, ("Tag", "Size", "Change", "Old build-up", "New build-up", "Changed inputs", "Old may stay")),
        *(Heading(f"Δ {title.lower()}", measure) for _, title, measure in TOTALS[:3]),
    ]
    notes = [
        "“Changed” and “same” are said of the build-up. Lines with the same build-up and the same inputs are not "
        "listed. Δ is new less old."
    ]
    return Table("Changes", headings, lambda: rows, notes)


def brief_table(comparison: Comparison, units: Units) -> Table:
    """For a terminal."""
    lines = _listed(comparison)
    rows = [
        [
            one_line(text or "")
            for text in (
                line.latest.row.tag[:60],
                line.change + ", old may stay" * line.may_keep,
                *_answers(line, units),
                ", ".join(changed.name for changed in line.inputs),
            )
        ]
        for line in lines[:_ON_TERMINAL]
    ]
    title = "Changes" + f": the first {_ON_TERMINAL} of {len(lines):,}" * (len(lines) > _ON_TERMINAL)
    headings = [Heading(text) for text in ("Tag", "Change", "Old", "New", "Changed inputs")]
    return Table(title, headings, lambda: rows, in_words=True)


def inputs_table(comparison: Comparison) -> Table:
    """A change that many lines share, as that of a setting, is given once."""
    tags: dict[ChangedInput, list[str]] = defaultdict(list)
    for line in comparison.lines:
        for changed in line.inputs:
            tags[changed].append(line.latest.row.tag)

    def named(found: list[str]) -> str:
        more = len(found) - _TAGS_NAMED
        return ", ".join(found[:_TAGS_NAMED]) + f", and {more:,} more (see Changes)" * (more > 0)

    rows = [
        [changed.name, changed.old, changed.new, len(found), named(found)]
        for changed, found in sorted(tags.items(), key=lambda pair: -len(pair[1]))
    ]
    headings = [*map(Heading, ("Input", "Old", "New")), Heading("Lines", "count"), Heading("Tags")]
    return Table("Changed inputs", headings, lambda: rows)


def keeping_table(comparison: Comparison, units: Units) -> Table:
    rows = [
        [
            *(line.latest.row.tag, _size(line, units), _answers(line, units)[0], _keeping_mark(line)),
            *(cost_of_keeping(line, name) for name in KEEPING),
            "; ".join(line.kept.faults),
        ]
        for line in sorted(comparison.lines, key=lambda line: not line.may_keep)
        if line.kept
    ]
    titles = {name: Heading(f"Extra {title.lower()}", measure) for name, title, measure in TOTALS}
    headings = [*map(Heading, ("Tag", "Size", "Old build-up", "May stay")), *map(titles.__getitem__, KEEPING)]
    note = (
        "The old build-up is rated on the line as it now is, against its limits and rules. Extra is old less new, "
        "with both still to be bought at the new revision's prices. Where the old one is already fitted, keeping it "
        "costs only the extra energy."
    )
    return Table("Keeping the old build-up", [*headings, Heading("Why not")], lambda: rows, [note])


def totals_table(comparison: Comparison, results: Results) -> Table:
    """From the old totals to the new, by the kind of change."""

    def figures(totals: Totals) -> list[float]:
        return [getattr(totals, name) for name, _, _ in TOTALS]

    def step(lines: list[ComparedLine]) -> list[float]:
        old, new = Totals.of(line.old for line in lines if line.old), Totals.of(line.new for line in lines if line.new)
        return [round(after - before, 6) for before, after in zip(figures(old), figures(new), strict=True)]

    groups = {change: [line for line in comparison.lines if line.change == change] for change in _ORDER}
    words = {"changed": "with a changed build-up", "same": "with the same build-up"}
    rows = [
        [f"Old: {revision_name(comparison.old)}", *figures(comparison.old.totals)],
        *(
            [f"{counted(len(lines), 'line')} {words.get(change, change)}", *step(lines)]
            for change, lines in groups.items()
            if lines
        ),
        [f"New: {revision_name(results)}" if results.study.path else "New", *figures(results.totals)],
        ["Difference", *step(list(comparison.lines))],
    ]
    headings = [Heading("From old to new"), *(Heading(title, measure) for _, title, measure in TOTALS)]
    notes = ["Each revision is costed at its own prices. A line with no design, or a cost with no price, adds nothing."]
    return Table("Difference in totals", headings, lambda: rows, notes)
