"""The catalog's materials that a cell names, and what to say of a name that is not there."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from lagwise.inputs.cells.cells import CellError, quoted
from lagwise.inputs.cells.translation import english_cell
from lagwise.materials.material import Material
from lagwise.materials.names import name_key, nearest_names
from lagwise.study.problems import Problem
from lagwise.study.study import Study


def unknown_material(name: str, catalog: tuple[Material, ...]) -> str:
    nearest = nearest_names(name, tuple(material.name for material in catalog), 0.0)
    return (
        f"{quoted(name)} is not in the catalog. The nearest names are {', '.join(nearest)}. "
        "Use one of them, or add yours on a Materials sheet."
    )


def unusable_material(name: str, cause: Problem) -> str:
    return f"{quoted(name)} cannot be used until {cause.sheet}!{cause.cell} is mended."


def look_up(study: Study, names: tuple[str, ...]) -> tuple[Material, ...]:
    index, found = study.material_index, []
    for name in names:
        # A name may hold a comma or a plus, so those separate names only where the whole is unknown.
        for part in [name] if name_key(name) in index else re.split(r" ?[,+] ?", name):
            if broken := study.broken_materials.get(name_key(part)):
                raise CellError(unusable_material(part, broken))
            if not (material := index.get(name_key(part)) or index.get(name_key(english_cell(part)))):
                raise CellError(unknown_material(part, study.catalog))
            found.append(material)
    return tuple(found)


def unknown_names(study: Study, values: Mapping[str, Any]) -> Iterator[str]:
    """What is wrong with the material names among these values."""
    for field in ("insulation", "materials", "first layer"):
        try:
            look_up(study, values.get(field, ()))
        except CellError as error:
            yield f"{field}: {error}"
