"""`lagwise transient`: each line's steady rating, and its temperatures against time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from lagwise.inputs.lines.resolve import effective_value
from lagwise.optimizer.design import check_line, design_line, is_given, is_idle
from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome, Rating
from lagwise.optimizer.rating.rate import rate
from lagwise.optimizer.rating.transient import Breach, History, follow
from lagwise.scenarios.run import describe
from lagwise.study.measures import Units
from lagwise.study.problems import merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study

# Where a line's build-up came from.
Source = Literal["layers", "insulation", "bare", "design"]


@dataclass(frozen=True)
class Transient:
    history: History
    source: Source


@dataclass(frozen=True)
class Transients:
    lines: Mapping[int, Transient]  # by the index in `Results.lines`; only those that were followed


def run(study: Study, *, progress: Progress | None = None) -> Results:
    solved: dict[tuple[Line, Source], tuple[Outcome | LineError, History | None]] = {}
    lines, problems, followed = [], list(study.problems), {}
    for index, row in enumerate(study.rows):
        if progress:
            progress("Following", index, len(study.rows))
        if row.line is None:
            lines.append(describe(study, row, None)[0])
            continue
        key = row.line, _source(study, row, row.line)
        outcome, history = solved[key] = solved.get(key) or _solve(*key)
        result, found = describe(study, row, outcome)
        if history:
            followed[index] = Transient(history, key[1])
            result = _with_breaches(result, row.line, history, study.units)
            found += [study.problem("warning", message, row, field) for message, field in _warnings(row.line, history)]
        lines.append(result)
        problems += found
    if progress:
        progress("Following", len(study.rows), len(study.rows))
    return Results(study, tuple(lines), merged(problems), Transients(followed))


def breach_in_words(breach: Breach, line: Line, rating: Rating, units: Units) -> str:
    name = rating.layers[breach.layer].material.name
    limit, worst = (units.text("temperature", value) for value in (breach.limit, breach.worst))
    when = f"after {units.text('time', breach.time)}" if breach.time else "from the start"
    return (
        f"In the {line.event}, {name} (layer {breach.layer + 1}) is {'over' if breach.upper else 'under'} its "
        f"limit of {limit} {when}, and reaches {worst}."
    )


def _source(study: Study, row: Row, line: Line) -> Source:
    if line.bare:
        return "bare"
    if line.layers:
        return "layers" if is_given(line) else "design"
    if line.insulation:
        return "insulation"
    # The line has none, so a value here says "bare" or "0".
    said = any(effective_value(study, row, name)[0] is not None for name in ("insulation", "thickness"))
    return "bare" if said or is_idle(line) else "design"


def _solve(line: Line, source: Source) -> tuple[Outcome | LineError, History | None]:
    try:
        outcome = _steady(line, source)
        return outcome, follow(line, outcome.rating) if outcome.rating else None
    except LineError as error:
        return error, None


def _steady(line: Line, source: Source) -> Outcome:
    if not is_idle(line):
        return design_line(line) if source == "design" else check_line(line)
    disturbed = line.event == "heat-up" and abs(line.initial_temperature - surroundings(line)) > 1e-6
    if not disturbed and not (line.event == "cycle" and line.swing):
        return Outcome("skipped")
    if source == "design" or any(spec.find_k for spec in line.layers):
        raise LineError(
            "No heat flows in the steady state, so nothing decides the layers that are left open. "
            "Give each its material, thickness and k on the Layers sheet.",
            "temperature",
        )
    rating = rate(line, line.layers or line.insulation)
    return Outcome("ok" if rating.met else "fails", rating)


def _with_breaches(result: LineResult, line: Line, history: History, units: Units) -> LineResult:
    rating = result.rating
    if not history.breaches or rating is None:
        return result
    worst = {(breach.layer, breach.upper): breach.worst for breach in history.breaches}
    limits = tuple(
        replace(check, value=(max if check.upper else min)(check.value, worst[place]), met=False)
        if (place := (check.layer, check.upper)) in worst
        else check
        for check in rating.limits
    )
    words = [breach_in_words(breach, line, rating, units) for breach in history.breaches]
    steady = "In the steady state its layers are within their limits." if result.status == "ok" else result.explanation
    outcome = replace(result.outcome, status="fails", rating=replace(rating, limits=limits))
    return replace(result, outcome=outcome, explanation=" ".join([*words, steady]))


def _warnings(line: Line, history: History) -> Iterator[tuple[str, str]]:
    """What the history leaves out, each with the field that it concerns."""
    holds_water = line.event == "cool-down" and line.shape != "wall" and line.fluid_is_water
    if history.imbalance > 1e-3:
        yield "The history's energy balance is out by over 0.1 %, so take its heat flows as rough.", "event"
    if line.depth is not None:
        yield (
            "The soil counts as a resistance that holds no heat. Real soil takes weeks to warm or cool, "
            "so the real line settles more slowly than shown.",
            "depth",
        )
    if line.flow:
        yield (
            "The history takes the whole line at its inlet temperature: the change along a flow "
            "is only in the steady figures.",
            "flow",
        )
    if holds_water and line.latent_heat:
        yield (
            "The cool-down takes the line as full of liquid water. One that holds steam cools much sooner: "
            "give the fluid density and specific heat.",
            "steam pressure",
        )
    if holds_water and history.process_range[0] < -0.01 and history.process_range[1] >= 0:
        yield "The water passes its freezing point on the way; the history ignores the ice.", "ambient"
    if holds_water and line.temperature is None:
        yield (
            "The core inside the first layer was taken as water. Give its fluid density and specific heat.",
            "fluid density",
        )
