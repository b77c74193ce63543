"""Writes the validation page from the tests' own cases.

python -m tests.cases.validation docs/validation.md
"""

import sys
from pathlib import Path

from tests.cases import test_handbooks, test_networks, test_optima, test_published, test_textbook
from tests.cases.case import look_up

FIGURES = {
    "heat_loss_W": "heat flow, W",
    "heat_loss_W_m": "heat flow, W/m",
    "heat_flux_W_m2": "heat flux, W/m²",
    "baseline_heat_loss_W": "bare heat flow, W",
    "surface_temperature_C": "surface, °C",
    "inner_temperature_C": "inner face, °C",
    "outlet_temperature_C": "outlet, °C",
    "critical_radius_mm": "critical radius, mm",
    "thickness_mm": "thickness, mm",
    "nominal_thickness_mm": "stock thickness, mm",
    "dew_point_C": "dew point, °C",
    "temperature_C": "saturation, °C",
    "k_W_mK": "k, W/(m·K)",
    "cooldown_time_h": "time to cool, h",
    "trace_power_W_m": "tracing, W/m",
    "installed_cost": "installed cost",
    "lifecycle_cost": "lifecycle cost",
}
PAGE = """# Validation

<!-- Generated from tests/cases: python -m tests.cases.validation docs/validation.md -->

Each figure below is computed by Lagwise when this page is written, and is held by a test.

## What has not been checked

- **No standard's text was read.** ASTM C680, ASTM C585 and ISO 12241 are followed as public programs and reviews
  describe them. No conformity is claimed.
- **Nothing was compared with a measurement**, only with other calculations.
- **No published result** backs vertical pipes, tanks, ISO 12241 in wind or on walls, fittings, stored heat or
  transients. Tests hold these against closed forms or the `ht` package, and superheated steam against IAPWS-IF97.
- **Material data are second-hand**, and most prices, all stock sizes and all specific heats are model estimates: see
  [data](data.md). The published cases use their own k curves, so they check the method and not the catalog.

## Published results

{published}

## Handbook tables

Each source was read as a transcription, and the cases are a sample of its cells. *Inferred* is what the source does not
state, so that it was chosen to fit. A table of stock thicknesses moves in steps of 12.7 mm.

{handbooks}

**ASHRAE's freezing table leaves out the pipe's steel and the air film**, and so does the comparison above. Lagwise
counts both, so for the same pipes, in still air under aluminium, its times are {longer} longer than the table's.

Below 0 °C the dew points are those of humidity over ice. The condensation check there uses the higher
[frost point](method.md#condensation), which has no published case.

## Textbook problems and closed forms

The reference is a closed form or a separate solver; the last column has what the textbook prints, where one does.

{textbook}

## Best designs

A separate program rated every build-up of a six-material catalog. Lagwise gives the same status, materials, order and
thicknesses on {same} of {count} lines. [Performance](performance.md) has the check of the search on random lines.

{optima}
"""


def table(cases, results, wanted=lambda path: True):
    rows = ["| Case | Figure | Reference | Lagwise | Difference | Source |", "|---|---|--:|--:|--:|---|"]
    for case, result in zip(cases, results, strict=True):
        paths = [path for path, value in case.expected.items() if isinstance(value, tuple) and wanted(path)]
        for path in paths:
            *steps, name = path.split(".")
            reference, ours = case.expected[path][0], look_up(result, path)
            figure = f"layer {int(steps[1]) + 1}: " + FIGURES[name] if steps else FIGURES[name]
            gap = f"{ours - reference:+z.2f} K" if name.endswith("_C") else f"{100 * (ours / reference - 1):+z.2f} %"
            first = path == paths[0]
            rows.append(
                f"| {case.name * first} | {figure} | {reference:g} | {ours:g} | {gap} | {case.source * first} |"
            )
    return "\n".join(rows)


def handbook_table():
    rows = ["| Source | Figure | Cases | Worst difference | Inferred |", "|---|---|--:|--:|---|"]
    for source in test_handbooks.SOURCES:
        name, gaps = source.figure.split(".")[-1], [ours - published for ours, published in source.pairs]
        if isinstance(source.tolerance, str):
            worst = f"{max((100 * (ours / theirs - 1) for ours, theirs in source.pairs), key=abs):+z.1f} %"
        elif name.endswith("_C"):
            worst = f"{max(gaps, key=abs):+z.2f} K"
        else:
            thinner, thicker = sum(gap < -0.1 for gap in gaps), sum(gap > 0.1 for gap in gaps)
            counts = [f"{count} {way}" for count, way in ((thinner, "thinner"), (thicker, "thicker")) if count]
            worst = f"{max(map(abs, gaps)):.1f} mm: {', '.join(counts)}" if counts else "none"
        rows.append(f"| {source.name} | {FIGURES[name]} | {len(gaps)} | {worst} | {source.inferred} |")
    return "\n".join(rows)


def same_design(case, result):
    wanted = {path: value for path, value in case.expected.items() if not path.endswith("cost")}
    return all(look_up(result, path) == (v[0] if isinstance(v, tuple) else v) for path, v in wanted.items())


def page():
    closed = test_textbook.CASES + test_networks.CASES
    optima = [case.run("design", test_optima.MATERIALS) for case in test_optima.CASES]
    longer = [100 * (ours / theirs - 1) for ours, theirs in test_handbooks.FREEZING_OF_REAL_PIPES.pairs]
    return PAGE.format(
        handbooks=handbook_table(),
        longer=f"{min(longer):.0f} to {max(longer):.0f} %",
        published=table(test_published.CASES, [case.run("check") for case in test_published.CASES]),
        textbook=table(closed, [case.run("design") for case in closed]),
        optima=table(test_optima.CASES, optima, lambda path: path.endswith("cost")),
        same=sum(map(same_design, test_optima.CASES, optima)),
        count=len(optima),
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8", newline="\n")
