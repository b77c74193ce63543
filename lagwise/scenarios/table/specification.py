"""`table style = specification`: a table of best cells becomes one that a firm can issue."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from lagwise.inputs.lines.draft import setting
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Alternative, Outcome, Rating, Status
from lagwise.optimizer.plant.highs import SolverError
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.rate import rate_on
from lagwise.optimizer.rules import clauses_of
from lagwise.optimizer.specification.band import CellRequest
from lagwise.optimizer.specification.solve import Request, SpecifiedCell, SpecifiedTable, specify
from lagwise.scenarios.run import describe
from lagwise.scenarios.table.axes import Band
from lagwise.scenarios.table.cells import SPECIFICATION, Place, Specified, ThicknessTable, table_of
from lagwise.scenarios.table.uses import Use
from lagwise.scenarios.wording.explain import build_up, compared, listed
from lagwise.study.problems import Problem
from lagwise.study.results import LineResult, Progress
from lagwise.study.study import Study


class NoSpecificationError(Exception):
    """The message says why, and what to try."""


def as_specification(
    study: Study, best: ThicknessTable, uses: Sequence[Use], problems: Sequence[Problem], progress: Progress | None
) -> tuple[ThicknessTable, list[Problem]]:
    """The table, and the `problems` of all cells with those of the changed ones renewed."""
    designed = {
        place: (cell.result.row.line, cell.result.rating)
        for place, cell in best.cells.items()
        if cell.result.row.line and cell.result.rating
    }
    if not designed:
        raise _refusal(best, "none of its cells has a design")
    lengths = _lengths(best, uses, designed)
    solution = _solved(study, best, lengths, progress)
    status: Status = "feasible" if solution.gap else "optimal"
    results, changed, found = {place: cell.result for place, cell in best.cells.items()}, {}, []
    for (band, size), cell in solution.cells.items():
        place = best.sizes[size], best.bands[band]
        own = results[place]
        if cell.layers == designed[place][1].specs:
            results[place] = replace(own, outcome=replace(own.outcome, status=status))
        else:
            results[place], raised = _specified(study, own, cell, status)
            changed[place] = own.row.number
            found += raised
    table = table_of(best.purpose, best.sizes, best.bands, results)
    cells = {
        place: replace(cell, decided_by=(SPECIFICATION,)) if place in changed else cell
        for place, cell in table.cells.items()
    }
    objective = next(iter(designed.values()))[0].objective
    specified = Specified(objective, lengths, _total(table, lengths), _total(best, lengths), solution.gap)
    outdated = set(changed.values())
    kept = [problem for problem in problems if not outdated.intersection(problem.rows)]
    return replace(table, cells=cells, specified=specified), kept + found


def _lengths(best: ThicknessTable, uses: Sequence[Use], designed: Mapping[Place, object]) -> dict[Place, float]:
    """The one metre keeps a cell that the file does not use from being given just anything."""
    lengths = dict.fromkeys(designed, 1.0)
    for use in uses:
        if use.cell and use.row.line and not use.faults and use.cell.purpose == best.purpose:
            lengths[use.cell.size, use.cell.band] += use.row.line.length
    return lengths


def _solved(
    study: Study, best: ThicknessTable, lengths: Mapping[Place, float], progress: Progress | None
) -> SpecifiedTable:
    def requests(band: Band) -> Iterator[tuple[int, CellRequest]]:
        for number, size in enumerate(best.sizes):
            result = best.cells[size, band].result
            if (size, band) in lengths and (line := result.row.line):
                yield number, CellRequest(line, _weight(line, lengths[size, band]), frozenset(result.outcome.lifted))

    hot = [number for number, band in enumerate(best.bands) if band.far >= band.near]
    cold = [number for number, band in enumerate(best.bands) if band.far < band.near]
    most = setting(study, "max table thicknesses")
    request = Request([dict(requests(band)) for band in best.bands], [*pairwise(hot), *pairwise(cold[::-1])], most)
    try:
        solution = specify(request, progress or (lambda *_: None))
    except SolverError as error:
        raise _refusal(best, str(error)) from error
    if solution.unserved:
        ends = listed([study.units.text("temperature", best.bands[number].far) for number in solution.unserved])
        cause = f"at {ends}, no one choice of materials serves every size with a thickness that never falls"
        raise _refusal(best, cause, "Allow more 'materials' or a greater 'max thickness', or split the 'table sizes'.")
    if not solution.cells:
        few = "" if most is None else f", in {most} thickness{'es' * (most != 1)}"
        subject = "no table was found that" if solution.gap else "no table"
        remedy = "Allow more 'materials' or 'max layers'." + " Or raise 'max table thicknesses'." * bool(few)
        raise _refusal(best, f"{subject} meets every cell's limits and never gets thinner{few}", remedy)
    return solution


def _refusal(best: ThicknessTable, cause: str, remedy: str = "") -> NoSpecificationError:
    which = f" for purpose {best.purpose}" if best.purpose else ""
    return NoSpecificationError(
        f"There is no specification{which}: {cause}. Each cell's own best build-up is shown instead. {remedy}".strip()
    )


def _specified(study: Study, own: LineResult, cell: SpecifiedCell, status: Status) -> tuple[LineResult, list[Problem]]:
    line, best = own.row.line, own.rating
    assert line and best
    evaluator = Evaluator(line)
    rating = rate_on(evaluator, cell.layers, [not spec.existing for spec in cell.layers], cell.lifted)
    assert rating.met, "the search and `rules.objections` agree on what a line may have"
    lifted = tuple(clause for clause in clauses_of(line.rules) if clause in cell.lifted)
    result, problems = describe(study, own.row, Outcome(status, rating, lifted=lifted))
    thickness = _objective(line, best) if line.objective == "thickness" else None
    alone = Alternative(best.specs, best.heat_loss, best.installed_cost, best.lifecycle_cost, thickness=thickness)
    explanation = (
        "Chosen with the whole specification. By itself, this cell would have "
        f"{build_up(best.specs, study.units)}, {compared(line, alone, rating, study.units)}."
    )
    return replace(result, explanation=explanation), problems


def _weight(line: Line, length: float) -> float:
    """Costs and heat flows are for the cell's own length, which Settings may have made other than 1 m."""
    return length if line.objective == "thickness" else length / line.length


def _objective(line: Line, rating: Rating) -> float:
    if line.objective == "thickness":
        return sum(layer.thickness for layer in rating.layers if layer.chosen)
    cost = rating.lifecycle_cost if line.objective == "lifecycle cost" else rating.installed_cost
    return abs(rating.heat_loss) if line.objective == "heat loss" else cost or 0.0


def _total(table: ThicknessTable, lengths: Mapping[Place, float]) -> float:
    """For the objective `thickness`, the mean."""
    total, per = 0.0, 1.0
    for place, length in lengths.items():
        line, rating = table.cells[place].result.row.line, table.cells[place].result.rating
        assert line and rating
        total += _weight(line, length) * _objective(line, rating)
        per = sum(lengths.values()) if line.objective == "thickness" else 1.0
    return total / per
