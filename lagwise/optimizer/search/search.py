"""The exact search for one line, under any weighing of cost, heat and thickness."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lagwise.optimizer.economics import Tariff, is_at_ambient, is_cold, surroundings
from lagwise.optimizer.line import Line, LineError, Objective
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.evaluator import Evaluator, Layers
from lagwise.optimizer.rating.records import Figures, ModelArrays
from lagwise.optimizer.rules import clauses_in_force, named_materials
from lagwise.optimizer.search.bound_inputs import BOUNDING, bound_inputs, flow_caps
from lagwise.optimizer.search.branch import branch_and_bound
from lagwise.optimizer.search.candidates import candidates_of
from lagwise.optimizer.search.records import (
    BEST,
    BINS,
    COLUMNS,
    KNOTS,
    PARETO,
    STEPS,
    BoundArrays,
    BoundInputs,
    Entry,
    FlowCap,
    Goal,
    Kept,
    Level,
    Pattern,
    Space,
)
from lagwise.optimizer.search.rule_tables import RuleTables, rule_tables
from lagwise.thermal.records import Floats, Records, copied, pack, unpack, zeros

# In steady states solved: about 2 s. A search that has done this much stops, and does not claim to be complete.
MAX_WORK = 1_000_000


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
        if objective == "heat loss":
            # Where a heat input fixes the loss, or there is none, all build-ups tie, and a tie goes to the cheapest.
            unheated = not any(spec.heat_input for spec in line.layers)
            return (
                cls(cost=1) if line.temperature is None or (unheated and is_at_ambient(line)) else cls(loss=1, gain=1)
            )
        if objective != "lifecycle cost":
            return cls(cost=1) if objective == "installed cost" else cls(thickness=1)
        hot, cold = Tariff.of(line, cold=False), Tariff.of(line, cold=True)
        own = cold if is_cold(line) else hot
        return cls(1.0, hot.lifetime(hot.energy(1)), cold.lifetime(cold.energy(1)), own.lifetime(own.energy(0, 1)))

    def scores(self, rows: Records[Figures]) -> Floats:
        heat = np.maximum(self.loss * rows["heat_loss"], -self.gain * rows["heat_loss"])
        rest = self.stored * rows["stored"] + self.thickness * rows["thickness"]
        return np.asarray(self.cost * rows["installed"] + heat + rest)


@dataclass(frozen=True, slots=True)
class Terms:
    """How one search differs from the line's own."""

    ignoring: int = 0  # a mask of limits to lift
    lifted: frozenset[Clause] = frozenset()  # rules to lift, beside those that have given way
    bounds: Mapping[int, float] | None = None  # other values for limits, by their bits
    materials: Collection[str] | None = None  # the names to choose among, if not all
    lagged: bool = False  # the bare line is no candidate
    adding: bool = False  # nor is any build-up without a chosen layer
    prices: Mapping[str, float] | None = None  # other prices for each m³, by name; for `Search.best` only


AS_IT_IS = Terms()


@dataclass(frozen=True, slots=True)
class Found:
    """A build-up that meets the limits."""

    layers: Layers
    chosen: tuple[bool, ...]
    score: float
    installed: float  # means nothing where a layer has no price
    heat_loss: float
    stored: float


class Arguments(NamedTuple):
    """Those of `branch_and_bound`."""

    arrays: ModelArrays
    scratch: BoundArrays
    space: Space
    rules: RuleTables
    kept: Kept


class Search:
    """Holds scratch arrays: use one for each thread."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.candidates = candidates = candidates_of(evaluator.line, evaluator.fitted)
        self._refuse_gaps()
        self._in_force = clauses_in_force(evaluator.line)
        self._named = named_materials(evaluator.line) if self._in_force else frozenset()
        self.lifted: frozenset[Clause] = frozenset()  # those that have given way: see `giving_way`
        self._known_inputs: dict[int, tuple[Records[BoundInputs], Records[FlowCap]]] = {}
        self.renew()
        patterns, start = [], 0
        for pattern, kept in zip(candidates.patterns, candidates.kept, strict=True):
            patterns.append(
                Pattern(evaluator.stripping(kept), evaluator.loss_without_new_layers(kept), start, len(pattern))
            )
            start += len(pattern)
        self._patterns = pack(Pattern, patterns)
        self._scratch = (
            zeros(Level, candidates.longest + 1),
            np.empty((KNOTS, 4)),
            np.empty(len(candidates.options.specs)),
            np.empty((candidates.longest + 1, BINS, COLUMNS)),
            np.empty((BINS, STEPS)),
        )

    def renew(self, share: float = 1.0) -> None:
        """Start on another question, with this share of MAX_WORK for all of its searches together."""
        self.complete = True  # none of them was cut short
        self._work_allowed = self.evaluator.work.done + share * MAX_WORK

    @property
    def work_left(self) -> float:
        return self._work_allowed - self.evaluator.work.done

    def clauses(self, terms: Terms = AS_IT_IS) -> tuple[Clause, ...]:
        """The rules that a search on these terms obeys."""
        if not self.lifted and not terms.lifted:
            return self._in_force
        return tuple(clause for clause in self._in_force if clause not in self.lifted and clause not in terms.lifted)

    def best(
        self, weights: Weights, terms: Terms = AS_IT_IS, *, keep: int = BEST, under: float = math.inf
    ) -> list[Found]:
        """What `keep` asks for among the build-ups that score up to `under`, the best first."""
        return self._run(self.arguments(weights, terms, keep, under))

    def pareto_set(self, weights: Weights, under: float, terms: Terms = AS_IT_IS, most: int = 4000) -> list[Found]:
        """All that score up to `under`, less those that another matches or beats in installed cost, heat
        flow and stored heat at once."""
        return self._run(self.arguments(weights, terms, PARETO, under, most))

    def arguments(self, weights: Weights, terms: Terms, keep: int, under: float, most: int = 2) -> Arguments:
        evaluator, candidates = self.evaluator.with_limits(bounds=terms.bounds), self.candidates
        options = candidates.options
        rules = rule_tables(options, self.clauses(terms), self._named)
        offered, patterns = rules.allowed, self._patterns
        if terms.materials is not None:
            offered = offered & (candidates.made_of(terms.materials) | (options.records["chosen"] == 0))
        if terms.lagged:
            patterns = patterns[patterns["length"] > 0]
        if terms.adding:
            patterns = self._patterns[candidates.have_choice]
        arrays = evaluator.arrays(options, candidates.longest, ignoring=terms.ignoring)
        for name, price in (terms.prices or {}).items():
            arrays = arrays._replace(options=copied(arrays.options))
            arrays.options["price"][candidates.made_of([name])] = price
        inputs, caps = self._bound_inputs(evaluator, evaluator.packed.active & ~terms.ignoring & BOUNDING)
        w = weights
        goal = Goal(w.cost, w.loss, w.gain, w.stored, w.thickness, under, keep, self.work_left)
        return Arguments(
            arrays,
            BoundArrays(inputs, caps, *self._scratch, np.empty((len(caps), BINS))),
            Space(patterns, candidates.positions, offered),
            rules,
            Kept(pack(Goal, [goal]), zeros(Entry, most + 1), np.empty((most + 1, candidates.longest), np.int64)),
        )

    def _bound_inputs(self, evaluator: Evaluator, active: int) -> tuple[Records[BoundInputs], Records[FlowCap]]:
        """A line's searches mostly share them. Each gets copies, since it writes in them."""
        known = self._known_inputs if evaluator is self.evaluator else {}
        if active not in known:
            inputs, caps = bound_inputs(evaluator, self.candidates.options, active), flow_caps(evaluator, active)
            known[active] = pack(BoundInputs, [inputs]), pack(FlowCap, caps)
        return copied(known[active][0]), copied(known[active][1])

    def _run(self, arguments: Arguments) -> list[Found]:
        branch_and_bound(*arguments)
        return self.results(arguments)

    def results(self, arguments: Arguments) -> list[Found]:
        kept, options = arguments.kept, self.candidates.options
        (goal,) = unpack(Goal, kept.goals)
        self.complete &= not goal.cut
        self.evaluator.work.done += goal.bound_work + int(arguments.arrays.rows["solves"][0])
        found = []
        for entry, path in zip(
            unpack(Entry, kept.entries[: goal.count]), kept.paths[: goal.count].tolist(), strict=True
        ):
            layers = tuple(options.specs[index] for index in path[: entry.length])
            chosen = tuple(bool(options.unpacked[index].chosen) for index in path[: entry.length])
            found.append(Found(layers, chosen, entry.score, entry.installed, entry.heat_loss, entry.stored))
        return found

    def unpriced(self) -> list[str]:
        """The materials on offer that have no price. One that has quotes is offered only as quoted."""
        quoted = {quote.material for quote in self.evaluator.line.quotes}
        return [name for name in self.candidates.without_price if name not in quoted]

    def _refuse_gaps(self) -> None:
        line = self.evaluator.line
        self.evaluator.require_heat_capacity(self.candidates.each_material)
        for material in self.candidates.with_k_formula:
            if line.temperature is not None:
                low, high = sorted((line.temperature, surroundings(line)))
                low = low if material.min_temperature is None else max(low, material.min_temperature)
                high = high if material.max_temperature is None else min(high, material.max_temperature)
                if low <= high and material.k.lowest(low, high) <= 0:
                    raise LineError(
                        f"The k formula of '{material.name}' is not above zero at all of this line's "
                        "temperatures. Correct it, or give the material limits within which it holds.",
                        "materials",
                    )
