"""The exact search for one line, under any weighing of cost, heat and thickness."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from lagwise.optimizer.economics import Tariff, is_cold, surroundings
from lagwise.optimizer.line import Line, LineError, Objective
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.pack_layers import material_of, new_stack
from lagwise.optimizer.search import relaxation
from lagwise.optimizer.search.bound_inputs import scope_of, views_of
from lagwise.optimizer.search.branch import branch_and_bound
from lagwise.optimizer.search.candidates import candidates_of

# After rating this many build-ups in full, a search stops and does not claim to be complete.
ALLOWANCE = 5_000_000


@dataclass(frozen=True, slots=True)
class Weights:
    """What to minimize: installed cost, W lost, W gained, J stored and metres chosen, each times its weight.

    None may be negative, and `thickness` goes alone.
    """

    cost: float = 0.0
    loss: float = 0.0
    gain: float = 0.0
    stored: float = 0.0
    thickness: float = 0.0

    @classmethod
    def of(cls, line: Line, objective: Objective) -> Weights:
        if objective != "lifecycle cost":
            return {"installed cost": cls(cost=1), "thickness": cls(thickness=1)}.get(objective, cls(0, 1, 1))
        hot, cold = Tariff.of(line, cold=False), Tariff.of(line, cold=True)
        own = cold if is_cold(line) else hot
        return cls(1.0, hot.lifetime(hot.energy(1)), cold.lifetime(cold.energy(1)), own.lifetime(own.energy(0, 1)))

    def score(self, figures: Any) -> Any:
        """Of FIGURES: one as a dict, or an array of them."""
        heat = np.maximum(self.loss * figures["heat_loss"], -self.gain * figures["heat_loss"])
        rest = self.stored * figures["stored"] + self.thickness * figures["thickness"]
        return self.cost * figures["installed"] + heat + rest


@dataclass(frozen=True, slots=True)
class Found:
    """A build-up that meets the limits."""

    layers: Layers
    chosen: tuple[bool, ...]
    score: float
    installed: float  # means nothing where a layer has no price
    heat_loss: float
    stored: float


class Search:
    """Holds scratch arrays: use one for each thread."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.candidates = candidates = candidates_of(evaluator.line, evaluator.fitted)
        self.complete = True  # no search so far was cut short
        self._refuse_gaps()
        rows, start = [], 0
        for pattern, kept in zip(candidates.patterns, candidates.kept, strict=True):
            rows.append((evaluator.stripping(kept), evaluator.reference(kept), start, len(pattern)))
            start += len(pattern)
        self.patterns = np.array(rows, records.PATTERN)
        self._chosen = candidates.options.records["chosen"].astype(bool)
        self._scratch = (
            np.zeros(candidates.longest + 1, relaxation.LEVEL),
            np.empty((relaxation.KNOTS, 4)),
            np.empty(len(self._chosen)),
            np.empty((candidates.longest + 1, relaxation.BINS, relaxation.COLUMNS)),
            np.empty((3, relaxation.BINS, relaxation.RUNGS)),
        )

    def best(
        self,
        weights: Weights,
        *,
        count: int = 1,
        under: float = math.inf,
        materials: Collection[str] | None = None,
        ignoring: int = 0,
        **job: float,
    ) -> list[Found]:
        """The best build-up, and with a `count` of 2 the next best; none if nothing scores up to `under`.

        `materials` narrows the choice by name, `ignoring` is a mask of limits to lift, and `job`
        changes fields of the JOB record.
        """
        return self._run(self.arguments(weights, count, under, materials, ignoring, job))

    def front(
        self,
        weights: Weights,
        under: float,
        *,
        materials: Collection[str] | None = None,
        most: int = 4000,
    ) -> list[Found]:
        """All that score up to `under`, less those that another matches or beats in installed cost, heat
        flow and stored heat at once."""
        return self._run(self.arguments(weights, 0, under, materials, 0, {}, most))

    def arguments(
        self,
        weights: Weights,
        keep: int,
        under: float,
        materials: Collection[str] | None,
        ignoring: int,
        changes: dict[str, float],
        most: int = 2,
    ) -> tuple[Any, ...]:
        """Those of `branch_and_bound`."""
        evaluator = self.evaluator.changed(ignoring, **changes) if ignoring or changes else self.evaluator
        options = self.candidates.options
        offered = np.ones(len(options.specs))
        if materials is not None:
            named = np.array([material_of(spec).name in materials for spec in options.specs], bool)
            offered[self._chosen & ~named] = 0
        w = weights
        goal = (w.cost, w.loss, w.gain, w.stored, w.thickness, under, keep, ALLOWANCE, 0, 0, 0)
        return (
            evaluator.jobs,
            evaluator.conditions,
            options.curves,
            options.records,
            new_stack(evaluator.line.wall, evaluator.job["radius"], self.candidates.longest),
            np.zeros(1, records.FIGURES),
            scope_of(evaluator, options),
            views_of(evaluator),
            *self._scratch,
            self.patterns,
            self.candidates.positions,
            offered,
            np.array([goal], records.GOAL),
            np.empty(most + 1, records.FOUND),
            np.empty((most + 1, self.candidates.longest), np.int64),
        )

    def _run(self, arguments: tuple[Any, ...]) -> list[Found]:
        branch_and_bound(*arguments)
        return self.results(*arguments[-3:])

    def results(self, goals: Any, found: Any, paths: Any) -> list[Found]:
        *_, count, cut = goals[0].item()
        self.complete &= not cut
        specs, chosen = self.candidates.options.specs, self._chosen.tolist()
        return [
            Found(tuple(specs[i] for i in path[:length]), tuple(chosen[i] for i in path[:length]), *figures)
            for (*figures, _, length, _), path in zip(found[:count].tolist(), paths[:count].tolist(), strict=True)
        ]

    def unpriced(self) -> list[str]:
        """The materials on offer that have no price. One that has quotes is offered only as quoted."""
        quoted = {quote.material for quote in self.evaluator.line.quotes}
        return [m.name for m in self.candidates.options.materials if m.price is None and m.name not in quoted]

    def _refuse_gaps(self) -> None:
        line = self.evaluator.line
        self.evaluator.require_heat_capacity(self.candidates.each_material)
        for material in self.candidates.options.materials:
            if len(material.k.polynomial) > 1 and line.temperature is not None:
                low, high = sorted((line.temperature, surroundings(line)))
                low = low if material.min_temperature is None else max(low, material.min_temperature)
                high = high if material.max_temperature is None else min(high, material.max_temperature)
                if low <= high and material.k.lowest(low, high) <= 0:
                    raise LineError(
                        f"The k formula of '{material.name}' is not above zero at all of this line's "
                        "temperatures. Correct it, or give the material limits within which it holds.",
                        "materials",
                    )
