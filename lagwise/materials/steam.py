"""Saturated steam, by the IAPWS formulations in `chemicals`."""

from __future__ import annotations

from functools import lru_cache

from lagwise.thermal.conductivity import ABSOLUTE_ZERO

ATMOSPHERE = 101_325.0  # Pa


@lru_cache(maxsize=4096)
def saturated_steam(gauge_pressure: float) -> tuple[float, float]:
    """The temperature in °C and the latent heat in J/kg, at a gauge pressure in Pa."""
    from chemicals import iapws

    kelvin = iapws.iapws95_Tsat(gauge_pressure + ATMOSPHERE)
    slope = iapws.iapws95_dPsat_dT(kelvin)[0]
    swelling = 1 / iapws.iapws95_rhog_sat(kelvin) - 1 / iapws.iapws95_rhol_sat(kelvin)
    return kelvin + ABSOLUTE_ZERO, kelvin * swelling * slope  # Clapeyron's equation, which is exact
