"""A line's rules as tables for the compiled search: on single layers, on neighbours, and on a whole build-up."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lagwise.optimizer.line import LayerSpec, material_of
from lagwise.optimizer.outcome import Clause
from lagwise.optimizer.rating.pack_layers import Options
from lagwise.optimizer.rating.records import Model
from lagwise.optimizer.rules import ROUNDING, bars, bars_backing
from lagwise.thermal.jit import compiled, inlined
from lagwise.thermal.records import Flags, Records, pack

MAX_TOTAL, LAYERED_ABOVE, MIN_THICKNESS = range(3)
_SUMS = {"max total": MAX_TOTAL, "layered above": LAYERED_ABOVE, "min thickness": MIN_THICKNESS}


@dataclass(slots=True)
class SumRule:
    """A demand on the thickness of a whole build-up."""

    demand: int
    size: float  # m
    always: bool  # it names no material, so it holds for the bare line too


class RuleTables(NamedTuple):
    allowed: Flags  # [option]
    may_follow: Flags  # [inner kind, outer kind]; the last row is for the process side
    sums: Records[SumRule]
    covers: Flags  # [sum, kind]


@lru_cache(maxsize=1024)
def rule_tables(options: Options, clauses: tuple[Clause, ...], named: frozenset[str]) -> RuleTables:
    """`named` are the materials for which `if needed` is lifted. Shared between lines and threads."""

    def barred(spec: LayerSpec, chosen: bool, innermost: bool) -> bool:
        # What the user gave wins over a built-in rule.
        own = (c for c in clauses if chosen or not (c.rule.builtin or c.demand == "if needed"))
        return any(
            bars(c, spec, innermost) for c in own if c.demand != "if needed" or material_of(spec).name not in named
        )

    layers = [(spec, bool(option.chosen)) for spec, option in zip(options.specs, options.unpacked, strict=True)]
    kinds: dict[int, tuple[LayerSpec, bool]] = {}
    for option, layer in zip(options.unpacked, layers, strict=True):
        if option.kind not in kinds or option.thickness < (kinds[option.kind][0].thickness or 0.0):
            kinds[option.kind] = layer  # the thinnest, which `max layer` bars only if it bars all
    specs = [spec for spec, _ in kinds.values()]
    backings = [clause for clause in clauses if clause.demand == "not backed by"]
    may_follow = [[not any(bars_backing(c, inner, outer) for c in backings) for outer in specs] for inner in specs]
    may_follow.append([not barred(*layer, innermost=True) for layer in kinds.values()])
    sums = [clause for clause in clauses if clause.demand in _SUMS]
    covers = [[clause.rule.covers(material_of(spec)) for spec in specs] for clause in sums]
    return RuleTables(
        np.array([not barred(*layer, innermost=False) for layer in layers], bool),
        np.array(may_follow, bool).reshape(len(specs) + 1, len(specs)),
        pack(SumRule, (SumRule(_SUMS[c.demand], c.size, not c.rule.materials) for c in sums)),
        np.array(covers, bool).reshape(len(sums), len(specs)),
    )


@inlined
def may_follow(rules: RuleTables, model: Model, position: int, index: int) -> bool:
    """Whether an option may lie on the layers before `position`."""
    inner = model.options[model.stack[model.line.wall_steps + position - 1].option].kind if position else -1
    return bool(rules.may_follow[inner, model.options[index].kind])


@compiled
def may_obey_sums(rules: RuleTables, model: Model, count: int, more: float) -> bool:
    """For the first `count` layers, with up to `more` metres still to come; 0 for a whole build-up.

    This is `rules.places_that_break`, compiled.
    """
    for number in range(len(rules.sums)):
        rule = rules.sums[number]
        whole, covered, insulating, bound = 0.0, 0.0, 0, False
        for i in range(model.line.wall_steps, model.line.wall_steps + count):
            option = model.options[model.stack[i].option]
            whole += option.thickness
            insulating += option.insulating
            if rules.covers[number, option.kind]:
                covered += option.thickness
                bound |= option.new != 0
        if rule.demand == MIN_THICKNESS:
            broken = (bound or rule.always != 0) and whole + more < rule.size - ROUNDING
        elif rule.demand == MAX_TOTAL:
            broken = bound and covered > rule.size + ROUNDING
        else:
            broken = bound and more == 0 and insulating == 1 and whole > rule.size + ROUNDING
        if broken:
            return False
    return True
