"""The Layers sheet: build-ups that are given, in whole or in part."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from lagwise.inputs.cells.cells import as_text, tidy
from lagwise.inputs.cells.material_names import unknown_material, unusable_material
from lagwise.inputs.sheets.catalog import changed, check_limits
from lagwise.inputs.sheets.records import Record, records
from lagwise.materials.material import Material, side_by_side
from lagwise.materials.names import material_index, name_key
from lagwise.optimizer.line import LayerSpec
from lagwise.study.book import Book
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.thermal.conductivity import Conductivity

MAX_LAYER_ROWS = 50  # of one line
_SHARE_TOLERANCE = 0.0015  # lets three thirds be typed as 33.3
_PLACEHOLDER = Conductivity.constant(1.0)


@dataclass
class BuildUp:
    """The rows of one tag."""

    first: Record
    layers: tuple[LayerSpec, ...] = ()
    errors: list[Problem] = field(default_factory=list)


def tag_key(tag: str) -> str:
    return " ".join(tag.split()).casefold()


class LayerReader:
    def __init__(self, catalog: tuple[Material, ...], broken: Mapping[str, Problem]) -> None:
        self.catalog, self.broken = catalog, broken
        self.index = material_index(catalog)
        self.origins: dict[Material, Material] = {}  # for Study.layer_origins

    def read(self, book: Book, units: Units, problems: list[Problem]) -> dict[str, BuildUp]:
        """By tag, as typed."""
        by_tag: dict[str, list[Record]] = {}
        tag = ""
        for row in records(book, "Layers", "tag", units, problems):
            if "tag" not in row.raw:
                row.say("warning", "tag", "A row with no tag was taken as a layer of the line above it.")
            tag = as_text(row.raw.get("tag")) or tag
            by_tag.setdefault(tag, []).append(row)
        return {tag: self._build_up(rows) for tag, rows in by_tag.items()}

    def _build_up(self, rows: list[Record]) -> BuildUp:
        if len(rows) > MAX_LAYER_ROWS:
            rows[0].refuse("tag", f"A line may have up to {MAX_LAYER_ROWS} rows here. Join some layers.")
            return BuildUp(rows[0], errors=rows[0].errors)
        parts = [(row, *self._layer(row, place)) for place, row in enumerate(rows, 1)]
        layers = () if any(row.errors for row in rows) else _joined(parts)
        for row, _, _ in [part for part in parts if part[1].find_k][1:]:
            row.refuse("k", "Only one layer of a line can have k = ?. Give the others their k.")
        errors = [error for row in rows for error in row.errors]
        return BuildUp(rows[0], () if errors else layers, errors)

    def _layer(self, row: Record, place: int) -> tuple[LayerSpec, float | None]:
        """The row as a layer, and its share."""
        find_k = tidy(row.raw.get("k")) == "?"
        if find_k:
            del row.raw["k"]
        values = row.parsed()
        if find_k:
            values["k"] = _PLACEHOLDER
        name = values.get("material", "")
        figures: dict[str, object] = {
            key: values[key] for key in ("k", "min temperature", "max temperature") if key in values
        }
        if name.lower() == "any":
            material = None
            for key in ("thickness", "existing", "share", *figures):
                if values.get(key, False) is not False:
                    row.refuse(key, f"An 'any' section is chosen whole, so it takes no {key}. Clear the cell.")
        else:
            material = self._material(row, name or f"layer {place}", figures)
        if "thickness" not in values and (find_k or values.get("existing")) and not row.errors:
            row.refuse("thickness", "An existing layer, or one with k = ?, needs its thickness. Give it one.")
        if find_k and "share" in values:
            row.refuse("share", "A part of a side-by-side layer cannot have k = ?. Give its k.")
        layer = LayerSpec(
            material,
            values.get("thickness"),
            values.get("existing", False),
            values.get("contact resistance", 0.0),
            values.get("heat input", 0.0),
            find_k,
        )
        return layer, values.get("share")

    def _material(self, row: Record, name: str, figures: Mapping[str, object]) -> Material | None:
        material = None
        if "k" in figures:
            material = changed(Material(name, _PLACEHOLDER), figures)
            if listed := self.index.get(name_key(name)):  # a row has no cells for what stores heat
                material = replace(material, density=listed.density, specific_heat=listed.specific_heat)
        elif row.errors:
            return None
        elif "material" not in row.raw:
            row.refuse("material", "The layer has no material and no k. Give one of them, or type any.")
        elif broken := self.broken.get(name_key(name)):
            row.refuse("material", unusable_material(name, broken))
        elif listed := self.index.get(name_key(name)):
            material = changed(listed, figures) if figures else listed
            self.origins[material] = listed
        else:
            row.refuse("material", f"{unknown_material(name, self.catalog)} Or give its k in this row.")
        if material:
            check_limits(row, material)
        return material


def _joined(parts: list[tuple[Record, LayerSpec, float | None]]) -> tuple[LayerSpec, ...]:
    """The layers, with each run of rows whose shares add up to 100 % made into one."""
    layers: list[LayerSpec] = []
    run: list[tuple[Record, LayerSpec, float]] = []
    for row, layer, share in parts:
        if share is None and run:
            break
        if share is None:
            layers.append(layer)
            continue
        run.append((row, layer, share))
        total = sum(part[2] for part in run)
        if total > 1 + _SHARE_TOLERANCE:
            break
        if total >= 1 - _SHARE_TOLERANCE:
            layers.append(_one_layer(run, total) if len(run) > 1 else layer)
            run = []
    if run:
        total = 100 * sum(part[2] for part in run)
        run[0][0].refuse("share", f"The shares of these neighbouring rows add up to {total:g} %. Make them 100 %.")
    return tuple(layers)


def _one_layer(run: list[tuple[Record, LayerSpec, float]], total: float) -> LayerSpec:
    layers = [layer for _, layer, _ in run]
    thicknesses = [layer.thickness for layer in layers if layer.thickness]
    resistances = [layer.contact_resistance for layer in layers if layer.contact_resistance]
    for name, given in (
        ("thickness", [round(thickness, 6) for thickness in thicknesses]),
        ("contact resistance", resistances),
        ("existing", [layer.existing for layer in layers]),
    ):
        if len(set(given)) > 1:
            run[-1][0].refuse(name, f"Parts that lie side by side must agree on '{name}'. Make them the same.")
    return LayerSpec(
        side_by_side([(layer.material, share / total) for _, layer, share in run if layer.material]),
        next(iter(thicknesses), None),
        layers[0].existing,
        next(iter(resistances), 0.0),
        sum(layer.heat_input for layer in layers),
    )
