"""gunicorn's threaded worker, without its wait for clients that are slow to hang up."""

import socket
from contextlib import suppress
from time import monotonic
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

_LINGER = 2.0  # seconds for which a request that is still arriving is read and dropped
_SILENCE = 0.2  # seconds without a byte, after which it is taken to have ended


class Worker(ThreadWorker):  # type: ignore[misc]
    """ThreadWorker closes connections in its main loop, where it waits up to 2 s for each peer to
    close too, and accepts nothing meanwhile. A socket that is shut for reading ends that wait."""

    def handle(self, conn: Any) -> Any:
        stays_open = super().handle(conn)
        if not stays_open:
            _hang_up(conn.sock)
        return stays_open


def _hang_up(connection: socket.socket) -> None:
    """Closing with bytes unread, as of a refused upload, would reset it and lose the answer."""
    end = monotonic() + _LINGER
    with suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
        connection.settimeout(0)
        while connection.recv(65536) and monotonic() < end:
            connection.settimeout(_SILENCE)
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RD)
