"""`lagwise table`: a build-up for each pipe size and temperature band, and what it costs to follow them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lagwise.inputs.cells.purposes import is_cold_purpose
from lagwise.inputs.lines.draft import setting
from lagwise.inputs.lines.resolve import effective_value, resolve_row
from lagwise.materials.practice import builtin_rules
from lagwise.scenarios.run import solve_rows
from lagwise.scenarios.table import axes
from lagwise.scenarios.table.axes import Band
from lagwise.scenarios.table.cells import ThicknessTable, table_of
from lagwise.scenarios.table.specification import NoSpecificationError, as_specification
from lagwise.scenarios.table.stock import assumed_sizes, with_stock_sizes
from lagwise.scenarios.table.uses import Use, placed_lines, problems_of_uses, rated_uses
from lagwise.study.problems import InputError, Problem, merged
from lagwise.study.results import LineResult, Progress, Results
from lagwise.study.study import Row, Study

_SAME_TEMPERATURE = 1e-6  # K


@dataclass(frozen=True)
class Tables:
    grids: tuple[ThicknessTable, ...]
    uses: tuple[Use, ...]  # of every line that is not skipped
    specifies: bool  # each was to be a specification


def run(study: Study, *, progress: Progress | None = None) -> Results:
    if study.overrides.get("shape", "pipe") != "pipe" or "outer diameter" in study.overrides:
        raise InputError("A table is of pipes by size. Set 'table sizes', and not 'shape' or 'outer diameter'.")
    layouts = list(_layouts(study))
    if not layouts:
        raise InputError("Every purpose code here means 'not insulated', so there is no table. Give another.")
    specifies = setting(study, "table style") == "specification"
    stocked = with_stock_sizes(study) if specifies else study
    places = [(purpose, size, band) for purpose, sizes, bands in layouts for size in sizes for band in bands]
    resolved = [_cell_row(stocked, number, *place) for number, place in enumerate(places, 1)]
    rows = [row for row, _ in resolved]
    if specifies:
        rows = [_with_rules_of_band(stocked, row, *place) for row, place in zip(rows, places, strict=True)]
    best, found = solve_rows(stocked, rows, progress=progress)
    results = dict(zip(places, best, strict=True))
    grids = [
        table_of(
            purpose, sizes, bands, {(size, band): results[purpose, size, band] for size in sizes for band in bands}
        )
        for purpose, sizes, bands in layouts
    ]
    general = list(_of_style(study, best))
    for number, grid in enumerate(grids if specifies else ()):
        try:
            grids[number], found = as_specification(stocked, grid, placed_lines(study, grids), found, progress)
        except NoSpecificationError as error:
            general.append(Problem("error", str(error)))
    lines = tuple(cell.result for grid in grids for cell in grid.cells.values())
    uses = tuple(rated_uses(study, placed_lines(study, grids), progress))
    found += [problem for _, problems in resolved for problem in problems]
    problems = merged([*general, *study.problems, *_of_cells(found, lines), *problems_of_uses(study, uses)])
    unread = any(row.status == "invalid" for row in study.rows)
    failed = unread or any(problem.level == "error" for problem in general)
    return Results(study, lines, problems, Tables(tuple(grids), uses, specifies), failed=failed)


def _of_style(study: Study, best: Sequence[LineResult]) -> Iterator[Problem]:
    if setting(study, "table style") == "specification":
        yield from assumed_sizes(study, best)
    elif setting(study, "max table thicknesses") is not None:
        yield Problem(
            "warning",
            "'max table thicknesses' was not applied, since each cell has its own best build-up. "
            "Set 'table style' to specification.",
        )


def _layouts(study: Study) -> Iterator[tuple[str, tuple[float, ...], tuple[Band, ...]]]:
    pipes = axes.listed_pipes(study)
    every = [line for lines in pipes.values() for line in lines]
    sizes = axes.sizes_for(study, every)
    for purpose in axes.purposes(study, pipes):
        blank = Row(0, "", (), {"purpose": purpose} if purpose else {}, (), None)
        held, air = (effective_value(study, blank, name)[0] for name in ("outside temperature", "ambient"))
        temperatures = [line.temperature or 0.0 for line in pipes.get(purpose, every)]
        cold, around = bool(purpose) and is_cold_purpose(purpose, study.codes), air if held is None else held
        usual = axes.USUAL_COLDEST if cold else axes.USUAL_HOTTEST
        # A cold purpose has cold bands, even where the air is colder than its lines.
        yield purpose, sizes, axes.bands_for(study, temperatures or [usual], max(around, axes.ROOM) if cold else around)


def _cell_row(study: Study, number: int, purpose: str, size: float, band: Band) -> tuple[Row, list[Problem]]:
    own = {"shape": "pipe", "size": size, "temperature": band.far}
    tag = f"{purpose}: " * bool(purpose) + f"NPS {size:g} at {study.units.text('temperature', band.far)}"
    values = own | ({"purpose": purpose} if purpose else {})
    row, problems = resolve_row(study, Row(number, tag, (None,) * len(study.columns), values, (), None), own)
    if row.status == "invalid":  # its reason would name a cell of the line list
        row = replace(row, reason=" ".join(problem.message for problem in problems))
    return row, problems


def _with_rules_of_band(study: Study, row: Row, purpose: str, size: float, band: Band) -> Row:
    """A rule that ends inside a band does not reach the temperature at which the cell is designed, yet binds it."""
    if row.line is None:
        return row
    rules, (coldest, hottest) = dict.fromkeys(row.line.rules), sorted((band.near, band.far))
    for rule in (*study.rules, *builtin_rules(study.edition)):
        low = coldest if rule.from_temperature is None else max(coldest, rule.from_temperature)
        high = hottest if rule.to_temperature is None else min(hottest, rule.to_temperature)
        if _SAME_TEMPERATURE < high - low < hottest - coldest and rule not in rules:
            within = _cell_row(study, row.number, purpose, size, replace(band, far=(low + high) / 2))[0].line
            if within and rule in within.rules:
                rules[rule] = None
    return replace(row, line=replace(row.line, rules=tuple(rules)))


def _of_cells(problems: Sequence[Problem], lines: Sequence[LineResult]) -> Iterator[Problem]:
    """A cell has no place in the file, so its problems name it by its tag."""
    groups: dict[Problem, list[int]] = {}
    for problem in problems:
        groups.setdefault(Problem(problem.level, problem.message), []).extend(problem.rows)
    for problem, numbers in groups.items():
        first, others = lines[min(numbers) - 1].row.tag, len(set(numbers)) - 1
        where = f"Table cell {first}" + f", and {others:,} more" * bool(others)
        yield replace(problem, message=f"{where}: {problem.message}")
