"""Rules, and objections to a build-up, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from lagwise.optimizer.limits import FIRST_LAYER, LAYER_COUNT, MATERIALS, STOCK
from lagwise.optimizer.line import LayerSpec, Line, material_of
from lagwise.optimizer.outcome import Clause, Objection, Rating
from lagwise.study.measures import Units

# Beyond this many, a rule's materials are counted and not named.
_MOST_NAMES = 3
_CLASS_WORDS = {"combustible": "combustible material", "porous": "porous material"}


def rules_in_words(clauses: Sequence[Clause], units: Units) -> list[str]:
    return [rule_in_words(clause, units) for clause in clauses]


@lru_cache(maxsize=1024)
def rule_in_words(clause: Clause, units: Units) -> str:
    """Such as: the rule "no glass wool" (Not a furnace product; model judgement)."""
    rule = clause.rule
    why = "; ".join(filter(None, (rule.reason.rstrip("."), rule.source, rule.place)))
    return rule_named(clause, units) + (f" ({why})" if why else "")


def rule_named(clause: Clause, units: Units) -> str:
    return f'the rule "{_demand(clause, units)}"'


def reasons(clauses: Sequence[Clause]) -> str:
    """The why of rules that a sentence has only named, to follow it."""
    said = []
    for rule in dict.fromkeys(clause.rule for clause in clauses):
        source = "; ".join(filter(None, (rule.source, rule.place)))
        said.append(f"{rule.reason.rstrip('.') or 'No reason is given'}{f' ({source})' * bool(source)}.")
    return f" Why the rule{'s' * (len(clauses) > 1)}: {' '.join(said)}" if said else ""


def _demand(clause: Clause, units: Units) -> str:
    names, size = _names(clause.rule.materials), units.text("thickness", clause.size)
    return {
        "allowed": f"no {names}",
        "if needed": f"{names} only if needed",
        "first layer": f"no {names} on the process side",
        "not backed by": f"no {_names(clause.rule.not_backed_by)} directly outside {names}",
        "layered above": f"{names} in two layers or more" + f" above {size}" * bool(clause.size),
        "max layer": f"no layer of {names} over {size}",
        "max total": f"at most {size} of {names}",
        "min thickness": f"at least {size}" + f" with {names}" * bool(clause.rule.materials),
    }[clause.demand]


def _names(materials: Sequence[str]) -> str:
    words = [_CLASS_WORDS.get(name, name) for name in materials] or ["insulation"]
    if len(words) > _MOST_NAMES:
        return f"{', '.join(words[: _MOST_NAMES - 1])} or the like"
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]


def objection_text(objection: Objection, line: Line, layers: Sequence[LayerSpec], units: Units) -> str:
    """Why the line may not have these layers, as a clause."""
    if objection.clause:
        return f"it breaks {rule_in_words(objection.clause, units)}"
    if objection.limit == LAYER_COUNT:
        return f"it has {sum(not spec.existing for spec in layers)} layers, over the limit of {line.max_layers}"
    place = objection.layer or 0
    spec = layers[place]
    if objection.limit == STOCK:
        return f"{units.text('thickness', spec.thickness or 0.0)} is not a stock size of {material_of(spec).name}"
    assert objection.limit in (MATERIALS, FIRST_LAYER)
    return f"{material_of(spec).name} is not among the materials allowed as its layer {place + 1}"


def objection_warnings(rating: Rating, units: Units) -> Iterator[tuple[str, str]]:
    """For what stands in spite of an objection. Each with the field that it concerns."""
    for objection in rating.objections:
        clause = objection.clause
        if objection.binding or (clause and clause.demand == "if needed"):
            continue
        if clause is None:
            yield (
                "The layer on the process side is not one that 'first layer' names. That column limits only "
                "what is chosen, and this layer's material is given.",
                "first layer",
            )
        elif any(layer.chosen for layer in rating.layers):
            yield (
                f"The design breaks {rule_in_words(clause, units)}. What you gave under 'materials', 'first layer', "
                "'max layers' or Layers cannot be squared with it, and wins. Change that to follow the rule.",
                "materials",
            )
        else:
            yield (
                f"The build-up breaks {rule_in_words(clause, units)}. It is rated all the same. "
                "Change it, or set 'practice' to none to leave the built-in rules out.",
                "insulation",
            )
