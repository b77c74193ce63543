"""What several reports say of one line."""

from __future__ import annotations

from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.line import Line
from lagwise.study.measures import Units
from lagwise.study.results import Results

_DN_BY_NPS = {nps: dn for dn, nps in NPS_BY_DN.items()}


def size_text(line: Line, units: Units) -> str:
    if line.size is not None:
        metric = units.system == "metric" and line.size in _DN_BY_NPS
        return f"NPS {line.size:g}" + (f", DN {_DN_BY_NPS[line.size]}" if metric else "")
    return "" if line.outer_diameter is None else f"Ø {units.text('thickness', line.outer_diameter)}"


def warnings_by_row(results: Results) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for problem in results.problems:
        if problem.level == "warning" and problem.sheet == results.study.sheet:
            for row in problem.rows:
                found.setdefault(row, []).append(problem.message)
    return found
