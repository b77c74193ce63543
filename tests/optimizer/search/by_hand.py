"""A line's candidates and rules, written out plainly from the manual. Only the rating is shared with the search."""

from dataclasses import replace
from itertools import pairwise

from lagwise.optimizer.line import LayerSpec, LineError
from lagwise.optimizer.rating.rate import rate
from tests.optimizer.search.codes_by_hand import meets_code


def _sizes(line, material, innermost):
    sizes = set(material.thicknesses)
    return sizes | {quote.thickness for quote in line.quotes if innermost and quote.material == material.name}


def _fill(line, rows, layers, free):
    """Each completion of `layers`, as pairs of a layer and whether it is chosen, with up to `free` more free ones."""
    if not rows:
        yield layers
        return
    row, rest = rows[0], rows[1:]
    if row.material and row.thickness:
        yield from _fill(line, rest, [*layers, (row, False)], free)
    elif row.material:
        for size in _sizes(line, row.material, not layers):
            yield from _fill(line, rest, [*layers, (replace(row, thickness=size), True)], free)
    else:
        yield from _fill(line, rest, layers, free)
        for material in line.materials if free else ():
            for size in _sizes(line, material, not layers):
                new = replace(row, material=material, thickness=size), True
                yield from _fill(line, [LayerSpec(None, None), *rest], [*layers, new], free - 1)


def _candidates(line):
    section = LayerSpec(None, None)
    fitted = [replace(spec, existing=True) for spec in line.insulation if line.retrofit]
    for rows in [list(line.layers)] if line.layers else [[section], [*fitted, section]]:
        for layers in _fill(line, rows, [], line.max_layers):
            first = [material.name for material in line.first_layer]
            if not (first and layers and rows[0].material is None and layers[0][0].material.name not in first):
                yield layers


def _obeys(rule, specs):
    def of_it(spec):
        return not rule.materials or spec.material.name in rule.materials

    new = [spec for spec in specs if of_it(spec) and not spec.existing]
    whole = sum(spec.thickness for spec in specs)
    insulating = [spec for spec in specs if spec.material.name != "casing"]
    backed = [(a, b) for a, b in pairwise(specs) if of_it(a) and b.material.name in rule.not_backed_by]
    return not any(
        [
            rule.allowed == "no" and new,
            not rule.first_layer and specs and of_it(specs[0]) and not specs[0].existing,
            any(not (a.existing and b.existing) for a, b in backed),
            rule.layered_above is not None and new and len(insulating) == 1 and whole > rule.layered_above + 1e-9,
            rule.max_layer and any(spec.thickness > rule.max_layer + 1e-9 for spec in new),
            rule.max_total and new and sum(s.thickness for s in specs if of_it(s)) > rule.max_total + 1e-9,
            rule.min_thickness and (new or not rule.materials) and whole < rule.min_thickness - 1e-9,
        ]
    )


def objective_of(line, rating, chosen=None):
    chosen = chosen or [layer.chosen for layer in rating.layers]
    return {
        "lifecycle cost": rating.lifecycle_cost,
        "installed cost": rating.installed_cost,
        "thickness": sum(layer.thickness for layer, own in zip(rating.layers, chosen, strict=True) if own),
        "heat loss": abs(rating.heat_loss),
    }[line.objective]


def least_by_hand(line, any_lagging=False):
    """The least objective; None where nothing meets the limits. `any_lagging`: only the materials' own count."""
    scores, plain = [], replace(line, rules=(), energy_code=None)
    for layers in _candidates(line):
        specs, chosen = [spec for spec, _ in layers], [own for _, own in layers]
        if not all(_obeys(rule, specs) for rule in line.rules) or (any_lagging and not specs):
            continue
        try:
            rating = rate(plain, specs)
        except LineError:
            continue
        thickness = objective_of(replace(line, objective="thickness"), rating, chosen)
        kinds = len({spec.material.name for spec, own in layers if own})
        if any_lagging:
            met = all(limit.met for limit in rating.limits if limit.layer is not None)
        else:
            met = rating.met and thickness <= line.max_thickness + 1e-9 and kinds <= (line.max_materials or 9)
            met = met and meets_code(line, rating)
        if met:
            scores.append(objective_of(line, rating, chosen))
    return min(scores, default=None)
