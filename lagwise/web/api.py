"""The HTTP API. Programs rely on these routes and shapes, so they may grow but never change."""

from __future__ import annotations

from typing import Annotated, Any, Literal, get_args

from fastapi import APIRouter, Depends, File, HTTPException, Request, Response
from fastapi.responses import FileResponse

from lagwise.materials.insulation import NEWEST_EDITION
from lagwise.reports.catalog import Listing
from lagwise.study.measures import Units
from lagwise.study.results import AnyCommand
from lagwise.version import __version__
from lagwise.web import jobs, schemas
from lagwise.web.answers import MEDIA_TYPES, as_json, attachment
from lagwise.web.config import duration
from lagwise.web.service import TheService
from lagwise.web.store import Run

COMMANDS: dict[AnyCommand, str] = {
    "design": "Choose the best insulation for each line",
    "check": "Rate each line as it stands, against its limits",
    "plan": "Choose for all lines together, under plant-wide limits",
    "table": "Make a table of thickness by pipe size and temperature",
    "sweep": "See how the design changes with prices and other inputs",
    "transient": "Follow temperatures through a heat-up or cool-down",
    "compare": "List what has changed since an earlier revision",
}
_REFUSALS = {
    401: "The access token is missing or wrong.",
    404: "There is no such run, or it has expired.",
    409: "The run has no result.",
    413: "The request is too large.",
    422: "The request is unusable, or took longer than the time limit.",
    429: "Too much work is waiting. Try again after `Retry-After` seconds.",
}


def _refusals(*codes: int) -> dict[int | str, dict[str, Any]]:
    return {code: {"model": schemas.Result, "description": _REFUSALS[code]} for code in codes}


open_router = APIRouter()
router = APIRouter(
    prefix="/api/v1",
    responses={**_refusals(401), "4XX": {"model": schemas.Result, "description": "The request is refused."}},
    generate_unique_id_function=lambda route: route.name,
)


@open_router.get("/healthz", response_model=schemas.Health, operation_id="health", summary="Is it up?")
async def health(service: TheService) -> Response:
    """Needs no token."""
    return as_json({"status": "ok", "version": __version__, "ready": service.ready})


def _add_command(command: AnyCommand) -> None:
    @router.post(
        f"/{command}",
        name=command,
        summary=COMMANDS[command],
        response_model=schemas.Result,
        responses=_refusals(413, 422, 429),
        openapi_extra={"requestBody": schemas.sheets_body(command)},
    )
    async def call(request: Request, service: TheService) -> Response:
        """A bad row does not refuse the request: its line is `invalid`, and `problems` names the cell."""
        body, calls = await request.body(), service.calls
        return as_json(await calls.submit(jobs.run_sheets, command, body, calls.seconds))


for _command in get_args(AnyCommand):
    _add_command(_command)


@router.get("/materials", response_model=schemas.Catalog, summary="List the built-in materials and rules")
async def materials(catalog: schemas.Edition = NEWEST_EDITION) -> Response:
    return as_json(Listing.builtin(Units(), catalog).document())


async def _run(run_id: str, service: TheService) -> Run:
    if run := service.runs.find(run_id):
        return run
    kept = duration(service.config.keep_seconds)
    raise HTTPException(404, f"There is no such run. Runs are kept for {kept}; send the file again.")


TheRun = Annotated[Run, Depends(_run)]


@router.post(
    "/runs",
    status_code=202,
    response_model=schemas.Run,
    responses=_refusals(413, 422, 429),
    summary="Start a command on a file",
)
async def start_run(upload: Annotated[schemas.Upload, File()], service: TheService) -> Response:
    """Answers once the file has been read. Follow the run at the address in `Location`."""
    run = await service.runs.accept(upload.order(), upload.file.file, upload.old.file if upload.old else None)
    return as_json(service.runs.document(run), 202, {"Location": f"/api/v1/runs/{run.id}"})


@router.get("/runs/{run_id}", response_model=schemas.Run, responses=_refusals(404), summary="Status and progress")
async def get_run(run: TheRun, service: TheService) -> Response:
    return as_json(service.runs.document(run))


@router.post("/runs/{run_id}/cancel", response_model=schemas.Run, responses=_refusals(404), summary="Cancel a run")
async def cancel_run(run: TheRun, service: TheService) -> Response:
    """A run that has already ended stays as it is."""
    service.runs.cancel(run)
    return as_json(service.runs.document(run))


@router.get(
    "/runs/{run_id}/result.{kind}",
    response_model=schemas.Result,
    responses={200: {"content": {MEDIA_TYPES["xlsx"]: {}, MEDIA_TYPES["html"]: {}}}, **_refusals(404, 409)},
    summary="Download the JSON result, the workbook or the report",
)
async def get_result(run: TheRun, kind: Literal["json", "xlsx", "html"], service: TheService) -> Response:
    return result_file(service, run, kind, attachment(f"{run.order.stem}-{run.order.command}.{kind}"))


@router.get(
    "/runs/{run_id}/filled",
    response_class=Response,
    responses={200: {"content": {MEDIA_TYPES["xlsx"]: {}, MEDIA_TYPES["xlsm"]: {}}}, **_refusals(404, 409)},
    summary="Download the uploaded workbook, with the answers beside its rows",
)
async def get_filled(run: TheRun, service: TheService) -> Response:
    _require_done(run)
    if (path := jobs.filled_in(service.runs.store.folder(run))) is None:
        raise HTTPException(404, 'The run has no filled copy. Send an .xlsx or .xlsm workbook, with "fill" true.')
    name = attachment(f"{run.order.stem}-filled{path.suffix}")
    return FileResponse(path, headers=name, media_type=MEDIA_TYPES[path.suffix[1:]])


def _require_done(run: Run) -> None:
    if run.status != "done":
        raise HTTPException(409, f'The run has no result: its status is "{run.status}".')


def result_file(service: TheService, run: Run, kind: str, headers: dict[str, str]) -> Response:
    _require_done(run)
    path = jobs.result_in(service.runs.store.folder(run), kind)
    if not path.is_file():
        raise HTTPException(404, "The run's files are no longer in the data folder. Send the file again.")
    return FileResponse(path, headers=headers, media_type=MEDIA_TYPES[kind])
