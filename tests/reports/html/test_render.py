"""What can be told of the report without a browser."""

import base64
import hashlib
import json
import re

import numpy as np

from lagwise.materials.insulation import builtin_materials
from lagwise.reports.html import render_html, static_assets
from lagwise.reports.html.charts import escape, material_colour
from lagwise.reports.html.packing import script_json

PIPE = {"size": "DN100", "temperature": 300}


def before_the_data(results):
    return render_html(results).split("<body")[1].split("<script")[0]


def test_the_policy_names_just_the_scripts_that_the_page_holds(run):
    html = render_html(run([PIPE]))
    scripts = re.findall(r'<script(?: type="text/plain" id="plotly-source")?>(.*?)</script>', html, flags=re.S)
    hashes = [base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts]
    policy = re.search(r'"Content-Security-Policy" content="([^"]*)"', html)[1]
    assert sorted(re.findall(r"'sha256-([^']*)'", policy)) == sorted(hashes)
    assert policy.startswith("default-src 'none';")
    assert html.count(static_assets()["plotly.js"].text) == 1


def test_built_in_prices_are_named_at_the_top_only_where_they_are_used(run):
    own = {"name": "felt", "k": 0.05, "price": 400, "thicknesses": "50; 100"}
    priced = {**PIPE, "materials": "felt", "fixing price": 20, "jacket price": 30, "energy price": 0.05}
    assert "built-in" in before_the_data(run([PIPE])).lower()
    assert "built-in" not in before_the_data(run([priced], Materials=[own])).lower()


def test_a_thickness_table_has_no_plant_totals(run):
    settings = {"table sizes": "2; 4", "table temperatures": "100; 200"}
    assert "Totals" in before_the_data(run([PIPE]))
    assert "Totals" not in before_the_data(run([PIPE], "table", Settings=settings))


def test_data_is_strict_json_that_cannot_end_its_element():
    text = script_json({"tag": "</script><!--", "values": np.array([1.5, np.nan, np.inf])})
    assert "<" not in text
    assert json.loads(text) == {"tag": "</script><!--", "values": [1.5, None, "Infinity"]}


def test_labels_lose_their_markup_and_hidden_characters():
    assert escape("<br>%{x}\x07") == "&lt;br&gt;%&#123;x}\\x07"


def test_each_offered_material_has_a_colour_of_its_own():
    materials = [material for material in builtin_materials() if material.offered]
    assert len({material_colour(material.name) for material in materials}) == len(materials)
