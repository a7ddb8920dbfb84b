"""One run of a program: requests in, replies out, and then nothing left of it."""

import errno
import os
import subprocess
import sys
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from truetail.errors import UsageError
from truetail.subjects.processes import CHUNK, TICK, Deadline, OrphanKiller, Tail, kill, read_pipes
from truetail.subjects.programs.transcript import Transcript

_SURPLUS = 1000
"""A program that prints this many replies too many is stopped."""


@dataclass(frozen=True)
class Command:
    argv: tuple[str, ...]
    folder: Path
    environment: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Waits:
    """How many seconds to wait for output: before the first reply, between replies, and after the last."""

    first: float
    between: float
    last: float


@dataclass(frozen=True)
class Run:
    output: Transcript
    errors: Tail
    code: int | None
    """As `subprocess` gives it, or None if the program had to be stopped."""
    flooded: bool
    seconds: float


class Launcher:
    """Makes the runs of one command.

    Each process serves one run, so a program need not answer before its input ends, and no reply can outlive its run.
    """

    def __init__(self, command: Command) -> None:
        self.command = command
        self.ahead: deque[tuple[subprocess.Popen[bytes], float]] = deque()
        """Processes that were started ahead of need and wait for their input, each with the time of its start."""
        self._orphan_killer = OrphanKiller()

    def run(self, lines: list[str], output: Transcript, waits: Waits, terminal: bool = False) -> Run:
        """With `terminal` the output goes to a pseudo-terminal, for which most languages flush each line."""
        start, errors = time.perf_counter(), Tail()
        with self.ahead.popleft()[0] if self.ahead else self._launch(terminal) as process:
            try:
                self._orphan_killer.watch(process.pid)
                _converse(process, lines, output, errors, waits)
            finally:
                code = process.poll()
                kill(process.pid, reaped=code is not None)
                self._orphan_killer.watch(None)
        return Run(output, errors, code, len(output.lines) > len(lines) + _SURPLUS, time.perf_counter() - start)

    def keep_ahead(self, count: int) -> None:
        """Start or end processes until so many wait. If truetail is killed, their input ends, and so do they."""
        while len(self.ahead) < count:
            self.ahead.append((self._launch(), time.perf_counter()))
        while len(self.ahead) > count:
            with self.ahead.pop()[0] as process:
                kill(process.pid)

    def close(self) -> None:
        self.keep_ahead(0)
        self._orphan_killer.close()

    def _launch(self, terminal: bool = False) -> subprocess.Popen[bytes]:
        command, (ours, theirs) = self.command, _output_ends(terminal)
        try:
            process = subprocess.Popen(
                command.argv,
                bufsize=0,
                cwd=command.folder,
                env={**os.environ, **command.environment} if command.environment else None,
                stdin=subprocess.PIPE,
                stdout=theirs,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            os.close(ours)
            raise UsageError(f"cannot start {command.argv[0]}: {error.strerror}{_advice(command, error)}") from error
        finally:
            os.close(theirs)
        process.stdout = open(ours, "rb", buffering=0)  # noqa: SIM115 (the process closes it)
        return process


def _output_ends(terminal: bool) -> tuple[int, int]:
    """The end to read, and the end to write."""
    if terminal and sys.platform == "linux":  # macOS cannot poll a terminal
        import tty

        with suppress(OSError):
            ours, theirs = os.openpty()
            tty.setraw(theirs)  # or it would put a carriage return before each line end
            return ours, theirs
    return os.pipe()


def _advice(command: Command, error: OSError) -> str:
    name = command.argv[0]
    if not (command.folder / name).is_file():
        return ". There is no shell, so set variables with env NAME=VALUE" if "=" in name else ""
    if "/" not in name:
        return f". For the file in this folder, write ./{name}"
    if error.errno == errno.ENOENT:
        return ". The file is there, so the interpreter on its #! line is missing, or that line ends in CRLF"
    if error.errno == errno.EACCES:
        return ". Make it executable with chmod +x, or put its interpreter before it"
    return ". Build it for this machine, give it a #! line, or put its interpreter before it"


def _converse(
    process: subprocess.Popen[bytes], lines: list[str], output: Transcript, errors: Tail, waits: Waits
) -> None:
    """Write and read at once, since a program may fill either of its pipes before it reads on."""
    assert process.stdin and process.stdout and process.stderr
    unsent = memoryview("\n".join([*lines, ""]).encode())
    readers: dict[int, Any] = {process.stdout.fileno(): output.add, process.stderr.fileno(): errors.add}
    deadline, heard, pause = Deadline(process.pid, waits.first, newborn=True), 0, 2e-5
    os.set_blocking(process.stdin.fileno(), False)
    while readers or unsent:
        code, late = process.poll(), deadline.passed()
        unsent = unsent[_send(process.stdin.fileno(), unsent) :] if unsent else unsent
        if not unsent:
            process.stdin.close()
        busy = read_pipes(readers, min(TICK, waits.between / 10), process.stdin.fileno() if unsent else None)
        if len(output.lines) > heard and heard < len(lines):
            heard, late = len(output.lines), False
            deadline = Deadline(process.pid, waits.between if heard < len(lines) else waits.last)
        # A grandchild may hold the pipes open. It is waited for only if it may be the one that answers.
        over = code is not None and not busy and (code != 0 or heard >= len(lines))
        if over or len(output.lines) > len(lines) + _SURPLUS or late:
            return
    while not deadline.passed() and process.poll() is None:  # the pipes close a moment before the exit can be seen
        time.sleep(pause)
        pause = min(2 * pause, TICK)


def _send(pipe: int, data: memoryview) -> int:
    """How many bytes are done with: all of them, if the program has closed its input."""
    try:
        return os.write(pipe, data[:CHUNK])
    except BlockingIOError:
        return 0
    except BrokenPipeError:
        return len(data)
