"""What a line's energy code asks, in words, and the warning where it asks nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator

from lagwise.materials.energy_codes import EnergyCode, energy_codes
from lagwise.optimizer.energy_codes import Gap, Requirement, look_up, requirement
from lagwise.optimizer.line import Line, is_insulating
from lagwise.optimizer.outcome import Rating
from lagwise.study.measures import Units


def code_sentence(line: Line, rating: Rating | None, units: Units) -> str:
    """With a space before it, to follow an explanation; "" where no code asks anything."""
    asked = requirement(line)
    if asked is None:
        return ""
    text = f" {asked.code.name} ({row_text(asked, line, units)}) asks for {demand_text(asked, units)}"
    own = thicknesses_text(rating, units) if rating else ""
    return f"{text}: {own}." if own else f"{text}."


def row_text(asked: Requirement, line: Line, units: Units) -> str:
    """The bands are in the table's own units, so that the reader finds the row in the code."""
    code, row = asked.code, asked.row
    band = f"{row.temperature} {_degrees(code)}" * bool(str(row.temperature))
    if code.size_is == "NPS":
        size = f"NPS {row.size}" + f", taken as NPS {asked.size:g}" * (asked.size != line.size)
    else:
        size = f"{code.size_is} {row.size} mm"
        size += ", taken as the outer for want of a wall" * (code.size_is == "inner diameter" and not line.wall)
    footnotes = {
        "buried": "less for a buried pipe",
        "outdoor": f"× {code.outdoor_factor:g} outdoors",
        "all year": f"{units.text('thickness', code.continuous_more)} more for service all the year",
    }
    table = ", ".join(filter(None, (row.service, row.location, band, size)))
    return "; ".join([table, *(footnotes[note] for note in asked.footnotes)])


def demand_text(asked: Requirement, units: Units) -> str:
    reference = asked.row.reference
    if reference is None or asked.thickness is None:
        return f"a loss of at most {units.text('linear transmittance', asked.transmittance or 0.0)}"
    k = units.text("conductivity", reference.k)
    k = k if reference.lowest is None else f"{units.number('conductivity', reference.lowest)} to {k}"
    rated_at = units.text("temperature", reference.temperature)
    return f"{units.text('thickness', asked.thickness)} with a k of {k} at {rated_at}"


def thicknesses_text(rating: Rating, units: Units) -> str:
    """Rounded up, since the reader will order by it."""
    parts = [
        f"{units.safe_text('thickness', size, upward=True) if math.isfinite(size) else 'no thickness'} of {name}"
        for name, size in rating.code_thicknesses
        if size
    ]
    return ", or ".join(f"{part} alone" for part in parts) if len(parts) > 1 else "".join(parts)


def code_warnings(line: Line, rating: Rating, units: Units) -> Iterator[tuple[str, str]]:
    """Each with the field that it concerns."""
    found = look_up(line)
    if isinstance(found, str):
        yield f"{gap_text(line, found)}, so the code is not checked on this line.", "energy code"
    elif found and (reference := found.row.reference):
        for material in dict.fromkeys(layer.material for layer in rating.layers if is_insulating(layer.material)):
            span = material.k.data_range
            if span and not span[0] - 0.5 <= reference.temperature <= span[1] + 0.5:
                yield (
                    f"{found.code.name} takes k at {units.text('temperature', reference.temperature)}, which lies "
                    f"outside the k data of {material.name}. Check its k there with the maker.",
                    "energy code",
                )


def gap_text(line: Line, gap: Gap) -> str:
    code = energy_codes()[line.energy_code or ""]
    if gap == "shape":
        return f"{code.name} is applied to pipes only"
    if gap == "size":
        return f"{code.name} is applied to an {code.size_is} {code.rows[-1].size} mm only"
    if gap == "buried cooling":
        return f"{code.name} asks nothing of a buried cooling pipe"
    if line.temperature is None:
        return f"{code.name} needs a process temperature"
    own, bands = code.to_own_unit(line.temperature), [row.temperature for row in code.rows]
    # A band that is open upward, on a cooling row, ends at ambient.
    below = max((band.high for band in bands if band.high <= own + 1e-4), default=None)
    above = min((band.low for band in bands if band.low >= own - 1e-4), default=None)
    if below is None or above is None:
        where = f"above {below:g}" if above is None else f"at or under {above:g}"
        return f"{code.name} has no row for a pipe {where} {_degrees(code)}"
    heated = any(row.service == "cooling" and own in row.temperature for row in code.rows)
    where = f"a heated pipe at or under {above:g}" if heated else f"a pipe between {below:g} and {above:g}"
    return f"{code.name} asks nothing of {where} {_degrees(code)}"


def _degrees(code: EnergyCode) -> str:
    return "°F" if code.in_us_units else "°C"
