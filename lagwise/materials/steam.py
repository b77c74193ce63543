"""Steam, by the IAPWS formulations in `chemicals`."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from lagwise.thermal.conductivity import ABSOLUTE_ZERO

ATMOSPHERE = 101_325.0  # Pa
# Straight lines between this many points miss a temperature by under 0.1 K.
SUPERHEAT_POINTS = 32


class Superheat(NamedTuple):
    """Steam that cools at one pressure, from its own temperature down to saturation."""

    temperatures: tuple[float, ...]  # °C, falling
    given_up: tuple[float, ...]  # J/kg by then, rising from 0


@lru_cache(maxsize=4096)
def saturated_steam(gauge_pressure: float) -> tuple[float, float]:
    """The temperature in °C and the latent heat in J/kg, at a gauge pressure in Pa."""
    from chemicals import iapws

    kelvin = iapws.iapws95_Tsat(gauge_pressure + ATMOSPHERE)
    slope = iapws.iapws95_dPsat_dT(kelvin)[0]
    swelling = 1 / iapws.iapws95_rhog_sat(kelvin) - 1 / iapws.iapws95_rhol_sat(kelvin)
    return kelvin + ABSOLUTE_ZERO, kelvin * swelling * slope  # Clapeyron's equation, which is exact


@lru_cache(maxsize=4096)
def superheat(gauge_pressure: float, temperature: float) -> Superheat:
    """The points lie closest near saturation, where the specific heat changes fastest."""
    from chemicals import iapws

    saturation = saturated_steam(gauge_pressure)[0]
    shares = [(1 - point / (SUPERHEAT_POINTS - 1)) ** 2 for point in range(1, SUPERHEAT_POINTS)]
    temperatures = (temperature, *(saturation + (temperature - saturation) * share for share in shares))
    # At saturation itself the library could take the liquid.
    kelvins = (max(t, saturation + 1e-6) - ABSOLUTE_ZERO for t in temperatures)
    enthalpies = [iapws.iapws95_properties(kelvin, gauge_pressure + ATMOSPHERE)[3] for kelvin in kelvins]
    return Superheat(temperatures, tuple(enthalpies[0] - enthalpy for enthalpy in enthalpies))
