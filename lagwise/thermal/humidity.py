"""Moist air.

Vapour pressures are those of IAPWS. PsychroLib agrees, but keeps its units in a global and compiles itself anew in
each run where Numba is installed.
"""

from __future__ import annotations

import math
from functools import lru_cache

_KELVIN = 273.15
_TRIPLE_POINT = 273.16


@lru_cache(maxsize=1024)
def dew_point(ambient: float, humidity: float) -> float:
    """In °C, as handbooks list it: below freezing, both the humidity and the result are over ice.

    >>> round(dew_point(27, 0.8), 1)
    23.3
    """
    return ambient if humidity >= 1 else _saturates_at(humidity * _saturation(ambient), ambient)


@lru_cache(maxsize=1024)
def frost_point(ambient: float, humidity: float) -> float:
    """In °C, for air below freezing whose humidity is over water, as in weather data. It may lie above `ambient`.

    >>> round(frost_point(-10, 0.5), 1)
    -16.5
    """
    return _saturates_at(humidity * over_supercooled_water(ambient), 1.0)


def over_supercooled_water(temperature: float) -> float:
    """Pa, down to −150 °C: Murphy and Koop, Q. J. R. Meteorol. Soc. 131 (2005), equation 10."""
    t = temperature + _KELVIN
    bend = math.tanh(0.0415 * (t - 218.8)) * (53.878 - 1331.22 / t - 9.44523 * math.log(t) + 0.014025 * t)
    return math.exp(54.842763 - 6763.22 / t - 4.210 * math.log(t) + 0.000367 * t + bend)


def _saturation(temperature: float) -> float:
    """Pa: over water by IAPWS-IF97, up to 647 K; under the triple point over ice by IAPWS (2011), down to 50 K."""
    from chemicals.iapws import iapws11_Psub
    from chemicals.vapor_pressure import Psat_IAPWS

    kelvin = temperature + _KELVIN
    return float(Psat_IAPWS(kelvin) if kelvin > _TRIPLE_POINT else iapws11_Psub(kelvin))


def _saturates_at(pressure: float, warmest: float) -> float:
    from fluids.numerics import brenth

    return float(brenth(lambda t: _saturation(t) / pressure - 1, -220.0, warmest, xtol=1e-10))
