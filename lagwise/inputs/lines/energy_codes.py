"""A line's energy code, and its location, which only some codes read."""

from __future__ import annotations

from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.energy_codes import energy_codes


def energy_code(draft: Draft) -> dict[str, Any]:
    """The fields of Line for the code."""
    code = energy_codes().get(draft.values["energy code"])
    if code and code.reads_location and draft.values["shape"] == "pipe":
        return {"energy_code": code.name}
    # Lists use the word for a part of the plant, such as Unit 200, which must not spoil the row.
    draft.errors = [error for error in draft.errors if error.field != "location"]
    return {"energy_code": code.name if code else None, "location": "indoor"}
