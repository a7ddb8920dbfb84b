"""Asks a program that may fail anywhere, so that each reply and each fault lands on its own request.

Replies carry no label, so the only evidence is which runs are sound: they give one reply for each request, and do not
die. If the program flushes its output, the replies of an unsound run end just before the culprit, and a run of that
request alone proves it. Otherwise the run is cut down to its shortest unsound prefix, which ends in the culprit.

Even in a sound run, one missing line and one extra line would shift the replies between them onto the wrong requests.
So it is believed only once a second run, in another order, agrees.
"""

from typing import Literal

import numpy as np

from truetail.model.batch import Batch
from truetail.subjects.model import Answers, Status
from truetail.subjects.processes import ending
from truetail.subjects.programs.program import Attempt, Program
from truetail.subjects.programs.transcript import Refusal, same_reply, significant_digits, supported
from truetail.subjects.retry_policy import Fault, RetryPolicy, RowNumbers

_FEW = 5
"""So few requests have no order in which all neighbours are new, so they are confirmed one at a time."""


class Bisection:
    def __init__(self, program: Program, policy: RetryPolicy, matching: Literal["confirm", "count", "alone"]) -> None:
        self.program, self._policy = program, policy
        self._matching = matching
        """Ask each run again in another order; trust the number of lines; or give each request a run of its own."""
        self._remarks: dict[str, str] = {}
        """By topic, the first remark made, so that every batch repeats the same words."""

    def answers(self, batch: Batch, requests: list[str]) -> Answers:
        self._requests, self._printed = requests, np.zeros(len(batch), dtype=np.uint8)
        self._terminal = False  # a terminal is slower than a pipe, so it waits for the first unsound run
        self._spent = self._last_fault = 0.0  # the seconds of all runs so far, and of those up to the latest fault
        self._searches = [0.0]  # the seconds that it took to find each culprit
        answers = self._policy.answers(batch, self._ask)
        answers.printed = self._printed
        return answers

    def _run(self, rows: RowNumbers, seconds: float | None = None, terminal: bool = False) -> Attempt:
        attempt = self.program.ask([self._requests[row] for row in rows.tolist()], seconds, terminal)
        self._spent += attempt.run.seconds
        return attempt

    def _ask(self, answers: Answers, rows: RowNumbers, seconds: float) -> Fault | None:
        # Where faults lie close, a run for each request is cheaper than a search for each fault. So after two
        # searches, requests go one at a time, until that has gone on for as long as a search with no fault.
        singly = self._matching == "alone" or self._spent - self._last_fault < min(self._searches[-2:])
        singly |= self._terminal and len(rows) <= _FEW
        self._answers, rows = answers, rows[: 1 if singly else self.program.capacity]
        attempt = self._run(rows, seconds) if len(rows) == 1 else self._run(rows, terminal=self._terminal)
        if not (attempt.sound or self._terminal or len(rows) == 1):
            attempt, self._terminal = self._run(rows, terminal=True), True
        if attempt.sound:
            self._accept(rows, attempt)
            return None
        fault = self.program.fault(attempt) if len(rows) == 1 else self._locate(rows, attempt, seconds)
        self._last_fault = self._spent
        return fault

    def _locate(self, rows: RowNumbers, failed: Attempt, seconds: float) -> Fault | None:
        """Find the request that made a run fail."""
        guess = len(failed.lines) if failed.run.code != 0 and len(failed.lines) < len(rows) else 0
        warm_up, start = self.program.warm_up, self._spent
        if not (alone := self._run(rows[guess : guess + 1], seconds)).sound:
            return self.program.fault(alone, guess)
        if failed.run.code is None and (self.program.capacity < len(rows) // 2 or self.program.warm_up > warm_up):
            return None  # it is slow, and smaller runs or a longer wait will do
        # The first `good` rows make a sound run, which is `before`, and the first `bad` do not.
        good, bad, before = (0, len(rows), None) if guess else (1, len(rows), alone)
        while bad - good > 1:
            size = next((hint for hint in (guess, guess + 1) if good < hint < bad), (good + bad) // 2)
            if (attempt := self._run(rows[:size])).sound:
                good, before = size, attempt
            else:
                bad = size
        self._searches.append(self._spent - start)
        if good != guess:
            alone = self._run(rows[good:bad], seconds)
        if not alone.sound:
            return self.program.fault(alone, good)
        return self._explain(rows[:bad], before, alone) if before else None

    def _explain(self, rows: RowNumbers, before: Attempt, alone: Attempt) -> Fault | None:
        """The last request fails after the others, but not alone: by chance, by slowness, or by the program's state."""
        seconds = self._policy.limit + 2 * before.run.seconds
        if (again := self._run(rows, seconds)).sound:
            self._accept(rows, again)
        elif self._accept(rows[:-1], before):  # if not, those replies were shifted, and the last request may be sound
            if again.run.code != before.run.code or not self._spoils_the_next(rows[-2], before, seconds):
                return self.program.fault(again, len(rows) - 1)
            self._accept(rows[-1:], alone)
        return None

    def _spoils_the_next(self, row: int, ending_in_it: Attempt, seconds: float) -> bool:
        """Whether this request gets its own reply, but keeps the next request from getting one."""
        replies, unended = len(self._run(np.array([row, row]), seconds).lines), ending_in_it.run.output.unended
        if replies == 1 and not unended:
            self._remark("it stops reading once it has answered ", self._requests[row][:80])
        return replies == 1 or (unended and not replies)

    def _believed(self, rows: RowNumbers, attempt: Attempt) -> bool:
        """Ask again with new neighbours, and say whether the replies of a sound run are each on their own request."""
        # In a run that is `unsupported` throughout, a shift would change nothing.
        if len(rows) == 1 or self._matching == "count" or not any(map(supported, attempt.replies)):
            return True
        # Odd places, even places, and the first. No two neighbours stay together, and reversed output would show.
        order = [*range(1, len(rows), 2), *range(2, len(rows), 2), 0]
        others, seconds = rows[order], self._policy.limit + 2 * attempt.run.seconds
        runs = [self._run(part, seconds) for part in np.split(others, 1 if len(rows) > _FEW else len(rows))]
        if not all(run.sound for run in runs):
            return False
        first, second = [attempt.replies[place] for place in order], [reply for run in runs for reply in run.replies]
        odd = next(
            (i for i, reply in enumerate(first) if reply != second[i] and not same_reply(reply, second[i])), None
        )
        if odd is None:
            return True
        # The two runs differ here. That is no shift if the runs that end just before and after this reply are sound.
        prefixes = [rows[: order[odd]], rows[: order[odd] + 1], others[:odd], others[: odd + 1]]
        if not all(self._run(prefix, seconds).sound for prefix in prefixes if 0 < len(prefix) < len(rows)):
            return False
        if sorted(line for run in runs for line in run.lines) == sorted(attempt.lines):
            self._matching = "alone"
            self._remark("it prints its answers out of order", ", so each request gets a run of its own")
            return False
        self._matching = "count"
        self._remark("its answers vary by chance or with earlier requests, as to ", self._requests[others[odd]][:80])
        return True

    def _accept(self, rows: RowNumbers, attempt: Attempt) -> bool:
        """Write down the replies of a sound run, if it can be believed, and say whether it could."""
        if not self._believed(rows, attempt):
            return False
        answers, run = self._answers, attempt.run
        answers.status[rows], self._printed[rows] = Status.ANSWERED, significant_digits(attempt.lines)
        answers.values[rows] = [np.nan if isinstance(reply, Refusal) else reply for reply in attempt.replies]
        for row, reply in zip(rows.tolist(), attempt.replies, strict=True):
            if isinstance(reply, Refusal):
                answers.refuse(row, reply.status, reply.note)
                self._printed[row] = 0
        if run.output.noise:
            sample = run.output.noise[0].decode(errors="replace")[:80]
            self._remark("lines that are no answers were skipped, such as ", repr(sample))
        if run.output.unended and self._terminal:  # it matters only if some run was unsound
            self._remark("it prints no newline after its answer to ", self._requests[rows[-1]][:80])
        if run.code != 0:
            self._remark("after its last answer it ", "did not exit" if run.code is None else ending(run.code))
        if run.errors.text():
            self._remark("it wrote to standard error: ", run.errors.brief())
        return True

    def _remark(self, topic: str, detail: str) -> None:
        self._answers.remarks.append(self._remarks.setdefault(topic, topic + detail))
