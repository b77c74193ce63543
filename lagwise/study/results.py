"""What a command found: frozen, in SI units, ready for any report."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from lagwise.optimizer.alternatives.records import Alternatives
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Outcome, Rating, Status
from lagwise.study.problems import Problem
from lagwise.study.study import Command, Row, Study

# Called with the stage in words, the steps done and the steps in all. It may raise to cancel the work.
Progress = Callable[[str, int, int], None]
# `compare` has no study of its own: it designs or checks two.
AnyCommand = Literal[Command, "compare"]

GOOD: tuple[Status, ...] = ("optimal", "feasible", "ok", "skipped")


@dataclass(frozen=True, slots=True)
class LineResult:
    row: Row
    outcome: Outcome
    explanation: str
    advice: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def rating(self) -> Rating | None:
        return self.outcome.rating


@dataclass(frozen=True)
class Totals:
    """Sums over the rated lines. Heat flows add by size, and a figure that does not apply stays out."""

    heat_loss: float
    installed_cost: float
    annual_energy_cost: float
    lifecycle_cost: float
    co2: float
    annual_saving: float
    baseline_heat_loss: float
    compared_heat_loss: float  # of the lines that have a baseline, so that like is set against like
    co2_avoided: float
    rated: int  # the number of lines in the sums
    unpriced: int  # of those, how many are missing from the installed and lifecycle costs
    per_unit: int  # and how many count as one metre or m², for want of a length or area

    @classmethod
    def of(cls, lines: Iterable[LineResult]) -> Totals:
        rated = [(line.row.line, line.rating) for line in lines if line.rating and line.row.line]
        ratings = [rating for _, rating in rated]
        compared = [r for r in ratings if r.baseline_heat_loss is not None]
        return cls(
            heat_loss=sum(abs(r.heat_loss) for r in ratings),
            installed_cost=sum(r.installed_cost or 0.0 for r in ratings),
            annual_energy_cost=sum(r.annual_energy_cost for r in ratings),
            lifecycle_cost=sum(r.lifecycle_cost or 0.0 for r in ratings),
            co2=sum(r.co2 for r in ratings),
            annual_saving=sum(r.annual_saving or 0.0 for r in compared),
            baseline_heat_loss=sum(abs(r.baseline_heat_loss or 0.0) for r in compared),
            compared_heat_loss=sum(abs(r.heat_loss) for r in compared),
            co2_avoided=sum((r.baseline_co2 or 0.0) - r.co2 for r in compared),
            rated=len(ratings),
            unpriced=sum(r.installed_cost is None for r in ratings),
            per_unit=sum(line.per_unit for line, _ in rated),
        )


@dataclass(frozen=True)
class Results:
    study: Study
    lines: tuple[LineResult, ...]  # in the input's order; for `table`, its cells
    problems: tuple[Problem, ...]  # the study's and the run's, merged
    # What `plan`, `table`, `sweep` or `transient` adds: that command's own frozen record.
    extra: Any = None
    failed: bool = False  # the command as a whole fell short, as an infeasible plan does
    compares: bool = False  # these are a new revision's results, and `extra` sets an old one's beside them
    # Filled on first use, by `scenarios/alternatives.py`.
    alternatives: dict[Line, Alternatives | None] = field(default_factory=dict, init=False, compare=False)

    @property
    def command(self) -> AnyCommand:
        return "compare" if self.compares else self.study.command

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.lines)

    @property
    def ok(self) -> bool:
        return not self.failed and all(line.status in GOOD for line in self.lines)
