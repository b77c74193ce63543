"""Reading what a sweep gives for one input: a list, a range or a distribution."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from lagwise.inputs.cells.cells import UNSIGNED, CellError, Reading, quoted, refuse_broken, tidy
from lagwise.inputs.cells.quantities import split_quantity
from lagwise.inputs.cells.units import find_unit
from lagwise.inputs.cells.values import parse_value
from lagwise.materials.fuels import SteamPrice
from lagwise.optimizer.line import HeatLossCap
from lagwise.scenarios.sweep.axes import Axis, Distribution, Mode
from lagwise.study.field import Range
from lagwise.study.measures import Units
from lagwise.thermal.conductivity import Conductivity

_NUMERIC = ("number", "integer", "numbers", "temperature", "extremes", "cap", "curve")
_RANGE = re.compile(r"(.+?) to (.+?)(?:,? (?:step|by|in steps of) ?(.*))?", re.IGNORECASE)
_CALL = re.compile(r"([a-z]+) ?\((.*)\)", re.IGNORECASE)
_PLAIN = re.compile(rf"[-+]? ?{UNSIGNED} ?(?:[^\d.,/+~-][^:*+]*)?")
_FORMS = {"uniform": "uniform(a, b)", "triangular": "triangular(a, mode, b)", "normal": "normal(mean, sd)"}


@dataclass(frozen=True)
class _Term:
    """A number as typed. Decimal, so that the steps of a range are the numbers that one would type."""

    number: Decimal
    unit: str
    sign: str = ""

    @classmethod
    def of(cls, text: str) -> _Term:
        number, unit = split_quantity(text.strip(), Reading(Units()), [])
        return cls(Decimal(repr(number)), unit, text.strip()[0] if text.strip()[0] in "+-" else "")

    def __str__(self) -> str:
        return f"{self.number.normalize():f} {self.unit}".strip()


@dataclass(frozen=True)
class _Run:
    start: _Term
    stop: _Term
    step: _Term

    @property
    def count(self) -> int:
        return int((self.stop.number - self.start.number) / self.step.number + Decimal("1e-9")) + 1


def is_distribution(text: str) -> bool:
    call = _CALL.fullmatch(tidy(text))
    return bool(call and re.match(r"[-+$€£]?[\d.]", call[2].strip()) and re.search("[,;]", call[2]))


def count_values(axis: Axis, text: str) -> int:
    """Without listing them, so that a range of any size can be refused."""
    return sum(item.count if isinstance(item, _Run) else 1 for item in _items(axis, text))


def with_values(axis: Axis, text: str, unit: str, units: Units, notes: list[str]) -> Axis:
    """`unit` is that of bare numbers, if not the usual one. `notes` receives how it was read."""
    items = _items(axis, text)
    if axis.field.kind not in _NUMERIC:
        texts = [str(term) for item in items for term in _spread(item, notes)]
        return replace(axis, values=_parsed(axis, texts, units, notes), numeric=False)
    typed = [end for item in items for end in ((item.start, item.stop) if isinstance(item, _Run) else (item,))]
    mode = _mode(axis, typed, units, notes)
    unit = _shared_unit(typed) or unit
    for run in (item for item in items if isinstance(item, _Run)):
        _require_same_scale(axis, run, run.start.unit or unit, units)
    terms = _in_unit(axis, [term for item in items for term in _spread(item, notes)], unit, units, notes)
    if mode != "set":
        changes = tuple(float(term.number / (100 if mode == "scale" else 1)) for term in terms)
        if mode == "scale" and min(changes) < -1:
            raise CellError("A value cannot fall by more than 100 %. Correct the list.")
        return replace(axis, mode=mode, values=changes)
    return _as_numbers(axis, _parsed(axis, [str(term) for term in terms], units, notes))


def with_distribution(axis: Axis, text: str, unit: str, units: Units, notes: list[str]) -> Axis:
    kind, terms = _call(axis, tidy(text))
    places, spread = (terms[:1], terms[1]) if kind == "normal" else (terms, None)
    if spread and axis.field.measure != "temperature" and spread.unit != "%":
        unit = spread.unit or unit
    mode = _mode(axis, places, units, notes)
    unit = _shared_unit(places) or unit
    terms = _in_unit(axis, terms, unit, units, notes)
    if mode == "set":
        axis, numbers = _in_si(axis, terms, kind, units)
    elif any(term.unit != terms[0].unit for term in terms):
        raise CellError(f"Give all the numbers of {quoted(text)} in {terms[0].unit}.")
    else:
        numbers = [float(term.number / (100 if mode == "scale" else 1)) for term in terms]
    if kind == "normal" and numbers[1] <= 0:
        raise CellError(f"{quoted(text)} has no spread. Give a standard deviation above 0.")
    if kind != "normal" and (numbers != sorted(numbers) or numbers[0] == numbers[-1]):
        raise CellError(f"{quoted(text)} is an empty range. Give {_FORMS[kind]} in rising order, with a under b.")
    return replace(axis, mode=mode, distribution=Distribution(kind, tuple(numbers)))


def _items(axis: Axis, text: str) -> list[Any]:
    """Runs, terms, and as text whatever is neither."""
    refuse_broken(tidy(text))
    numeric = axis.field.kind in _NUMERIC
    texts = [item.strip() for item in re.split(r";|, (?!step)" if numeric else ";", tidy(text)) if item.strip()]
    if not texts:
        raise CellError("There are no values. Give a list such as 1; 2, or a range such as 1 to 5 step 1.")
    if axis.field.kind == "curve" and ":" in text:
        raise CellError("A sweep takes k as single numbers, or as changes such as -10%; +10% of the whole curve.")
    items: list[Any] = []
    for item in texts:
        if (numeric or axis.field.kind == "size") and (run := _RANGE.fullmatch(item)):
            items.append(_run(run))
        else:
            items.append(_Term.of(item) if numeric and _PLAIN.fullmatch(item) else item)
    return items


def _run(match: re.Match[str]) -> _Run:
    if not match[3]:
        raise CellError(f"{quoted(match[0])} has no step. Add one, as in 1 to 5 step 1.")
    start, stop, step = map(_Term.of, match.groups())
    if not step.number:
        raise CellError(f"{quoted(match[0])} has a step of zero, so its grid has no end. Give another step.")
    if (stop.number - start.number) * step.number < 0:
        raise CellError(f"{quoted(match[0])} is an empty range: its grid has 0 points. Swap its ends.")
    if start.unit and stop.unit and start.unit != stop.unit:
        raise CellError(f"The ends of {quoted(match[0])} have different units. Give both in one.")
    # A step in K says nothing of its ends, and one in % would turn plain ends into changes.
    unit = start.unit or stop.unit or ("" if step.unit in ("K", "%") else step.unit)
    return _Run(replace(start, unit=unit), replace(stop, unit=unit), step)


def _require_same_scale(axis: Axis, run: _Run, unit: str, units: Units) -> None:
    measure, step = axis.field.measure, run.step.unit
    if step in ("", unit) or (step == "%" and measure == "percent"):
        return
    if "%" in (step, unit) or not measure or len({find_unit(u, measure, units).factor for u in (step, unit)}) > 1:
        raise CellError(f"The step {quoted(run.step)} is not in the unit of its range. Give all in one unit.")


def _spread(item: Any, notes: list[str]) -> list[Any]:
    if not isinstance(item, _Run):
        return [item]
    terms = [replace(item.start, number=item.start.number + n * item.step.number) for n in range(item.count)]
    if abs(terms[-1].number - item.stop.number) > abs(item.step.number) / 10**6:
        notes.append(f"The steps do not land on {item.stop}, so the range stops at {terms[-1]}.")
    return terms


def _shared_unit(typed: Sequence[Any]) -> str:
    """The one that closes a list, as in 0; 5; 10 mph."""
    return typed[-1].unit if isinstance(typed[-1], _Term) else ""


def _mode(axis: Axis, typed: Sequence[Any], units: Units, notes: list[str]) -> Mode:
    """Whether these are values of the field, or changes of each line's own."""
    terms = [term for term in typed if isinstance(term, _Term)]
    signs = {term.sign for term in terms if term.sign or term.number}
    whole = len(terms) == len(typed)
    if axis.field.measure == "temperature" and any(term.sign and term.unit == "K" for term in terms):
        if not whole or "" in signs or any(term.unit != "K" and term.number for term in terms):
            raise CellError("Give each change of temperature with its sign and K, as in -10 K; +10 K.")
        return "shift"
    if not any(term.unit == "%" for term in terms):
        return "set"
    if axis.field.measure == "percent" or axis.field.kind == "cap":
        if not signs - {""}:
            return "set"
        if "" in signs or ("+" not in signs and axis.field.range.low < 0):
            raise CellError(
                f"These may be values of '{axis.name}', or changes of it. For values leave out the % signs, as "
                "in -2; 0; 2. For changes give each its sign and at least one a plus, as in -20%; +0%."
            )
        notes.append(f"A signed % changes '{axis.name}' by a share of its own value: +20% makes 10 into 12, not 30.")
    elif signs == {""}:
        raise CellError("A % here is a change of each line's own value. Give it its sign, as in -20%; +20%.")
    if not whole or any(term.unit != "%" for term in terms):
        raise CellError("The list mixes changes in % with plain values. Give one kind; no change is 0%.")
    if axis.field.measure == "temperature":
        notes.append(
            f"A change in % of a temperature is taken on its number in {units.label('temperature')}. "
            "For a change in degrees, give it as -10 K; +10 K."
        )
    return "scale"


def _in_unit(axis: Axis, terms: list[Any], unit: str, units: Units, notes: list[str]) -> list[Any]:
    """Bare numbers get their unit. Whether 0.1 means 10 % is settled once, for the list as a whole."""
    bare = [abs(term.number) for term in terms if isinstance(term, _Term) and not term.unit]
    scale = 1
    if bare and not unit and axis.field.measure == "percent":
        unit, doubts = "%", list[str]()
        parse_value(replace(axis.field, range=Range()), f"{max(bare):f}", units, doubts)
        if doubts:
            scale = 100
            notes.append("These plain numbers were read as fractions, so 0.1 is 10 %. Add % signs if that is wrong.")
    return [
        replace(term, number=term.number * scale, unit=unit) if isinstance(term, _Term) and not term.unit else term
        for term in terms
    ]


def _parsed(axis: Axis, texts: Sequence[str], units: Units, notes: list[str]) -> tuple[Any, ...]:
    values = tuple(parse_value(axis.field, text, units, notes) for text in texts)
    if None in values:
        raise CellError(f"{quoted(texts[values.index(None)])} is not a value. Give one, or take it out.")
    return values


def _as_numbers(axis: Axis, values: Sequence[Any]) -> Axis:
    """Values that lie on one scale become numbers, so that the sweep can look between them."""
    numbers = [_number(value) for value in values]
    cap_units = {value.unit if isinstance(value, HeatLossCap) else None for value in values}
    of_steam = {isinstance(value, SteamPrice) for value in values}
    if None in numbers or len(cap_units) > 1 or len(of_steam) > 1:
        return replace(axis, values=tuple(values), numeric=False)
    return replace(axis, values=tuple(numbers), cap_unit=cap_units.pop(), of_steam=of_steam.pop())


def _number(value: Any) -> float | None:
    if isinstance(value, HeatLossCap):
        return value.value
    if isinstance(value, SteamPrice):
        return value.per_kg
    if isinstance(value, Conductivity):
        value = value.polynomial
    if isinstance(value, tuple) and len(value) == 1:
        value = value[0]
    return float(value) if isinstance(value, int | float) else None


def _call(axis: Axis, text: str) -> tuple[str, list[_Term]]:
    refuse_broken(text)
    call = _CALL.fullmatch(text)
    if not call or (kind := call[1].lower()) not in _FORMS:
        raise CellError(f"{quoted(text)} is not a distribution. Use {', '.join(_FORMS.values())}.")
    if axis.field.kind not in _NUMERIC:
        raise CellError(f"'{axis.name}' is not a quantity, so it has no distribution. List its values.")
    for separator in (";", ", ", ","):
        if len(texts := call[2].split(separator)) == _FORMS[kind].count(",") + 1 and all(map(str.strip, texts)):
            return kind, [_Term.of(item) for item in texts]
    raise CellError(f"{quoted(text)} has the wrong count of numbers. Give it as {_FORMS[kind]}.")


def _in_si(axis: Axis, terms: Sequence[_Term], kind: str, units: Units) -> tuple[Axis, list[float]]:
    """With no check of the field's range: the samples that leave it are counted and reported."""
    field = replace(axis.field, range=Range(), kind="cap" if axis.field.kind == "cap" else "number")

    def read(terms: Sequence[_Term]) -> Axis:
        found = _as_numbers(axis, [parse_value(field, str(term), units) for term in terms])
        if not found.numeric:
            raise CellError("The numbers of the distribution have different kinds of unit. Give them one.")
        return found

    if kind != "normal":
        numbers = list(read(terms).values)
    elif terms[1].unit == "%" != terms[0].unit and field.measure != "temperature":
        mean = read(terms[:1]).values[0]
        numbers = [mean, abs(mean) * float(terms[1].number) / 100]
    else:
        mean, spread, zero = read([*terms, replace(terms[1], number=Decimal(0))]).values
        numbers = [mean, spread - zero]
    first = read(terms[:1])
    return replace(axis, cap_unit=first.cap_unit, of_steam=first.of_steam), numbers
