"""Fitting the formula for installed cost to quotes, each for a metre of one layer on a bare pipe:

    price = fixing + (jacket + labour) × outer area + the material's price × volume

Relative errors are fitted, by least squares with no term negative. A stored result is priced by this fit again when
it is checked, so a change to its answers is a change to signed figures.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# From the fullest fit to the simplest. "work": fixing and the price per m² keep their built-in proportion.
# "materials": both are only brought to the quotes' general level. "level": so is each material's price.
Form = Literal["full", "work", "materials", "level"]
FORMS: tuple[Form, ...] = ("full", "work", "materials", "level")
Shortfall = Literal["too few", "too alike", "free material"]

# Terms are told apart if a scatter of 5 % in the quotes leaves each one known to within this share of the price.
_SCATTER, _MOST_DOUBT = 0.05, 0.5
# A quote this far from the fit of the others is taken for a slip, if they themselves fit much better than that.
_SLIP, _SLIP_OVER_USUAL = 0.4, 4.0
_MOST_SLIPS = 5


@dataclass(frozen=True)
class QuotedLayer:
    """A quote, and what each term of the formula comes to on its metre at the prices before the fit."""

    material: str
    price: float  # above 0
    fixing: float
    surface: float  # jacket and labour
    volume: float
    settled: float = 0.0  # the terms that the user typed, which are not fitted; they are in none of the three above


@dataclass(frozen=True)
class Factors:
    """What the fit multiplies each price by."""

    form: Form
    fixing: float
    surface: float
    volume: Mapping[str, float]  # by material
    level: float  # the one factor that best fits all terms together
    shortfall: Shortfall | None = None  # why the form is not "full"
    slips: tuple[int, ...] = ()  # the places of quotes that were left out

    def price(self, layer: QuotedLayer) -> float:
        work = layer.fixing * self.fixing + layer.surface * self.surface
        return layer.settled + work + layer.volume * self.volume.get(layer.material, self.level)


def fit(layers: Sequence[QuotedLayer]) -> Factors | None:
    """The fullest fit that the quotes can bear. None where the typed terms leave nothing to fit."""
    slips = _slips(layers)
    problem = _LeastSquares([layer for place, layer in enumerate(layers) if place not in slips])
    if problem.level <= 0:
        return None
    first_shortfall = None
    for form in FORMS[:-1]:
        if not (shortfall := problem.shortfall(form)):
            fixing, surface, *volumes = problem.solve(form)
            # A material that costs nothing would be laid on to the greatest thickness.
            if min(volumes, default=1.0) > 1e-9 * problem.level:
                volume = dict(zip(problem.materials, volumes, strict=True))
                return Factors(form, fixing, surface, volume, problem.level, first_shortfall, slips)
        first_shortfall = first_shortfall or shortfall or "free material"
    level = problem.level
    return Factors("level", level, level, dict.fromkeys(problem.materials, level), level, first_shortfall, slips)


class _LeastSquares:
    """A row for each quote, divided by its price; a column for fixing, for the surface and for each material."""

    def __init__(self, layers: Sequence[QuotedLayer]) -> None:
        self.materials = list(dict.fromkeys(layer.material for layer in layers if layer.volume))
        prices = np.array([layer.price for layer in layers])
        rows = [
            [layer.fixing, layer.surface, *(layer.volume * (layer.material == name) for name in self.materials)]
            for layer in layers
        ]
        self.terms: Array = np.array(rows) / prices[:, None]
        self.target: Array = 1 - np.array([layer.settled for layer in layers]) / prices
        whole = self.terms.sum(axis=1)
        open_rows = whole > 0
        # The median, so that one material from another market does not set the level of the work.
        self.level = float(np.median(self.target[open_rows] / whole[open_rows])) if open_rows.any() else 0.0

    def columns(self, form: Form) -> Array:
        work = {"full": self.terms[:, :2], "work": self.terms[:, :2].sum(axis=1, keepdims=True)}
        return np.hstack([work.get(form, self.terms[:, :0]), self.terms[:, 2:]])

    def shortfall(self, form: Form) -> Shortfall | None:
        if form == "materials":
            return None
        columns = self.columns(form)
        columns = columns[:, columns.any(axis=0)]
        if len(columns) <= columns.shape[1]:  # with no quote to spare, any formula fits
            return "too few"
        # Scaled so that each unknown is its term's share of the price. Their covariance is then (XᵀX)⁻¹.
        _, sizes, directions = np.linalg.svd(columns / columns.max(axis=0), full_matrices=False)
        doubts = _SCATTER * np.linalg.norm(directions / np.maximum(sizes, 1e-12)[:, None], axis=0)
        return "too alike" if doubts.max() > _MOST_DOUBT else None

    def solve(self, form: Form) -> list[float]:
        """The factors on fixing, on the surface and on each material."""
        from scipy.optimize import nnls

        columns, target = self.columns(form), self.target
        if form == "materials":
            target = target - self.level * self.terms[:, :2].sum(axis=1)
        found: list[float] = nnls(columns, target)[0].tolist() if columns.size else []
        return {"full": [], "work": found[:1], "materials": [self.level] * 2}[form] + found


def _slips(layers: Sequence[QuotedLayer]) -> tuple[int, ...]:
    """A mistyped quote drags a fit far from all the others, so each is tried against the fit of the rest."""
    kept, slips = list(range(len(layers))), list[int]()
    while len(slips) < min(_MOST_SLIPS, len(layers) // 4):
        whole = _LeastSquares([layers[place] for place in kept])
        if not whole.terms.any() or (place := _worst(whole)) is None:
            break
        if _LeastSquares([layers[other] for other in kept if other != kept[place]]).shortfall("work"):
            break
        slips.append(kept.pop(place))
    return tuple(sorted(slips))


def _worst(problem: _LeastSquares) -> int | None:
    from scipy.optimize import nnls

    terms, target = problem.terms, problem.target
    trials = []
    for row in range(len(terms)):
        others = np.arange(len(terms)) != row
        # With fewer than two other quotes of its material, there is no telling which is wrong.
        if all(np.count_nonzero(terms[others, column]) >= 2 for column in np.flatnonzero(terms[row])):
            factors, misfit = nnls(terms[others], target[others])
            trials.append((misfit, row, 1 + terms @ factors - target))
    if not trials:
        return None
    _, row, fitted_over_quoted = min(trials, key=lambda trial: trial[0])
    off = np.abs(np.log(np.maximum(fitted_over_quoted, 1e-9)))
    usual = float(np.median(np.delete(off, row)))
    return row if off[row] > max(np.log1p(_SLIP), _SLIP_OVER_USUAL * usual) else None
