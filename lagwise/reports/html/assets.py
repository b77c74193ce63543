"""The report's styles and scripts, joined from their readable files."""

from __future__ import annotations

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

# The files share one scope, so each may use what those before it declare.
_LINE_SCRIPTS = (
    *("elements", "units", "plots", "line-facts", "section", "line-charts", "alternatives", "line-view"),
    *("working", "sheet-surface", "sheet-heat", "sheet-costs", "sheet-inputs", "sheet", "sheet-set"),
)


class Asset(NamedTuple):
    media_type: str
    text: str


def static_assets() -> dict[str, Asset]:
    """By file name: all that a page needs to show one line."""
    return {
        "lagwise.css": Asset("text/css", styles()),
        "lagwise.js": Asset("text/javascript", _script(_LINE_SCRIPTS)),
        "plotly.js": Asset("text/javascript", plotly_script()),
    }


def package_text(folder: str, name: str) -> str:
    return (files("lagwise.reports.html") / folder / name).read_text(encoding="utf-8")


def styles() -> str:
    return "\n".join(package_text("static", name) for name in ("lagwise.css", "sheet.css"))


def report_script() -> str:
    return _script((*_LINE_SCRIPTS, "columns", "table", "report"))


@cache
def plotly_script() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def content_policy(*scripts: str) -> str:
    """Only these scripts may run, and nothing may be fetched. Plotly needs inline styles."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    hashes = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {hashes}; style-src 'unsafe-inline'; img-src data: blob:; "
        "base-uri 'none'; form-action 'none'"
    )


@cache
def _script(names: tuple[str, ...]) -> str:
    body = "\n".join(package_text("static", f"{name}.js") for name in names)
    return f'(() => {{\n"use strict";\n{body}\nwindow.Lagwise = {{ showLine }};\n}})();\n'
