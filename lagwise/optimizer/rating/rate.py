"""Every figure of one build-up on one line."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Any, Literal

from lagwise.optimizer.limits import IMPOSSIBLE, wets_below
from lagwise.optimizer.line import LayerSpec, Line, LineError, material_of
from lagwise.optimizer.outcome import Clause, LayerResult, Rating, Resistance
from lagwise.optimizer.rating.code_thickness import code_thicknesses
from lagwise.optimizer.rating.evaluator import Evaluator, Layers, Trial
from lagwise.optimizer.rating.limit_checks import limits_of
from lagwise.optimizer.rating.pack_layers import is_priced, is_quoted
from lagwise.optimizer.rating.practice import practice_figures
from lagwise.optimizer.rating.records import Figures, Layer
from lagwise.optimizer.rating.thickness_curve import break_even_radius
from lagwise.optimizer.rules import objections
from lagwise.thermal.conductivity import Conductivity
from lagwise.thermal.humidity import dew_point


def rate(line: Line, layers: Sequence[LayerSpec]) -> Rating:
    """Rate complete layers. Raises `LineError` where that cannot be done."""
    return rate_on(Evaluator(line), tuple(layers))


def rate_on(
    evaluator: Evaluator, layers: Layers, chosen: Sequence[bool] | None = None, lifted: Collection[Clause] = ()
) -> Rating:
    """`chosen` and `lifted` come from a design: see `rules.objections`."""
    line = evaluator.line
    evaluator.require_heat_capacity(layers)
    evaluator.require_baseline_for_cap(layers)
    trial = evaluator.run(layers, chosen)
    figures = trial.figures
    _refuse_impossible(evaluator, layers, trial)
    results = _layers(evaluator, layers, chosen or [False] * len(layers), trial)
    if layers or not line.oversize:
        resistances = _resistances(evaluator, results, trial)
    else:
        resistances = _resistances(evaluator.without_oversize, (), evaluator.without_oversize.run(()))
    section, allowance = evaluator.section_area(figures.radius), 1 + line.allowance
    outer_area = evaluator.outer_area(figures.radius)
    h: tuple[float | None, float | None] = (None, None)
    if line.in_air and line.outside_h is None:
        emissivity = line.emissivity if layers else line.bare_emissivity
        h = _coefficients(evaluator, figures, emissivity)
    critical = None if math.isnan(figures.critical) else figures.critical
    touch = figures.touch if line.in_air else line.outside_temperature
    return Rating(
        layers=results,
        resistances=resistances,
        limits=limits_of(evaluator, layers, trial),
        objections=objections(line, layers, chosen, lifted),
        heat_loss=figures.heat_loss,
        heat_loss_per_metre=figures.flow * allowance if line.shape == "pipe" else None,
        heat_flux=figures.heat_loss / outer_area if line.shape == "tank" else figures.flow * allowance / section,
        section_flow=figures.flow,
        surface_temperature=figures.surface,
        touch_temperature=touch,
        dew_point=dew_point(line.condensation_ambient, line.humidity) if line.no_condensation else None,
        frost_point=wets_below(line) if line.no_condensation and line.condensation_ambient < 0 else None,
        h_convection=h[0],
        h_radiation=h[1],
        overall_u=None
        if evaluator.heated or not _flows(figures)
        else 1 / (section * sum(step.value for step in resistances)),
        outer_area=outer_area,
        critical_radius=critical,
        break_even_radius=break_even_radius(evaluator, results, critical),
        code_thicknesses=code_thicknesses(evaluator, results),
        retrofit=_retrofit(evaluator, layers),
        **_money(evaluator, layers, results, figures),
        **practice_figures(evaluator, layers, trial),
    )


def _flows(figures: Figures) -> bool:
    """On a line at ambient, all that is left of the flow is rounding."""
    return abs(figures.flow) > 1e-9


def _coefficients(evaluator: Evaluator, figures: Figures, emissivity: float) -> tuple[float, float]:
    """A surface may settle just where a correlation jumps. Its h then lies between the two formulas."""
    excess = figures.surface - evaluator.line.ambient
    surface = figures.surface if _flows(figures) else evaluator.line.ambient
    h, radiation = evaluator.surface_coefficients(figures.radius, surface, emissivity)
    if abs(excess) > 1e-3:
        h = figures.flow / (evaluator.section_area(figures.radius) * excess) - radiation
    return h, radiation


def _refuse_impossible(evaluator: Evaluator, layers: Layers, trial: Trial) -> None:
    line = evaluator.line
    if trial.figures.radius >= evaluator.packed.largest_radius:
        raise LineError("The insulation would reach the ground surface. Check the depth of the pipe's axis.", "depth")
    if trial.figures.broken == IMPOSSIBLE and line.outside_temperature is not None:
        raise LineError(
            "Nothing lies between the two held temperatures, so the heat flow has no bound. "
            "Give the layers, or clear 'outside temperature'.",
            "outside temperature",
        )
    if trial.figures.broken == IMPOSSIBLE:
        raise LineError("No steady state was found. Check the temperatures, each k and any heat input.", "temperature")
    curves = [("the wall", line.wall.k)] if line.wall and evaluator.packed.wall_steps else []
    curves += [(f"'{material_of(spec).name}'", material_of(spec).k) for spec in layers]
    for (name, k), step in zip(curves, trial.steps, strict=False):
        if len(k.polynomial) > 1 and k.lowest(step.inner, step.outer) <= 0:
            raise LineError(f"The k formula of {name} falls to zero within that layer. Correct the formula.")
        if not -273.15 <= step.inner <= 4000:
            raise LineError(f"The heat input takes {name} beyond any real temperature. Check its size and unit.")


def _mean_k(k: Conductivity, step: Layer) -> float:
    fall = step.inner - step.outer
    return step.k_factor * (step.flow * step.factor / fall if abs(fall) > 1e-4 else k.at(step.inner))


def _layers(evaluator: Evaluator, layers: Layers, chosen: Sequence[bool], trial: Trial) -> tuple[LayerResult, ...]:
    line, packed, results = evaluator.line, evaluator.packed, []
    for position, (spec, step) in enumerate(zip(layers, trial.steps[packed.wall_steps :], strict=False)):
        material, inner, outer = material_of(spec), step.inner_radius, step.outer_radius
        quoted, outer_area = is_quoted(line, spec, position), evaluator.outer_area(outer)
        results.append(
            LayerResult(
                spec=spec,
                material=material,
                thickness=round(outer - inner, 12),
                chosen=chosen[position],
                k=_mean_k(material.k, step),
                inner_temperature=step.inner,
                outer_temperature=step.outer,
                inner_radius=inner,
                outer_radius=outer,
                max_temperature=material.allowed_temperature(line.temperature_margin),
                volume=evaluator.volume(inner, outer),
                outer_area=outer_area,
                cost=step.cost + quoted * packed.jacket * outer_area if is_priced(line, spec, position) else None,
                quoted=quoted,
            )
        )
    return tuple(results)


def _resistances(evaluator: Evaluator, layers: Sequence[LayerResult], trial: Trial) -> tuple[Resistance, ...]:
    line, figures, wall_steps = evaluator.line, trial.figures, evaluator.packed.wall_steps
    case, steps = evaluator.conditions[0], trial.steps[: wall_steps + len(layers)]
    faces = [step.inner + (step.flow - case.source_share * step.source) * step.gap for step in steps]
    faces.append(figures.surface)
    chain = []
    if line.inside_h and case.film and line.temperature is not None:
        value = 1 / (line.inside_h * evaluator.section_area(case.inner_radius))
        chain.append(Resistance("inside film", "inside film", value, line.temperature, faces[0]))
    for index, step in enumerate(steps):
        if step.gap:
            chain.append(Resistance("contact", "contact", step.gap, faces[index], step.inner))
        wall = line.wall if index < wall_steps else None
        name, k = (
            (wall.material, _mean_k(wall.k, step))
            if wall
            else (layers[index - wall_steps].material.name, layers[index - wall_steps].k)
        )
        value = step.factor * step.k_factor / k
        chain.append(Resistance("wall" if wall else "layer", name, value, step.inner, step.outer))
    if line.outside_temperature is None and _flows(figures):
        kind: Literal["surface", "soil"] = "surface" if line.depth is None else "soil"
        value = (figures.surface - line.ambient) / figures.flow
        chain.append(Resistance(kind, kind, value, figures.surface, line.ambient))
    return tuple(chain)


def _retrofit(evaluator: Evaluator, layers: Layers) -> Literal["keep", "add", "replace"] | None:
    if not evaluator.fitted:
        return None
    if not any(spec.existing for spec in layers):
        return "replace"
    return "keep" if all(spec.existing for spec in layers) else "add"


def _money(evaluator: Evaluator, layers: Layers, results: Sequence[LayerResult], figures: Figures) -> dict[str, Any]:
    line, tariff = evaluator.line, evaluator.tariff(figures.heat_loss)
    installed, lifecycle = evaluator.costs(layers, figures)
    energy = tariff.energy(figures.heat_loss, figures.stored)
    in_quote = sum(line.jacket_price * layer.outer_area for layer in results if layer.quoted)
    money = {
        "installed_cost": installed,
        "jacket_cost": figures.jacket - in_quote,
        "stripping_cost": evaluator.stripping(layers),
        "annual_energy": energy,
        "annual_energy_cost": energy * tariff.price,
        "lifecycle_cost": lifecycle,
        "co2": tariff.co2(energy),
        "cop": tariff.conversion if figures.heat_loss < 0 else None,
    } | dict.fromkeys(("baseline_heat_loss", "baseline_co2", "annual_saving", "payback"))
    present = evaluator.fitted or line.insulation or tuple(spec for spec in line.layers if spec.existing)
    baseline = evaluator.unchecked(present)
    if baseline is not None:
        before = tariff.energy(baseline.heat_loss, baseline.stored)
        saving = tariff.yearly(before) - tariff.yearly(energy)
        spent_anyway = evaluator.costs(present, baseline)[0]
        money |= {
            "baseline_heat_loss": baseline.heat_loss,
            "baseline_co2": tariff.co2(before),
            "annual_saving": saving,
        }
        if installed is not None and spent_anyway is not None and saving > 1e-9 * tariff.yearly(before):
            money["payback"] = max(installed - spent_anyway, 0.0) / saving
    return money
