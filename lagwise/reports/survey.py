"""What a survey adds to the reports: the lines by their excess loss, and the work that it calls for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lagwise.optimizer.economics import Tariff, is_cold
from lagwise.optimizer.line import Line, Survey
from lagwise.optimizer.survey import EMISSIVITY_DOUBT, READING_DOUBT, material_is_known
from lagwise.reports.blocks import Additions, Chart, Heading, Table
from lagwise.reports.html import charts
from lagwise.reports.overview import in_brief
from lagwise.reports.text import counted
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.measures import Units
from lagwise.study.results import LineResult, Results

_BARS = 20
_DAMAGED = 1.5  # a k factor that ageing and joints do not explain
_OFTEN_WET = f"With a k factor over {_DAMAGED}, insulation is often wet: look under it before it is kept or covered."
_LONGEST_LABEL = 24
_WORK = {"keep": "Keep", "add": "Add", "replace": "Strip, then"}


class _Surveyed(NamedTuple):
    place: int  # in the results
    result: LineResult
    line: Line
    survey: Survey

    @property
    def excess_cost(self) -> float:
        """Of energy and CO₂, in a year."""
        tariff, excess = Tariff.of(self.line, is_cold(self.line)), self.survey.excess_loss
        return math.copysign(tariff.yearly(tariff.energy(excess)), excess)

    @property
    def payback(self) -> float:
        rating = self.result.rating
        return math.inf if rating is None or rating.payback is None else rating.payback


def survey_additions(results: Results) -> Additions:
    found = [
        _Surveyed(place, result, line, line.survey)
        for place, result in enumerate(results.lines)
        if (line := result.row.line) and line.survey
    ]
    if not found:
        return Additions()
    found.sort(key=lambda one: -one.survey.excess_loss)
    units = results.study.units
    return Additions(
        headline=[_headline(found, units)],
        blocks=[_chart(found, units), _table(found, results)],
        line_notes={one.place: survey_notes(one.line, units) for one in found},
    )


def _headline(found: Sequence[_Surveyed], units: Units) -> str:
    worse = [one for one in found if one.survey.k_factor_low > 1]
    start = f"Survey of {counted(len(found), 'line')}"
    if not worse:
        return f"{start}: none is clearly worse than new."
    excess = in_brief(units, "power", sum(one.survey.excess_loss for one in worse))
    cost = units.text("money a year", sum(one.excess_cost for one in worse))
    return f"{start}: {len(worse):,} clearly worse than new, by {excess} in all, which costs {cost}."


def _doubt(units: Units) -> str:
    reading = units.text("temperature difference", READING_DOUBT)
    return f"±{reading} in the reading and ±{EMISSIVITY_DOUBT} in emissivity"


def survey_notes(line: Line, units: Units) -> list[str]:
    if (survey := line.survey) is None:
        return []
    measured = survey.measured
    surface, air = (units.text("temperature", value) for value in (measured.surface, measured.ambient))
    wind = f"a wind of {units.text('speed', measured.wind)}" if measured.wind else "no wind"
    factor, low = (f"{value:,.2f}" for value in (survey.k_factor, survey.k_factor_low))
    span = f"{low} to {survey.k_factor_high:,.2f}" if math.isfinite(survey.k_factor_high) else f"{low} or more"
    new = "when new" if material_is_known(line) else "new mineral wool; its own material is not known"
    least, most = (units.number("power", value) for value in (survey.least_loss, survey.most_loss))
    notes = [
        f"The survey read {surface}, in air at {air} with {wind}. So the fitted insulation conducts {factor} times "
        f"({span}) as much as {new}. In its usual weather the line as it is "
        f"{'gains' if is_cold(line) else 'loses'} {units.text('power', survey.loss)} ({least} to {most})."
    ]
    if survey.k_factor_low > _DAMAGED:
        notes.append(_OFTEN_WET)
    return notes


def _chart(found: Sequence[_Surveyed], units: Units) -> Chart:
    shown = found[:_BARS]
    surveys, tags = [one.survey for one in shown], [one.result.row.tag for one in shown]

    def watts(values: Iterator[float]) -> list[float]:
        return [units.value("power", value) for value in values]

    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(shown))),
        "x": watts(survey.excess_loss for survey in surveys),
        "error_x": {
            "array": watts(survey.most_loss - survey.loss for survey in surveys),
            "arrayminus": watts(survey.loss - survey.least_loss for survey in surveys),
            "color": charts.INK,
            "thickness": 1,
        },
        "marker": {"color": [charts.COLOURS[1] if survey.k_factor_low > 1 else "#B8C0C9" for survey in surveys]},
        "hovertext": [charts.escape(tag) for tag in tags],
        "hovertemplate": "%{hovertext}: %{x:,.0f}<extra></extra>",
    }
    labels = [charts.escape(tag if len(tag) <= _LONGEST_LABEL else tag[:_LONGEST_LABEL] + "…") for tag in tags]
    figure = charts.figure(
        [bars],
        charts.axis_title("Heat flow beyond that of new insulation", "power", units),
        xaxis={"zeroline": True, "zerolinecolor": charts.INK},
        yaxis={"tickvals": bars["y"], "ticktext": labels, "autorange": "reversed", "showgrid": False},
    )
    some = f"The worst {_BARS} of {len(found):,}. " * (len(found) > _BARS)
    caption = (
        f"{some}Each whisker is the range from {_doubt(units)}. It is wide on bright metal and in wind. "
        "A grey bar cannot be told from new insulation, or is better."
    )
    return Chart("Survey: excess loss", figure, caption)


def _table(found: Sequence[_Surveyed], results: Results) -> Table:
    units, with_work = results.study.units, results.study.command in ("design", "plan")

    def rows() -> Iterator[Sequence[Any]]:
        for one in sorted(found, key=lambda one: one.payback) if with_work else found:
            survey, high = one.survey, one.survey.k_factor_high
            yield (
                *(one.result.row.tag, *(_work(one, units) if with_work else ()), survey.measured.surface),
                *(survey.k_factor, survey.k_factor_low, high if math.isfinite(high) else None),
                *(survey.loss, survey.least_loss, survey.most_loss, survey.excess_loss, one.excess_cost),
            )

    work = (Heading("Work"), Heading("Installed cost", "money"), Heading("Payback", "years"))
    headings = (
        *(Heading("Tag"), *(work if with_work else ()), Heading("Measured", "temperature")),
        *(Heading(title, "number") for title in ("k factor", "k factor from", "k factor to")),
        *(Heading(title, "power") for title in ("Loss as it is", "Loss from", "Loss to", "Excess loss")),
        Heading("Cost of the excess", "money a year"),
    )
    notes = [
        f"In order of {'payback' if with_work else 'excess loss'}. A cold line's gain counts as a loss. Losses are "
        "in each line's usual weather. The excess is over the same insulation when new. One reading stands for the "
        "whole line.",
        f"The ranges come from {_doubt(units)}, and are wide on bright metal and in wind. They leave out any error "
        "in the wind, and that of an infrared thermometer on bright metal.",
    ]
    if not all(material_is_known(one.line) for one in found):
        notes.append("Where the material is not known, the k factor and the excess are against new mineral wool.")
    if any(one.survey.k_factor_low > _DAMAGED for one in found):
        notes.append(_OFTEN_WET)
    return Table("Survey", headings, rows, notes)


def _work(one: _Surveyed, units: Units) -> tuple[str, float | None, float | None]:
    if (rating := one.result.rating) is None:
        return one.result.status, None, None
    new = [spec for spec in rating.specs if not spec.existing]
    action = _WORK[rating.retrofit or ("add" if new else "keep")]
    words = f"{action} {build_up(new, units)}" if new else action.removesuffix(", then")
    return words, rating.installed_cost, rating.payback
