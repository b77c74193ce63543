"""Lines that differ only in length or area have the same design, so it is searched for once."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import fields, replace
from operator import attrgetter

from lagwise.optimizer.alternatives.records import Alternatives
from lagwise.optimizer.design import design_line
from lagwise.optimizer.limits import LIMITS
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Alternative, Outcome
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.rate import rate_on

_all_but_extent = attrgetter(*(one.name for one in fields(Line) if one.name not in ("length", "area", "per_unit")))
# Measures that do not grow with the line. A limit in any other, such as W or money, is taken to be on the whole line.
_INTENSIVE = {"temperature", "temperature difference", "thickness", "count", "time", "percent"}
_INTENSIVE |= {"power per length", "heat flux", "linear transmittance"}
_MAY_BE_ON_THE_WHOLE = [limit for limit in LIMITS.values() if limit.bound and limit.measure not in _INTENSIVE]


def likeness(line: Line) -> Hashable:
    """Equal for lines on which every build-up's costs and loss are in proportion to the length or area."""
    whole_cap = any(
        limit.bound and limit.bound(line) is not None and limit.measure_on(line) not in _INTENSIVE
        for limit in _MAY_BE_ON_THE_WHOLE
    )
    if line.flow or line.fittings or whole_cap or any(spec.heat_input or spec.find_k for spec in line.layers):
        return line
    key: Hashable = _all_but_extent(line)
    return key


def outcome_like(line: Line, original: Line, outcome: Outcome) -> Outcome:
    """The design of `line`, from that of an `original` of the same likeness. Its own figures are rated afresh."""
    if outcome.rating is None:
        return outcome
    chosen = [layer.chosen for layer in outcome.rating.layers]
    designed = outcome.status in ("optimal", "feasible")
    rating = rate_on(Evaluator(line), outcome.rating.specs, chosen if designed else None, outcome.lifted)
    if rating.met != outcome.rating.met:  # it lies on a limit, to within rounding
        return design_line(line)
    ratio = _ratio(line, original)
    return replace(
        outcome,
        rating=rating,
        runner_up=outcome.runner_up and _scaled(outcome.runner_up, ratio),
        ruled_out=outcome.ruled_out and _scaled(outcome.ruled_out, ratio),
        with_dark_jacket=outcome.with_dark_jacket and _scaled(outcome.with_dark_jacket, ratio),
    )


def alternatives_like(line: Line, original: Line, found: Alternatives) -> Alternatives:
    ratio = _ratio(line, original)
    in_objective = 1.0 if line.objective == "thickness" else ratio
    designs = (
        replace(one, design=_scaled(one.design, ratio), excess=one.excess * in_objective) for one in found.designs
    )
    thicknesses = (
        one._replace(
            heat_loss=one.heat_loss * ratio,
            installed_cost=_times(one.installed_cost, ratio),
            lifecycle_cost=_times(one.lifecycle_cost, ratio),
        )
        for one in found.thicknesses
    )
    return replace(found, designs=tuple(designs), thicknesses=tuple(thicknesses))


def _ratio(line: Line, original: Line) -> float:
    return line.length * line.area / (original.length * original.area)


def _scaled(other: Alternative, ratio: float) -> Alternative:
    return replace(
        other,
        heat_loss=other.heat_loss * ratio,
        installed_cost=_times(other.installed_cost, ratio),
        lifecycle_cost=_times(other.lifecycle_cost, ratio),
    )


def _times(cost: float | None, ratio: float) -> float | None:
    return None if cost is None else cost * ratio
