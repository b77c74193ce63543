"""Rules as a reader sees them listed: in the terminal, the catalog page, the Basis and JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lagwise.materials.practice import builtin_rules
from lagwise.materials.rules import Rule
from lagwise.reports.document import number
from lagwise.study.measures import Units
from lagwise.study.results import Results

RULE_TITLES = ("Materials", "Rule", "Reason", "Source")


def rules_used(results: Results) -> list[Rule]:
    """The user's own, then the built-in ones whose conditions hold on some line."""
    on_lines = {line.row.line.rules for line in results.lines if line.row.line}
    held = {rule for rules in on_lines for rule in rules}
    return [*results.study.rules, *(rule for rule in builtin_rules(results.study.edition) if rule in held)]


def rule_row(rule: Rule, units: Units) -> tuple[str, str, str, str]:
    """The cells under RULE_TITLES."""
    where, asked = ", ".join(_conditions(rule, units)), "; ".join(_demands(rule, units))
    sentence = f"{where}: {asked}." if where else f"{asked}."
    source = ", ".join(filter(None, (rule.source, rule.place)))
    return "; ".join(rule.materials) or "any", sentence[0].upper() + sentence[1:], rule.reason, source


def rule_document(rule: Rule) -> dict[str, Any]:
    return {
        "materials": list(rule.materials),
        "shapes": list(rule.shapes),
        "orientations": list(rule.orientations),
        "fluids": list(rule.fluids),
        "purposes": list(rule.purposes),
        "tracings": list(rule.tracings),
        "buried": rule.buried,
        "from_temperature_C": number(rule.from_temperature),
        "to_temperature_C": number(rule.to_temperature),
        "from_diameter_mm": number(rule.from_diameter, 1000),
        "to_diameter_mm": number(rule.to_diameter, 1000),
        "allowed": rule.allowed,
        "first_layer": rule.first_layer,
        "not_backed_by": list(rule.not_backed_by),
        "layered_above_mm": number(rule.layered_above, 1000),
        "max_layer_mm": number(rule.max_layer, 1000),
        "max_total_mm": number(rule.max_total, 1000),
        "min_thickness_mm": number(rule.min_thickness, 1000),
        "reason": rule.reason,
        "source": rule.source,
        "builtin": rule.builtin,
    }


def _either(names: tuple[str, ...]) -> str:
    return " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _conditions(rule: Rule, units: Units) -> Iterator[str]:
    if rule.shapes:
        yield f"on a {_either(rule.shapes)}"
    if rule.buried is not None:
        yield "buried" if rule.buried else "above ground"
    for name, given in (
        ("orientation", rule.orientations),
        ("fluid", rule.fluids),
        ("purpose", rule.purposes),
        ("tracing", rule.tracings),
    ):
        if given:
            yield f"{name} {_either(given)}"
    for measure, above, up_to, what in (
        ("temperature", rule.from_temperature, rule.to_temperature, ""),
        ("thickness", rule.from_diameter, rule.to_diameter, "diameter "),
    ):
        ends = [
            f"{word} {units.text(measure, end)}"
            for word, end in (("above", above), ("at or under", up_to))
            if end is not None
        ]
        if ends:
            yield what + " and ".join(ends)


def _demands(rule: Rule, units: Units) -> Iterator[str]:
    if rule.allowed != "yes":
        yield "not allowed" if rule.allowed == "no" else "only if needed"
    if not rule.first_layer:
        yield "not on the process side"
    if rule.not_backed_by:
        yield f"not backed by {_either(rule.not_backed_by)}"
    if rule.layered_above == 0:
        yield "two layers or more"
    for text, size in (
        ("two layers or more if thicker than {}", rule.layered_above),
        ("no layer thicker than {}", rule.max_layer),
        ("at most {} of it in all", rule.max_total),
        ("a build-up of at least {}", rule.min_thickness),
    ):
        if size:
            yield text.format(units.text("thickness", size))
