"""In a sentence or two: what decided a line, or why it has no design."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lagwise.optimizer.limits import BY_NAME, CRITICAL, LIMITS, MATERIAL_TEMPERATURES, RULES, limit_names, mask_of
from lagwise.optimizer.line import LayerSpec, Line
from lagwise.optimizer.outcome import Alternative, Clause, LimitCheck, Outcome, Rating
from lagwise.scenarios.wording.energy_codes import code_sentence
from lagwise.scenarios.wording.rules import objection_text, reasons, rule_named
from lagwise.study.measures import Units

_GOALS = {
    "lifecycle cost": "The least lifecycle cost",
    "installed cost": "The least installed cost",
    "thickness": "The thinnest build-up",
    "heat loss": "The least heat flow",
}
RETROFITS = {
    "keep": "Keep what is fitted. ",
    "add": "Add over what is fitted. ",
    "replace": "Strip what is fitted. ",
    None: "",
}


def build_up(layers: Iterable[LayerSpec], units: Units) -> str:
    """Inside first, such as "60 mm stone wool + 40 mm glass wool"."""
    parts = []
    for spec in layers:
        size = "" if spec.thickness is None else f"{units.text('thickness', spec.thickness)} "
        parts.append(f"{size}{spec.material.name if spec.material else 'any'}{' (existing)' * spec.existing}")
    return " + ".join(parts) or "bare"


def listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def limits_in_words(names: Iterable[str]) -> str:
    return listed([BY_NAME[name].words for name in names])


def _demands_in_words(names: Iterable[str], clauses: Sequence[Clause], units: Units) -> str:
    """Limits, and each rule by what it asks."""
    limits = [BY_NAME[name].words for name in limit_names(mask_of(names) & ~RULES)]
    return listed([*limits, *(rule_named(clause, units) for clause in clauses)])


def unfit_materials(other: Alternative) -> bool:
    """Such a build-up is often absurd, as glass wool in a furnace is, so it goes unnamed."""
    return bool(mask_of(other.broken) & MATERIAL_TEMPERATURES)


def explain(line: Line, outcome: Outcome, units: Units, warned_of: Sequence[str] = ()) -> str:
    """`warned_of` names what a reader must not take as passed, though no limit is broken."""
    if outcome.status == "skipped":
        return "At the temperature of its surroundings, so no heat flows."
    if outcome.status == "ok" and warned_of:
        verdict = f"Rated as given, but see the warning{'s' * (len(warned_of) > 1)} on {listed(warned_of)}."
    else:
        verdict = _verdict(line, outcome, units)
    return verdict + code_sentence(line, outcome.rating, units)


def _verdict(line: Line, outcome: Outcome, units: Units) -> str:
    rating = outcome.rating
    if outcome.status == "unsolved":
        return (
            "The search was cut short before it found a design or proved that there is none. "
            "Allow fewer layers with 'max layers', or name fewer 'materials'."
        )
    if rating is None:
        return _infeasible(line, outcome, units)
    if outcome.status == "ok":
        return "Rated as given: every limit holds." if rating.limits else "Rated as given, with no limit to meet."
    if outcome.status == "fails":
        return "Rated as given: " + "; ".join(breaches(line, rating, units)) + "."
    if any(spec.find_k for spec in line.layers):
        layer = next(layer for layer, spec in zip(rating.layers, line.layers, strict=True) if spec.find_k)
        k = units.safe_text("conductivity", layer.material.k.at(0.0), upward=False)
        if abs(layer.k / layer.material.k.at(0.0) - 1) > 1e-6:
            k += " before the k factor"
        return f"The largest k of {layer.material.name} is {k}: any more breaks {limits_in_words(outcome.conflict)}."
    return _chosen(line, outcome, rating, units)


def breaches(line: Line, rating: Rating, units: Units) -> list[str]:
    """Each limit and rule that a rated build-up breaks, as a clause."""
    limits = [breach(check, rating, units) for check in rating.limits if not check.met]
    rules = [objection_text(one, line, rating.specs, units) for one in rating.objections if one.binding]
    return [*limits, *dict.fromkeys(rules)]


def breach(check: LimitCheck, rating: Rating, units: Units) -> str:
    """One broken limit, as a clause."""
    value, limit = units.text(check.measure, check.value), units.text(check.measure, check.limit)
    if check.layer is not None:
        name = rating.layers[check.layer].material.name
        return f"{name} (layer {check.layer + 1}) reaches {value}, past its limit of {limit}"
    if check.name == LIMITS[CRITICAL].name and check.upper:
        return f"the layers raise the heat flow from {limit} to {value}"
    return BY_NAME[check.name].breach.format(value=value, limit=limit)


def _chosen(line: Line, outcome: Outcome, rating: Rating, units: Units) -> str:
    text = RETROFITS[rating.retrofit] + _GOALS[line.objective]
    text += "" if outcome.status == "optimal" else " found (not proved best)"
    if (other := outcome.ruled_out) and unfit_materials(other):
        rest = limit_names(mask_of(other.broken) & ~MATERIAL_TEMPERATURES & ~RULES)
        text += f" within {limits_in_words(rest)}," * bool(rest)
        weather = "heat" if "max temperature" in other.broken else "cold"
        if rating.layers:
            text += f" with each layer inside its temperature limits: what would do better cannot stand the {weather}."
        else:
            text += f" is to leave it bare: the insulation that would do better cannot stand the {weather}."
    elif other:
        what = build_up(other.layers, units) if other.layers else "the bare line"
        single = len(other.broken) == 1 and len(other.clauses) < 2
        text += f" within {_demands_in_words(other.broken, other.clauses, units)}, which rule{'s' * single} out {what}"
        text += f", {compared(line, other, rating, units)}.{reasons(other.clauses)}" if other.clauses else "."
    elif rating.layers:
        text += "; no limit decides it." if outcome.detailed else " that meets the limits."
    else:
        text += " is to leave it bare."
    if needed := _needed(rating):
        text += f" It takes {listed(needed)}, which the rules allow only if needed: the line has no design without."
    if other := outcome.runner_up:
        text += f" Next best: {build_up(other.layers, units)}, {compared(line, other, rating, units)}."
    return text


def _needed(rating: Rating) -> list[str]:
    places = [one.layer for one in rating.objections if one.clause and one.clause.demand == "if needed"]
    return list(dict.fromkeys(rating.layers[place].material.name for place in places if place is not None))


def compared(line: Line, other: Alternative, rating: Rating, units: Units) -> str:
    """How another build-up stands against the rated one, in the line's objective."""
    if line.objective == "heat loss":
        measure, name, own, its = "power", "heat flow", abs(rating.heat_loss), abs(other.heat_loss)
    else:
        chosen = sum(layer.thickness for layer in rating.layers if layer.chosen)
        thicker = 0.0 if other.thickness is None else other.thickness - chosen
        if abs(thicker) > 1e-7:
            size = units.text("thickness", abs(thicker))
            if rating.retrofit:
                return f"with {size} {'more' if thicker > 0 else 'less'} new insulation"
            return f"{size} {'thicker' if thicker > 0 else 'thinner'}"
        lifecycle = line.objective == "lifecycle cost"
        pair = (
            (rating.lifecycle_cost, other.lifecycle_cost)
            if lifecycle
            else (rating.installed_cost, other.installed_cost)
        )
        if pair[0] is None or pair[1] is None:
            return "at a cost that cannot be compared, for want of a price"
        measure, name, own, its = (
            "money",
            "lifecycle cost" if lifecycle else "installed cost",
            pair[0],
            pair[1],
        )
    if abs(its - own) <= 1e-9 * own:
        return f"at the same {name}"
    share = f" ({units.text('percent', abs(its - own) / own)})" if own else ""
    return f"at {units.text(measure, abs(its - own))}{share} {'more' if its > own else 'less'} {name}"


def _infeasible(line: Line, outcome: Outcome, units: Units) -> str:
    subject = "k" if any(spec.find_k for spec in line.layers) else "build-up"
    verb = "meets" if outcome.proved else "was found that meets"
    if not outcome.conflict:
        return f"No {subject} {verb} all the limits."
    together = " together" * (len(outcome.conflict) > 1 or len(outcome.conflict_clauses) > 1)
    text = f"No {subject} {verb} {_demands_in_words(outcome.conflict, outcome.conflict_clauses, units)}{together}."
    text += reasons(outcome.conflict_clauses)
    if subject != "k" and not outcome.detailed:
        return f"{text} Fewer of these may be the cause: the search for it was cut short."
    within = f"within {units.text('thickness', line.max_thickness)}"
    if not line.layers:
        within += f" and {line.max_layers} layer{'s' * (line.max_layers != 1)}"
    for check in outcome.nearest:
        value = units.safe_text(check.measure, check.value, upward=check.upper)
        limit = units.text(check.measure, check.limit)
        text += " " + BY_NAME[check.name].nearest.format(value=value, limit=limit, within=within)
    if not outcome.nearest and subject != "k" and mask_of(outcome.conflict) & MATERIAL_TEMPERATURES:
        ends = sorted(set(line.process_temperatures))
        reach = listed([units.text("temperature", t) for t in dict.fromkeys(ends[:1] + ends[-1:])])
        text += f" The process is at {reach}: check the layers and the materials on offer." if ends else ""
    return text
