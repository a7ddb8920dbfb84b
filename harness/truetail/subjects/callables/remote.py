"""truetail's end of a worker: starting it, giving it jobs, watching it and ending it. `worker` lists the messages."""

import json
import os
import signal
import sys
import tempfile
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NoReturn

import cloudpickle
import numpy as np

from truetail.errors import BrokenCall, UsageError
from truetail.subjects.callables import worker
from truetail.subjects.callables.calling import NOT_BEGUN, Calls, Job
from truetail.subjects.callables.session import Outcome
from truetail.subjects.callables.targets import Target
from truetail.subjects.model import Status
from truetail.subjects.processes import TICK, Deadline, OrphanKiller, Tail, ending, kill, read_pipes, with_output
from truetail.subjects.retry_policy import Fault, RetryPolicy

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from truetail.subjects.callables.worker import main; main()"
# Idle threads of a linear algebra library would slow the start and rule out forks.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_ENDINGS = {"done", "failed", "died"}
_inherited: list[object] = []
"""In a fork, the parent's streams, which would flush its text a second time if they were collected."""


class Remote:
    """A worker that is a fork of this process, or if it is `fresh` a new interpreter in the `folder`."""

    def __init__(self, target: Target, folder: Path, fresh: bool, policy: RetryPolicy) -> None:
        self.alive = True
        self.output = Tail()
        """What it has printed in the latest job."""
        self._policy, self._loaded, self._reaped = policy, False, False
        self._unread = b""
        with ExitStack() as ours, ExitStack() as theirs:
            ours.callback((orphan_killer := OrphanKiller()).close)
            self._board, given = (ours.enter_context(tempfile.TemporaryFile()).fileno() for _ in range(2))
            os.pwrite(given, cloudpickle.dumps(target) if fresh else b"", 0)
            (orders, self._orders), (reported, reports) = _pipe(theirs, ours), _pipe(ours, theirs)
            printed, prints = _pipe(ours, theirs)
            self._readers = {reported: self._hear, printed: lambda data: self.output.add(data)}
            channels = worker.Channels(orders, reports, self._board)
            with warnings.catch_warnings(action="ignore"):  # of a fork with threads, which the session is ready for
                self._pid = os.fork() or _become_worker(None if fresh else target, folder, channels, given, prints)
            # Counted afterwards, since a library that is ready for forks, as OpenBLAS is, has ended its own by then.
            self.lacks_threads = not fresh and worker.has_threads()
            """Whether it is a fork of a process with threads, none of which a fork has."""
            orphan_killer.watch(self._pid)
            ours.callback(orphan_killer.watch, None)
            ours.callback(self._end)
            self.close = ours.pop_all().close

    def run(self, job: Job, wait: float) -> Outcome:
        """A process that stays on one row for `wait` seconds is killed.

        Raises UsageError if the target cannot be loaded, and BrokenCall if only this job's call cannot be bound.
        """
        self._said: dict[str, list[Any]] = {}
        self._outcome = outcome = Outcome(np.empty(job.size))
        self.output = Tail()
        os.pwrite(self._board, np.int64(NOT_BEGUN).tobytes(), 0)
        start = 8 * (job.size + 1)
        end = start + os.pwrite(self._board, cloudpickle.dumps(job), start)
        with suppress(BrokenPipeError):
            os.write(self._orders, f"{start} {end}".encode())
        if hung := not self._watch(wait):
            self._interrupt()
        said = self._said
        if not self._loaded:
            self.close()
            if hung:
                cause = f"it was still loading after {2 * self._policy.start_up:g} s; a longer --timeout allows more"
            else:
                cause = said["failed"][0] if "failed" in said else f"it {ending(*said['died'])} while loading"
            raise UsageError(with_output(cause, self.output.text(), ":\n"))
        if "failed" in said:
            raise BrokenCall(*said["failed"])
        os.preadv(self._board, [outcome.values.data], 8)
        if "done" in said:
            outcome.calls = Calls(*said["done"])
        else:
            status, note = (Status.HANG, self._policy.hang(wait)) if hung else (Status.CRASH, ending(*said["died"]))
            outcome.fault = Fault(status, with_output(note, self.output.brief()))
        if "done" in said or not hung:
            outcome.row = self._row()
        if self._reaped or "begun" not in said:  # it may still take up the job, and report that for the next one
            self.close()
        return outcome

    def _watch(self, wait: float) -> bool:
        """Wait for the job to end. False if it stayed too long on one row, which is then the outcome's."""
        outcome, history, had = self._outcome, self._policy.history, 0.0
        deadline = Deadline(self._pid, self._policy.start_up * (1 if self._loaded else 2))
        while True:
            ended = self._listen(min(TICK, wait / 10))
            late, row = not ended and deadline.passed(), self._row()
            if outcome.row >= 0 and (row != outcome.row or "done" in self._said):
                history.slowest = max(history.slowest, had)
            if ended or (late and row == outcome.row):
                return ended
            if row != outcome.row:
                outcome.row, had, deadline = row, 0.0, Deadline(self._said["begun"][0], wait)
            elif row >= 0:
                had = deadline.had  # of the look before this one, since which the row is known to be unchanged
                deadline.look()

    def _interrupt(self) -> None:
        """Kill the process that has the job, and hear the reports that it has made."""
        kill(self._said.get("begun", [self._pid])[0])
        deadline = Deadline(self._pid, 1.0)
        while not self._listen(TICK):
            if deadline.passed():  # its parent has not reported the death, and may have been stopped
                kill(self._pid)

    def _row(self) -> int:
        """The row in hand."""
        row = int.from_bytes(os.pread(self._board, 8, 0), sys.byteorder, signed=True)
        return row if "begun" in self._said else NOT_BEGUN

    def _listen(self, seconds: float) -> bool:
        """Take in what the worker says and prints, and tell whether the job has ended."""
        code = self._reap(os.WNOHANG)
        read_pipes(self._readers, seconds if code is None else 0)
        if code is not None:
            self._said.setdefault("died", [code])
        return not _ENDINGS.isdisjoint(self._said)

    def _hear(self, data: bytes) -> None:
        *lines, self._unread = (self._unread + data).split(b"\n")
        for line in lines:
            with suppress(ValueError):  # cut short by a kill
                kind, *words = json.loads(line)
                if kind == "begun":  # any death before this was between two jobs
                    self._said, self._loaded = {}, True
                self._said[kind] = words
                if kind == "refused":
                    self._outcome.refusals.append(tuple(words))

    def _reap(self, options: int) -> int | None:
        """The worker's return code, if it has ended."""
        try:
            pid, status = os.waitpid(self._pid, options)
        except ChildProcessError:  # the host program reaps its children itself
            pid, status = self._pid, 0
        self._reaped = pid != 0
        return os.waitstatus_to_exitcode(status) if pid else None

    def _end(self) -> None:
        self.alive = False
        kill(self._pid, self._reaped)
        if not self._reaped:
            self._reap(0)


def _pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    ends = os.pipe()
    reader.callback(os.close, ends[0])
    writer.callback(os.close, ends[1])
    return ends


def _become_worker(target: Target | None, folder: Path, channels: worker.Channels, given: int, prints: int) -> NoReturn:
    """In a new fork: serve the target, or with None run a fresh interpreter, which reads it from the file `given`."""
    try:
        os.setsid()
        for stream, file in enumerate((given, prints, prints)):
            os.dup2(file, stream)
        if target is None:
            for channel in channels:
                os.set_inheritable(channel, True)
            # Bytecode is dated to the second, so writing it could hide a quick edit of the user's file.
            argv = [sys.executable, "-B", "-c", _BOOT, ",".join(map(str, channels)), *map(os.path.abspath, sys.path)]
            os.chdir(folder)
            os.execve(sys.executable, argv, {**_ONE_THREAD, **os.environ})
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, signal.SIG_DFL)
        if faulthandler := sys.modules.get("faulthandler"):
            faulthandler.disable()  # pytest's would print each crash on the terminal
        _inherited.extend([sys.stdout, sys.stderr])
        sys.stdout = sys.stderr = open(2, "w", errors="backslashreplace", closefd=False)  # noqa: SIM115
        worker.serve(target, channels)
    except OSError as error:
        os.write(2, str(error).encode())
    finally:
        os._exit(1)
