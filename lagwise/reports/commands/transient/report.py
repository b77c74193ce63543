"""What `transient` adds to the reports: the history, a summary, and each line's charts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.transient import States
from lagwise.reports.blocks import Additions, Heading, Marked, Table
from lagwise.reports.commands.transient.charts import line_charts
from lagwise.reports.document import number
from lagwise.reports.overview import in_brief
from lagwise.reports.text import counted
from lagwise.scenarios.transient import Transient, breach_in_words
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.measures import Units
from lagwise.study.results import Results

_HOUR = 3600.0
_MOST_IN_FRONT = 4
_OPEN_A_LINE = "Open any line, further down, for its profile against time and its heat flows."
_SOURCES = {
    "layers": "given on the Layers sheet",
    "insulation": "the listed insulation",
    "bare": "no insulation",
    "design": "chosen by design",
}
_METHOD = (
    "Finite volumes through the wall and all layers, with k(T) and the steady surface equations.",
    "Density and specific heat are constant; nothing melts, freezes or dries out.",
    "A line has settled once every point stays within 1 % of its own change.",
    "The Biot number is the resistance of the wall and layers over that of the outer surface.",
    "Stored heat is what the wall, the layers and, in a cool-down, the contents gain.",
    "The imbalance is the share of the heat that the calculation fails to account for.",
    "The totals and each line's rating are those of the steady state.",
)


def extend_json(results: Results, document: dict[str, Any]) -> None:
    for entry in document["lines"]:
        entry |= {"history": [], "transient": None}
    for index, line, _, transient in _followed(results):
        history = transient.history
        breaches = [
            {
                "name": "max temperature" if breach.upper else "min temperature",
                "layer": breach.layer,
                "limit": number(breach.limit),
                "value": number(breach.worst),
                "time_h": number(breach.time, 1 / _HOUR),
            }
            for breach in history.breaches
        ]
        document["lines"][index]["history"] = list(_history(history.reported))
        document["lines"][index]["transient"] = {
            "event": line.event,
            "build_up_from": transient.source,
            "biot_number": number(history.biot),
            "inside_biot_number": number(history.inside_biot),
            "settling_time_h": number(history.settling_time, 1 / _HOUR),
            "stored_heat_J": number(history.stored_heat),
            "energy_imbalance": number(history.imbalance),
            "limits_passed": breaches,
        }


def additions(results: Results) -> Additions:
    units, followed = results.study.units, list(_followed(results))
    if not followed:
        return Additions()
    notes, drawn = {}, {}
    for index, line, rating, transient in followed:
        notes[index] = list(_notes(line, rating, transient, units))
        drawn[index] = list(line_charts(line, rating, transient.history, units))
    in_front = [
        replace(drawn[index][0], title=f"{results.lines[index].row.tag}: {line.event}", caption=_OPEN_A_LINE)
        for index, line, _, _ in followed[:_MOST_IN_FRONT]
    ]
    return Additions(list(_headline(results)), [_summary(results), *in_front, _history_table(results)], notes, drawn)


def _followed(results: Results) -> Iterator[tuple[int, Line, Rating, Transient]]:
    for index, transient in results.extra.lines.items():
        result = results.lines[index]
        if result.row.line and result.rating:
            yield index, result.row.line, result.rating, transient


def _history(states: States) -> Iterator[dict[str, Any]]:
    for i, time in enumerate(states.times):
        yield {
            "time_h": number(time, 1 / _HOUR),
            "process_temperature_C": number(states.process[i]),
            "surface_temperature_C": number(states.surface[i]),
            "roof_temperature_C": None if states.roof is None else number(states.roof[i]),
            "heat_loss_W": number(states.heat_loss[i]),
            "heat_supplied_W": number(states.supply[i]),
            "layers": [
                {"inner_temperature_C": number(inner), "outer_temperature_C": number(outer)}
                for inner, outer in states.faces[i]
            ],
        }


def _headline(results: Results) -> Iterator[str]:
    histories = {index: transient.history for index, transient in results.extra.lines.items()}
    settling = {index: each.settling_time for index, each in histories.items() if each.settling_time}
    text = f"Followed {counted(len(histories), 'line')} through time."
    if settling:
        slowest = max(settling, key=settling.__getitem__)
        time = in_brief(results.study.units, "time", settling[slowest])
        text += f" The slowest to settle is '{results.lines[slowest].row.tag}', in {time}."
    yield text
    if passed := sum(bool(history.breaches) for history in histories.values()):
        yield f"A material passes its temperature limit on {counted(passed, 'line')}."


def _summary(results: Results) -> Table:
    units = results.study.units

    def rows() -> Iterator[list[Any]]:
        for index, line, rating, transient in _followed(results):
            history = transient.history
            passed = " ".join(breach_in_words(breach, line, rating, units) for breach in history.breaches)
            yield [
                *(results.lines[index].row.tag, line.event),
                *(_SOURCES[transient.source], history.biot, history.settling_time, history.stored_heat),
                *(*history.surface_range, round(history.imbalance, 5)),
                Marked(passed, "fails") if passed else "none",
            ]

    headings = [
        *map(Heading, ("Tag", "Event", "Build-up is")),
        *(Heading("Biot number", "number"), Heading("Settles in", "time"), Heading("Stored heat", "heat")),
        *(Heading("Coldest surface", "temperature"), Heading("Hottest surface", "temperature")),
        *(Heading("Imbalance", "percent"), Heading("Material limits passed")),
    ]
    return Table("Transients", headings, rows, _METHOD)


def _history_table(results: Results) -> Table:
    followed = list(_followed(results))
    most = max(len(rating.layers) for _, _, rating, _ in followed)
    roofs = any(line.shape == "tank" for _, line, _, _ in followed)

    def rows() -> Iterator[list[Any]]:
        for index, _, rating, transient in followed:
            states = transient.history.reported
            roof = [np.full(len(states.times), math.nan) if states.roof is None else states.roof] * roofs
            flows = states.heat_loss, states.supply
            faces = states.faces.reshape(len(states.times), 2 * len(rating.layers))
            for row in np.column_stack([states.times, states.process, states.surface, *roof, *flows, faces]):
                cells = [None if math.isnan(value) else value for value in row.tolist()]
                yield [results.lines[index].row.tag, *cells, *[None] * 2 * (most - len(rating.layers))]

    faces = [f"Layer {layer + 1} {side}" for layer in range(most) for side in ("inner", "outer")]
    headings = [
        *(Heading("Tag"), Heading("Time", "time")),
        *(Heading(title, "temperature") for title in ("Process", "Surface", *["Roof"] * roofs)),
        *(Heading("Heat loss", "power"), Heading("Heat supplied", "power")),
        *(Heading(title, "temperature") for title in faces),
    ]
    note = (
        "Heat loss is at the outer surface, and heat supplied comes from the process and any heat input. "
        "A flow is blank at the instant when a face jumps to a held temperature, since it has no bound then."
    )
    return Table("Against time", headings, rows, [note])


def _notes(line: Line, rating: Rating, transient: Transient, units: Units) -> Iterator[str]:
    history = transient.history
    yield f"{_event(line, units)} Build-up: {build_up(rating.specs, units)} ({_SOURCES[transient.source]})."
    if history.settling_time is not None and history.stored_heat is not None:
        heat = units.text("heat", abs(history.stored_heat))
        verb = "taken up" if history.stored_heat >= 0 else "given up"
        yield f"It settles in {units.text('time', history.settling_time)}, and in the end has {verb} {heat}."
    numbers = {"at the outer surface": history.biot, "at the inside film": history.inside_biot}
    if known := {place: biot for place, biot in numbers.items() if biot}:
        text = " and ".join(f"{units.number('number', biot)} {place}" for place, biot in known.items())
        films = line.outside_temperature is None and (line.inside_h or line.event == "cool-down")
        lumped = ": under 0.1, so the solid is at nearly one temperature" * bool(films and max(known.values()) < 0.1)
        yield f"The Biot number is {text}{lumped}."
    if line.shape == "tank":
        yield "The layers' temperatures are those of the shell. The heat flows and the limits take in the roof."


def _event(line: Line, units: Units) -> str:
    if line.event == "heat-up":
        return f"Heat-up from {units.text('temperature', line.initial_temperature)} throughout."
    if line.event == "cycle":
        swing = units.text("temperature difference", line.swing or 0.0)
        return f"The settled response to an outside swing of ±{swing} every {units.text('time', line.period)}."
    inside = "the inner face passes no heat" if line.shape == "wall" else "the contents are one well-mixed mass"
    heaters = ", and the heat inputs are off" * any(spec.heat_input for spec in line.layers)
    return f"Cool-down from the steady state: {inside}{heaters}."
