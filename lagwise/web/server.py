"""`lagwise serve`: takes the port and the data folder, says where the service is, and runs it."""

from __future__ import annotations

import asyncio
import errno
import os
import socket
import sys
import threading
import webbrowser
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from urllib.parse import quote

import uvicorn

from lagwise.folders import data_folder
from lagwise.study.problems import InputError
from lagwise.thermal.jit import compiling_notice, needs_compiling
from lagwise.web.app import create_app
from lagwise.web.config import Config, address_of, configure, duration, is_loopback
from lagwise.web.listener import LimitedListener
from lagwise.web.store import FolderInUseError, Store

# Windows' `select` fails with over 512 sockets, which would end the service. The loop has a few of its own.
_MOST_CONNECTIONS = 480 if sys.platform == "win32" else None


def serve(
    host: str = "127.0.0.1",
    port: int = 8000,
    token: str | None = None,
    data: Path | None = None,
    open_page: bool = False,
) -> None:
    """Returns when the service is stopped. Port 0 takes any free one."""
    config = configure(host, token, os.environ)
    with _listen(host, port) as listener, closing(_open_store(data)) as store:
        settings = uvicorn.Config(
            create_app(config, store),
            # Addresses hold tokens and the ids of runs, so requests are not logged.
            access_log=False,
            log_level="warning",
            use_colors=False,  # or Uvicorn asks sys.stdout, which pythonw does not have
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        for sentence in greeting(host, listener.getsockname()[1], config, store.root, show_token=not token):
            print(sentence, file=sys.stderr, flush=True)
        if open_page:
            # A text browser would not return until it is closed. Its request waits at the port meanwhile.
            page = own_page(host, listener.getsockname()[1], config)
            threading.Thread(target=_open_in_browser, args=(page,), daemon=True).start()
        # Windows' usual loop closes the listening socket if a client breaks off while it is being accepted.
        with suppress(KeyboardInterrupt), asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(uvicorn.Server(settings).serve([listener]))


def greeting(host: str, port: int, config: Config, folder: Path, show_token: bool) -> list[str]:
    """A token that was given is never printed; one that was made has to be, once."""
    address = address_of(host)
    name = socket.gethostname() if not host or (address and address.is_unspecified) else host
    url = _url(name, port)
    sentences = [f"Lagwise is at {url} (Ctrl+C stops it)"]
    if config.token and show_token:
        sentences += [
            f"It needs an access token, so one was made. Share this link: {url}?token={quote(config.token)}",
            "To keep one token across restarts, set LAGWISE_TOKEN.",
        ]
    elif config.token:
        sentences.append("It asks for the access token that you gave.")
    if not is_loopback(host):
        sentences.append("Its traffic is not encrypted. Keep it to a network that you trust.")
    sentences.append(f"Runs are kept for {duration(config.keep_seconds)}, in {folder}")
    if needs_compiling():
        sentences.append(f"{compiling_notice()} The pages already open.")
    return sentences


def own_page(host: str, port: int, config: Config) -> str:
    """For a browser on this computer, which may not know the computer by its name."""
    if not host or ((address := address_of(host)) and address.is_unspecified):
        host = "::1" if ":" in host else "127.0.0.1"
    return _url(host, port) + (f"?token={quote(config.token)}" if config.token else "")


def _url(name: str, port: int) -> str:
    return f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/"


def _open_in_browser(page: str) -> None:
    if not webbrowser.open(page):
        print("No browser could be started. Open that address in one yourself.", file=sys.stderr, flush=True)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, TypeError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            message = f"Port {port} is in use, perhaps by another Lagwise. Stop that, or give another with --port."
        elif code == errno.EACCES:
            message = f"This account may not listen on port {port}. Give another with --port, such as 8080."
        else:
            message = f'"{host}" is not an address of this computer. Give one with --host, or leave it out.'
        raise InputError(message) from error
    # Connections inherit this. Without it, each small answer waits some 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener if _MOST_CONNECTIONS is None else LimitedListener(listener, _MOST_CONNECTIONS)


def _open_store(data: Path | None) -> Store:
    if data is not None:
        return Store(data)
    if (home := data_folder()) is None:
        raise InputError("This account has no folder to keep runs in. Give one with --data.")
    numbers = count(1)
    while True:  # a second service of the same account gets a folder of its own
        with suppress(FolderInUseError):
            return Store(home / f"service-{next(numbers)}")
