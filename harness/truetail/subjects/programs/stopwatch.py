"""The time that a program spends on each call, apart from its start-up and the protocol."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np

from truetail.model.batch import Batch
from truetail.subjects.model import Settings
from truetail.subjects.programs.exchange import Command, Launcher, Run, Waits
from truetail.subjects.programs.transcript import Transcript

_LONG_ENOUGH = 0.2
_MOST_REQUESTS = 2**17
_REPEATS = 3
_ECHO = ("awk", '{ printf "%.17g\\n", $NF }')
"""Reads a line and prints a number, as every port must."""


def _run(command: Command, requests: list[str], settings: Settings) -> Run:
    wait = max(30.0, 6 * settings.timeout)
    with closing(Launcher(command)) as launcher:
        run = launcher.run(requests, Transcript(), Waits(wait, wait, wait))
    run.output.finish()
    return run


def self_timed(command: Command, batch: Batch, settings: Settings) -> float | None:
    """For a registered program, which times its own calls under TRUETAIL_TIME=1."""
    run = _run(replace(command, environment={"TRUETAIL_TIME": "1"}), batch.lines(settings.hexadecimal), settings)
    replies = run.output.replies
    if run.code == 0 and len(replies) == 1 and isinstance(replies[0], float) and 0 <= replies[0] < math.inf:
        return replies[0]
    return None


def timed_from_outside(command: Command, batch: Batch, settings: Settings) -> float | None:
    """The slope between a short input and a long one, less that of a program that only echoes."""
    requests, echo = batch.lines(settings.hexadecimal), replace(command, argv=_ECHO)

    def seconds(command: Command, count: int, repeats: int = _REPEATS) -> float:
        """The quickest run of so many requests, or NaN. They go round in turn, since a repeat may run faster."""
        lines = [requests[i * max(1, len(requests) // count) % len(requests)] for i in range(count)]
        runs = (_run(command, lines, settings) for _ in range(repeats))
        return np.min([math.nan if run.code is None or len(run.output.lines) < count else run.seconds for run in runs])

    start_up, count = seconds(command, 1), 8
    while count < _MOST_REQUESTS and seconds(command, count, repeats=1) - start_up <= max(_LONG_ENOUGH, start_up):
        count *= 4
    slope, echoing = seconds(command, count) - start_up, seconds(echo, count) - seconds(echo, 1)
    # A call that is lost in the cost of the protocol is put at a tenth of it, which is about the noise.
    return None if math.isnan(slope - echoing) else 1e9 * float(max(slope - echoing, echoing / 10, 1e-9)) / (count - 1)
