"""Conductivity as a number, as points or as a polynomial in T. Nothing here is run as code."""

from __future__ import annotations

import math
import re
from itertools import zip_longest

from lagwise.inputs.cells.cells import UNSIGNED, CellError, Reading, number, quoted, tidy
from lagwise.inputs.cells.quantities import checked, list_items, quantity, split_quantity
from lagwise.inputs.cells.units import find_unit, has_fahrenheit
from lagwise.study.field import Field
from lagwise.study.measures import MEASURES, Unit
from lagwise.thermal.conductivity import ABSOLUTE_ZERO, Conductivity

MAX_FORMULA = 300  # characters
MAX_DEGREE = 6
_MAX_NESTING = 20
_TOKEN = re.compile(r" ?((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?|[Tt](?![A-Za-z])|\*\*|[-+*/^()×·])")
_CELSIUS, _FAHRENHEIT = MEASURES["temperature"]

Polynomial = list[float]  # constant term first


def curve(cell: str, text: str, field: Field, reading: Reading, warnings: list[str]) -> Conductivity:
    """`cell` is the text as typed, in which T² still has its raised 2."""
    if ":" in text:
        return _points(text, field, reading, warnings)
    if re.search(r"(?<![A-Za-z])[Tt](?![A-Za-z])", text):
        return _formula(re.sub(r"(?<=[Tt)\d])([²³⁴])", r"^\1", cell), reading)
    return Conductivity.constant(quantity(text, field, reading, warnings))


def _scale(unit: Unit) -> Unit:
    return _FAHRENHEIT if has_fahrenheit(unit) else _CELSIUS


def _points(text: str, field: Field, reading: Reading, warnings: list[str]) -> Conductivity:
    pairs = [item.split(":") for item in list_items(text, ";|, ")]
    if any(len(pair) != 2 for pair in pairs):
        raise CellError(f"{quoted(text)} is not a list of points. Write them as 50: 0.041; 100: 0.046.")
    closing = split_quantity(pairs[-1][1].strip(), reading, warnings)[1]
    points: dict[float, float] = {}
    for where, what in pairs:
        k, own = split_quantity(what.strip(), reading, warnings)
        unit = find_unit(own or closing or reading.unit, "conductivity", reading.units)
        shown, scale = split_quantity(where.strip(), reading, warnings)
        at = (find_unit(scale, "temperature", reading.units) if scale else _scale(unit)).to_si(shown)
        if at in points or not ABSOLUTE_ZERO <= at < 4000:
            raise CellError(f"The temperature {quoted(where)} is given twice or is not possible. Correct it.")
        points[at] = checked(unit.to_si(k), field, reading, what)
    return Conductivity(points=tuple(sorted(points.items())))


def _formula(cell: str, reading: Reading) -> Conductivity:
    text = re.sub(r"^k ?(?:\(T\))? ?= ?", "", tidy(cell))
    if len(text) > MAX_FORMULA:
        raise CellError(f"The formula has {len(text):,} characters, and the limit is {MAX_FORMULA}. Shorten it.")
    tokens, position = [], 0
    while match := _TOKEN.match(text, position):
        tokens.append(match[1])
        position = match.end()
    rest = text[position:].strip()
    if rest and tokens[-1:] == ["("] and rest.endswith(")"):
        tokens, rest = tokens[:-1], rest[:-1]
    try:
        unit = find_unit(rest.strip("[]") or reading.unit, "conductivity", reading.units)
        terms = _Parser(tokens).whole()
    except CellError as error:
        raise CellError(f"{quoted(text)} is not a polynomial in T, such as 0.813 + 0.000582*T. {error}") from None
    scale = _scale(unit)
    result: Polynomial = [0.0]
    for coefficient in reversed(terms):  # Horner's rule, with T in the formula's scale written in °C
        result = _sum(_product(result, [scale.offset, 1 / scale.factor], 99), [coefficient * unit.factor])
    result = _trimmed(result)
    if not all(abs(c) < 1e9 for c in result) or (len(result) == 1 and result[0] <= 0):
        raise CellError(f"{quoted(text)} does not give a possible conductivity. Correct it.")
    return Conductivity(polynomial=tuple(result))


def _trimmed(terms: Polynomial) -> Polynomial:
    while len(terms) > 1 and terms[-1] == 0:
        terms = terms[:-1]
    return terms


def _sum(a: Polynomial, b: Polynomial) -> Polynomial:
    return [x + y for x, y in zip_longest(a, b, fillvalue=0.0)]


def _product(a: Polynomial, b: Polynomial, most: int = MAX_DEGREE) -> Polynomial:
    result = [0.0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] += x * y
    result = _trimmed(result)
    if len(result) - 1 > most:
        raise CellError(f"The highest power allowed is T^{most}.")
    return result


class _Parser:
    """Sums of products of powers, by recursive descent."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens[::-1]
        self.depth = 0

    def whole(self) -> Polynomial:
        terms = self.sum()
        if self.tokens:
            raise CellError(f"Check it at {quoted(self.tokens[-1])}.")
        return terms

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def sum(self) -> Polynomial:
        terms = self.product()
        while self.tokens and self.tokens[-1] in ("+", "-"):
            terms = _sum(terms, self.product())
        return terms

    def product(self) -> Polynomial:
        terms = self.signed()
        while True:
            if self.take("*", "×", "·") or self.tokens[-1:] in (["T"], ["t"], ["("]):
                terms = _product(terms, self.signed())
            elif self.take("/"):
                terms = _product(terms, self.raised(self.signed(), -1))
            else:
                return terms

    def signed(self) -> Polynomial:
        sign = 1.0
        while mark := self.take("+", "-"):
            sign *= -1 if mark == "-" else 1
        terms = self.factor()
        if self.take("^", "**"):
            negative = self.take("-", "+") == "-"
            power = _trimmed(self.factor())
            if len(power) > 1 or not abs(power[0]) <= 30 or power[0] % 1:
                raise CellError("A power must be a small whole number.")
            terms = self.raised(terms, int(-power[0] if negative else power[0]))
        return [sign * term for term in terms]

    def raised(self, terms: Polynomial, power: int) -> Polynomial:
        if power < 0:
            if len(terms := _trimmed(terms)) > 1 or terms[0] == 0 or not math.isfinite(terms[0]):
                raise CellError("Divide only by a number other than 0.")
            terms = [1 / terms[0]]
        result = [1.0]
        for _ in range(abs(power)):
            result = _product(result, terms)
        return result

    def factor(self) -> Polynomial:
        if self.take("T", "t"):
            return [0.0, 1.0]
        if self.take("("):
            self.depth += 1
            if self.depth > _MAX_NESTING:
                raise CellError(f"The limit is {_MAX_NESTING} pairs of brackets.")
            terms = self.sum()
            if not self.take(")"):
                raise CellError("A bracket is not closed.")
            return terms
        if self.tokens and re.fullmatch(UNSIGNED, self.tokens[-1]):
            token = self.tokens.pop()
            return [number(token, "," if "," in token else ".", [])]
        raise CellError("A number or T is missing.")
