"""How long to wait for a broken subject, and when to stop asking it. Programs and callables share these rules.

A *fault* is a request that gets no reply: a crash or a hang. A subject's own `error` is a reply.

1. A request gets the whole timeout until its function has hung once. From then on it gets a *cut timeout*: 0.6% of
   the whole, or twice the time of the function's slowest reply if that is longer.
2. At the end of a batch, a few requests that ran out of a cut timeout are each asked again with the whole. Of many,
   only the most unusual is. If that one replies, the cut timeout grows and the others are asked again too.
3. If a batch starts with a fault, or has many in a row, a sample of the remaining requests is tried. If all of that
   fails too, they get the fault's status without being asked.
4. A subject may fail on every function that it does not know. So after several functions that never replied, the next
   ones get only the cut timeout and a small sample, until they reply.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from truetail.model.batch import Batch
from truetail.subjects.model import Answers, Status

_CUT, _LEAST_CUT = 0.006, 0.03
"""A cut timeout as a share of the whole, so that a hundred hangs cost less than one timeout; and its least seconds."""
_FEW_HANGS = 8
"""Up to so many hangs of a function are each asked again with the whole timeout."""
_SAMPLE, _SMALL_SAMPLE = 24, 4
"""How many requests to try before giving up. As many faults in a row as the first number call for a sample."""
_SAMPLE_SECONDS = 2.0
"""Crashes can be cheap, so the first sample after a crash goes on for this long, and the nth for 1/n of it."""
_GOLDEN = (math.sqrt(5) - 1) / 2
_PENDING = 255
"""In place of the status of a request that is still to be asked."""
NOT_ASKED = "not asked, since the subject failed on every request tried: "

RowNumbers = NDArray[np.intp]


@dataclass(frozen=True)
class Fault:
    status: Status
    note: str
    place: int = 0
    """Of the request at fault, among those that were asked together."""


Ask = Callable[[Answers, RowNumbers, float], Fault | None]
"""Asks some rows of a batch, gives each so many seconds, and stops at the first fault.

It writes the replies into the answers. Of several rows it may leave any unanswered, and those are asked again later.
"""


@dataclass
class History:
    """What a session has seen of one function."""

    replied: bool = False
    slowest: float = 0.0
    """The longest that a request with a reply is known to have taken. The session keeps this up to date."""
    least_wait: float = _LEAST_CUT
    hangs: int = 0
    """Those that outlasted the whole timeout."""
    rechecks: int = 0
    """Batches with many hangs, of which the most unusual hung again."""
    given_up: int = 0


class RetryPolicy:
    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self.histories: dict[str, History] = defaultdict(History)
        self.history = History()
        """That of the function in hand."""

    def answers(self, batch: Batch, ask: Ask) -> Answers:
        self.history = self.histories[batch.function.name]
        return _Attempts(self, batch, ask).until_done()

    @property
    def start_up(self) -> float:
        return max(10.0, 3 * self.timeout)

    @property
    def any_replied(self) -> bool:
        return any(history.replied for history in self.histories.values())

    @property
    def limit(self) -> float:
        """The seconds after which the next request is taken for a hang."""
        if not (self.history.hangs or self.hopeless(lambda other: other.hangs)):
            return self.timeout
        # Before its first reply, a function is taken to be as slow as any other.
        slowest = self.history.slowest if self.history.replied else max(h.slowest for h in self.histories.values())
        return min(self.timeout, max(self.history.least_wait, _CUT * self.timeout, 2 * slowest))

    def hopeless(self, faults: Callable[[History], int]) -> bool:
        """Whether this function has not replied, nor have two that had such `faults` (five, if any has replied)."""
        silent = (other for other in self.histories.values() if faults(other) and not other.replied)
        return not self.history.replied and len(list(silent)) >= (5 if self.any_replied else 2)

    def hang(self, seconds: float) -> str:
        cut = f" (the timeout was cut, since other requests hung for {self.timeout:g} s)" * (seconds < self.timeout)
        return f"no answer within {seconds:.3g} s{cut}"


class _Attempts:
    """The asking of one batch."""

    def __init__(self, policy: RetryPolicy, batch: Batch, ask: Ask) -> None:
        self._policy, self._history, self._batch, self._ask = policy, policy.history, batch, ask
        self._answers = Answers(np.full(len(batch), np.nan), np.full(len(batch), _PENDING, dtype=np.uint8))
        self._hung_in_full = np.zeros(len(batch), dtype=bool)

    def until_done(self) -> Answers:
        answers = self._answers
        while _PENDING in answers.status:
            self._ask_in_order()
            self._recheck_hangs()
        if any(note.startswith(NOT_ASKED) for note in answers.notes.values()):
            answers.remarks.append(
                "some requests were not asked, since it failed on every one that was tried among them"
            )
        answers.remarks = list(dict.fromkeys(answers.remarks))
        return answers

    def _pending(self, rows: RowNumbers) -> RowNumbers:
        return rows[self._answers.status[rows] == _PENDING]

    def _try(self, rows: RowNumbers, seconds: float) -> tuple[int, Fault | None]:
        """How many of the rows the subject got through, and the fault that stopped it."""
        fault = self._ask(self._answers, rows, seconds)
        through = fault.place if fault else len(rows) - len(self._pending(rows))
        self._history.replied |= through > 0
        if fault:
            row = int(rows[through])
            self._answers.refuse(row, fault.status, fault.note)
            if fault.status is Status.HANG and seconds >= self._policy.timeout:
                self._hung_in_full[row] = True
                self._history.hangs += 1
        return through, fault

    def _ask_in_order(self) -> None:
        """Go on after each fault, and come round to the rows that were left unanswered before it."""
        start, size, in_a_row = 0, len(self._batch), _SAMPLE - 1
        while len(pending := np.flatnonzero(self._answers.status == _PENDING)):
            rows = np.roll(pending, -np.searchsorted(pending, start))[:size]
            through, fault = self._try(rows, self._policy.limit)
            if fault:  # it wastes the sending of the rows after it, so the size follows the gap between faults
                start, size = int(rows[through]) + 1, max(4 * through, size // 2, 1)
            else:
                size = max(4 * through, size + 1) if through else len(rows) // 2
            in_a_row = (0 if through else in_a_row) + bool(fault)
            if fault and in_a_row >= _SAMPLE:
                in_a_row, stretch = 0, self._pending(pending[pending >= start])
                while len(stretch):
                    stretch = self._sample(stretch, fault)

    def _sample(self, stretch: RowNumbers, fault: Fault) -> RowNumbers:
        """Try rows spread over the stretch. At a reply, return the rows before it, among which the faults end."""
        policy, history, last = self._policy, self._history, -1
        doubtful = (history.given_up and not history.replied) or policy.hopeless(lambda h: h.hangs + h.given_up)
        earlier = sum(other.given_up for other in policy.histories.values())
        end = time.monotonic() + (0 if fault.status is Status.HANG else _SAMPLE_SECONDS / (1 + earlier))
        for turn, row in enumerate(_spread(stretch)):
            if turn >= (_SMALL_SAMPLE if doubtful else _SAMPLE) and time.monotonic() >= end:
                break
            if self._try(np.array([row]), policy.limit)[0]:
                return self._pending(stretch[stretch < row])
            last = max(last, row)
        # A function that has replied may well do so again past the last row that was seen to fail.
        skipped = self._pending(stretch[stretch < last] if history.replied else stretch)
        history.given_up += len(skipped) > 0
        self._answers.status[skipped] = fault.status
        self._answers.notes |= dict.fromkeys(skipped.tolist(), NOT_ASKED + fault.note)
        return stretch[:0]

    def _recheck_hangs(self) -> None:
        policy, history = self._policy, self._history
        rows = np.flatnonzero((self._answers.status == Status.HANG) & ~self._hung_in_full)
        if not len(rows) or policy.hopeless(lambda other: other.hangs):
            return
        if history.replied and history.hangs + len(rows) <= _FEW_HANGS:
            for one in np.split(rows, len(rows)):
                self._try(self._reopen(one), policy.timeout)
            return
        # The nth batch gets 1/n of the timeout, so that many batches cost only a few timeouts.
        history.rechecks += 1
        row, start = _outlier(self._batch, rows), time.monotonic()
        self._try(self._reopen(np.array([row])), max(policy.timeout / history.rechecks, policy.limit))
        if self._answers.status[row] != Status.HANG:
            history.least_wait, history.rechecks = 2 * max(policy.limit, time.monotonic() - start), 0
            self._reopen(rows[rows != row])

    def _reopen(self, rows: RowNumbers) -> RowNumbers:
        self._answers.status[rows] = _PENDING
        for row in rows.tolist():
            del self._answers.notes[row]
        return rows


def _outlier(batch: Batch, rows: RowNumbers) -> int:
    """The row that lies furthest from the others in some argument, and so is the likeliest to be slow and no hang."""
    columns = [np.array([len(v) for v in c]) if c.dtype == object else c for c in batch.columns]
    ranks = np.column_stack([np.searchsorted(np.sort(column), column[rows]) for column in columns])
    distances = np.abs(ranks - np.median(ranks, axis=0))
    return int(rows[np.argmax((distances / (np.median(distances, axis=0) + 1)).max(axis=1))])


def _spread(rows: RowNumbers) -> Iterable[int]:
    """Multiples of the golden ratio are spread evenly however many are taken, and fall in with no period."""
    places = np.arange(1, 3 * len(rows)) * _GOLDEN % 1 * len(rows)
    return dict.fromkeys(rows[places.astype(int)].tolist())
