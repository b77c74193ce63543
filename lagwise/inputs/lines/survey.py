"""A line with a `measured surface temperature`, which gives its fitted k factor."""

from __future__ import annotations

from dataclasses import replace

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.names import name_key
from lagwise.materials.unknown import UNKNOWN, is_unknown
from lagwise.optimizer.line import Line, LineError, Measurement, Survey
from lagwise.optimizer.survey import OutOfSpanError, material_is_known, survey_of
from lagwise.study.study import rates_the_list

MEASURED = "measured surface temperature"
# What a sweep may change about the line as it was measured. Any other change is to how it will run, and leaves the
# state of its insulation as the survey found it.
OF_THE_SURVEY = (MEASURED, "survey ambient", "survey wind", "insulation", "thickness", "k factor", "fitted k factor")
# A range of heat loss is wide where its top is this many times its bottom.
_WIDE = 1.5
_BRIGHT, _WINDY = 0.3, 1.0  # emissivity; m/s
_BETTER_THAN_NEW = 0.8  # makers' own figures lie up to a fifth under the catalog's


def prepare_survey(draft: Draft) -> None:
    """Before the line's materials are settled: what was measured is fitted, whether or not its material is known."""
    given, values = draft.given, draft.values
    if draft.study.command == "table" and draft.origin(MEASURED) != "cell":
        draft.note_unused((MEASURED,), "to a thickness table")
    for field in ("materials", "first layer"):
        if _names_unknown(draft, field):
            draft.refuse(field, f"'{field}' cannot be unknown. Name the materials, or clear the cell.")
    if MEASURED not in given:
        if MEASURED not in draft.row.faults:
            if draft.study.command != "table":  # whose cells nobody measures
                draft.note_unused(("survey ambient", "survey wind"), f"without a '{MEASURED}'")
            if _names_unknown(draft, "insulation"):
                _without_unknown(draft)
        return
    if "fitted k factor" in given:
        if draft.rank(MEASURED) < draft.rank("fitted k factor") and draft.origin("fitted k factor") != "cell":
            draft.note_unused(("fitted k factor",), "to a line that was measured")
        else:
            draft.refuse("fitted k factor", f"The '{MEASURED}' gives the 'fitted k factor'. Clear one of the two.")
    if any(values["thickness"] or ()) and not values["insulation"] and "insulation" not in draft.row.faults:
        given["insulation"] = values["insulation"] = (UNKNOWN,)
    if given.get("retrofit") is False:
        draft.warn("retrofit", "Insulation that was measured is fitted, so 'retrofit' was taken as yes.")
    given["retrofit"] = values["retrofit"] = True


def _names_unknown(draft: Draft, field: str) -> bool:
    names, index = draft.values[field], draft.study.material_index
    return bool(names) and any(is_unknown(index.get(name_key(name))) for name in names)


def _without_unknown(draft: Draft) -> None:
    remedy = f"Name it, or give a '{MEASURED}'."
    if rates_the_list(draft.study):
        draft.refuse("insulation", f"The insulation is not known, so the line cannot be rated. {remedy}")
    else:
        draft.warn("insulation", f"The insulation is not known, so the line is compared with a bare one. {remedy}")
        draft.drop("insulation")
        draft.drop("thickness")


def surveyed(draft: Draft, line: Line) -> Line:
    """The line with the state of its insulation. Where that cannot be found, the draft has an error."""
    given = draft.given
    ambient, wind = given.get("survey ambient", line.ambient), given.get("survey wind", line.wind)
    measured = Measurement(given[MEASURED], ambient, wind)
    if fault := _fault(draft, line, measured):
        draft.refuse(MEASURED, fault)
        return line
    try:
        survey = survey_of(line, measured)
    except OutOfSpanError as error:
        nearest = draft.units.text("temperature", error.nearest)
        draft.refuse(MEASURED, f"No insulation gives this surface: the nearest is {nearest}. Check the reading.")
    except LineError as error:
        draft.refuse(error.field or MEASURED, str(error))
    else:
        _remark(draft, line, survey)
        return replace(line, fitted_k_factor=survey.k_factor, survey=survey)
    return line


def _fault(draft: Draft, line: Line, measured: Measurement) -> str:
    existing = [spec for spec in line.layers if spec.existing]
    if not line.in_air:
        return "A survey needs a surface in air, and this one is buried or held at a temperature. Clear the cell."
    if line.temperature is None or any(spec.heat_input for spec in line.layers):
        return "With a heat input, the surface temperature does not tell the insulation's k. Clear the cell."
    if not existing and not line.insulation:
        remedy = "Mark its rows of the Layers sheet as existing." if line.layers else "Give its 'thickness'."
        return f"A survey needs to know what insulation was on the line. {remedy} On a bare line, clear the cell."
    if any(spec.find_k or spec.thickness is None for spec in existing):
        return "A survey needs the thickness and k of each existing layer. Fill them in on the Layers sheet."
    if not min(measured.ambient, line.temperature) < measured.surface < max(measured.ambient, line.temperature):
        air, process = (draft.units.text("temperature", value) for value in (measured.ambient, line.temperature))
        return (
            f"The surface must lie between the air's {air} and the process's {process}. Check the reading and "
            "'survey ambient'. Sun, a clear night sky or a reflection in bright metal can each spoil a reading."
        )
    return ""


def _remark(draft: Draft, line: Line, survey: Survey) -> None:
    computed = line.outside_h is None
    if computed and draft.given.keys().isdisjoint(("jacket", "emissivity")):
        message = "No 'jacket' is given, so the survey took the default. Another can double or halve the loss: name it."
        draft.warn(MEASURED, message)
    if "survey ambient" not in draft.given:
        message = "The air was taken to be at the line's usual 'ambient' during the reading. Give the 'survey ambient'."
        draft.warn(MEASURED, message)
    if isinstance(draft.values["temperature"], tuple) or draft.origin("temperature") == "--set":
        taken = draft.units.text("temperature", line.temperature or 0.0)
        draft.warn(MEASURED, f"The process was taken to be at {taken} during the reading. Check that it was.")
    if computed and line.wind and "survey wind" not in draft.given:
        draft.warn(MEASURED, "The reading was taken to be made in the line's usual 'wind'. Give the 'survey wind'.")
    causes = ["the jacket is bright"] * (computed and line.emissivity < _BRIGHT)
    causes += ["there was wind"] * (computed and survey.measured.wind >= _WINDY)
    if causes:
        draft.warn(
            MEASURED,
            f"The survey is unsure of this line's loss, since {' and '.join(causes)}: it may lie outside even the "
            "range shown. Measure in still air, on a patch of matt tape.",
        )
    elif survey.most_loss > _WIDE * survey.least_loss:
        message = "The survey gives a wide range for this line's loss, since its surface is near the air's temperature."
        draft.warn(MEASURED, f"{message} Use it only to rank the lines.")
    if survey.k_factor_high < _BETTER_THAN_NEW and material_is_known(line):
        message = "The reading makes the insulation much better than new. Check it, the thickness, and the wind."
        draft.warn(MEASURED, message)
    if line.energy_code:
        taken = "new" if material_is_known(line) else "new mineral wool"
        draft.warn(MEASURED, f"The energy code's thickness counts the fitted insulation as {taken}, not as measured.")
    if line.flow:
        draft.say("note", MEASURED, "The reading was taken to be at the inlet, where the line is at its 'temperature'.")
