"""A program whose banner, prompt and start-up time have been measured, so that a run can be told sound or not."""

import time
from dataclasses import dataclass, replace

from truetail.subjects.model import Status
from truetail.subjects.processes import ending, with_output
from truetail.subjects.programs.banner import Banner
from truetail.subjects.programs.exchange import Launcher, Run, Waits
from truetail.subjects.programs.transcript import Reply, Transcript
from truetail.subjects.retry_policy import Fault, RetryPolicy

_BRIEF, _LEAST_BRIEF = 0.05, 0.02
"""The wait for a run of several requests as a share of the timeout, and its least seconds. No blame rests on it."""
_SLOW = 0.05
"""If a lone request takes longer, it is sent twice in one run, to see whether each request costs that or each run."""
_LINGER = 0.05
"""The wait after the last reply of a program that never exits."""
_SLOW_START = 0.08
"""From this start-up time on, processes are worth starting ahead."""
_AHEAD = 4
"""So many processes are enough for two batches, since each is asked twice."""


@dataclass(frozen=True)
class Attempt:
    """A run, less what the program prints whatever it is asked."""

    run: Run
    asked: int
    waited: float
    lines: list[bytes]
    replies: list[Reply]
    sound: bool
    """It gave as many replies as it had requests, and did not die."""


class Program:
    """Starts by running the program on no input, which shows its start-up time, banner, prompt and way of ending."""

    def __init__(self, launcher: Launcher, policy: RetryPolicy) -> None:
        self._launcher, self._policy, wait = launcher, policy, policy.start_up
        self.idle = launcher.run([], Transcript(), Waits(wait, wait, wait))
        self._prompt = self.idle.output.prompt()
        self.idle.output.finish()
        self._banner = frozenset(self.idle.output.noise)
        self._start_up = 0.0 if self.idle.code is None else self.idle.seconds
        self._pace = 0.0  # seconds for each request, in recent runs
        self.warm_up = 0.0
        """What a run's first request may cost beyond the others, as when it sets off an import or a compiler."""
        self._weighed: set[str] = set()
        self._frame = Banner([] if self.idle.flooded else self.idle.output.lines)
        self._can_wait = True  # false once it has failed only for being started ahead

    @property
    def capacity(self) -> int:
        """How many requests fit well within one timeout, so that a program that buffers is not silent for longer."""
        return max(1, int(self._policy.limit / (3 * self._pace + 1e-9)))

    def start_ahead(self) -> float:
        """Get ready for more batches. Returns the seconds of start-up that each costs if they come without a pause."""
        if self._start_up < _SLOW_START or not self._can_wait:
            return 0.0
        self._launcher.keep_ahead(_AHEAD)
        return 2 * self._start_up / _AHEAD

    def ask(self, requests: list[str], seconds: float | None = None, terminal: bool = False) -> Attempt:
        """Without `seconds` the wait is only as long as the pace so far suggests, and running out proves nothing."""
        policy, ahead = self._policy, bool(self._launcher.ahead)
        if seconds is None:
            brief = max(_LEAST_BRIEF, _BRIEF * policy.limit, 2 * policy.history.slowest)
            seconds = min(policy.limit, brief + 4 * len(requests) * self._pace)
        attempt = self._attempt(requests, seconds, terminal)
        if ahead and not attempt.sound:  # perhaps only since it sat idle, or shared its files with another copy
            self._launcher.keep_ahead(0)
            attempt = self._attempt(requests, seconds, terminal)
            self._can_wait = not attempt.sound
        return attempt

    def _attempt(self, requests: list[str], seconds: float, terminal: bool) -> Attempt:
        run = self._run(requests, seconds, terminal)
        ended = run.code == self.idle.code or (run.code is not None and run.code >= 0)
        if ended and (not self._frame.certain or (len(requests) == 1 and self._frame.has_changed(run.output.lines))):
            self._frame.learn(*(self._run(requests[:1] * times, seconds).output.lines for times in (1, 2)))
        body = self._frame.body(run.output.lines, len(requests))
        lines, replies = run.output.lines[body or slice(None)], run.output.replies[body or slice(None)]
        sound = ended and body is not None and len(lines) == len(requests)
        if sound:
            self._start_up = min(self._start_up, run.seconds)  # the first run may have had to compile
            if len(requests) == 1:
                self._weigh_warm_up(requests[0], run)
            pace = max(0.0, self._work(run) - 1.5 * self.warm_up) / len(requests)
            self._pace = max(pace, self._pace / 4)
            self._policy.history.slowest = max(pace, self._policy.history.slowest * 0.9)
        return Attempt(run, len(requests), seconds, lines, replies, sound)

    def fault(self, attempt: Attempt, place: int = 0) -> Fault:
        """What went wrong with the last request of an attempt that is not sound."""
        run, earlier = attempt.run, attempt.asked - 1
        own = [_text(line) for line in attempt.lines[earlier:]]
        shown = ", ".join(repr(line[:40]) for line in own[:3])
        if run.flooded:
            status, note = Status.ERROR, f"printed answers without end ({shown}); it must stop when its input does"
        elif len(own) > 1:
            status, note = Status.ERROR, f"printed {len(own)} answers to one request ({shown}); debug on stderr"
        elif run.code is None:
            status, note = Status.HANG, self._policy.hang(attempt.waited)
            note = "answered, but did not go on or exit" if own else note
        elif run.code == 0 and run.output.noise and not earlier:
            status, note = Status.ERROR, f"printed {_text(run.output.noise[-1])!r}, which is not a number"
            if run.output.noise[-1].startswith(b"[1] "):
                note += '; in R, write cat(sprintf("%.17g\\n", value))'
        else:
            status, note = Status.CRASH, f"{ending(run.code)} {'after its answer' if own else 'with no answer'}"
        if earlier:
            note = f"as request {attempt.asked:,} of a run, though not alone: {note}"
        return Fault(status, with_output(note, run.errors.brief()), place)

    def _run(self, requests: list[str], seconds: float, terminal: bool = False) -> Run:
        first = seconds + 2 * (self._start_up + self.warm_up)
        waits = Waits(first, first if self._frame.lines else seconds, _LINGER if self.idle.code is None else first)
        age = time.perf_counter() - self._launcher.ahead[0][1] if self._launcher.ahead else 0.0
        run = self._launcher.run(requests, Transcript(self._prompt, self._banner), waits, terminal)
        run = replace(run, seconds=run.seconds + min(age, self._start_up))
        if run.code is not None and run.code >= 0 and (run.code in (0, self.idle.code) or len(requests) == 1):
            run.output.finish()
        return run

    def _work(self, run: Run) -> float:
        """The seconds that a run spent on its requests. Start-up varies, so half as much again is taken off."""
        return run.seconds - 1.5 * self._start_up - _LINGER * (run.code is None)

    def _weigh_warm_up(self, request: str, once: Run) -> None:
        """Measure `warm_up`. Mistaken for the cost of every request, it would shrink each run to one slow request."""
        function, work = request.split(maxsplit=1)[0], self._work(once)
        if work - self.warm_up > _SLOW and function not in self._weighed:
            self._weighed.add(function)
            twice = self._run([request] * 2, 2 * self._policy.limit)
            if twice.code == once.code and twice.seconds - once.seconds < work / 2:
                self.warm_up = work


def _text(line: bytes) -> str:
    return line.decode(errors="replace").strip()
