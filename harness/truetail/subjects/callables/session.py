"""Gets a batch answered by a callable. The row in hand is always known, so blame needs no search."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from truetail.model.batch import Batch
from truetail.model.function import Floats
from truetail.subjects.callables.binding import bind
from truetail.subjects.callables.calling import ALL_AT_ONCE, NOT_BEGUN, Calls, Job, call_each
from truetail.subjects.callables.expression import Call
from truetail.subjects.callables.targets import CLibrary, Registered, Target
from truetail.subjects.model import Answers, Settings, Status
from truetail.subjects.retry_policy import Fault, RetryPolicy, RowNumbers
from truetail.time_limit import TimeUp, interrupting


@dataclass
class Outcome:
    """What came of a job."""

    values: Floats
    refusals: list[tuple[Any, ...]] = field(default_factory=list)
    """Each is a row, a `Refusal` and a message."""
    row: int = NOT_BEGUN
    """The last row that was begun, or ALL_AT_ONCE."""
    fault: Fault | None = None
    calls: Calls = field(default_factory=Calls)

    @property
    def array_failed(self) -> bool:
        return self.row == ALL_AT_ONCE and bool(self.fault or self.refusals)


class CallSession:
    """Calls in truetail's own process, as for its bundled algorithms, where a worker would only cost time and memory.

    A vectorized callable gets the batch as arrays, and only what it gives for arrays is graded. If that call fails,
    each request is asked alone to find those at fault. The others are asked together again, and if that fails too,
    the fault is theirs in common.
    """

    def __init__(self, target: Target, settings: Settings) -> None:
        self.calls: dict[str, Call] = {}
        """By function. One that has none is looked up in the target by its name."""
        self._target, self._settings, self._policy = target, settings, RetryPolicy(settings.timeout)
        self._source: Any = None

    def answer(self, batch: Batch) -> Answers:
        start, at_once, apart = time.monotonic(), True, False

        def ask(answers: Answers, rows: RowNumbers, wait: float) -> Fault | None:
            nonlocal at_once, apart
            outcome, at_once = self._run(batch.take(rows), wait, at_once, final=False), False
            if outcome.array_failed:
                apart = True
                return None
            self._record(answers, rows[: outcome.row] if outcome.fault else rows, outcome)
            return outcome.fault and replace(outcome.fault, place=outcome.row)

        answers = self._policy.answers(batch, ask)
        if apart and len(sound := np.flatnonzero(answers.status == Status.ANSWERED)) > 1:
            # The timeout is for one request, so the array also gets twice the time that its requests took alone.
            seconds, wait = answers.seconds, self._policy.timeout + 2 * (time.monotonic() - start)
            self._record(answers, sound, self._run(batch.take(sound), wait, at_once=True))
            answers.seconds = seconds
        if np.isin(answers.status, (Status.CRASH, Status.HANG)).any():
            answers.seconds = None
        return answers

    def close(self) -> None:
        pass

    def _job(self, batch: Batch, at_once: bool) -> Job:
        columns = [c.tolist() if c.dtype == object else np.asarray(c, float).tobytes() for c in batch.columns]
        kinds = [argument.kind for argument in batch.function.arguments]
        job = self._empty_job(batch.function.name)
        return job._replace(size=len(batch), kinds=kinds, columns=columns, at_once=at_once and len(batch) > 1)

    def _empty_job(self, function: str) -> Job:
        dtype, native = self._settings.dtype, isinstance(self._target, CLibrary | Registered)
        return Job(
            self.calls.get(function, function), dtype.name, dtype.c_type, native, self._settings.arrays_of_doubles
        )

    def _run(self, batch: Batch, wait: float, at_once: bool, final: bool = True) -> Outcome:
        """Call until the first fault. A call that has used `wait` seconds of processor time is a hang.

        Unless it is `final`, a failure of the whole array will not be blamed on anything.
        """
        self._source = self._source or self._target.load()
        job, progress, outcome, since = self._job(batch, at_once), [NOT_BEGUN], Outcome(np.empty(len(batch))), 0.0
        function = bind(self._source, job.call, job.c_type)

        def overdue() -> bool:
            nonlocal since
            if progress[0] != outcome.row or progress[0] == NOT_BEGUN:
                outcome.row, since = progress[0], time.process_time()
            return time.process_time() - since >= wait

        try:
            with interrupting(overdue, TimeUp):
                calls = call_each(
                    function, job, outcome.values.data, progress, lambda *why: outcome.refusals.append(why)
                )
        except TimeUp:
            return replace(outcome, fault=Fault(Status.HANG, self._policy.hang(wait)))
        return replace(outcome, calls=calls, row=progress[0])

    def _record(self, answers: Answers, rows: RowNumbers, outcome: Outcome) -> None:
        answers.vectorized |= outcome.calls.vectorized
        answers.seconds = (answers.seconds or 0.0) + outcome.calls.seconds
        if (remark := _on_dtype(outcome.calls, self._settings)) and remark not in answers.remarks:
            answers.remarks.append(remark)
        if outcome.array_failed:
            fault = outcome.fault or Fault(Status.ERROR, outcome.refusals[0][2])
            for row in rows.tolist():
                answers.refuse(
                    row, fault.status, f"in an array of {len(rows):,} requests, though not alone: {fault.note}"
                )
            return
        answers.values[rows], answers.status[rows] = outcome.values[: len(rows)], Status.ANSWERED
        for place, kind, message in outcome.refusals:
            if place < len(rows):
                answers.refuse(int(rows[place]), Status.UNSUPPORTED if kind == "unsupported" else Status.ERROR, message)
                answers.slip = answers.slip or message * (kind == "slip")


def _on_dtype(calls: Calls, settings: Settings) -> str:
    """A remark, if the code that ran is not that of the dtype that was asked for."""
    asked = settings.dtype.name
    if settings.arrays_of_doubles and (calls.vectorized or calls.dtype):
        return f"it was given doubles, as when the baseline was recorded; after a full --update, arrays are {asked}"
    if calls.dtype == asked or "float" not in calls.dtype:
        return ""
    hint = " (JAX needs JAX_ENABLE_X64=1 for doubles)" * (asked == "float64" and calls.dtype == "float32")
    if calls.dtype == "float64" and not calls.vectorized:
        hint = f" (it got Python's floats; with `vectorized = True` it gets arrays of {asked})"
    return f"its answers are {calls.dtype}, but are graded as {asked}{hint}; see --dtype"
