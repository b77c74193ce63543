"""A thickness table's purpose codes, sizes and temperature bands, and where a pipe falls among them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lagwise.inputs.cells.purposes import SKIP, code_key, code_values
from lagwise.inputs.lines.draft import Draft
from lagwise.inputs.lines.resolve import setting
from lagwise.materials import pipes
from lagwise.optimizer.design import is_idle
from lagwise.optimizer.line import Line
from lagwise.study.measures import Units
from lagwise.study.study import Row, Study

# For a file with no pipes: NPS, and the hottest process in °C.
USUAL_SIZES = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 24.0)
USUAL_HOTTEST, USUAL_COLDEST = 400.0, -40.0
ROOM = 20.0  # °C
# In °C and in °F.
_HOT_STEP = {"metric": 50, "US": 100}
_COLD_ENDS = {
    "metric": (10, 0, -20, -40, -70, -100, -130, -170, -200, -255, -268, -273),
    "US": (50, 30, 0, -40, -100, -150, -200, -270, -330, -425, -450, -459),
}
_MOST_HOT_BANDS = 10
_SAME_TEMPERATURE = 1e-6
# A pipe this much wider than a nominal size still counts as that size.
_SAME_DIAMETER = 1.005


@dataclass(frozen=True)
class Band:
    """Process temperatures beyond `near`, up to and including `far`, for which its cells are designed."""

    near: float
    far: float

    def holds(self, temperature: float) -> bool:
        sign = 1 if self.far > self.near else -1
        return sign * self.near + _SAME_TEMPERATURE < sign * temperature <= sign * self.far + _SAME_TEMPERATURE


def purpose_of(study: Study, row: Row) -> str:
    """The row's code in one spelling; "" if it has none."""
    return code_key(Draft(study, row).purpose or "")


def listed_pipes(study: Study) -> dict[str, list[Line]]:
    """By purpose code, the file's pipes that a table could serve."""
    found: dict[str, list[Line]] = {}
    for row in study.rows:
        if row.line and row.line.shape == "pipe" and not row.line.layers and not is_idle(row.line):
            found.setdefault(purpose_of(study, row), []).append(row.line)
    return found


def purposes(study: Study, used: Iterable[str]) -> list[str]:
    """Those in use and those of the Codes sheet, but for any that stand for no insulation or for no pipe."""
    default = code_key(setting(study, "purpose") or "")
    codes = [default] if "purpose" in study.overrides else [*used, *study.codes, *[default] * bool(default)]
    meanings = {code: (code and code_values(code, study.codes, study.settings)) or {} for code in codes or [""]}
    return sorted(
        code
        for code, values in meanings.items()
        if SKIP not in values and (code in used or values.get("shape", "pipe") == "pipe")
    )


def sizes_for(study: Study, lines: Sequence[Line]) -> tuple[float, ...]:
    covering = {size_for(line, sorted(pipes.NOMINAL_SIZES)) for line in lines}
    return tuple(sorted(set(setting(study, "table sizes") or filter(None, covering)) or USUAL_SIZES))


def size_for(line: Line, sizes: Sequence[float]) -> float | None:
    """Of rising sizes, the pipe's own, or else the next larger."""
    diameter = line.outer_diameter or 0.0
    if line.size and line.size in sizes and abs(diameter / pipes.outer_diameter(line.size) - 1) <= 0.02:
        return line.size
    return next((size for size in sizes if pipes.outer_diameter(size) * _SAME_DIAMETER >= diameter), None)


def bands_for(study: Study, temperatures: Sequence[float], ambient: float) -> tuple[Band, ...]:
    """From the coldest to the hottest; unless the settings name them, as many as cover `temperatures`."""
    ends = setting(study, "table temperatures") or _covering(temperatures, ambient, study.units)
    ends = sorted({round(end, 9) for end in ends})
    cold, hot = [end for end in ends if end < ambient], [end for end in ends if end >= ambient]
    return (*map(Band, [*cold[1:], ambient], cold), *map(Band, [ambient, *hot], hot))


def _covering(temperatures: Sequence[float], ambient: float, units: Units) -> list[float]:
    """Round figures on both sides of ambient, as far as the temperatures reach."""
    unit, step = units.unit("temperature"), _HOT_STEP[units.system]
    while unit.from_si(max(temperatures)) > step * _MOST_HOT_BANDS + _SAME_TEMPERATURE:
        step *= 2
    hot = [unit.to_si(step * count) for count in range(_MOST_HOT_BANDS + 1)]
    cold = [unit.to_si(end) for end in _COLD_ENDS[units.system]]
    ends = []
    for sign, series in ((1, hot), (-1, cold)):
        reached, farthest = sign * ambient, max(sign * temperature for temperature in temperatures)
        for end in series:
            if sign * end > reached + _SAME_TEMPERATURE < farthest:
                ends.append(end)
                reached = sign * end
    return ends or [ambient + step]
