"""The HTML report: one file that works offline, and its parts for pages that a server sends.

`render_html(results)` gives the report. It carries its own content security policy. In an iframe with a
sandbox it needs `allow-scripts`, `allow-modals` to print and `allow-downloads` to save a chart.

To show one line in another page, serve the files of `static_assets()`, load all three, and call

    Lagwise.showLine(element, data)

with the JSON of `line_data(line_result, results)`. Call it again to redraw. That page's policy needs
`style-src 'unsafe-inline'`, for Plotly, and `img-src data: blob:`, to save a chart; it needs no `eval`.
"""

from lagwise.reports.html.assets import static_assets
from lagwise.reports.html.lines import line_data
from lagwise.reports.html.page import render_html

__all__ = ["line_data", "render_html", "static_assets"]
