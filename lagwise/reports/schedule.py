"""The insulation schedule: each line in brief, with numbered notes that are explained once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.jackets import jackets
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Marked
from lagwise.reports.figures import insulated_diameter, mass_per_metre
from lagwise.reports.line_text import size_text, warnings_by_row
from lagwise.scenarios.wording.explain import build_up, limits_in_words, unfit_materials
from lagwise.scenarios.wording.rules import rules_in_words
from lagwise.study.results import GOOD, LineResult, Results

_USUAL_JACKETS = ("aluminium", "painted metal")
_RETROFITS = {
    "keep": "The insulation that is fitted stays as it is.",
    "add": "The new layers go over the insulation that is fitted, marked (existing).",
    "replace": "The insulation that is fitted is stripped first.",
}


class Entry(NamedTuple):
    """A line's row, with figures in SI units."""

    tag: str
    size: str = ""
    length: float | None = None
    temperature: float | None = None
    purpose: str = ""
    insulation: str = ""
    thickness: float | None = None
    diameter: float | None = None
    jacket: str = ""
    mass: float | None = None
    loss_per_length: float | None = None
    loss: float | None = None
    surface: float | None = None
    decided_by: str = ""
    status: Marked | None = None
    notes: str = ""


class Schedule:
    def __init__(self, results: Results) -> None:
        self._results, self._study = results, results.study
        self._warnings = warnings_by_row(results)
        self._errors = warnings_by_row(results, "error")
        self.notes: dict[str, int] = {}  # each with its number; whole once the entries have been read

    def entries(self) -> Iterator[Entry]:
        for result in self._results.lines:
            numbers = {self.notes.setdefault(note, len(self.notes) + 1) for note in self._shared_notes(result)}
            yield self.entry(result, ", ".join(map(str, sorted(numbers))))

    def entry(self, result: LineResult, notes: str = "") -> Entry:
        row, line, rating, units = result.row, result.row.line, result.rating, self._study.units
        given, status = Draft(self._study, row).given, Marked(result.status, result.status)
        purpose = given.get("purpose") or (_purpose(line, rating, given) if line and rating else "")
        if line is None:
            return Entry(row.tag, purpose=purpose, status=status, notes=notes)
        length = line.length if line.shape == "pipe" and not line.per_unit else None
        as_read = row.tag, self._size(line), length, line.temperature, purpose
        if rating is None:
            return Entry(*as_read, decided_by=_in_short(result.outcome.conflict), status=status, notes=notes)
        return Entry(
            *as_read,
            insulation=build_up(rating.specs, units),
            thickness=sum([layer.thickness for layer in rating.layers], 0.0),
            diameter=insulated_diameter(line, rating),
            jacket=_jacket(line, rating, given),
            mass=mass_per_metre(line, rating),
            loss_per_length=rating.heat_loss_per_metre,
            loss=rating.heat_loss,
            surface=rating.surface_temperature,
            decided_by=self._decided_by(result, line, rating),
            status=status,
            notes=notes,
        )

    def _shared_notes(self, result: LineResult) -> Iterator[str]:
        """Without the cell of an error, which would give each invalid line a note of its own."""
        errors = self._errors.get(result.row.key) if result.status == "invalid" else None
        yield from errors or self.notes_on(result)
        if (other := result.outcome.ruled_out) and result.rating and not unfit_materials(other):
            yield from (f"Held to {rule}." for rule in rules_in_words(other.clauses, self._study.units))

    def notes_on(self, result: LineResult) -> Iterator[str]:
        if result.status not in GOOD or result.rating is None:
            yield result.explanation
        if result.row.line and result.rating:
            yield from self._general_notes(result.row.line, result.rating)
        yield from self._warnings.get(result.row.key, ())

    def _general_notes(self, line: Line, rating: Rating) -> Iterator[str]:
        if rating.retrofit:
            yield _RETROFITS[rating.retrofit]
        if rating.heat_loss < 0:
            yield "A negative loss is heat that the line gains."
        if line.per_unit:
            extent = "1 m (3.28 ft) of pipe or 1 m² (10.76 ft²)" if self._study.units.system == "US" else "1 m or 1 m²"
            yield f"No length or area is given, so the heat loss is that of {extent}."
        if line.fittings:
            state = "insulated like the pipe" if line.fittings_insulated else "bare"
            yield f"Valves and other fittings are {state}. The heat loss takes them in; the loss per length does not."
        if line.stock == "ASTM C585" and any(layer.thickness != layer.spec.thickness for layer in rating.layers):
            yield "The layers are nominal sizes that nest (ASTM C585). The thickness and diameter are as fitted."
        if line.oversize and rating.layers:
            yield "The insulation is oversize, for a tracer: the first layer's bore is the next pipe size."
        if rating.roof:
            yield "The roof has the shell's build-up, and is in the heat loss. The surface temperature is the shell's."
        if line.shape == "pipe" and any(layer.material.density is None for layer in rating.layers):
            yield "A material has no density, so the mass is not known. Give it one on the Materials sheet."

    def _size(self, line: Line) -> str:
        units = self._study.units
        if line.shape == "pipe":
            return size_text(line, units)
        if line.shape == "wall":
            return "wall" if line.per_unit else f"wall, {units.text('area', line.area)}"
        high = f" × {units.text('length', line.height)}" if line.shape == "tank" else ""
        return f"{line.shape}, Ø {units.text('length', line.outer_diameter or 0.0)}{high}"

    def _decided_by(self, result: LineResult, line: Line, rating: Rating) -> str:
        outcome = result.outcome
        if result.status == "ok":
            return "as given"
        if result.status == "fails":
            return "as given; breaks " + _in_short(tuple(check.name for check in rating.limits if not check.met))
        if outcome.ruled_out:
            return "material's limit" if unfit_materials(outcome.ruled_out) else _in_short(outcome.ruled_out.broken)
        if outcome.conflict:
            return _in_short(outcome.conflict)
        return "the plan" if self._study.command == "plan" and not outcome.detailed else f"least {line.objective}"


@lru_cache(maxsize=256)
def _in_short(limits: tuple[str, ...]) -> str:
    words = (limits_in_words([name]).removeprefix("the ").removeprefix("a ") for name in limits)
    return ", ".join(dict.fromkeys(words))


def _purpose(line: Line, rating: Rating, given: Mapping[str, Any]) -> str:
    """Where the list has no code: what the objective and the limits amount to."""
    if given.get("tracing") not in (None, "none"):
        return f"{given['tracing']} tracing"
    if line.objective in ("installed cost", "thickness") and line.max_heat_loss is None:
        if line.hold_time is not None and line.fluid_is_water and line.ambient < 0:
            return "freeze protection"
        if line.hold_time is not None or (line.flow is not None and line.max_temperature_change is not None):
            return "process temperature"
        if line.no_condensation:
            return "condensation control"
        if line.max_surface_temperature is not None:
            return "personnel protection"
    return "cold conservation" if rating.heat_loss < 0 or line.cold_purpose else "heat conservation"


def _jacket(line: Line, rating: Rating, given: Mapping[str, Any]) -> str:
    """Only as it was rated. A jacket that nobody named, and that plays no part, is not stated."""
    if not rating.layers:
        return ""
    if "jacket" in given or "emissivity" in given:
        names: tuple[Any, ...] = (given.get("jacket"),)
    elif rating.h_radiation is None:
        return ""
    else:
        names = _USUAL_JACKETS
    return next((name for name in names if jackets().get(name) == line.emissivity), f"emissivity {line.emissivity:g}")
