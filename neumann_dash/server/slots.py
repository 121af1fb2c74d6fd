"""A semaphore: a number of slots, shared by all the processes of one user on one machine.

Each is a lock on a file, which the system releases however its holder ends.
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

    def _folder(name: str) -> Path:
        folder = Path(tempfile.gettempdir(), name)  # each user has a folder of their own
        folder.mkdir(exist_ok=True)
        return folder

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _folder(name: str) -> Path:
        folder = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        if folder.lstat().st_uid != os.getuid():
            raise PermissionError(f"{folder} belongs to another user; set TMPDIR")
        return folder


def take_slot(name: str, count: int) -> BinaryIO | None:
    """A file that holds a slot until it is closed; None if all are taken."""
    folder = _folder(name)
    for number in range(count):
        file = (folder / str(number)).open("wb")
        try:
            _lock(file)
        except OSError:
            file.close()
        else:
            return file
    return None
