"""Whether a changed line could keep its old build-up."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lagwise.materials.names import name_key
from lagwise.optimizer.line import LineError
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rating.evaluator import Layers
from lagwise.scenarios.compare.inputs import alike
from lagwise.scenarios.imposed import impose
from lagwise.study.results import LineResult
from lagwise.study.study import Row, Study
from lagwise.study.workbook_format import stored_layers


@dataclass(frozen=True)
class Kept:
    """The old build-up on the line as it now is."""

    rating: Rating | None  # None where it cannot be rated
    faults: tuple[str, ...]  # as clauses, why it will not do; none: it meets every limit and rule


def try_keeping(old: LineResult, new: LineResult, study: Study) -> Kept | None:
    """None where there was no build-up, or where the line no longer wants one or could not be read."""
    if old.rating is None or new.row.line is None or new.status in ("skipped", "invalid"):
        return None
    if not alike(old.row.layers, new.row.layers):
        return Kept(None, ("its rows on the Layers sheet have changed",))
    # A result workbook has put its build-up in the place of the line's own layers.
    line = replace(new.row.line, layers=new.row.layers, bare=False)
    try:
        return Kept(*impose(line, _with_todays_materials(old.rating, old.row, new.row, study), study.units))
    except LineError as error:
        return Kept(None, (f"it cannot be rated ({error})",))


def _with_todays_materials(rating: Rating, old: Row, new: Row, study: Study) -> Layers:
    layers = []
    for spec, stored in zip(rating.specs, stored_layers(rating.specs, old.layers), strict=True):
        given = None if stored.given is None else new.layers[stored.given].material
        material = given or study.material_index.get(name_key(stored.material))
        if material is None:
            raise LineError(f"the catalog no longer has {stored.material}")
        layers.append(spec if stored.k else replace(spec, material=material))
    return tuple(layers)
