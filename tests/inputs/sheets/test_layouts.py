"""However one list is laid out, it gives the same lines, or a message that names the cause."""

import pytest

from lagwise.inputs.read import read_study
from lagwise.study.problems import InputError
from tests.inputs.layouts import KINDS, LANGUAGES, LINES, PLACES, Layout

SEEDS = range(150)
RIGHT = [
    (tag, "skipped") if code == "N" else (tag, diameter, operating, design, length, code == "PP")
    for tag, _, _, diameter, operating, design, length, code in LINES
]


def figures(row):
    if (line := row.line) is None:
        return row.tag, row.status
    numbers = (1000 * line.outer_diameter, line.temperature, *line.design_temperatures, line.length)
    return row.tag, *(round(number, 6) for number in numbers), line.objective == "installed cost"


def test_the_seeds_cover_each_language_place_and_kind_of_file():
    drawn = [Layout(seed) for seed in SEEDS]
    assert {layout.language for layout in drawn} == set(LANGUAGES)
    assert {(layout.place, layout.grouped) for layout in drawn} == {(p, g) for p in PLACES for g in (True, False)}
    assert {layout.kind for layout in drawn} == set(KINDS)


def test_each_layout_gives_the_same_lines(tmp_path):
    for layout in map(Layout, SEEDS):
        assert list(map(figures, read_study(layout.write(tmp_path), "design").rows)) == RIGHT, str(layout)


def test_with_no_unit_the_first_warning_says_which_was_taken(tmp_path):
    for layout in (Layout(seed, "no unit") for seed in SEEDS[:20]):
        problems = read_study(layout.write(tmp_path), "design").problems
        (warning,) = (p for p in problems if p.far_reaching and "was read in °C" in p.message)
        assert warning.option == "--set units=US", str(layout)


def test_under_two_units_no_line_gets_a_number(tmp_path):
    for layout in (Layout(seed, "two units") for seed in SEEDS[:20]):
        rows = read_study(layout.write(tmp_path), "design").rows
        assert [row.status for row in rows] == ["invalid", "invalid", "skipped", "invalid", "invalid"], str(layout)
        assert "may be in °F or in °C" in rows[0].reason, str(layout)


def test_in_an_unknown_language_the_remedy_is_named(tmp_path):
    for layout in (Layout(seed, "unknown language") for seed in SEEDS[:20]):
        with pytest.raises(InputError, match="--column"):
            read_study(layout.write(tmp_path), "design")
