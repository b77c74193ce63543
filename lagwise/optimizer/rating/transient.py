"""One build-up on one line, followed through a heat-up, a cool-down or a cycle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import make_interp_spline

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.evaluator import Evaluator, Trial
from lagwise.optimizer.rating.pack_line import bare_radius, contents_volume, extent, heat_capacity, inner_radius
from lagwise.thermal import transient
from lagwise.thermal.conductivity import ABSOLUTE_ZERO
from lagwise.thermal.transient import Course
from lagwise.thermal.transient_grid import Array, Body, Chain, Part, chain_of, crossing_time

_HOUR = 3600.0
# In K. Above the integrator's error, so that a layer that comes to rest on its limit does not pass it.
_FORGIVEN = 0.005
# An energy balance that is out by this share shows that the integration has gone wrong.
_UNTRUSTED = 0.02
_CHART_TIMES, _PROFILE_TIMES, _PROFILE_POINTS = 61, 13, 48


@dataclass(frozen=True, eq=False)
class States:
    """The line at some times. Temperatures are those of the straight pipe, or of a tank's shell."""

    times: Array
    process: Array  # where nothing is inside, the inner face
    surface: Array
    faces: Array  # by time and layer: inner, outer
    roof: Array | None  # a tank's, at its surface
    heat_loss: Array  # W of the whole line; NaN at the instant when a held face jumps
    supply: Array  # W from a held process and the heat inputs; likewise


@dataclass(frozen=True)
class Breach:
    """A material's limit that is passed."""

    layer: int
    upper: bool
    limit: float
    worst: float
    time: float  # when it is first passed


@dataclass(frozen=True, eq=False)
class History:
    reported: States  # at the line's `times`
    trace: States  # closer together, for charts
    depths: Array  # from the inner face, for `profiles`
    profile_times: Array
    profiles: Array  # by time and depth
    biot: float | None  # the resistance of the wall and layers over the outer surface's; None if that is held
    inside_biot: float | None  # and over the inside film's
    settling_time: float | None  # None for a cycle
    stored_heat: float | None  # J that wall, layers and contents gain until settled; None for a cycle
    imbalance: float  # see `Course.imbalance`
    process_range: tuple[float, float]
    surface_range: tuple[float, float]
    breaches: tuple[Breach, ...]  # the earliest first


def follow(line: Line, rating: Rating, refine: float = 1.0) -> History:
    """`refine` divides the cells' widths. Raises `LineError` where the line's event cannot be followed."""
    _refuse_meaningless(line, rating)
    line = line if rating.layers else replace(line, oversize=False)
    evaluator = Evaluator(line)
    trial = evaluator.run(rating.specs, checked=False)
    body = _body(evaluator, trial, rating)
    try:
        chain, course = _solve(line, body, refine)
        if not (imbalance := course.imbalance(chain)) < _UNTRUSTED:
            raise transient.NoSolution
    except transient.NoSolution:
        raise LineError(
            "The temperatures could not be followed through this event. Check each k, density and specific "
            "heat, and the times.",
            "event",
        ) from None
    _refuse_failed_k(line, rating, chain, course)
    times = np.array(line.times) if line.times else _usual_times(line, course)
    end = line.period if line.event == "cycle" else times.max() or _usual_times(line, course)[-1]
    # Most happens early in a heat-up or a cool-down.
    power = 1 if line.event == "cycle" else 2
    profile_times = end * np.linspace(0, 1, _PROFILE_TIMES) ** power
    sampler, nodes = _Sampler(line, chain, course), _profile_nodes(chain)
    process, surface = course.temperatures[:, chain.process], course.temperatures[:, -1]
    biot, inside_biot = _biot_numbers(evaluator, rating)
    return History(
        reported=sampler.states(times),
        trace=sampler.states(end * np.linspace(0, 1, _CHART_TIMES) ** power),
        depths=chain.radii[nodes] - inner_radius(line),
        profile_times=profile_times,
        profiles=sampler.between(course.temperatures[:, nodes], profile_times),
        biot=biot,
        inside_biot=inside_biot,
        settling_time=course.settling_time,
        stored_heat=_stored_heat(line, chain),
        imbalance=imbalance,
        process_range=(float(process.min()), float(process.max())),
        surface_range=(float(surface.min()), float(surface.max())),
        breaches=tuple(sorted(_breaches(line, trial, chain, course), key=lambda breach: breach.time)),
    )


def _refuse_meaningless(line: Line, rating: Rating) -> None:
    for layer in rating.layers:
        for material in [part for part, _ in layer.material.parts] or [layer.material]:
            figures = {"density": material.density, "specific heat": material.specific_heat}
            if missing := " and ".join(name for name, value in figures.items() if not value):
                raise LineError(
                    f"A transient needs the {missing} of '{material.name}'. Give the material on the Materials "
                    "sheet with its k, density and specific heat, and leave its k blank on the Layers sheet.",
                    "insulation",
                )
    if line.event == "cycle" and line.depth is not None:
        raise LineError(
            "The soil holds no heat here, so it would pass a swing that real soil damps away. "
            "Clear 'depth' and give the soil's own temperature as 'outside temperature', or change the event.",
            "depth",
        )
    if line.event == "cycle" and surroundings(line) - (line.swing or 0.0) <= ABSOLUTE_ZERO:
        raise LineError("The swing takes the outside below absolute zero. Make it smaller.", "swing")
    if line.event == "cool-down" and line.shape == "wall" and not rating.layers and not line.wall:
        raise LineError(
            "A bare wall with no thickness holds no heat, so it has no cool-down. "
            "Give its 'wall thickness', or its layers.",
            "wall thickness",
        )


def _body(evaluator: Evaluator, trial: Trial, rating: Rating) -> Body:
    line, packed, cooling = evaluator.line, evaluator.packed, evaluator.line.event == "cool-down"
    wall = [line.wall.density * line.wall.specific_heat] if line.wall else []
    if cooling and line.shape == "pipe":
        # As in the time to a hold temperature: fittings lose heat, and their own metal is not counted.
        wall = [capacity * line.length / (packed.extent + packed.bare_length) for capacity in wall]
    capacities = (*wall[: packed.wall_steps], *(layer.material.heat_capacity or 0.0 for layer in rating.layers))
    emissivity = line.emissivity if rating.layers else line.bare_emissivity
    stack, radius = tuple(trial.steps[: len(capacities)]), trial.figures.radius
    cases = evaluator.conditions[: packed.parts]
    parts = [Part(case, stack, capacities, radius, emissivity, case.extent) for case in cases]
    if packed.bare_length:
        plain = evaluator.without_oversize
        steps = plain.run((), checked=False).steps if line.oversize else stack
        bare = tuple(steps[: len(wall)]), tuple(wall), bare_radius(line), line.bare_emissivity
        parts.append(Part(plain.conditions[0], *bare, packed.bare_length))
    curves = trial.options.curves
    if not cooling:
        return Body(curves, tuple(parts), None if line.temperature is None else math.inf)
    contents = contents_volume(line) * line.fluid_density * line.fluid_specific_heat
    if line.oversize:  # the wall inside the gap cools with the contents
        contents += (heat_capacity(line) - contents) * packed.extent / (packed.extent + packed.bare_length)
    return Body(curves, tuple(parts), contents or None, heated=False, bridging=packed.allowance)


def _solve(line: Line, body: Body, refine: float) -> tuple[Chain, Course]:
    outside, swing = surroundings(line), line.swing or 0.0
    if line.event == "cycle":
        chain = chain_of(body, line.period / 2 / math.pi, (outside - swing, outside + swing), refine)
        return chain, transient.cycle(chain, swing, line.period)
    shortest = min(time for time in (crossing_time(body) / 300 or 1e-3, *line.times) if time)
    chain = chain_of(body, shortest, (outside, line.initial_temperature), refine)
    return chain, transient.approach(chain, *_ends(line, chain), shortest, max(line.times, default=0.0))


def _ends(line: Line, chain: Chain) -> tuple[Array, Array]:
    """The temperatures before a heat-up or a cool-down, and long after."""
    if line.event == "heat-up":
        return np.full_like(chain.steady, line.initial_temperature), chain.steady
    return chain.steady, np.full_like(chain.steady, surroundings(line))


def _stored_heat(line: Line, chain: Chain) -> float | None:
    start, end = _ends(line, chain)
    stored = float(chain.nodes["capacity"] @ (end - start))
    if line.oversize and line.event == "heat-up":  # the wall inside the gap is at the process temperature at once
        wall = heat_capacity(replace(line, length=extent(line), fluid_density=0.0))
        stored += wall * float(end[chain.process] - start[chain.process]) * (line.temperature is not None)
    return None if line.event == "cycle" else stored


def _usual_times(line: Line, course: Course) -> Array:
    """One period in 24 steps; or round steps until it has settled."""
    if course.settling_time is None:
        return np.linspace(0, line.period, 25)
    hours = max(course.settling_time, 1.0) / _HOUR
    decade = 10.0 ** math.floor(math.log10(hours / 20))
    step = next(decade * size for size in (1, 2, 5, 10) if 20 * decade * size >= hours * (1 - 1e-9))
    return np.arange(math.ceil(hours / step) + 1) * step * _HOUR


def _has_wall_step(line: Line, part: int) -> bool:
    """Of an oversize line, only the second part has: its bare fittings."""
    return line.wall is not None and (part > 0 or not line.oversize)


def _layer_nodes(line: Line, chain: Chain, part: int = 0) -> tuple[Array, ...]:
    return chain.steps[part][_has_wall_step(line, part) :]  # type: ignore[return-value]


def _profile_nodes(chain: Chain) -> list[int]:
    """A few of each step's nodes, which lie closest where the temperature bends most."""
    steps = chain.steps[0]
    each = max(_PROFILE_POINTS // max(len(steps), 1), 9)
    picked = (nodes[np.linspace(0, len(nodes) - 1, each).round().astype(int)] for nodes in steps)
    return sorted({int(node) for nodes in picked for node in nodes})


def _refuse_failed_k(line: Line, rating: Rating, chain: Chain, course: Course) -> None:
    layers = [(f"'{layer.material.name}'", layer.material.k) for layer in rating.layers]
    for part, steps in enumerate(chain.steps):
        wall = [("the wall", line.wall.k)] if line.wall and _has_wall_step(line, part) else []
        for (name, k), nodes in zip(wall + layers, steps, strict=False):
            reached = course.temperatures[:, nodes]
            if k.lowest(reached.min(), reached.max()) <= 0:
                raise LineError(f"The k formula of {name} falls to zero on the way. Correct the formula.")


def _biot_numbers(evaluator: Evaluator, rating: Rating) -> tuple[float | None, float | None]:
    """In the steady state. On a flat wall of one layer, each is h·L/k."""
    line = evaluator.line
    solid = sum(step.value for step in rating.resistances if step.kind in ("wall", "contact", "layer"))
    film = evaluator.conditions[0].film
    inside = solid / film * evaluator.section_area(inner_radius(line)) if film else None
    if line.outside_temperature is not None:
        return None, inside
    radius = rating.layers[-1].outer_radius if rating.layers else bare_radius(line)
    emissivity = line.emissivity if rating.layers else line.bare_emissivity
    h = sum(evaluator.surface_coefficients(radius, rating.surface_temperature, emissivity))
    return solid * h * evaluator.section_area(radius), inside


def _breaches(line: Line, trial: Trial, chain: Chain, course: Course) -> Iterator[Breach]:
    parts = [_layer_nodes(line, chain, part) for part in range(len(chain.steps))]
    for layer, option in enumerate(trial.options.unpacked):
        reached = course.temperatures[:, np.concatenate([part[layer] for part in parts if part])]
        for sign, limit in ((1, option.hottest), (-1, option.coldest)):
            worst = (sign * reached).max(axis=1)
            if worst.max() > sign * limit + _FORGIVEN:
                time = transient.crossing(course.times, worst, sign * limit, int(np.argmax(worst > sign * limit)))
                yield Breach(layer, sign > 0, limit, float(sign * worst.max()), time)


@dataclass(frozen=True)
class _Sampler:
    line: Line
    chain: Chain
    course: Course

    def between(self, samples: Array, times: Array) -> Array:
        course = self.course
        times = times % self.line.period if self.line.event == "cycle" else np.minimum(times, course.times[-1])
        return np.asarray(make_interp_spline(course.times, samples - samples[0])(times) + samples[0])

    def states(self, times: Array) -> States:
        line, chain, course = self.line, self.chain, self.course
        faces = [node for nodes in _layer_nodes(line, chain) for node in (nodes[0], nodes[-1])]
        found = self.between(course.temperatures[:, [chain.process, -1, 0, *faces]], times)
        # In a cool-down the allowance is in the chain already, since it draws on the stored heat.
        allowance = 1.0 if line.event == "cool-down" else 1 + line.allowance
        loss, supply = (allowance * self.between(flow, times) for flow in (course.loss, course.supply))
        if line.event == "heat-up":
            if line.outside_temperature not in (None, line.initial_temperature) and chain.steps[0]:
                loss[times == 0] = math.nan
            touching = any(nodes[0] == chain.process for nodes in chain.steps[0][:1])
            if touching and line.temperature not in (None, line.initial_temperature):
                supply[times == 0] = math.nan
        layers = found[:, 3:].reshape(len(times), len(faces) // 2, 2)
        roof = found[:, 2] if line.shape == "tank" else None
        return States(times, found[:, 0], found[:, 1], layers, roof, loss, supply)
