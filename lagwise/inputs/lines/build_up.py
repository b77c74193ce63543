"""A line's materials: those on it now, those of its Layers rows, and those to choose from."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

from lagwise.inputs.cells.cells import CellError
from lagwise.inputs.cells.material_names import look_up
from lagwise.inputs.lines.draft import Draft
from lagwise.materials.material import Material, side_by_side
from lagwise.materials.names import name_key
from lagwise.optimizer.line import LayerSpec
from lagwise.study.study import RATING_COMMANDS, Study, rates_the_list

# A k factor of this or more is no allowance for joints and ageing: it describes damaged insulation.
_SPOILT = 1.3


def build_up(draft: Draft) -> dict[str, Any]:
    """The fields of Line that hold materials."""
    study, values, row = draft.study, draft.values, draft.row
    if row.layers:
        _beside_layers(draft)
        if study.command not in RATING_COMMANDS and all(layer.material for layer in row.layers):
            draft.note_unused(("materials", "first layer", "max layers"), "where the Layers sheet names every material")
    named = _materials(draft, "materials")
    first = _materials(draft, "first layer")
    if named and first and not set(first) <= set(named):
        draft.refuse("first layer", "'first layer' names a material that 'materials' leaves out. Add it there.")
    chooses = study.command not in RATING_COMMANDS and (
        not row.layers or any(not layer.material for layer in row.layers)
    )
    if chooses and not named and study.broken_materials:
        cell = next(iter(study.broken_materials.values()))
        draft.refuse("materials", f"The catalog is not whole until {cell.sheet}!{cell.cell} is mended.")
    present = _present(draft)
    return {
        "insulation": present,
        "layers": tuple(_bound(layer, study) for layer in row.layers) if row.layers else (),
        "retrofit": _is_retrofit(draft, bool(present)),
        "materials": named or study.offered,
        "materials_named": bool(named),
        "first_layer": first,
        "stock": values["stock"] or ("inch" if study.units.system == "US" else "metric"),
    }


def _is_retrofit(draft: Draft, listed: bool) -> bool:
    """Whether the listed insulation is really fitted. To say how it has aged is to say that it is."""
    study, values = draft.study, draft.values
    retrofit = bool(draft.given.get("retrofit", "plan" in (study.command, study.typed.chosen_by)))
    # A sweep may pass through 1, and must not ask another question there.
    aged = values["fitted k factor"] != 1 or draft.origin("fitted k factor") == "--set"
    if aged and listed and not retrofit and "retrofit" not in draft.given:
        draft.say("note", "fitted k factor", "With a 'fitted k factor', the listed insulation counts as fitted.")
        retrofit = True
    if not (listed and retrofit) and not any(layer.existing for layer in draft.row.layers):
        if aged and listed:
            draft.warn("fitted k factor", "'fitted k factor' was not used, since 'retrofit' says nothing is fitted.")
        elif aged:
            draft.note_unused(("fitted k factor",), "to a line with no fitted or existing layers")
    has_old = listed or any(layer.existing for layer in draft.row.layers)
    if has_old and values["k factor"] >= _SPOILT and not aged and (draft.row.layers or not rates_the_list(study)):
        draft.warn(
            "k factor",
            "'k factor' spoils the new layers as much as the old, which makes stripping look no better than adding. "
            "For wet or aged insulation, give 'fitted k factor' instead.",
        )
    return retrofit


def _beside_layers(draft: Draft) -> None:
    """Beside layers that are rated, or that exist already, the list's own insulation has no part."""
    if any(layer.existing for layer in draft.row.layers) or rates_the_list(draft.study):
        if draft.given.get("insulation") or draft.given.get("thickness"):
            draft.warn("insulation", "The line has rows on the Layers sheet, which stand in place of its insulation.")
        draft.drop("insulation")
        draft.drop("thickness")


def _materials(draft: Draft, field: str) -> tuple[Material, ...]:
    """The materials that a field names; none if one of the names is unknown."""
    if not (names := draft.values[field]):
        return ()
    try:
        found = look_up(draft.study, names)
    except CellError as error:
        draft.refuse(field, f"{field}: {error}")
        return ()
    return found if field == "insulation" else tuple(dict.fromkeys(found))


def _present(draft: Draft) -> tuple[LayerSpec, ...]:
    """The insulation that the list gives. Half of an answer is no baseline, and cannot be rated."""
    names, thicknesses = draft.values["insulation"], draft.values["thickness"]
    if not names and not thicknesses:
        return ()
    materials = _materials(draft, "insulation")
    if (names and not materials) or (thicknesses is not None and not any(thicknesses)):
        return ()
    if materials and thicknesses:
        materials = materials * len(thicknesses) if len(materials) == 1 else materials
        if len(materials) == len(thicknesses):
            return tuple(LayerSpec(*layer) for layer in zip(materials, thicknesses, strict=True) if layer[1])
        cause = "The numbers of materials and thicknesses differ"
    else:
        cause = "The insulation has no thickness" if materials else "The thickness has no insulation material"
    field = "thickness" if materials else "insulation"
    if field in draft.row.faults:
        return ()
    if rates_the_list(draft.study):
        draft.refuse(field, f"{cause}, so the line cannot be rated. Give both for each layer, here or in Settings.")
    else:
        draft.warn(field, f"{cause}, so the line is compared with a bare one.")
    return ()


def _bound(layer: LayerSpec, study: Study) -> LayerSpec:
    """The layer with its material as the study's catalog now has it, since a sweep may have changed that."""
    if layer.material is None:
        return layer
    material = _current(layer.material, study)
    return layer if material is layer.material else replace(layer, material=material)


def _current(material: Material, study: Study) -> Material:
    if material.parts:
        parts = tuple((_current(part, study), share) for part, share in material.parts)
        return material if parts == material.parts else _mixed(parts)
    if (origin := study.layer_origins.get(material)) is None:
        return material
    listed = study.material_index.get(name_key(material.name), origin)
    return material if listed is origin else _with_limits_of(listed, material, origin)


@lru_cache(maxsize=1024)
def _mixed(parts: tuple[tuple[Material, float], ...]) -> Material:
    return side_by_side(parts)


@lru_cache(maxsize=1024)
def _with_limits_of(listed: Material, layer: Material, origin: Material) -> Material:
    """The catalog's material, with those limits that the layer's row typed over it."""
    limits: dict[str, Any] = {}
    if layer.min_temperature != origin.min_temperature:
        limits["min_temperature"] = layer.min_temperature
    if (layer.max_temperature, layer.limit_is_builtin) != (origin.max_temperature, origin.limit_is_builtin):
        limits |= {"max_temperature": layer.max_temperature, "limit_is_builtin": False}
    return replace(listed, **limits) if limits else listed
