"""What an engineer should know about a rated line: warnings for the Problems list, and advice."""

from __future__ import annotations

from collections.abc import Iterator

from lagwise.optimizer.design import DARK_JACKET
from lagwise.optimizer.economics import carnot_cop
from lagwise.optimizer.limits import THICKNESS, mask_of
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Outcome, Rating
from lagwise.scenarios.wording.energy_codes import code_warnings
from lagwise.scenarios.wording.explain import build_up, compared, unfit_materials
from lagwise.scenarios.wording.hazards import hazards
from lagwise.scenarios.wording.rules import objection_warnings
from lagwise.study.measures import Units

# In °C.
HOT_TO_TOUCH, COLD_TO_TOUCH = 60.0, -10.0
CARBON_STEEL_RANGE = (-29.0, 425.0)


def warnings(line: Line, rating: Rating, units: Units) -> Iterator[tuple[str, str]]:
    """Each with the field that it concerns. They hold no figure of the line's own, so that like ones merge."""
    touch = rating.touch_temperature
    if line.max_surface_temperature is None and touch is not None and touch > HOT_TO_TOUCH:
        yield (
            f"The surface is above {units.text('temperature', HOT_TO_TOUCH)} in the weather for touch. "
            "Set 'max surface temperature' where people can reach it.",
            "temperature",
        )
    elif line.max_surface_temperature is None and _has_hot_bare_fittings(line):
        yield (
            f"The bare fittings are above {units.text('temperature', HOT_TO_TOUCH)}. "
            "Insulate or guard them where people can reach them.",
            "fittings insulated",
        )
    if line.in_air and rating.surface_temperature < COLD_TO_TOUCH < 0 < line.ambient:
        yield (
            f"The surface is below {units.text('temperature', COLD_TO_TOUCH)}: it can freeze skin, and gathers ice "
            "that the rating leaves out. Insulate or guard it where people can reach it.",
            "temperature",
        )
    for layer in rating.layers:
        mean = (layer.inner_temperature + layer.outer_temperature) / 2
        for material in [part for part, _ in layer.material.parts] or [layer.material]:
            span = material.k.data_range
            if span and not span[0] <= mean <= span[1]:
                low, high = (units.text("temperature", end) for end in span)
                how = "held at its first value" if mean < span[0] else "carried on from its last values"
                yield (
                    f"The mean temperature of {material.name} lies outside its k data ({low} to {high}), so k is "
                    f"{how}. Check it with the maker, or give more points on the Materials sheet.",
                    "temperature",
                )
    if line.cop is not None and line.cop > carnot_cop(line):
        yield (
            "The cop is above the Carnot limit for this temperature, so the energy cost is too low. Check it.",
            "cop",
        )
    new = [layer for layer in rating.layers if not layer.spec.existing]
    if line.quotes and not all(layer.quoted or layer.material.price_basis == "quotes" for layer in new):
        yield (
            "This pipe size has quotes, but a layer here is priced by the formula: a quote covers one material "
            "and thickness on the bare pipe. To choose among quotes alone, set 'materials' and 'max layers' to match.",
            "size",
        )
    yield from objection_warnings(rating, units)
    yield from code_warnings(line, rating, units)
    yield from _surprises(line, rating)
    if line.flow and line.latent_heat and (rating.condensate or 0.0) >= line.flow * (1 - 1e-9):
        yield "All of the steam condenses before the end of the line. Check 'flow' and 'length'.", "flow"
    if line.flow and line.fluid_is_water and (rating.outlet_temperature or 0.0) < 0 <= (line.temperature or 0.0):
        yield "The water reaches freezing along the line; the outlet temperature ignores the ice.", "flow"


def _has_hot_bare_fittings(line: Line) -> bool:
    """Behind an inside film their surface is well under the process, so nothing is said."""
    bare = bool(line.fittings) and not line.fittings_insulated and line.in_air and not line.inside_h
    return bare and max(line.operating_temperatures, default=0.0) > HOT_TO_TOUCH


def design_warnings(outcome: Outcome, rating: Rating) -> Iterator[tuple[str, str]]:
    """Like `warnings`, of the choice rather than the rating."""
    if not rating.layers and outcome.ruled_out and unfit_materials(outcome.ruled_out):
        yield (
            "The line is left bare because the insulation that would serve cannot stand its temperature. "
            "Check the temperature, or name others under 'materials', such as a refractory lining.",
            "temperature",
        )
    elif not rating.layers and outcome.ruled_out and mask_of(outcome.ruled_out.broken) & THICKNESS:
        yield (
            "The line is worth insulating, but is left bare: nothing that pays fits within 'max thickness'. "
            "Check that limit, or name thinner materials under 'materials'.",
            "max thickness",
        )


def _surprises(line: Line, rating: Rating) -> Iterator[tuple[str, str]]:
    """Where a column does less, or other, than its user may think."""
    if line.latent_heat and line.hold_temperature is not None and line.fluid_is_water:
        yield (
            "The time to the hold temperature is for a line full of liquid water. One that holds steam cools "
            "far sooner. Give 'fluid density' and 'fluid specific heat', or clear 'hold temperature'.",
            "hold temperature",
        )


def advice(line: Line, outcome: Outcome, rating: Rating, units: Units) -> Iterator[str]:
    temperature = line.temperature
    if other := outcome.with_dark_jacket:
        yield (
            f"A painted or plastic jacket (emissivity {DARK_JACKET:g}) would allow {build_up(other.layers, units)}, "
            f"{compared(line, other, rating, units)}."
        )
    yield from hazards(line, rating, units)
    assumed = line.wall and line.wall.assumed
    if assumed and temperature is not None and not CARBON_STEEL_RANGE[0] <= temperature <= CARBON_STEEL_RANGE[1]:
        yield "The wall was taken as carbon steel, which is seldom used at this temperature. Give 'wall material'."
    if temperature is None and rating.critical_radius and rating.layers[-1].outer_radius < rating.critical_radius:
        yield (
            f"The outer radius is under the critical radius of {units.text('thickness', rating.critical_radius)}. "
            "With a fixed heat input that helps: up to there, a thicker cover runs cooler inside."
        )
    if line.hold_temperature is not None and rating.cooldown_time is None:
        yield "The line never reaches its hold temperature, which lies at or beyond ambient."
    if line.fittings:
        yield "Each fitting counts as a length of the pipe, which is approximate."
