"""gunicorn's threaded worker, changed in how it takes a connection and how it closes one."""

import socket
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

from ..studies.scheduling import is_computing

_HEAD_START = 0.005  # seconds in which an idle worker may take a connection before a busy one
_LINGER = 2.0  # seconds for which a request that is still arriving is read and dropped
_SILENCE = 0.2  # seconds without a byte, after which it is taken to have ended


class Worker(ThreadWorker):  # type: ignore[misc]
    def accept(self, listener: socket.socket) -> None:
        if is_computing():
            sleep(_HEAD_START)
        super().accept(listener)

    def handle(self, conn: Any) -> Any:
        """ThreadWorker closes connections in its main loop, where it waits up to 2 s for each peer
        to close too, and accepts nothing meanwhile. A socket shut for reading ends that wait."""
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
