"""The process in which a server proves. It reads one request, and writes lines of JSON.

Each line holds the proofs that have changed, by their position. Between them come empty lines, by
which both sides learn at once that the other has gone.
"""

import json
import os
import sys
from dataclasses import asdict
from threading import Lock, Thread
from time import sleep

from ..api import run_prove
from ..export.latex.theorem import theorem
from ..options.checking import read_options
from ..results.proofs import Proof, Proofs

_HEARTBEAT = 0.2  # seconds
_writing = Lock()


def _write(line: str) -> None:
    with _writing:
        try:
            print(line, flush=True)
        except OSError:
            os._exit(1)


def _beat() -> None:
    while True:
        _write("")
        sleep(_HEARTBEAT)


def main() -> None:
    request = json.load(sys.stdin)
    Thread(target=_beat, daemon=True).start()
    options = read_options(request["options"])
    sent: dict[int, Proof] = {}

    def report(state: Proofs, last: bool = False) -> None:
        changed = {i: proof for i, proof in enumerate(state.proofs) if sent.get(i) != proof}
        sent.update(changed)
        message = {
            "proofs": {i: asdict(proof) for i, proof in changed.items()},
            "tried": state.tried,
            "notices": state.notices,
            "complete": state.complete,
            "last": last,
        }
        if request["theorem"]:
            message["theorem"] = theorem(options, state)
        _write(json.dumps(message))

    report(run_prove(options, report), last=True)
    os._exit(0)  # the heartbeat must not write while the interpreter shuts down


if __name__ == "__main__":
    main()
