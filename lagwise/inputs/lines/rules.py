"""The rules whose conditions hold on a line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from lagwise.inputs.cells.purposes import code_key, usual_code
from lagwise.inputs.lines.draft import Draft
from lagwise.materials.pipes import outer_diameter
from lagwise.materials.practice import builtin_rules
from lagwise.materials.rules import Rule, band_tops
from lagwise.study.problems import Problem
from lagwise.study.study import Row, Study


class _Conditions(NamedTuple):
    """All that a rule can ask of a line."""

    shape: str
    orientation: str
    fluid: str
    purpose: str
    usual_purpose: str  # the usual code that the purpose stands for, if any
    tracing: str
    buried: bool
    temperatures: frozenset[float]  # each stands for its band, so that most lines share their conditions
    diameter: float | None
    size: float | None


def rules_in_force(draft: Draft, parts: Mapping[str, Any]) -> dict[str, Any]:
    """The field of Line that holds its rules, from the `parts` of it that are settled already."""
    study, values = draft.study, draft.values
    purpose = code_key(draft.purpose or "")
    listed = values["temperature"] if isinstance(values["temperature"], tuple) else (values["temperature"],)
    rules = study.rules + (builtin_rules(study.edition) if values["practice"] == "usual" else ())
    temperatures = [t for t in (parts["temperature"], *listed) if isinstance(t, int | float)]
    line = _Conditions(
        parts["shape"],
        parts["orientation"],
        values["fluid"] or "",
        purpose,
        study.codes[purpose].get("purpose", "") if purpose in study.codes else purpose,
        values["tracing"],
        parts["depth"] is not None,
        frozenset(temperatures) if study.broken_rules else band_tops(rules, temperatures),
        parts["outer_diameter"],
        parts["size"],
    )
    for rule, cause in study.broken_rules:
        if _applies(rule, line):
            draft.refuse("tag", f"A rule that may apply here is unusable until {cause.sheet}!{cause.cell} is mended.")
            break
    return {"rules": _applying(rules, line)}


def unused_rules(study: Study, rows: Iterable[Row]) -> Iterator[Problem]:
    """A firm's specification covers more than one list, but a misspelt fluid or code would look just the same."""
    if not study.rules or study.command in ("table", "sweep"):  # which make lines of their own
        return
    used = {rule for row in rows if row.line for rule in row.line.rules}
    if unused := [rule.place for rule in study.rules if rule not in used]:
        yield Problem("note", f"These rules apply to no line of this list: {', '.join(unused)}.")


@lru_cache(maxsize=8192)
def _applying(rules: tuple[Rule, ...], line: _Conditions) -> tuple[Rule, ...]:
    return tuple(rule for rule in rules if _applies(rule, line))


def _applies(rule: Rule, line: _Conditions) -> bool:
    purpose = next((code for code in rule.purposes if _is_purpose(code, line)), line.purpose)
    diameter = line.diameter
    # DN25 is 33.4 mm in one standard and 33.7 mm in another, and a rule that ends at DN25 means both.
    if line.size and (rule.from_diameter or rule.to_diameter):
        nominal = outer_diameter(line.size)
        diameter = nominal if nominal in (rule.from_diameter, rule.to_diameter) else diameter
    return rule.applies(
        line.shape, line.orientation, line.fluid, purpose, line.tracing, line.buried, line.temperatures, diameter
    )


def _is_purpose(code: str, line: _Conditions) -> bool:
    """A rule for P holds on a line marked PP, or H/P."""
    wanted, own = usual_code(code), usual_code(line.usual_purpose) if line.usual_purpose else None
    alike = wanted and own and set(wanted[0].split(" and ")) <= set(own[0].split(" and "))
    return bool(alike) or code_key(code) == line.purpose
