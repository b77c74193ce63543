"""Insulation of the next pipe size, which leaves room for a tracer."""

from __future__ import annotations

from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.pipes import next_size

# An electric cable is flat enough to lie under insulation of the pipe's own size.
_TUBE_TRACERS = ("steam", "glycol")


def oversize(draft: Draft, shape: str, size: float | None, diameter: float | None) -> dict[str, Any]:
    """The fields of Line that it changes. Quotes are for sections, so they are those of the size that is bought."""
    values = draft.values
    if shape != "pipe" and values["oversize"]:
        draft.reject_inapplicable(("oversize",), f"on a {shape}")
    usual = values["tracing"] in _TUBE_TRACERS and values["practice"] == "usual"
    if shape != "pipe" or diameter is None or not draft.given.get("oversize", usual):
        return {"oversize": False}
    if values["inside h"]:
        message = "Under oversize insulation the gap is at the process temperature, so 'inside h' counts only where"
        draft.say("note", "inside h", f"{message} the pipe is bare.")
    quotes = draft.study.quotes.get(next_size(diameter), ())
    if size and not quotes and draft.study.quotes.get(size):
        draft.warn(
            "size",
            "Oversize insulation is that of the next pipe size, which has no quotes, so the formula prices it. "
            "Add that size to the Prices sheet, or set 'oversize' to no.",
        )
    return {"oversize": True, "quotes": quotes}
