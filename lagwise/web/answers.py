"""The forms that an answer takes: JSON, a refusal, a page, a download."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from lagwise.reports.document import failure_document
from lagwise.study.problems import Problem
from lagwise.version import __version__

MEDIA_TYPES = {
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
    "html": "text/html",
}


def as_json(content: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Bytes are JSON that a worker has already written."""
    body = content if isinstance(content, bytes) else json.dumps(content, allow_nan=False)
    return Response(body, status, headers, MEDIA_TYPES["json"])


def refusal(status: int, why: str | Iterable[Problem], headers: Mapping[str, str] | None = None) -> Response:
    """What the command line prints for an unusable call."""
    return as_json(failure_document([Problem("error", why)] if isinstance(why, str) else why), status, headers)


def page(name: str, status: int = 200, **values: Any) -> Response:
    text = _templates().get_template(f"{name}.html").render(page=name, version=__version__, **values)
    return HTMLResponse(text.encode(errors="backslashreplace"), status)


def attachment(name: str) -> dict[str, str]:
    """The header that names a download. Nothing of the name reaches it unescaped."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).lstrip(". ")
    plain = re.sub(r"[^A-Za-z0-9._ -]", "_", name)
    encoded = quote(name, safe="", errors="replace")
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}"}


def workbook(content: bytes, name: str) -> Response:
    return Response(content, headers=attachment(name), media_type=MEDIA_TYPES["xlsx"])


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader("lagwise.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
