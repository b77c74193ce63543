"""What several reports say of one line."""

from __future__ import annotations

from lagwise.materials.pipes import NPS_BY_DN
from lagwise.optimizer.line import Line
from lagwise.study.measures import Units
from lagwise.study.problems import Level
from lagwise.study.results import Results
from lagwise.study.study import Study

_DN_BY_NPS = {nps: dn for dn, nps in NPS_BY_DN.items()}


def size_text(line: Line, units: Units) -> str:
    if line.size is not None:
        metric = units.system == "metric" and line.size in _DN_BY_NPS
        return f"NPS {line.size:g}" + (f", DN {_DN_BY_NPS[line.size]}" if metric else "")
    return "" if line.outer_diameter is None else f"Ø {units.text('thickness', line.outer_diameter)}"


def warnings_by_row(results: Results, level: Level = "warning") -> dict[int | str, list[str]]:
    """By `Row.key`."""
    study = results.study
    found: dict[int | str, list[str]] = {}
    for problem in results.problems:
        if problem.level == level and problem.sheet in study.sheet_names:
            for row in problem.rows:
                found.setdefault(f"{problem.sheet}!{row}" if study.list_sheets else row, []).append(problem.message)
    return found


def sheets_text(study: Study) -> str:
    return f"sheet{'s' * (len(study.sheet_names) > 1)} {', '.join(study.sheet_names)}"
