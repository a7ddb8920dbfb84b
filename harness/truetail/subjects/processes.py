"""Child processes: seeing that none is left behind, timing them fairly, and saying how they ended."""

import os
import select
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from weakref import WeakSet

from truetail.errors import UsageError

TAIL_BYTES = 4096
TICK = 0.02
"""The most seconds between two looks at a process."""
CHUNK = 2**16
"""The most bytes that are read from a pipe, or written to it, at a time."""
_STRETCH = 8
"""However busy the machine, a wait is at most this many times as long, so that a real hang still ends."""

# A shell script that kills the process group named on its last line of input. That input ends when truetail does,
# even by SIGKILL.
_WATCH = 'while read -r line; do group=$line; done; [ -z "$group" ] || kill -s KILL -- "-$group"'
_killer_pipes: WeakSet[Any] = WeakSet()
if os.name == "posix":  # a forked copy of truetail must not keep the orphan killers waiting
    os.register_at_fork(after_in_child=lambda: [pipe.close() for pipe in _killer_pipes])


class OrphanKiller:
    """Kills a subject's process group if truetail dies before it can do so itself."""

    def __init__(self) -> None:
        if os.name != "posix":
            raise UsageError("py:, cmd: and lib: subjects need Linux, macOS or WSL; a file of results works anywhere")
        try:
            argv, nowhere = ["/bin/sh", "-c", _WATCH], subprocess.DEVNULL
            self._shell: Any = subprocess.Popen(
                argv, bufsize=0, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere, start_new_session=True
            )
        except OSError as error:
            raise UsageError(f"cannot start /bin/sh, which watches over subjects: {error.strerror}") from error
        _killer_pipes.add(self._shell.stdin)

    def watch(self, leader: int | None) -> None:
        """From now on, the group of this process. It also gets no core dumps, since it may crash thousands of times."""
        import resource

        with suppress(OSError, ValueError, AttributeError):  # prlimit is Linux's
            self._shell.stdin.write(f"{leader or ''}\n".encode())
            if leader:
                resource.prlimit(leader, resource.RLIMIT_CORE, (0, 0))

    def close(self) -> None:
        if not self._shell.stdin.closed:
            self._shell.stdin.close()
            self._shell.wait()


def family(pid: int) -> list[int]:
    """A process and its descendants, as far as /proc tells."""
    members = [pid]
    for member in members:
        with suppress(OSError):
            for children in Path(f"/proc/{member}/task").glob("*/children"):
                members += map(int, children.read_text().split())
    return members


def kill(pid: int, reaped: bool = False) -> None:
    """Kill a process and its group. Until it is reaped, descendants that have left the group can be found too."""
    for member in [-pid] if reaped else [*family(pid), -pid]:
        with suppress(OSError):
            os.kill(member, signal.SIGKILL)


def read_pipes(readers: dict[int, Callable[[bytes], None]], seconds: float, writable: int | None = None) -> bool:
    """Give each pipe's new data to its reader, and drop the pipes that have ended.

    Returns False if nothing happened within so many seconds. Room in the pipe `writable` also ends the wait.
    """
    poll = select.poll()
    for pipe in readers:
        poll.register(pipe, select.POLLIN)
    if writable is not None:
        poll.register(writable, select.POLLOUT)
    events = poll.poll(1000 * seconds)
    for pipe in (pipe for pipe, _ in events if pipe != writable):
        try:
            data = os.read(pipe, CHUNK)
        except OSError:  # this is how a pseudo-terminal ends
            data = b""
        if data:
            readers[pipe](data)
        else:
            del readers[pipe]
    return bool(events)


def _use_of_cores(pid: int) -> tuple[float, float, bool]:
    """How long the family has run, the longest that a thread has waited for a core, and whether one wants a core.

    Only Linux tells. A wait is counted once it is over.
    """
    ran, queued, runnable = 0, 0, False
    for member in family(pid):
        with suppress(OSError, ValueError):
            for thread in Path(f"/proc/{member}/task").iterdir():
                running, waiting, _ = map(int, (thread / "schedstat").read_bytes().split())
                ran, queued = ran + running, max(queued, waiting)
                runnable |= (thread / "stat").read_bytes().rpartition(b") ")[2].startswith(b"R")
    return ran / 1e9, queued / 1e9, runnable


class Deadline:
    """Runs out when a process has been silent for so long, not counting what a busy machine took from it."""

    def __init__(self, pid: int, seconds: float, newborn: bool = False) -> None:
        """A `newborn` process has not yet waited for a core, so its count need not be read at the start."""
        self._pid, self._seconds, self._start = pid, seconds, time.monotonic()
        self._queued, self._ran = 0.0 if newborn else None, -1.0
        self.had = 0.0
        """The seconds that the process had had at the last `look`, as far as is known."""

    def look(self) -> None:
        elapsed, before = time.monotonic() - self._start, self._ran
        self._ran, queued, runnable = _use_of_cores(self._pid)
        self._queued = queued if self._queued is None else self._queued
        if not (runnable and before in (-1.0, self._ran)):  # else it is waiting for a core, who knows since when
            self.had = elapsed - max(0.0, queued - self._queued)

    def passed(self) -> bool:
        """Ask this before looking for progress, since truetail may itself be held up between the two."""
        elapsed = time.monotonic() - self._start
        if elapsed >= (0.002 if self._queued is None else self._seconds):  # /proc is slow beside a request
            self.look()
        return self.had >= self._seconds or elapsed >= _STRETCH * self._seconds


def ending(code: int) -> str:
    """How a process ended, from a return code as `subprocess` gives it."""
    if code >= 0:
        return f"exited with status {code}"
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-code).name}"
    return f"was killed by signal {-code}"


class Tail:
    """The two ends of a stream of any length. Python names its error last; Go, Java and Rust name it first."""

    def __init__(self) -> None:
        self._head = self._rest = b""
        self._cut = False

    def add(self, data: bytes) -> None:
        room = TAIL_BYTES // 4 - len(self._head)
        self._head += data[:room]
        rest = self._rest + data[room:]
        self._cut |= len(rest) > TAIL_BYTES
        self._rest = rest[-TAIL_BYTES:]

    def text(self) -> str:
        return (self._head + b"\n[...]\n" * self._cut + self._rest).decode(errors="replace").strip()

    def brief(self) -> str:
        """On one line, for a note."""
        text = " ".join(self.text().split())
        return text if len(text) <= 400 else f"{text[:160]} [...] {text[-230:]}"


def with_output(message: str, output: str, separator: str = ": ") -> str:
    return f"{message}{separator}{output}" if output else message
