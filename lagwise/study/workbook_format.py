"""The names that a result workbook is written and read back by. Changing one needs a new format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lagwise.optimizer.line import LayerSpec
from lagwise.study.measures import Units

LINES = "Lines"
LAYERS = "Layers"
GIVEN_LAYERS = "Given layers"  # the input's own Layers sheet
REQUEST = "Request for quotes"
# A hidden sheet: the format in B1, then from A3 down the pieces of one JSON text, each between two FENCEs.
RECORD = "Lagwise record"
FENCE = "|"
# In every sheet about lines, the line's row in the input. It ties them together in any order.
KEY = "input row"
LAST = "advice"  # our columns of Lines run from KEY to this one
LAYER_NUMBER, LAYER_MATERIAL, LAYER_THICKNESS = "layer", "material", "thickness"
BARE = "none"
# Settings that are recorded even where nobody gave them, so that a later release's defaults change no figure.
MADE_WITH = ("catalog", "practice")
# The columns that --fill adds to the user's own sheets.
FILLED_PREFIX = "Lagwise "
FILLED = ("status", "insulation", "thickness", "heat loss", "surface", "installed cost", "notes")

_SIDE_SHEETS = r"(?:given )?layers|settings?|materials?|rules?|prices?|codes?|columns?|sweeps"
_READ_BACK = re.compile(rf"(?:{RECORD}|{REQUEST}|lines|{_SIDE_SHEETS})(?: \d+)?", re.I)


def is_read_back(sheet: str) -> bool:
    """The other sheets of a result workbook only report, and may be longer than any input."""
    return _READ_BACK.fullmatch(sheet.strip()) is not None


@dataclass(frozen=True)
class StoredLayer:
    """A rated layer, in SI units."""

    material: str
    thickness: float  # nominal
    existing: bool = False
    contact_resistance: float = 0.0
    heat_input: float = 0.0
    given: int | None = None  # its material is that of this one of the line's given layers
    k: float | None = None  # found for `k = ?`


def stored_layers(layers: Iterable[LayerSpec], given: Sequence[LayerSpec]) -> list[StoredLayer]:
    """`layers` are complete; `given` are the line's rows of the input's Layers sheet."""
    places = {spec.material: index for index, spec in enumerate(given) if spec.material}
    solved = {spec.material.name: index for index, spec in enumerate(given) if spec.find_k and spec.material}
    stored = []
    for layer in layers:
        material = layer.material
        assert material and layer.thickness is not None
        index, k = places.get(material), None
        if index is None and material.name in solved and len(material.k.polynomial) == 1:
            index, k = solved[material.name], material.k.polynomial[0]
        figures = layer.thickness, layer.existing, layer.contact_resistance, layer.heat_input
        stored.append(StoredLayer(material.name, *figures, index, k))
    return stored


def build_up_cells(layers: Iterable[StoredLayer], units: Units) -> tuple[str, str | float]:
    """The two cells of Lines that show a build-up, as the input would give it."""
    shown = [(layer.material, shown_thickness(layer, units)) for layer in layers]
    if len(shown) < 2:
        return shown[0] if shown else (BARE, 0)
    return "; ".join(name for name, _ in shown), "; ".join(f"{size:g}" for _, size in shown)


def shown_thickness(layer: StoredLayer, units: Units) -> float:
    return float(f"{units.value('thickness', layer.thickness):.6g}")
