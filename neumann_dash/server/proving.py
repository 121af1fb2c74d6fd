"""Proofs on a shared server: each request in a process of its own, which can be stopped."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from threading import Timer

from werkzeug.exceptions import ServiceUnavailable

from ..errors import InputError
from ..options.limits import proof_limits
from ..options.request import Options
from ..results.proofs import Proof, Proofs
from .slots import take_slot

_NICENESS = 10
_RETRY_SECONDS = 2
_TIMER_SECONDS = 0.1  # in which a timer that has killed the process ends too


class Prover:
    """The lines that a process writes as it proves. It holds a slot until it is closed."""

    def __init__(self, options: Options, with_theorem: bool) -> None:
        allowed = proof_limits()
        if options.digits > allowed.digits:
            raise InputError("digits", f"this server proves at most {allowed.digits} digits")
        if not allowed.at_once:
            raise InputError("prove", "this server makes no proofs; run neumann-dash prove instead")
        slot = take_slot("neumann-dash-proofs", allowed.at_once)
        if slot is None:
            reason = "the server is busy with other proofs; try again in a moment"
            raise ServiceUnavailable(reason, retry_after=_RETRY_SECONDS)
        self._slot, self._process = slot, _start_process()
        self._timer = Timer(allowed.wall_seconds, self._process.kill)
        self._timer.daemon = True
        self._timer.start()
        given = options.spelled(exact=True) | {"time_limit": options.seconds}
        task = {"options": given, "theorem": with_theorem}
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:  # a failure shows as missing output
            pipe.write(json.dumps(task).encode())

    def __iter__(self) -> Iterator[bytes]:
        """The process's lines. If it ends early, a last one says why."""
        assert self._process.stdout
        for line in self._process.stdout:
            if not line.endswith(b"\n"):
                break
            yield line
            if line.strip() and json.loads(line)["last"]:
                return
        self._process.wait()
        self._timer.join(_TIMER_SECONDS)
        reason = "the server's process ended early"
        if not self._timer.is_alive():
            reason = "the time ran out on a busy server"
        yield json.dumps({"proofs": {}, "last": True, "stopped": reason}).encode() + b"\n"

    def close(self) -> None:
        self._timer.cancel()
        self._process.kill()
        with self._slot, self._process:  # closes the pipes and waits, then frees the slot
            pass


def _start_process() -> subprocess.Popen[bytes]:
    """A new interpreter, since a fork of a threaded worker is not safe. It yields to other work."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.proving_process"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=flags,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)
    return process


def prove_in_subprocess(options: Options) -> Proofs:
    """Like `run_prove`. Raises ServiceUnavailable while all slots are taken."""
    found: dict[int, Proof] = {}
    at_lambda = options.scope.at_lambda
    state = Proofs(options.problem, (), options.digits, 0, complete=False, at_lambda=at_lambda)
    with closing(Prover(options, with_theorem=False)) as prover:
        for message in (json.loads(line) for line in prover if line.strip()):
            found |= {int(i): Proof(**proof) for i, proof in message["proofs"].items()}
            if reason := message.get("stopped"):
                found |= {i: replace(found[i], reason=reason) for i in found if i >= state.tried}
                notices = (*state.notices, f"The proofs were cut short: {reason}.")
                state = replace(state, notices=notices, complete=False)
            else:
                notices, tried = tuple(message["notices"]), message["tried"]
                state = replace(state, notices=notices, tried=tried, complete=message["complete"])
    notices = tuple(dict.fromkeys((*options.notices, *state.notices)))
    return replace(state, proofs=tuple(found.values()), notices=notices)
