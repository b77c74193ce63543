"""The pages, and the routes that only they use. These are no part of the API, and may change."""

from __future__ import annotations

import hashlib
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal

from fastapi import APIRouter, File, HTTPException, Request, Response

from lagwise.materials.insulation import EDITIONS, NEWEST_EDITION
from lagwise.reports.catalog import Listing
from lagwise.reports.html import assets
from lagwise.reports.rules import RULE_TITLES
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.measures import System, Units
from lagwise.web import answers, form, form_jobs, jobs, preview, usual
from lagwise.web.api import COMMANDS, TheRun, result_file
from lagwise.web.config import duration
from lagwise.web.order import SUFFIXES
from lagwise.web.schemas import Edition, Upload
from lagwise.web.service import TheService

router = APIRouter()

# The report brings its own policy. The sandbox also keeps it away from the service's cookie and routes.
_REPORT_POLICY = "sandbox allow-scripts allow-modals allow-downloads; frame-ancestors 'self'"
_SCRIPTS = {"file.js": ("conversion", "usual", "columns", "run", "earlier", "file"), "line.js": ("conversion", "line")}


@router.get("/")
async def file_page(service: TheService) -> Response:
    config = service.config
    return answers.page(
        "file",
        commands=COMMANDS,
        fields=LINE_FIELDS.values(),
        suffixes=SUFFIXES,
        most_bytes=config.upload_bytes,
        kept=duration(config.keep_seconds),
        **usual.layout(),
    )


@router.get("/line")
async def line_page(request: Request) -> Response:
    return answers.page("line", **form.layout(request.query_params.multi_items()))


@router.get("/catalog")
async def catalog_page(units: System = "metric", catalog: Edition = NEWEST_EDITION) -> Response:
    listing = Listing.builtin(Units(units), catalog)
    return answers.page("catalog", listing=listing, units=listing.units, editions=EDITIONS, rule_titles=RULE_TITLES)


@router.post("/page/reading")
async def reading(upload: Annotated[Upload, File()], service: TheService) -> Response:
    order = upload.order()
    with service.runs.store.scratch() as folder:
        await order.receive(upload.file.file, folder)
        return answers.as_json(await service.files.submit(preview.reading, order, folder))


@router.get("/page/report/{run_id}")
async def report(run: TheRun, service: TheService) -> Response:
    return result_file(service, run, "html", {"Content-Security-Policy": _REPORT_POLICY})


@router.get("/page/template.xlsx")
async def template(service: TheService, units: System = "metric") -> Response:
    return answers.workbook(await service.files.submit(jobs.template, units), "template.xlsx")


@router.get("/page/demo.xlsx")
async def demo(service: TheService) -> Response:
    return answers.workbook(await service.files.submit(jobs.demo), "demo.xlsx")


@router.get("/page/line")
async def line(request: Request, service: TheService) -> Response:
    entries = form.Entries.of(request.query_params.multi_items())
    return answers.as_json(await service.form.submit(form_jobs.view, entries))


@router.get("/page/line/{what}.xlsx")
async def line_workbook(what: Literal["input", "report"], request: Request, service: TheService) -> Response:
    entries = form.Entries.of(request.query_params.multi_items())
    if what == "input":
        return answers.workbook(await service.files.submit(jobs.workbook, entries.sheets()), f"{entries.tag}.xlsx")
    content = await service.form.submit(form_jobs.report, entries)
    return answers.workbook(content, f"{entries.tag}-{entries.command}.xlsx")


@router.get("/static/{name}")
def static(name: str, request: Request) -> Response:
    if name not in static_files():
        raise HTTPException(404, "There is no such file.")
    media_type, content, tag = static_files()[name]
    headers = {"ETag": tag, "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == tag:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type)


@cache
def static_files() -> dict[str, tuple[str, bytes, str]]:
    """By name: the media type, the content and its ETag."""
    found = assets.static_assets() | {"service.css": assets.Asset("text/css", _own("service.css"))}
    for name, parts in _SCRIPTS.items():
        # As in the report, the files of one script share a scope.
        texts = [assets.package_text("static", "elements.js"), *(_own(f"{part}.js") for part in ("calls", *parts))]
        found[name] = assets.Asset("text/javascript", "\n".join(['(() => {\n"use strict";', *texts, "})();"]))
    contents = {name: asset.text.encode() for name, asset in found.items()}
    return {
        name: (found[name].media_type, content, f'"{hashlib.sha256(content).hexdigest()[:16]}"')
        for name, content in contents.items()
    }


def _own(name: str) -> str:
    return (files("lagwise.web") / "static" / name).read_text(encoding="utf-8")
