"""The charts of a transient, in a browser."""

import lagwise
from tests.scenarios.transient.following import sheets


def test_the_slider_moves_the_profile_and_labels_stay_text(page, tmp_path):
    name = "<b>wool</b>"
    material = {"name": name, "k": 0.05, "density": 100, "specific heat": 800}
    line = {"size": 4, "temperature": 20, "initial temperature": 120}
    lagwise.transient(sheets(line, (name, 50), materials=[material])).to_html(tmp_path / "out.html")
    page.goto((tmp_path / "out.html").as_uri())
    page.click("#line-table tbody tr")
    plot = page.locator('#line .plot[aria-label="Profile through the layers"]')
    plot.scroll_into_view_if_needed()
    assert plot.locator(".legendtext").text_content() == f"1: {name}"
    hottest = "node => Math.max(...node.data[0].y)"
    assert plot.evaluate(hottest) == 120
    rail = plot.locator(".slider-rail-touch-rect")
    rail.click(position={"x": rail.bounding_box()["width"] - 4, "y": 10})
    page.wait_for_function(f"node => ({hottest})(node) < 22", arg=plot.element_handle())
