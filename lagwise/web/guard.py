"""What every request passes before it reaches a route: its Host, its Origin, the token and its size."""

from __future__ import annotations

import hashlib
import hmac
import re
from urllib.parse import parse_qs, urlencode

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lagwise.web import answers
from lagwise.web.config import MEGABYTE, Config, address_of, is_loopback

PAGES = ("/", "/line", "/catalog")
_OPEN = ("/healthz", "/static/lagwise.css", "/static/service.css")
_UPLOADS = ("/api/v1/runs", "/page/reading")
_SIGN_IN_BYTES = 4096
_COOKIE_SECONDS = 30 * 86_400
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::(\d{1,5}))?")
# Plotly needs inline styles, and data: and blob: images to save a chart.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data: blob:; connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._config = app, config
        # The cookie holds a digest, so that a browser never stores the token itself.
        self._pass = _digest(config.token or "")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope, _limited(scope, receive, _SIGN_IN_BYTES))
        try:
            self._check_source(request)
            answer = await self._check_token(request)
        except HTTPException as error:
            answer = answers.refusal(error.status_code, error.detail, error.headers)
        most = self._config.upload_bytes if scope["path"] in _UPLOADS else self._config.json_bytes
        return await (answer or self._app)(scope, _limited(scope, receive, most), send_with_headers)

    def _check_source(self, request: Request) -> None:
        """Keeps out other sites' pages, also those whose name has been pointed at this computer."""
        headers = request.headers
        host = headers.get("host", "").lower()
        if not self._answers_to(host):
            raise HTTPException(
                400, "The service does not answer to this name. Whoever runs it can add it to LAGWISE_HOSTS."
            )
        foreign = headers.get("origin", f"http://{host}").lower() not in (f"http://{host}", f"https://{host}")
        follows_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        if foreign or (headers.get("sec-fetch-site") in ("cross-site", "same-site") and not follows_link):
            raise HTTPException(403, "The request came from a page of another site, so it was refused.")

    def _answers_to(self, host: str) -> bool:
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match[1] or match[2]
        return is_loopback(name) or name in self._config.names or bool(address_of(name) and not self._config.local)

    async def _check_token(self, request: Request) -> Response | None:
        """None lets the request through."""
        path = request.scope["path"]
        if self._config.token is None or path in _OPEN:
            return None
        if path in PAGES and request.method == "POST":
            form = parse_qs((await request.body()).decode("latin-1"))
            return self._sign_in(request, form.get("token", [""])[0])
        if path in PAGES and "token" in request.query_params:
            return self._sign_in(request, request.query_params["token"])
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        cookie = request.cookies.get(_cookie_name(request), "")
        if self._is_pass(cookie) or (scheme.lower() == "bearer" and self._is_pass(_digest(bearer))):
            return None
        if path in PAGES:
            return _sign_in_page(wrong=False)
        message = 'The access token is missing or wrong. Send the header "Authorization: Bearer TOKEN".'
        raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})

    def _sign_in(self, request: Request, token: str) -> Response:
        if not self._is_pass(_digest(token)):
            return _sign_in_page(wrong=True)
        query = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "token"])
        answer = RedirectResponse(request.scope["path"] + (f"?{query}" if query else ""), 303)
        # Lax, so that a link to a line opens from an e-mail. The Origin check covers what Lax lets by.
        secure = request.scope["scheme"] == "https"
        answer.set_cookie(
            _cookie_name(request), self._pass, _COOKIE_SECONDS, httponly=True, samesite="lax", secure=secure
        )
        return answer

    def _is_pass(self, text: str) -> bool:
        return hmac.compare_digest(text.encode(errors="replace"), self._pass.encode())


def _digest(token: str) -> str:
    return hmac.new(token.strip().encode(errors="replace"), b"lagwise", hashlib.sha256).hexdigest()


def _cookie_name(request: Request) -> str:
    """Browsers share cookies between the ports of one computer."""
    return f"lagwise-{(request.scope.get('server') or ('', 0))[1]}"


def _sign_in_page(wrong: bool) -> Response:
    answer = answers.page("sign-in", 401, wrong=wrong)
    answer.headers["WWW-Authenticate"] = "Bearer"
    return answer


def _limited(scope: Scope, receive: Receive, most: float) -> Receive:
    """Stops a body as soon as it passes `most` bytes, whatever length it declared."""
    declared = dict(scope["headers"]).get(b"content-length", b"")
    announced = float(declared) if declared.isdigit() else 0
    received = 0

    async def counted() -> Message:
        nonlocal received
        if announced <= most:
            message = await receive()
            received += len(message.get("body", b""))
            if received <= most:
                return message
        raise HTTPException(
            413,
            f"The request is over the service's limit of {most / MEGABYTE:g} MB. "
            "Split the list, or use the command line.",
        )

    return counted
