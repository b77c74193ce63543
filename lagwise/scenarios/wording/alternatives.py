"""A design's alternatives in words: why a material is out, and how far a price may rise."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from lagwise.materials.material import Material
from lagwise.optimizer.alternatives.records import Alternatives, PriceLimit
from lagwise.optimizer.limits import FIRST_LAYER, TOO_COLD, TOO_HOT, limit_names
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rules import suitable
from lagwise.scenarios.wording.explain import build_up, limits_in_words, listed
from lagwise.scenarios.wording.rules import rule_in_words
from lagwise.study.measures import Units

# The measure of each objective's score.
OBJECTIVE_MEASURES = {
    "lifecycle cost": "money",
    "installed cost": "money",
    "thickness": "thickness",
    "heat loss": "power",
}
_ALONE = {
    TOO_HOT: "The line is too hot.",
    TOO_COLD: "The line is too cold.",
    FIRST_LAYER: "Not among the choices of 'first layer'.",
}
_UNSUITED = "Not offered for this service or temperature. To try one, name it under 'materials'."


def left_out(line: Line, found: Alternatives, units: Units) -> list[tuple[str, str]]:
    """The materials that cannot do the line alone, with those that have one reason together; and that reason."""
    reasons: dict[str, list[str]] = {}
    for one in found.unfit:
        reasons.setdefault(_reason(one.limits, one.clauses, one.proved, units), []).append(one.material.name)
    if found.designs or found.unfit:
        pool = {*suitable(line), *line.first_layer}
        reasons[_UNSUITED] = _names([material for material in line.materials if material not in pool])
    return [(", ".join(names), reason) for reason, names in reasons.items() if names]


def _names(materials: Sequence[Material]) -> list[str]:
    return [material.name for material in materials]


@lru_cache(maxsize=1024)
def _reason(limits: int, clauses: tuple[Clause, ...], proved: bool, units: Units) -> str:
    if not proved:
        return "The search was cut short before it found a design."
    if not clauses and limits in _ALONE:
        return _ALONE[limits]
    demands = [*(limits_in_words([name]) for name in limit_names(limits)), *(rule_in_words(c, units) for c in clauses)]
    return f"Ruled out by {listed(demands)}{' together' * (len(demands) > 1)}."


def price_sentence(limit: PriceLimit, units: Units) -> str:
    name, today = limit.material.name, limit.material.price or 0.0
    if limit.then is None:
        return f"No other choice of materials wins even if {name} costs {limit.price / today:g} times as much."
    prices = f"from {units.number('price per volume', today)} to {units.text('price per volume', limit.price)}"
    rise = units.text("percent", limit.price / today - 1)
    other = build_up(limit.then, units) if limit.then else "the bare line"
    return f"The price of {name} may rise by {rise}, {prices}, before {other} wins."
