"""A listening socket that turns away more connections than the event loop can hold."""

from __future__ import annotations

import socket
from contextlib import suppress
from typing import Any
from weakref import WeakSet

_BUSY = b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 5\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"


class LimitedListener(socket.socket):
    """Takes over `listener`. Uvicorn's own limit comes too late: the loop is already watching the connection."""

    def __init__(self, listener: socket.socket, most: int) -> None:
        super().__init__(listener.family, listener.type, listener.proto, listener.detach())
        self._most = most
        self._accepted: WeakSet[socket.socket] = WeakSet()

    def accept(self) -> tuple[socket.socket, Any]:
        connection, address = super().accept()
        if sum(other.fileno() != -1 for other in self._accepted) >= self._most:
            with connection, suppress(OSError):
                connection.setblocking(False)
                connection.send(_BUSY)
            raise ConnectionAbortedError  # which asyncio takes for a client that has gone
        self._accepted.add(connection)
        return connection, address
