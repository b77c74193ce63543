"""Moist air."""

from __future__ import annotations

from functools import lru_cache

_KELVIN = 273.15
_TRIPLE_POINT = 273.16


@lru_cache(maxsize=1024)
def dew_point(ambient: float, humidity: float) -> float:
    """In °C, for a relative humidity above 0 and up to 1; below freezing, the frost point.

    Vapour pressures are those of IAPWS. PsychroLib agrees, but keeps its units in a global and
    compiles itself anew in each run where Numba is installed.

    >>> round(dew_point(27, 0.8), 1)
    23.3
    """
    from chemicals.iapws import iapws11_Psub
    from chemicals.vapor_pressure import Psat_IAPWS
    from fluids.numerics import brenth

    def saturation(temperature: float) -> float:
        kelvin = temperature + _KELVIN
        return float(Psat_IAPWS(kelvin) if kelvin > _TRIPLE_POINT else iapws11_Psub(kelvin))

    if humidity >= 1:
        return ambient
    pressure = humidity * saturation(ambient)
    return float(brenth(lambda t: saturation(t) / pressure - 1, -220.0, ambient, xtol=1e-10))
