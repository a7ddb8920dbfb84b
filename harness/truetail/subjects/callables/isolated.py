"""A callable in a worker process, so that its crashes and hangs are not truetail's.

A callable of the caller's own process runs in a fork, which has all that the caller has set up but none of its
threads. JAX and OpenMP wait for those threads for ever. A fresh process has threads but lacks the caller's settings,
such as JAX's 64-bit mode, so its values are never graded. It only shows whether a failure was due to the fork. If so,
the values come from the caller's process itself, for the requests that the fresh process has survived.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from truetail.errors import BrokenCall, OnlyInCaller, UsageError
from truetail.model.batch import Batch
from truetail.subjects.callables.calling import ALL_AT_ONCE, NOT_BEGUN, Job
from truetail.subjects.callables.expression import Call
from truetail.subjects.callables.remote import Remote
from truetail.subjects.callables.session import CallSession, Outcome
from truetail.subjects.callables.sweeping import Sweep
from truetail.subjects.callables.targets import CLibrary, Imported, InMemory, Target
from truetail.subjects.model import Answers, Settings, Status

_FRESH_TRIALS = 3
"""After so many faults that a fresh process repeats, later ones are taken to be the subject's own."""
_FALSE_STARTS = 3
"""How often in a row a worker may die before its first call."""


class IsolatedSession(CallSession):
    def __init__(self, name: str, target: Target, calls: Mapping[str, Call], folder: Path, settings: Settings) -> None:
        super().__init__(target, settings)
        self.calls.update(calls)
        self._name, self._folder, self._printed, self._trials = name, folder, "", _FRESH_TRIALS
        self._needs_threads = isinstance(target, InMemory) and target.needs_threads
        self._remote: Remote | None = None

    def answer(self, batch: Batch) -> Answers:
        answers = super().answer(batch)
        # A bundled library works element by element, so `at` need not try it in arrays, where other requests hang.
        answers.vectorized &= not isinstance(self._target, Imported)
        if self._needs_threads:
            answers.remarks.append("it failed in a fork, which lacks this process's threads, so it ran in this process")
        if isinstance(self._target, CLibrary) and self._settings.dtype.bits < 16:
            answers.remarks.append("it is called with floats; a function of _Float16 or __bf16 needs a wrapper in C")
        if self._printed:
            answers.remarks.append(f"it printed: {self._printed}")
        return answers

    def sweep(self, function: str, sweep: Sweep) -> NDArray[Any] | None:
        """The answers in the dtype, or None if anything goes wrong."""
        if self._needs_threads:
            return None
        doubles = -(-len(sweep.ranks) * sweep.dtype.numpy_type(0).itemsize // 8)
        job = self._empty_job(function)._replace(size=doubles, sweep=sweep)
        outcome = self._in_worker(job, self._policy.timeout)
        return None if outcome.fault else outcome.values.view(sweep.dtype.numpy_type)[: len(sweep.ranks)]

    def names(self) -> Sequence[str]:
        """Of all the functions in the module or library."""
        return self._in_worker(Job(None), self._policy.timeout).calls.names

    def close(self) -> None:
        if self._remote:
            self._remote.close()

    def _in_worker(self, job: Job, wait: float) -> Outcome:
        try:
            for _ in range(_FALSE_STARTS):
                if not (self._remote and self._remote.alive):
                    fresh = self._needs_threads or not isinstance(self._target, InMemory | Imported)
                    self._remote = Remote(self._target, self._folder, fresh, self._policy)
                outcome = self._remote.run(job, wait)
                if not outcome.fault:
                    self._printed = self._printed or self._remote.output.brief()
                if not outcome.fault or outcome.row != NOT_BEGUN:
                    return outcome
                cause = outcome.fault.note
            raise BrokenCall(f"before any call, it {cause}")
        except (UsageError, OSError) as error:
            # In a table of calls, one that is broken leaves the others to be graded.
            if isinstance(error, BrokenCall) and isinstance(job.call, Call) and job.call.place:
                raise BrokenCall(f"{job.call.place}: {error}") from None
            raise UsageError(f"cannot start {self._name}: {error}") from None
        except BaseException:
            self.close()  # it may be in the middle of a job
            raise

    def _run(self, batch: Batch, wait: float, at_once: bool, final: bool = True) -> Outcome:
        job, target = self._job(batch, at_once), self._target
        outcome = self._in_worker(job, wait)
        if not isinstance(target, InMemory):
            return outcome
        if not self._needs_threads:
            if (outcome.array_failed and not final) or not self._fork_is_to_blame(batch, wait, outcome):
                return outcome
            target.needs_threads = True
            outcome = self._in_worker(job, wait)
        if target.home != os.getpid():
            raise OnlyInCaller(f"no verdict: {self._name} fails in a fork, so it cannot be graded on a cluster")
        if outcome.fault and outcome.row <= 0:
            return outcome
        survived = batch.take(slice(outcome.row)) if outcome.fault else batch
        here = super()._run(survived, wait + self._policy.start_up, at_once)
        return replace(here, row=outcome.row, fault=outcome.fault) if outcome.fault and not here.fault else here

    def _fork_is_to_blame(self, batch: Batch, wait: float, outcome: Outcome) -> bool:
        """Whether a fresh worker answers what failed in a fork that lacks threads. If so, that worker stays."""
        # CUDA and PyTorch notice the fork, and raise an error that names it.
        noticed = [row for row, _, message in outcome.refusals if "fork" in message]
        if not ((noticed or outcome.fault) and self._remote and self._remote.lacks_threads and self._trials):
            return False
        row = noticed[0] if noticed else outcome.row
        suspect = batch if row == ALL_AT_ONCE else batch.take(slice(row, row + 1))
        self._needs_threads, self._trials = True, self._trials - 1
        self.close()
        try:
            trial = self._in_worker(self._job(suspect, at_once=True), wait)
        except Exception as error:  # pickling runs the user's code, which may raise anything
            obstacle = str(error).strip().rpartition("\n")[2]
        else:
            if not (trial.fault or trial.refusals):
                return True
            obstacle = "" if trial.fault else f"there it gave {trial.refusals[0][2] or 'no answer'}"
        self._needs_threads = False
        self.close()
        if obstacle and outcome.fault and outcome.fault.status is Status.HANG:
            raise UsageError(
                f"no verdict: {self._name} hung on '{suspect.request(0)}', perhaps only because it ran in a fork of "
                "this process, and a fork lacks the threads of libraries such as OpenMP. It could not be tried in a "
                f"fresh process ({obstacle}). Put it in a module, and give it as 'py:MODULE:NAME'"
            )
        return False
