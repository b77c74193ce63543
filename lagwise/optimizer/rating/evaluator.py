"""A line packed once for the compiled code, on which build-ups are then tried."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.optimizer.limits import limit_names
from lagwise.optimizer.line import LayerSpec, Line, LineError, material_of
from lagwise.optimizer.outcome import Alternative, Clause
from lagwise.optimizer.rating.assess import assess, standing
from lagwise.optimizer.rating.pack_layers import Options, build_options, is_priced, new_stack, option_context
from lagwise.optimizer.rating.pack_line import bare_radius, bore_radius, conditions_of, pack_line
from lagwise.optimizer.rating.records import SHARE, Condition, Figures, Layer, ModelArrays, PackedLine, row_of
from lagwise.optimizer.rules import broken_by, objections
from lagwise.thermal.geometry import area, volume
from lagwise.thermal.records import Floats, Records, copied, joined, pack, uncompiled, unpack, zeros
from lagwise.thermal.surface import coefficients

Layers = tuple[LayerSpec, ...]
_NO_SIZES = np.empty(0)
_area, _volume, _row_of = uncompiled(area), uncompiled(volume), uncompiled(row_of)
# A call from Python takes about as long as this many steady states.
_WORK_OF_A_CALL = 25


class Costed(Protocol):
    """The figures that a build-up's costs follow from."""

    @property
    def installed(self) -> float: ...
    @property
    def heat_loss(self) -> float: ...
    @property
    def stored(self) -> float: ...


@dataclass
class Work:
    """What a line has taken so far, in steady states solved. Unlike a clock, it is the same on every machine."""

    done: float = 0.0


@dataclass(frozen=True)
class Trial:
    """What the compiled code found: the figures for each size tried, and the stack of the last."""

    options: Options
    rows: Records[Figures]
    stack: Records[Layer]
    figures: Figures  # the last of `rows`

    @cached_property
    def steps(self) -> list[Layer]:
        return unpack(Layer, self.stack)


class Evaluator:
    """Holds scratch arrays: use one for each thread."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.packed = pack_line(line)
        self.conditions = conditions_of(line)
        self.heated = any(spec.heat_input for spec in line.layers)
        self.work = Work()
        self._context = option_context(line)
        self._arrays = pack(PackedLine, [self.packed]), pack(Condition, self.conditions)
        self._unchecked: dict[Layers, Figures | None] = {}
        self._refuse_meaningless()
        if self.packed.cap_kind == SHARE and self.fitted:
            self.packed.fitted_loss = self.loss_without_new_layers(self.fitted)
            self._arrays[0]["fitted_loss"] = self.packed.fitted_loss

    def _refuse_meaningless(self) -> None:
        line = self.line
        if line.depth is not None and line.depth <= bare_radius(line):
            raise LineError("The pipe is not under the ground: give the depth of its axis.", "depth")
        if line.depth is not None and line.depth <= bore_radius(line):
            raise LineError("Oversize insulation would reach the ground surface. Check the depth.", "depth")
        moves = line.flow or line.hold_temperature is not None or self.packed.bare_length
        if self.heated and moves:
            raise LineError(
                "A heat input cannot be combined with a flow, a hold temperature or bare fittings. Clear one."
            )
        if self.packed.bare_length and line.outside_temperature is not None and not line.inside_h:
            raise LineError(
                "Bare fittings between two held temperatures would pass heat almost without bound. "
                "Clear 'outside temperature', or count the fittings as insulated.",
                "fittings insulated",
            )
        if self.packed.latent and is_cold(line):
            raise LineError(
                "This steam is colder than its surroundings, so it does not condense along the line. "
                "Check 'steam pressure', which is gauge, or clear 'flow'.",
                "steam pressure",
            )

    @cached_property
    def without_oversize(self) -> Evaluator:
        """For the steps through a bare pipe, which has no gap."""
        return Evaluator(replace(self.line, oversize=False)) if self.line.oversize else self

    def bound(self, limit: int) -> float:
        return self.packed.limits[_row_of(limit)]

    def with_limits(self, ignoring: int = 0, bounds: Mapping[int, float] | None = None) -> Evaluator:
        """The same line with a mask of limits lifted, and other bounds for some, by their bits."""
        if not ignoring and not bounds:
            return self
        other = copy(self)
        other.packed = replace(self.packed, active=self.packed.active & ~ignoring, limits=list(self.packed.limits))
        for limit, bound in (bounds or {}).items():
            other.packed.limits[_row_of(limit)] = bound
        other._arrays = pack(PackedLine, [other.packed]), self._arrays[1]
        return other

    def arrays(self, options: Options, layers: int, rows: int = 1, ignoring: int = 0) -> ModelArrays:
        """For compiled code to rate up to `layers` of these options, with a mask of limits lifted."""
        lines, conditions = self._arrays
        if ignoring:
            lines = copied(lines)
            lines["active"] = self.packed.active & ~ignoring
        stack = new_stack(self.line.wall, self.packed.bare_radius, layers)
        if self.packed.bare_wall_steps:
            stack = joined([stack[1:], stack[:1]])
        return ModelArrays(lines, conditions, options.curves, options.records, stack, zeros(Figures, rows))

    def run(
        self,
        layers: Layers,
        chosen: Sequence[bool] | None = None,
        *,
        varied: int = -1,
        sizes: Floats = _NO_SIZES,
        checked: bool = True,
    ) -> Trial:
        """Rate complete layers; with `varied`, once for each of that layer's `sizes`."""
        options = build_options(tuple(zip(layers, chosen or [False] * len(layers), strict=True)), self._context)
        arrays = self.arrays(options, len(layers), max(len(sizes), 1))
        if varied >= 0:
            own = copied(options.records)
            own["nests"][varied], own["quote"][varied] = 0, math.nan
            arrays = arrays._replace(options=own, conditions=self._limiting_conditions)
        stripping = self.stripping(layers) if checked else 0.0
        before = self.loss_without_new_layers(layers) if checked else math.inf
        assess(*arrays, varied, sizes, stripping, before, checked)
        figures = unpack(Figures, arrays.rows[-1:])[0]
        self.work.done += _WORK_OF_A_CALL + figures.solves * len(arrays.rows)
        return Trial(options, arrays.rows, arrays.stack, figures)

    @cached_property
    def _limiting_conditions(self) -> Records[Condition]:
        """Without the weather for touch where no limit holds in it: a row of sizes does not report that figure."""
        return pack(Condition, [case for case in self.conditions if case.checks_materials])

    def standing(self, trial: Trial, target: float) -> tuple[float, float]:
        """The time that a standing line takes to reach `target`, and its W once there."""
        options = trial.options
        return standing(*self._arrays, options.curves, options.records, copied(trial.stack), copied(trial.rows), target)

    def unchecked(self, layers: Layers) -> Figures | None:
        """Heat flow and cost alone; None where they mean nothing, as on bare metal between held faces."""
        if layers not in self._unchecked:
            line = self.line
            shorted = line.outside_temperature is not None and not layers and not line.inside_h
            figures = None if shorted or self.heated else self.run(layers, checked=False).figures
            self._unchecked[layers] = None if figures is None or figures.broken else figures
        return self._unchecked[layers]

    def loss_without_new_layers(self, layers: Layers) -> float:
        """Its size in W; infinite where there is no such flow."""
        figures = self.unchecked(tuple(spec for spec in layers if spec.existing))
        return math.inf if figures is None else abs(figures.heat_loss)

    @cached_property
    def fitted(self) -> Layers:
        """The listed insulation, where it is really on the line."""
        return tuple(replace(spec, existing=True) for spec in self.line.insulation if self.line.retrofit)

    def stripping(self, layers: Layers) -> float:
        """The cost of taking off the fitted insulation, unless these layers keep it."""
        if not self.fitted or any(spec.existing for spec in layers):
            return 0.0
        return self._stripping

    @cached_property
    def _stripping(self) -> float:
        return self.line.stripping_price * self.outer_area(self.run(self.fitted, checked=False).figures.radius)

    def outer_area(self, radius: float) -> float:
        return self.packed.extent * self.section_area(radius) + self.packed.roof_area

    def volume(self, inner: float, outer: float) -> float:
        """Of a layer on the whole line."""
        return self.packed.extent * _volume(self.packed.shape, inner, outer) + self.packed.roof_area * (outer - inner)

    def section_area(self, radius: float) -> float:
        """Of a metre of pipe or tank shell, a m² of wall, or a sphere."""
        return _area(self.packed.shape, radius)

    def surface_coefficients(self, radius: float, surface: float, emissivity: float) -> tuple[float, float]:
        """h by convection and by radiation, in the weather for heat loss."""
        return coefficients(self._arrays[1][0], radius, surface, emissivity)

    def tariff(self, heat_loss: float) -> Tariff:
        return Tariff.of(self.line, cold=heat_loss < 0)

    def costs(self, layers: Layers, figures: Costed) -> tuple[float | None, float | None]:
        """Installed and lifecycle; None where a new layer has no price."""
        if not all(is_priced(self.line, spec, position) for position, spec in enumerate(layers)):
            return None, None
        tariff = self.tariff(figures.heat_loss)
        running = tariff.lifetime(tariff.energy(figures.heat_loss, figures.stored))
        return figures.installed, figures.installed + running

    def alternative(self, layers: Layers, chosen: Sequence[bool], lifted: Collection[Clause] = ()) -> Alternative:
        """A build-up in brief, with the limits and rules that it breaks."""
        figures = self.run(layers, chosen).figures
        against = [one for one in objections(self.line, layers, chosen, lifted) if one.binding]
        return Alternative(
            layers,
            figures.heat_loss,
            *self.costs(layers, figures),
            broken=limit_names(figures.broken | broken_by(against)),
            thickness=figures.thickness if self.line.objective == "thickness" else None,
            clauses=tuple(dict.fromkeys(one.clause for one in against if one.clause)),
        )

    def require_baseline_for_cap(self, layers: Layers) -> None:
        cap = self.line.max_heat_loss
        if cap and cap.unit == "%" and self.loss_without_new_layers(self.fitted or layers) in (0, math.inf):
            raise LineError(
                "A cap in % needs the heat flow without the new layers, and this line has none to compare "
                "with. Give the cap as a heat flow, or mark the layers that are there as existing.",
                "max heat loss",
            )

    def require_heat_capacity(self, layers: Sequence[LayerSpec]) -> None:
        for spec in layers if self.line.starts else ():
            if material_of(spec).heat_capacity is None:
                raise LineError(
                    f"'starts' needs the density and specific heat of '{material_of(spec).name}'. "
                    "Give both on the Materials sheet, or clear 'starts'.",
                    "starts",
                )
