"""The command line."""

import io
import os
import sys
from collections.abc import Sequence

from ..errors import InputError
from .commands import run
from .flags import BAD_INPUT, read_flags

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe's code page has no λ
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        return run(read_flags(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        print(f"neumann-dash: {error}", file=sys.stderr)
        if error.span:
            before, fault, after = error.excerpt()
            underline = " " * len(before) + "^" * len(fault)
            print(f"  {before}{fault}{after}\n  {underline}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
