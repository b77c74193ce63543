"""The lines of a result as a DataFrame."""

from __future__ import annotations

from typing import Any

import pandas as pd

from lagwise.reports.document import line_document, number
from lagwise.reports.figures import FIGURES
from lagwise.study.results import LineResult, Results

_NUMBERS = ("thickness_mm", "outer_diameter_mm", "temperature_C", *(figure.key for figure in FIGURES))
_OF_A_PIPE = ("insulated_diameter_mm", "mass_kg_m")
_COLUMNS = ("tag", "row", "status", "insulation", "thicknesses_mm", *_NUMBERS, "retrofit", "explanation", *_OF_A_PIPE)


def to_frame(results: Results) -> pd.DataFrame:
    frame = pd.DataFrame([_record(line) for line in results.lines], columns=(*_COLUMNS, "sheet"))
    return frame.astype(dict.fromkeys((*_NUMBERS, *_OF_A_PIPE), float))


def _record(line: LineResult) -> dict[str, Any]:
    record = line_document(line)
    if line.rating:
        thicknesses = tuple(layer["thickness_mm"] for layer in record["layers"])
        record["insulation"] = "; ".join(layer["material"] for layer in record["layers"])
        record["thicknesses_mm"] = thicknesses
        record["thickness_mm"] = number(sum(thicknesses))
    return record
