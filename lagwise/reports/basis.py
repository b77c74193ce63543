"""What both reports state of their basis: the method, the settings, how the file was read, and the data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from lagwise.inputs.lines.resolve import setting
from lagwise.materials.insulation import data_rows
from lagwise.materials.material import Material
from lagwise.materials.pipes import wall_rows
from lagwise.optimizer.line import Line
from lagwise.optimizer.rules import is_furnace
from lagwise.reports.alternatives import why_none
from lagwise.reports.blocks import Heading, Table
from lagwise.reports.energy_codes import NO_CONFORMITY, code_sources
from lagwise.reports.figures import AT_ONCE
from lagwise.reports.line_text import sheets_text
from lagwise.reports.overview import BASELINE, status_counts
from lagwise.reports.prices.standing import market_sources, price_basis, price_notices, price_rows
from lagwise.reports.rules import RULE_TITLES, rule_row, rules_used
from lagwise.reports.settings import settings_used
from lagwise.reports.text import counted
from lagwise.scenarios.wording.explain import listed
from lagwise.study.measures import Units
from lagwise.study.results import LineResult, Results
from lagwise.study.study import Study
from lagwise.version import WORKBOOK_FORMAT, __version__

TITLES = {
    "design": "Insulation design",
    "check": "Insulation check",
    "plan": "Insulation plan",
    "table": "Insulation thickness table",
    "sweep": "Insulation sensitivity study",
    "transient": "Insulation transient study",
    "compare": "Insulation revision",
}
_SURFACE_METHODS = {
    "ASTM C680": "Convection and radiation by the method of ASTM C680. Vertical pipes, tanks and spheres use "
    "textbook correlations.",
    "ISO 12241": "Convection by the formulas of ISO 12241:2008, as public implementations give them, and radiation.",
}
PAYBACK = (
    "Payback is the installed cost beyond that of the baseline, over the first year's saving; "
    f"it is “{AT_ONCE}” where the design costs no more to install."
)


def title(results: Results) -> str:
    study = results.study
    return f"{TITLES[results.command]}: {setting(study, 'project') or study.name}"


def notices(results: Results) -> list[str]:
    """What a reader must know before trusting the totals; for the top of a report."""
    totals, units, found = results.totals, results.study.units, price_notices(results)
    if totals.per_unit and results.study.command != "table":
        found.append(
            f"With no length or area given, the totals take {counted(totals.per_unit, 'line')} as "
            + ("1 m (3.28 ft) of pipe or 1 m² (10.76 ft²)" if units.system == "US" else "1 m of pipe or 1 m²")
            + " of wall."
        )
    if totals.unpriced:
        found.append(
            f"Installed and lifecycle costs leave out {counted(totals.unpriced, 'line')} "
            "with a material that has no price."
        )
    if results.study.command != "table" and (unlined := sum(map(_against_bare_furnace, results.lines))):
        found.append(
            f"The savings are overstated: the baseline of {counted(unlined, 'furnace wall')} has no lining at all. "
            "Give the present one under 'insulation' and 'thickness'."
        )
    counts = status_counts(results)
    if unrated := [f"{counts[name]:,} {name}" for name in ("infeasible", "unsolved", "invalid") if name in counts]:
        is_one = len(unrated) == 1 and unrated[0].startswith("1 ")
        found.append(f"The totals leave out {listed(unrated)} line{'s' * (not is_one)}.")
    return found


def _against_bare_furnace(result: LineResult) -> bool:
    line, rating = result.row.line, result.rating
    if line is None or rating is None or rating.baseline_heat_loss is None:
        return False
    return is_furnace(line) and not line.insulation and not any(spec.existing for spec in line.layers)


class Basis(NamedTuple):
    """Tables of text, in the order of the workbook's sheet. Some may have no rows."""

    identity: Table
    method: Table
    settings: Table
    columns: Table
    codes: Table
    prices: Table
    materials: Table
    rules: Table
    other_data: Table


def stated(results: Results) -> Basis:
    study = results.study
    columns = [(study.column_place(at), c.header, c.field or "not used", c.unit) for at, c in enumerate(study.columns)]
    materials = [_material_row(material, study) for material in materials_used(results)]
    return Basis(
        _table("This report", ("Item", "Value"), _identity(results)),
        _table("Method", ("Part", "How"), _method(results)),
        _table("Settings and defaults", ("Name", "Value", "From"), settings_used(results)),
        _table("How the columns were read", ("Column", "Your header", "Read as", "Unit"), columns),
        _table("How the purpose codes were read", ("Code", "Read as"), study.code_readings.items()),
        _table("Prices, where a line has none of its own", ("Price", "Used", "Basis", "Today"), price_rows(results)),
        _table("Materials", ("Material", "Figures", "Published in", "Read from"), materials),
        _table("Rules", RULE_TITLES, (rule_row(rule, study.units) for rule in rules_used(results))),
        _table(
            "Other data", ("Figures", "Published in", "Read from"), [*_other_sources(results), *market_sources(study)]
        ),
    )


def filled(tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if table.rows()]


def materials_used(results: Results) -> list[Material]:
    """Those in a rated layer, a side-by-side layer counting as its parts."""
    layers = (layer for line in results.lines if line.rating for layer in line.rating.layers)
    whole = dict.fromkeys(layer.material for layer in layers)
    return list(dict.fromkeys(part for material in whole for part, _ in material.parts or [(material, 1)]))


def conductivity_text(material: Material, units: Units) -> str:
    k = material.k
    if len(k.polynomial) > 1:
        powers = ("", "·T", *(f"·T^{power}" for power in range(2, len(k.polynomial))))
        terms = " + ".join(f"{c:g}{power}" for c, power in zip(k.polynomial, powers, strict=True) if c)
        return f"{terms.replace('+ -', '− ')} W/(m·K), with T in °C"
    if k.data_range is None:
        return units.text("conductivity", k.at(0))
    points = (f"{units.number('conductivity', y)} at {units.text('temperature', t)}" for t, y in k.points)
    return f"{', '.join(points)}, in {units.label('conductivity')}"


def _table(heading: str, titles: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    kept = list(dict.fromkeys(map(tuple, rows)))
    return Table(heading, [Heading(text) for text in titles], lambda: kept)


def _lines(results: Results) -> list[Line]:
    return [line.row.line for line in results.lines if line.row.line]


def _identity(results: Results) -> list[tuple[str, str]]:
    study = results.study
    return [
        ("Program", f"Lagwise {__version__}, workbook format {WORKBOOK_FORMAT}"),
        ("Catalog", f"edition {study.edition}, with practice = {setting(study, 'practice')}"),
        ("Command", results.command),
        ("Input", f"{study.path.name}, {sheets_text(study)}" if study.path else "given by a program"),
        ("Units", f"{study.units.system}, with money in {study.units.currency}"),
    ]


def _method(results: Results) -> list[tuple[str, str]]:
    lines = _lines(results)
    rows = [
        (
            "Conduction",
            "One-dimensional, with k(T) integrated across each layer. Heat flow is positive outward. "
            "Totals add flows by size, so cold lines do not cancel hot ones.",
        ),
        *(("Outer surface", _SURFACE_METHODS[name]) for name in sorted({line.method for line in lines})),
        ("Standards", "The standards' own texts were not read, and no conformity with them is claimed."),
        (
            "Limits",
            "Both faces of each layer are held to its limits, at the operating and design temperatures. "
            "A surface that must stay dry is kept its condensation margin above the dew point.",
        ),
        (
            "Money",
            "Installed cost is material, labour, fixing and jacket. Lifecycle cost adds the present value of "
            "the energy and CO₂ paid for over the life. " + PAYBACK,
        ),
        ("Baseline", BASELINE),
    ]
    if results.study.command not in ("check", "transient"):
        rows.append(("Optimal", "No build-up of the allowed materials and sizes meets the limits for less."))
    if reason := why_none(results):
        rows.append(("Alternatives", reason))
    if any(line.energy_code for line in lines):
        rows.append(("Energy codes", NO_CONFORMITY))
    if any(line.fittings for line in lines):
        rows.append(("Fittings", "Each counts as a length of the pipe, which is approximate."))
    return rows


def _material_row(material: Material, study: Study) -> tuple[str, ...]:
    units = study.units
    figures = [text for text in (material.product, material.standard) if text]
    figures.append(f"k: {conductivity_text(material, units)}")
    for name, measure, value in (
        ("Lower limit", "temperature", material.min_temperature),
        ("Upper limit", "temperature", material.max_temperature),
        ("Density", "density", material.density),
        ("Specific heat", "specific heat", material.specific_heat),
    ):
        if value is not None:
            figures.append(f"{name}: {units.text(measure, value)}")
    if material.price is None:
        figures.append("No price")
    else:
        price, labour = units.text("price per volume", material.price), material.labour
        basis = price_basis(study, material)
        each = f" for each ply of {units.text('thickness', material.ply)}" if material.ply else ""
        figures.append(f"Price: {price}, and {units.text('price per area', labour)} of labour{each} ({basis})")
    if material.note:
        figures.append(f"Note: {material.note}")
    return material.name, ". ".join(figures) + ".", material.source or "your input", material.read_from


def _other_sources(results: Results) -> list[tuple[str, str, str]]:
    lines = _lines(results)
    walls = {line.wall.material for line in lines if line.wall}
    used = {
        "Emissivity of jackets": data_rows("jackets"),
        "k of pipe walls": [row for row in wall_rows() if row["material"] in walls],
        "CO₂ of fuels and electricity": data_rows("fuels"),
        "Lengths of fittings": data_rows("fittings") if any(line.fittings for line in lines) else [],
        "Nesting diameters": data_rows("c585") if any(line.stock == "ASTM C585" for line in lines) else [],
    }
    sources = [(name, row["published_in"], row["read_from"]) for name, rows in used.items() for row in rows]
    return [*sources, *code_sources(lines)]
