"""`lagwise compare`: both revisions are worked out, and then set side by side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from lagwise.inputs.revisions import Revision, in_revision
from lagwise.optimizer.design import is_idle
from lagwise.optimizer.outcome import Outcome
from lagwise.optimizer.rating.evaluator import Layers
from lagwise.scenarios.compare.inputs import ChangedInput, InputComparer
from lagwise.scenarios.compare.keeping import Kept, try_keeping
from lagwise.scenarios.compare.matching import counterparts
from lagwise.scenarios.imposed import same_layer
from lagwise.scenarios.run import run_study
from lagwise.study.problems import Problem, merged
from lagwise.study.results import LineResult, Progress, Results

Change = Literal["added", "removed", "changed", "same"]


@dataclass(frozen=True)
class ComparedLine:
    change: Change  # "changed" is said of the build-up alone
    old: LineResult | None
    new: LineResult | None
    inputs: tuple[ChangedInput, ...] = ()
    kept: Kept | None = None  # of a changed line

    @property
    def latest(self) -> LineResult:
        found = self.new or self.old
        assert found
        return found

    @property
    def may_keep(self) -> bool:
        return self.kept is not None and not self.kept.faults


@dataclass(frozen=True)
class Comparison:
    old: Results
    lines: tuple[ComparedLine, ...]  # in the new revision's order, then those that were removed


def compare_revisions(old: Revision, new: Revision, progress: Progress | None = None) -> Results:
    """The new revision's own results, with the comparison as their `extra`."""
    before, after = _worked_out(old, "old", progress), _worked_out(new, "new", progress)
    pairs, inputs = counterparts(old, new), InputComparer(old.study, new.study)
    lines = []
    for place, result in enumerate(after.lines):
        if place in pairs:
            lines.append(_compared(before.lines[pairs[place]], result, inputs, after))
        elif not result.row.deleted:
            lines.append(ComparedLine("added", None, result))
        if progress:
            progress("Comparing", place + 1, len(after.lines))
    matched = set(pairs.values())
    gone = (result for place, result in enumerate(before.lines) if place not in matched and not result.row.deleted)
    lines += [ComparedLine("removed", result, None) for result in gone]
    problems = merged([*after.problems, *_of_matching(old, new, bool(pairs)), *_only_in_old(before, after)])
    return replace(after, problems=problems, extra=Comparison(before, tuple(lines)), compares=True)


def _worked_out(revision: Revision, age: str, progress: Progress | None) -> Results:
    def report(stage: str, done: int, total: int) -> None:
        if progress:
            progress(f"{stage} the {age} revision", done, total)

    study = revision.study
    left = {place: row for place in revision.undesigned if (row := study.rows[place]).line and not is_idle(row.line)}
    rows = (replace(row, line=None, status="skipped") if place in left else row for place, row in enumerate(study.rows))
    results = run_study(replace(study, rows=tuple(rows)), progress=report)
    lines = list(results.lines)
    for place, row in left.items():
        lines[place] = LineResult(row, Outcome("infeasible"), "The result workbook has no build-up for this line.")
    return replace(results, study=study, lines=tuple(lines))


def _compared(old: LineResult, new: LineResult, inputs: InputComparer, results: Results) -> ComparedLine:
    before, after, changes = _build_up(old), _build_up(new), inputs.changes(old.row, new.row)
    if before is None or after is None:
        same = before is after
    else:
        same = len(before) == len(after) and all(map(same_layer, before, after))
    if same:
        return ComparedLine("same", old, new, changes)
    return ComparedLine("changed", old, new, changes, try_keeping(old, new, results.study))


def _build_up(result: LineResult) -> Layers | None:
    """A line that is not to be insulated is bare. One that has no answer is not."""
    return result.rating.specs if result.rating else () if result.status == "skipped" else None


def _of_matching(old: Revision, new: Revision, any_matched: bool) -> Iterator[Problem]:
    if not any_matched:
        yield Problem("warning", "No line is in both revisions. Check that the same column gives the tags in both.")
    if any(
        not tag and not row.deleted for one in (old, new) for tag, row in zip(one.tags, one.study.rows, strict=True)
    ):
        yield Problem(
            "warning",
            "Some lines have no tag, so they were matched by size and by the likeness of their other cells. "
            "Give each line a tag to be sure.",
        )


def _only_in_old(before: Results, after: Results) -> Iterator[Problem]:
    """An error of the old revision is past mending, so it is only a warning."""
    said = {problem.message for problem in after.problems}
    for problem in before.problems:
        if problem.message not in said:
            yield in_revision("old", replace(problem, level="warning") if problem.level == "error" else problem)
