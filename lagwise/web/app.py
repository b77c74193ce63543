"""The application: its routes behind the guard, and one form for every refusal."""

from __future__ import annotations

from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from lagwise.study.problems import InputError, Problem
from lagwise.version import __version__
from lagwise.web import api, pages
from lagwise.web.answers import refusal
from lagwise.web.config import Config
from lagwise.web.guard import Guard
from lagwise.web.pool import BusyError
from lagwise.web.service import Service
from lagwise.web.store import Store
from lagwise.web.worker import WorkerError, own_fault

_RETRY_SECONDS = 10
_DESCRIPTION = (
    "A line list in; the best insulation for each line out. Sheets, columns and results are those of the "
    "command line. Every refusal is a result with no lines, whose `problems` say why."
)


def create_app(config: Config, store: Store) -> FastAPI:
    service = Service(config, store)
    app = FastAPI(
        title="Lagwise",
        version=__version__,
        description=_DESCRIPTION,
        # FastAPI's own documentation pages load their scripts from the internet.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lambda _: service.running(),
    )
    app.state.service = service
    app.include_router(api.open_router)
    # The guard checks the token. This only puts it into the description.
    bearer = [Depends(HTTPBearer(auto_error=False, scheme_name="token"))] if config.token else []
    app.include_router(api.router, dependencies=bearer)
    app.include_router(pages.router, include_in_schema=False)
    app.add_middleware(Guard, config=config)
    expected = (InputError, BusyError, WorkerError, HTTPException, RequestValidationError, ClientDisconnect)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _refuse)
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    match error:
        case InputError():
            return refusal(422, error.problems)
        case RequestValidationError():
            return refusal(422, [Problem("error", _in_words(fault)) for fault in error.errors()])
        case BusyError():
            message = f"The service has too much work waiting. Try again in {_RETRY_SECONDS} seconds."
            return refusal(429, message, {"Retry-After": str(_RETRY_SECONDS)})
        case HTTPException():
            return refusal(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return refusal(400, "The request broke off.")
        case WorkerError():
            return refusal(500, str(error))
    return refusal(500, own_fault(error))


def _in_words(fault: dict[str, Any]) -> str:
    name = next((part for part in fault["loc"][1:] if isinstance(part, str)), "body")
    if fault["type"] == "missing":
        return f'The request has no "{name}". Add it; /openapi.json describes the request.'
    if fault["type"] == "extra_forbidden":
        return f'The request has "{name}", which the service does not take. Leave it out.'
    if name == "file":
        return 'The request\'s "file" must be an uploaded file, in a multipart form.'
    return f'The request\'s "{name}" is unusable: {fault["msg"][:1].lower()}{fault["msg"][1:]}.'
