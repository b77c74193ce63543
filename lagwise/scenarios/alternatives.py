"""The alternatives to a study's designs. They take longer than the designs do, so they are found only on demand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from lagwise.inputs.lines.resolve import setting
from lagwise.optimizer.alike import alternatives_like
from lagwise.optimizer.alternatives.of_design import alternatives_to
from lagwise.optimizer.alternatives.records import Alternatives
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Outcome
from lagwise.scenarios.workers.alike import by_likeness
from lagwise.study.fields import MOST_LINES_WITH_ALTERNATIVES
from lagwise.study.results import Progress, Results


def for_reports(results: Results, progress: Progress | None = None) -> Mapping[Line, Alternatives | None]:
    """By line; empty where the reports have none."""
    asked = setting(results.study, "alternatives")
    if results.alternatives or asked is False or results.command != "design" or (asked is None and is_long(results)):
        return results.alternatives
    designs = _designs(results)
    found = by_likeness(_of_alike, list(designs.items()), list(designs), "Finding alternatives", progress)
    results.alternatives.update(dict(zip(designs, found, strict=True)))
    return results.alternatives


def _of_alike(designs: Sequence[tuple[Line, Outcome]]) -> list[Alternatives | None]:
    (model, outcome), *others = designs
    found, specs = alternatives_to(model, outcome), outcome.rating and outcome.rating.specs

    def like_it(line: Line, own: Outcome) -> Alternatives | None:
        same = own.rating and own.rating.specs == specs
        return alternatives_like(line, model, found) if found and same else alternatives_to(line, own)

    return [found, *(like_it(*other) for other in others)]


def for_json(results: Results, progress: Progress | None = None) -> Mapping[Line, Alternatives | None]:
    return for_reports(results, progress) if setting(results.study, "alternatives") else {}


def is_long(results: Results) -> bool:
    return len(results.lines) > MOST_LINES_WITH_ALTERNATIVES < len(_designs(results))


def _designs(results: Results) -> dict[Line, Outcome]:
    return {result.row.line: result.outcome for result in results.lines if result.row.line}
