"""Values that are possible, but more often a slip: of the unit, or of what the column means."""

from __future__ import annotations

from lagwise.inputs.lines.draft import Draft

_A_FACTOR = "It multiplies the material's own k, so 1 means as new. A k itself goes on the Materials or Layers sheet."
# A field, the values that are doubted (above the first, up to the second; SI), and what to check.
_UNLIKELY = (
    ("k factor", 0.0, 0.5, _A_FACTOR),
    ("fitted k factor", 0.0, 0.5, _A_FACTOR),
    ("ambient", 60.0, 1e4, "It is the temperature of the air around the line: check its unit."),
    ("hours", 0.0, 24.0, "It is for a year, not a day."),
    ("efficiency", 0.0, 0.2, "It is the share of the fuel's heat that reaches the line."),
    ("allowance", 0.01, 0.015, "It is a share that is added, not a factor: for a tenth more, type 10 %."),
    ("co2 price", 0.0, 0.5, "It is for a tonne, not a kilogram."),
    ("depth", 20.0, 1e4, "Check its unit."),
    ("height", 150.0, 1e4, "Check its unit."),
    ("max thickness", 0.0, 0.008, "If it is in inches, add that unit."),
)


def doubt_unlikely(draft: Draft) -> None:
    for name, above, up_to, remedy in _UNLIKELY:
        if name in draft.given and above < draft.given[name] <= up_to:
            draft.warn(name, f"This '{name}' is unlikely, and was used as it stands. {remedy}")
