"""A chain of nodes followed through time: until it settles, or round a cycle that repeats itself."""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ode, simpson
from scipy.linalg import solve_banded

from lagwise.thermal.transient_grid import Array, Chain
from lagwise.thermal.transient_rates import AT_OUTSIDE, AT_PROCESS, FREE, balance

# A point has settled once it stays within this share of its own change.
SETTLED = 0.01
# Shares of the largest change in temperature: the integrator's error, and where the work may stop.
_ERROR, _CLOSE = 2e-8, 1e-5
_SAMPLES_A_DECADE, _SAMPLES_A_PERIOD = 40, 240
_LONGEST = 1e13  # s
_MOST_CYCLES, _MOST_RESTARTS = 60, 10
# SciPy's integrator keeps its state in global variables.
_ONE_AT_A_TIME = threading.Lock()

_OfState = Callable[[float, Array], Array]  # of the time and the temperatures


class NoSolution(ArithmeticError):
    """The integrator gave up, or the temperatures never settled."""


@dataclass(frozen=True)
class Course:
    """Samples close enough together to interpolate between. Flows are in W."""

    times: Array
    temperatures: Array  # a row for each time, a column for each node
    supply: Array  # from a held process and the heat inputs
    loss: Array  # through the outer surface
    settling_time: float | None  # None for a cycle

    def imbalance(self, chain: Chain) -> float:
        """Heat supplied, less heat lost and stored, as a share of the largest. Until settled, or in a period."""
        end = len(self.times) if self.settling_time is None else self.times.searchsorted(self.settling_time) + 1
        times, supply, loss = self.times[:end], self.supply[:end], self.loss[:end]
        stored = chain.nodes["capacity"] * (self.temperatures[:end][-1] - self.temperatures[0])
        if len(times) < 3:
            return 0.0
        largest = max(simpson(abs(supply), x=times), simpson(abs(loss), x=times), abs(stored).sum())
        return float(abs(simpson(supply - loss, x=times) - stored.sum()) / largest) if largest else 0.0


def approach(chain: Chain, start: Array, end: Array, shortest: float, longest: float) -> Course:
    """From `start` until it has settled at `end`, and for `longest` seconds at least."""
    system = _System(chain)
    span = max(abs(start - end).max(), 1e-3)
    times, rows = [0.0], [system.with_held(0.0, start)]
    system.evaluate(0.0, rows[0])
    # The first sample comes before the first rush has moved any heat worth counting.
    heat, rush = chain.nodes["capacity"] @ abs(start - end), abs(system.nodes["gain"]).max()
    time = max(1e-6 * min(shortest, 10 * heat / rush if rush else shortest), 1e-15)
    with system.integrator(rows[0], span) as advance:
        while times[-1] <= longest or len(times) < 8 or abs(rows[-1] - end).max() > _CLOSE * span:
            if time > _LONGEST:
                # On a jump of a surface correlation, the two solvers may come to rest a hair apart.
                if abs(rows[-1] - end).max() > 2 * SETTLED * span:
                    raise NoSolution
                end = rows[-1]
                break
            times.append(time)
            rows.append(advance(time))
            time *= 10 ** (1 / _SAMPLES_A_DECADE)
    samples, temperatures = np.array(times), np.array(rows)
    away = abs(temperatures - end)
    excess = (away / np.maximum(SETTLED * away.max(axis=0), 10 * _CLOSE * span)).max(axis=1)
    unsettled = np.flatnonzero(excess > 1)
    settling = crossing(samples, -excess, -1.0, unsettled[-1] + 1) if len(unsettled) else 0.0
    return system.course(samples, temperatures, settling)


def cycle(chain: Chain, swing: float, period: float) -> Course:
    """The period that ends where it began, found by Newton's method on its first temperatures.

    Waiting for the start to die away would take as many periods as the slowest layer needs to settle.
    """
    system = _System(chain, swing, period)
    times, start = np.linspace(0, period, _SAMPLES_A_PERIOD + 1), chain.steady
    span, free = max(swing, 1e-3), chain.nodes["held"] == FREE
    for _ in range(_MOST_CYCLES):
        with system.integrator(start, span) as advance:
            rows = np.array([start, *map(advance, times[1:])])
        # −J·period, with J the mean Jacobian, in banded form: each eigenvalue is a mode's z, below.
        pace = -period * np.mean([system.jacobian(times[i], rows[i]) for i in range(5, len(times), 10)], axis=0)
        pace[1, ~free] = 1.0
        # A mode that decays by e^−z in a period needs 1/(1 − e^−z) of its drift: near 1 + 1/z − 1/(2 + z).
        drift = (rows[-1] - start) * free
        shifted = pace + np.array([[0.0], [2.0], [0.0]])
        change = drift + solve_banded((1, 1), pace, drift) - solve_banded((1, 1), shifted, drift)
        if abs(change).max() <= _CLOSE * span:
            return system.course(times, rows, None)
        start = start + change
    raise NoSolution


def crossing(times: Array, values: Array, level: float, index: int) -> float:
    """When values rise through a level, which they do just before the sample at `index`."""
    if index == 0:
        return 0.0
    return float(np.interp(level, values[index - 1 : index + 1], times[index - 1 : index + 1]))


class _System:
    def __init__(self, chain: Chain, swing: float = 0.0, period: float = math.inf) -> None:
        self.chain, self.swing, self.frequency = chain, swing, 2 * math.pi / period
        self.mean = float(chain.cases["ambient"][0])
        self.nodes, self.cases = chain.nodes.copy(), chain.cases.copy()
        self.rates, self.bands = np.empty(len(self.nodes)), np.empty((3, len(self.nodes)))
        self.at_process, self.at_outside = (
            np.flatnonzero(self.nodes["held"] == held) for held in (AT_PROCESS, AT_OUTSIDE)
        )

    def outside(self, time: float) -> float:
        return self.mean + self.swing * math.sin(self.frequency * time)

    def with_held(self, time: float, temperatures: Array) -> Array:
        whole = temperatures.copy()
        whole[self.at_process] = self.chain.steady[self.at_process]
        whole[self.at_outside] = self.outside(time)
        return whole

    def evaluate(self, time: float, temperatures: Array) -> float:
        arrays = self.chain.curves, self.nodes, self.chain.faces, self.cases
        return balance(*arrays, self.outside(time), temperatures, self.rates, self.bands)

    def rate(self, time: float, temperatures: Array) -> Array:
        self.evaluate(time, temperatures)
        return self.rates.copy()

    def jacobian(self, time: float, temperatures: Array) -> Array:
        self.evaluate(time, temperatures)
        return self.bands.copy()

    @contextmanager
    def integrator(self, start: Array, span: float) -> Iterator[Callable[[float], Array]]:
        """A function that goes on to a time, and gives the temperatures there."""
        # SciPy 1.17's VODE answers a single equation wrongly, so a lumped body is solved twice over.
        copies = 2 if len(start) == 1 else 1
        solver = ode(self.rate, self.jacobian) if copies == 1 else ode(*self._doubled())

        def advance(time: float) -> Array:
            for _ in range(_MOST_RESTARTS):
                temperatures = solver.integrate(time)
                if solver.successful() and np.isfinite(temperatures).all():
                    return self.with_held(time, temperatures[: len(start)])
                # A long step that meets a jump of a correlation fails; short ones get past it.
                solver.set_initial_value(temperatures, solver.t)
            raise NoSolution

        with _ONE_AT_A_TIME, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "vode")  # `advance` raises instead
            accuracy = {"atol": _ERROR * span, "rtol": 1e-12}
            solver.set_integrator("vode", method="bdf", nsteps=20_000, lband=1, uband=1, **accuracy)
            solver.set_initial_value(np.tile(start, copies))
            yield advance

    def _doubled(self) -> tuple[_OfState, _OfState]:
        def twice(function: _OfState) -> _OfState:
            return lambda time, pair: np.concatenate([function(time, pair[i : i + 1]) for i in (0, 1)], axis=-1)

        return twice(self.rate), twice(self.jacobian)

    def course(self, times: Array, temperatures: Array, settling_time: float | None) -> Course:
        supply, loss, gains = np.full(len(times), self.nodes["source"].sum()), [], self.nodes["gain"]
        for index, time in enumerate(times):
            loss.append(self.evaluate(time, temperatures[index]))
            supply[index] -= gains[self.at_process].sum()
        # What warms the half cell under a held face never reaches the outside.
        warming = self.swing * self.frequency * np.cos(self.frequency * times)
        kept = self.nodes["capacity"][self.at_outside].sum() * warming
        return Course(times, temperatures, supply, np.array(loss) - kept, settling_time)
