"""The built-in rules of practice. They belong to an edition of the catalog, and never change once it is released."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from lagwise.materials.insulation import NEWEST_EDITION, data_rows
from lagwise.materials.rules import Rule

# Edition 1 had no rules, and takes those of this edition for good.
_FIRST_WITH_RULES = 2


def builtin_rules(edition: int = NEWEST_EDITION) -> tuple[Rule, ...]:
    return _rules_of(max(edition, _FIRST_WITH_RULES))


@cache
def _rules_of(edition: int) -> tuple[Rule, ...]:
    return tuple(map(_rule, data_rows(f"catalog-{edition}/practice")))


def _rule(row: Mapping[str, Any]) -> Rule:
    """The columns are those of the Rules sheet, in °C and mm."""

    def names(column: str) -> tuple[str, ...]:
        return tuple(filter(None, row[column].split("; ")))

    def figure(column: str, per_unit: int = 1) -> float | None:
        return float(row[column]) / per_unit if row[column] else None

    return Rule(
        materials=names("material"),
        shapes=names("shape"),
        orientations=names("orientation"),
        fluids=names("fluid"),
        tracings=names("tracing"),
        buried={"yes": True, "no": False}.get(row["buried"]),
        from_temperature=figure("from temperature"),
        to_temperature=figure("to temperature"),
        to_diameter=figure("to diameter", 1000),
        allowed=row["allowed"] or "yes",
        first_layer=row["first layer"] != "no",
        not_backed_by=names("not backed by"),
        layered_above=figure("layered above", 1000),
        max_total=figure("max total", 1000),
        reason=row["reason"],
        source=row["source"],
        builtin=True,
    )
