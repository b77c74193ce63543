"""The plant-practice figures of a rating: flowing and standing lines, fittings, and a tank's roof."""

from __future__ import annotations

import math
from typing import Any

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.limits import DEW, TOUCH, limit_names
from lagwise.optimizer.outcome import FittingLoss, Roof
from lagwise.optimizer.rating.evaluator import Evaluator, Layers, Trial
from lagwise.optimizer.rating.pack_line import can_freeze, contents_volume
from lagwise.optimizer.rating.records import Condition
from lagwise.thermal.records import copied, pack
from lagwise.thermal.steady import solve

# A line counts as frozen once this share of its water is ice.
ICE_SHARE = 0.25
HEAT_OF_FUSION = 334e3  # J/kg


def practice_figures(evaluator: Evaluator, layers: Layers, trial: Trial) -> dict[str, Any]:
    line, figures = evaluator.line, trial.figures
    from_process = figures.heat_loss - sum(spec.heat_input for spec in layers)
    condensing = figures.condensing if line.flow else max(from_process, 0.0)
    return {
        "outlet_temperature": figures.outlet if line.flow else None,
        "condensate": condensing / line.latent_heat if line.latent_heat and (line.flow or not line.superheat) else None,
        "cooldown_time": _finite(figures.hold_time) if line.hold_temperature is not None else None,
        "freeze_time": _freeze_time(evaluator, trial) if can_freeze(line) else None,
        "trace_power": _trace_power(evaluator, trial),
        "stored_heat": figures.stored if line.starts else None,
        "fittings": _fittings(evaluator, trial),
        "fittings_break": _fittings_break(evaluator),
        "roof": _roof(evaluator, trial, len(layers)) if line.shape == "tank" else None,
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _freeze_time(evaluator: Evaluator, trial: Trial) -> float:
    time, loss = evaluator.standing(trial, 0.0)
    return time + ICE_SHARE * contents_volume(evaluator.line) * evaluator.line.fluid_density * HEAT_OF_FUSION / loss


def _trace_power(evaluator: Evaluator, trial: Trial) -> float | None:
    """For each metre of the pipe's own length, with the fittings and allowance spread over it."""
    line = evaluator.line
    if line.shape != "pipe" or line.hold_temperature is None or line.hold_temperature <= surroundings(line):
        return None
    return evaluator.standing(trial, line.hold_temperature)[1] / line.length


def _fittings(evaluator: Evaluator, trial: Trial) -> tuple[FittingLoss, ...]:
    """At the inlet temperature."""
    line = evaluator.line
    if not line.fittings:
        return ()
    lagged = trial.figures.flow * (1 + line.allowance)
    own = lagged if line.fittings_insulated else evaluator.run((), checked=False).figures.flow * (1 + line.allowance)
    lengths = [(fitting, fitting.count * fitting.length_each) for fitting in line.fittings]
    return tuple(
        FittingLoss(
            fitting.kind,
            fitting.count,
            line.fittings_insulated,
            own * length,
            (abs(own) - abs(lagged)) * length,
        )
        for fitting, length in lengths
    )


def _fittings_break(evaluator: Evaluator) -> tuple[str, ...]:
    limits = evaluator.packed.active & (TOUCH | DEW)
    return limit_names(evaluator.run(()).figures.broken & limits) if limits and evaluator.packed.bare_length else ()


def _roof(evaluator: Evaluator, trial: Trial, layers: int) -> Roof:
    line, packed, stack = evaluator.line, evaluator.packed, copied(trial.stack)
    emissivity, count = line.emissivity if layers else line.bare_emissivity, packed.wall_steps + layers
    roof = pack(Condition, evaluator.conditions[1:2])[0]
    flux, surface = solve(trial.options.curves, roof, stack, count, trial.figures.radius, emissivity, False)
    faces = (*stack["inner"][packed.wall_steps : count].tolist(), surface)
    return Roof(packed.roof_area, flux * packed.roof_area * packed.allowance, faces)
