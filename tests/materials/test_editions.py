"""The editions of the catalog, and what a user's own rows mean beside them."""

import hashlib
from importlib.resources import files
from pathlib import Path

import pytest

import lagwise
from lagwise.inputs.read import read_catalog
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.names import material_index

FORMAT_1 = Path(__file__).parent.parent / "data" / "format-1-design.xlsx"
# Signed results rest on these files. A new figure belongs in a new edition, never here.
RELEASED = {
    "catalog-1/materials.csv": "df10dbca883e46b8",
    "catalog-1/conductivity.csv": "ddeb74ec94c9e0a9",
    "catalog-2/materials.csv": "26aa6c5af3290615",
    "catalog-2/conductivity.csv": "284d678cf8ca5299",
    "catalog-2/practice.csv": "1a974c3795205f91",
    "catalog-2/energy.csv": "dac0009d3c8739a1",
    "catalog-2/price-index.csv": "51bc2a4ed3926615",
    "codes/editions.csv": "8a2d9d0b7c47916e",
    "codes/ashrae-90.1-2019.csv": "6087d07ce64de37a",
    "codes/en-12828-2014.csv": "b6ace920512a992b",
    "codes/geg-2020.csv": "c0b5ecc056c13e5c",
    "codes/iecc-2021.csv": "99109d57c63c1f76",
    "codes/rite-2022.csv": "49324ebedeefe270",
    "c585.csv": "c5e45ba0595743b3",
    "fittings.csv": "e7e1cccdc582aaca",
    "fuels.csv": "4a537f1bc231e7aa",
    "plastic_walls.csv": "eb4e1c6a83c9216c",
    "jackets.csv": "173b1c7dc128f638",
    "pipe_walls.csv": "e1fd58709dfab0bc",
}
PIPE = {"size": "DN100", "temperature": 90}


def line(command, rows=None, **cells):
    return getattr(lagwise, command)({"Lines": [PIPE | cells], "Materials": rows}).to_dict()["lines"][0]


def chosen(rows=None, **cells):
    return {layer["material"] for layer in line("design", rows, **cells)["layers"]}


def own(name, *rows):
    return next(material for material in read_catalog({"Materials": list(rows)}).catalog if material.name == name)


@pytest.mark.parametrize(("name", "digest"), RELEASED.items())
def test_released_data_never_change(name, digest):
    text = files("lagwise.materials").joinpath(f"data/{name}").read_text(encoding="utf-8")
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


def test_each_name_of_the_first_edition_keeps_its_meaning():
    first, newest = material_index(builtin_materials(edition=1)), material_index(builtin_materials())
    assert {key: newest[key].name for key in first} == {key: material.name for key, material in first.items()}


def test_what_is_on_offer_has_a_price_a_limit_and_stock_sizes():
    offered = [material for material in builtin_materials() if material.offered]
    assert len(offered) == 21
    assert all(m.price and m.max_temperature and m.thicknesses and m.inch_thicknesses for m in offered)


@pytest.mark.parametrize(
    ("typed", "name"),
    [("phenolic", "phenolic foam"), ("XPS", "XPS"), ("Polyurethane", "PUR"), ("PE foam", "polyethylene foam")],
)
def test_a_material_with_no_price_is_rated_and_not_costed(typed, name):
    rated = line("check", temperature=50, insulation=typed, thickness=25)
    assert (rated["status"], rated["layers"][0]["material"], rated["installed_cost"]) == ("ok", name, None)


def test_a_material_that_is_not_offered_is_chosen_only_where_it_is_named():
    cheap = {"name": "cheap", "k": 0.02, "thicknesses": 50, "price": 10}
    assert chosen([cheap]) == {"cheap"}
    assert "cheap" not in chosen([cheap | {"offered": "no"}])
    assert chosen([cheap | {"offered": "no"}], materials="cheap; perlite") == {"cheap"}
    assert chosen(materials="stone wool ProRox") == {"stone wool ProRox"}


def test_a_price_puts_a_built_in_material_on_offer_and_says_so():
    rows = [{"name": "phenolic", "price": 10}]
    assert chosen(rows) == {"phenolic foam"}
    assert any("on offer" in problem.message for problem in read_catalog({"Materials": rows}).problems)


def test_a_users_material_borrows_nothing_from_a_name_that_came_later():
    foam = own("XPS", {"name": "XPS", "k": 0.03})
    assert (foam.max_temperature, foam.thicknesses, foam.service, foam.offered) == (None, (), "both", True)
    assert own("PIR", {"name": "PIR", "k": 0.03}).max_temperature == 149
    assert own("phenolic", {"name": "phenolic", "k": 0.03}).density is None


def test_a_result_workbook_keeps_its_edition(tmp_path):
    sheets = {"Lines": [PIPE | {"insulation": "stone wool", "thickness": 50}]}
    old, new = (lagwise.check(sheets, settings=settings) for settings in ({"catalog": 1}, {}))
    assert [result.to_dict()["catalog"] for result in (old, new)] == [1, 2]
    assert new.to_dict()["totals"]["heat_loss_W"] > 1.01 * old.to_dict()["totals"]["heat_loss_W"]
    for result in (old, new):
        again = lagwise.check(result.to_excel(tmp_path / "result.xlsx"))
        assert again.to_dict()["totals"] == result.to_dict()["totals"]


def test_a_workbook_of_the_first_release_means_its_catalog_until_told_otherwise(tmp_path):
    first = lagwise.check(FORMAT_1)
    again = lagwise.check(first.to_excel(tmp_path / "again.xlsx")).to_dict()
    assert (again["catalog"], again["totals"]) == (1, first.to_dict()["totals"])
    assert lagwise.check(FORMAT_1, settings={"catalog": 2}).to_dict()["catalog"] == 2


def test_an_unknown_edition_is_refused():
    with pytest.raises(lagwise.InputError, match=r"catalog: .* Use one such as 1, 2"):
        lagwise.design({"Lines": [PIPE], "Settings": {"catalog": 3}})


@pytest.mark.parametrize(("thickness", "plies"), [(5, 1), (10, 1), ("0.4 in", 1), (11, 2), (50, 5), ("2 in", 5)])
def test_a_layer_pays_labour_for_each_ply(thickness, plies):
    blanket = {"name": "blanket", "k": 0.02, "price": 0, "labour": 20, "ply": 10}
    wall = {"shape": "wall", "size": None, "jacket price": 0, "insulation": "blanket", "thickness": thickness}
    assert line("check", [blanket], **wall)["installed_cost"] == pytest.approx(20 * plies)


def test_what_has_plies_and_no_stock_sizes_comes_in_whole_plies():
    assert own("blanket", {"name": "blanket", "k": 0.02, "ply": 6}).thicknesses[:3] == pytest.approx(
        (0.006, 0.012, 0.018)
    )
