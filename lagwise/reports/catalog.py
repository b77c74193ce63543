"""The catalog and the rules, as `lagwise materials` and the service list them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lagwise.inputs.lines.resolve import setting
from lagwise.materials.insulation import EDITIONS, NEWEST_EDITION, builtin_materials
from lagwise.materials.material import Material
from lagwise.materials.practice import builtin_rules
from lagwise.materials.rules import Rule
from lagwise.reports.document import material_document
from lagwise.reports.rules import rule_document, rule_row
from lagwise.study.measures import Units
from lagwise.study.problems import InputError
from lagwise.study.study import Study
from lagwise.version import FORMAT


@dataclass(frozen=True)
class Listing:
    edition: int
    materials: tuple[Material, ...]
    rules: tuple[Rule, ...]
    units: Units

    @classmethod
    def builtin(cls, units: Units, edition: int | None = None) -> Listing:
        edition = NEWEST_EDITION if edition is None else edition
        if edition not in EDITIONS:
            raise InputError(f"There is no catalog {edition}. Give {' or '.join(map(str, EDITIONS))}.")
        return cls(edition, builtin_materials(edition=edition), builtin_rules(edition), units)

    @classmethod
    def of(cls, study: Study) -> Listing:
        usual = builtin_rules(study.edition) if setting(study, "practice") == "usual" else ()
        return cls(study.edition, study.catalog, study.rules + usual, study.units)

    def groups(self) -> list[tuple[str, list[Material]]]:
        """The materials under their headings."""
        headings = {True: "On offer to every line that they suit", False: "Used only where they are named"}
        groups = [(text, [m for m in self.materials if m.offered == offered]) for offered, text in headings.items()]
        return [group for group in groups if group[1]]

    def rule_rows(self) -> list[tuple[str, str, str, str]]:
        return [rule_row(rule, self.units) for rule in self.rules]

    def document(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "currency": self.units.currency,
            "catalog": self.edition,
            "materials": [material_document(material) for material in self.materials],
            "rules": [rule_document(rule) for rule in self.rules],
        }
