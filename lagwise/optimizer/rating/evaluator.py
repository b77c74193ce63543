"""A line set up once, on which build-ups are then tried."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.optimizer.line import LayerSpec, Line, LineError
from lagwise.optimizer.outcome import Alternative, limit_names
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.assess import assess, standing
from lagwise.optimizer.rating.pack_layers import Options, is_priced, material_of, new_stack, options_of
from lagwise.optimizer.rating.pack_line import bare_radius, conditions_of, job_of
from lagwise.thermal.geometry import area

Layers = tuple[LayerSpec, ...]
_NO_SIZES = np.empty(0)


@dataclass(frozen=True)
class Trial:
    """What the compiled code found: a FIGURES record for each size tried, and the stack of the last."""

    options: Options
    rows: Any
    stack: Any

    @cached_property
    def figures(self) -> dict[str, Any]:
        return records.as_dict(self.rows[-1])

    @cached_property
    def steps(self) -> list[dict[str, Any]]:
        return [dict(zip(self.stack.dtype.names, step, strict=True)) for step in self.stack.tolist()]


class Evaluator:
    """Holds scratch arrays: use one for each thread."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.jobs = job_of(line)
        self.job = records.as_dict(self.jobs[0])
        self.conditions = conditions_of(line)
        self.spread = float(self.conditions["spread"][0])
        self.heated = any(spec.heat_input for spec in line.layers)
        self._plain: dict[Layers, dict[str, Any] | None] = {}
        self._refuse_meaningless()
        if self.job["cap_kind"] == records.SHARE and self.fitted:
            self.jobs["fitted_loss"] = self.job["fitted_loss"] = self.reference(self.fitted)

    def _refuse_meaningless(self) -> None:
        line = self.line
        if line.depth is not None and line.depth <= bare_radius(line):
            raise LineError("The pipe is not under the ground: give the depth of its axis.", "depth")
        moves = line.flow or line.hold_temperature is not None or self.job["bare_length"]
        if self.heated and moves:
            raise LineError(
                "A heat input cannot be combined with a flow, a hold temperature or bare fittings. Clear one."
            )
        if self.job["bare_length"] and line.outside_temperature is not None and not line.inside_h:
            raise LineError(
                "Bare fittings between two held temperatures would pass heat almost without bound. "
                "Clear 'outside temperature', or count the fittings as insulated.",
                "fittings insulated",
            )
        if self.job["latent"] and is_cold(line):
            raise LineError(
                "This steam is colder than its surroundings, so it does not condense along the line. "
                "Check 'steam pressure', which is gauge, or clear 'flow'.",
                "steam pressure",
            )

    def changed(self, ignoring: int = 0, **job: float) -> Evaluator:
        """The same line with a mask of limits lifted, and other values in its JOB record."""
        other = copy(self)
        other.jobs = self.jobs.copy()
        for name, value in job.items():
            other.jobs[name] = value
        other.jobs["active"] &= ~ignoring
        other.job = records.as_dict(other.jobs[0])
        return other

    def run(
        self,
        layers: Layers,
        chosen: Sequence[bool] | None = None,
        *,
        varied: int = -1,
        sizes: Any = _NO_SIZES,
        checked: bool = True,
    ) -> Trial:
        """Rate complete layers; with `varied`, once for each of that layer's `sizes`."""
        options = options_of(self.line, tuple(zip(layers, chosen or [False] * len(layers), strict=True)))
        own = options.records
        if varied >= 0:
            own = own.copy()
            own["nests"][varied], own["quote"][varied] = 0, math.nan
        stack = new_stack(self.line.wall, bare_radius(self.line), len(layers))
        rows = np.zeros(max(len(sizes), 1), records.FIGURES)
        stripping, reference = (self.stripping(layers), self.reference(layers)) if checked else (0.0, math.inf)
        arrays = self.jobs, self.conditions, options.curves, own, stack, rows
        assess(*arrays, varied, sizes, stripping, reference, checked)
        return Trial(options, rows, stack)

    def standing(self, trial: Trial, target: float, layers: int) -> tuple[float, float]:
        """See `assess.standing`."""
        arrays = self.jobs, self.conditions, trial.options.curves, trial.options.records, trial.stack.copy()
        return standing(*arrays, trial.rows.copy(), layers, target)

    def plain(self, layers: Layers) -> dict[str, Any] | None:
        """Heat flow and cost alone; None where they mean nothing, as on bare metal between held faces."""
        if layers not in self._plain:
            line = self.line
            shorted = line.outside_temperature is not None and not layers and not line.inside_h
            figures = None if shorted or self.heated else self.run(layers, checked=False).figures
            self._plain[layers] = None if figures is None or figures["broken"] else figures
        return self._plain[layers]

    def reference(self, layers: Layers) -> float:
        """The size of the flow without the new layers; infinite where there is no such flow."""
        figures = self.plain(tuple(spec for spec in layers if spec.existing))
        return math.inf if figures is None else abs(figures["heat_loss"])

    @cached_property
    def fitted(self) -> Layers:
        """The listed insulation, where it is really on the line."""
        return tuple(replace(spec, existing=True) for spec in self.line.insulation if self.line.retrofit)

    def stripping(self, layers: Layers) -> float:
        """The cost of taking off the fitted insulation, unless these layers keep it."""
        if not self.fitted or any(spec.existing for spec in layers):
            return 0.0
        return self.line.stripping_price * self.outer_area(self.run(self.fitted, checked=False).figures["radius"])

    def outer_area(self, radius: float) -> float:
        return self.job["extent"] * self.section_area(radius) + self.job["roof_area"]

    def section_area(self, radius: float) -> float:
        return area.py_func(self.job["shape"], radius)  # type: ignore[attr-defined]

    def tariff(self, heat_loss: float) -> Tariff:
        return Tariff.of(self.line, cold=heat_loss < 0)

    def costs(self, layers: Layers, figures: Any) -> tuple[float | None, float | None]:
        """Installed and lifecycle; None where a new layer has no price."""
        if not all(is_priced(self.line, spec, position) for position, spec in enumerate(layers)):
            return None, None
        tariff = self.tariff(figures["heat_loss"])
        running = tariff.lifetime(tariff.energy(figures["heat_loss"], figures["stored"]))
        return figures["installed"], figures["installed"] + running

    def alternative(self, layers: Layers, chosen: Sequence[bool] | None = None) -> Alternative:
        figures = self.run(layers, chosen).figures
        return Alternative(
            layers, figures["heat_loss"], *self.costs(layers, figures), broken=limit_names(figures["broken"])
        )

    def require_reference(self, layers: Layers) -> None:
        cap = self.line.max_heat_loss
        if cap and cap.unit == "%" and self.reference(self.fitted or layers) == math.inf:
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
