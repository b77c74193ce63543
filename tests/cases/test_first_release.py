"""With catalog 1 and no rules of practice, Lagwise gives what its first release gave."""

from pathlib import Path

import pytest

import lagwise

DATA = Path(__file__).parent.parent / "data"
# What Lagwise 1.0.0 chose for its own demo: the layers in mm, and their lifecycle cost.
DESIGNS = {
    "HS-101": ("120 stone wool + 120 glass wool", 120356),
    "HS-102": ("30 aerogel + 120 glass wool", 215612),
    "MS-110": ("120 glass wool", 196389),
    "LS-120": ("80 glass wool", 76126),
    "LS-121": ("25 calcium silicate + 80 glass wool", 32102),
    "CD-130": ("50 glass wool", 50760),
    "BF-140": ("80 glass wool", 14148),
    "DR-150": ("50 glass wool", 1385),
    "HO-201": ("100 cellular glass", 97507),
    "HO-202": ("40 aerogel", 12047),
    "FO-210": ("50 glass wool", 89752),
    "FG-220": ("120 glass wool + 120 glass wool", 32252),
    "HW-230": ("60 PIR", 240676),
    "CW-301": ("25 PIR", 26375),
    "CW-302": ("40 PIR", 6504),
    "RF-310": ("100 PIR", 18153),
    "FW-320": ("40 glass wool", 11319),
    "LN-330": ("80 PIR + 100 PIR", 32158),
    "V-340": ("80 PIR + 100 PIR + 100 PIR", 96716),
    "T-401": ("120 glass wool", 30282),
    "IT-410": ("9 elastomeric foam + 9 elastomeric foam", 2458),
    "D-420": ("120 glass wool", 17481),
    "F-501": ("65 firebrick + 150 zirconia ceramic fibre + 150 AES wool", 138183),
    "F-502": ("100 door brick + 11.24 door fibre + 6 door plate", None),
    "K-510": ("100 AES wool + 40 stone wool + 40 glass wool", 20125),
}


def test_its_demo_gets_its_designs():
    result = lagwise.design(DATA / "first-release-demo.xlsx", settings={"catalog": 1, "practice": "none"})
    found = {
        line["tag"]: (
            " + ".join(f"{layer['nominal_thickness_mm']:.4g} {layer['material']}" for layer in line["layers"]),
            line["lifecycle_cost"] and pytest.approx(line["lifecycle_cost"], abs=0.51),
        )
        for line in result.to_dict()["lines"]
    }
    assert found == DESIGNS


def test_its_result_workbook_means_its_catalog_and_no_rules():
    document = lagwise.check(DATA / "format-1-design.xlsx").to_dict()
    assert (document["catalog"], document["practice"]) == (1, "none")
