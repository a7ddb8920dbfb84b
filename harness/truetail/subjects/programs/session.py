"""A program as a session. Each run is a new process, since a program need not answer before its input ends."""

import shlex
from collections.abc import Sequence
from contextlib import closing
from functools import cached_property

from truetail.errors import UsageError
from truetail.model.batch import Batch
from truetail.subjects.model import Answers, Settings, Status
from truetail.subjects.processes import ending, with_output
from truetail.subjects.programs.bisection import Bisection
from truetail.subjects.programs.exchange import Command, Launcher, Run
from truetail.subjects.programs.program import Program
from truetail.subjects.programs.transcript import supported
from truetail.subjects.retry_policy import RetryPolicy

_SHORT_LINE = 2000  # characters


class ProgramSession:
    """A `trusted` program is one of truetail's own, which is known to print one line for each request, in full."""

    def __init__(self, command: Command, settings: Settings, trusted: bool = False) -> None:
        self._launcher, self._settings, self._trusted = Launcher(command), settings, trusted
        self._policy = RetryPolicy(settings.timeout)

    @cached_property
    def _bisection(self) -> Bisection:
        return Bisection(Program(self._launcher, self._policy), self._policy, "count" if self._trusted else "confirm")

    def answer(self, batch: Batch) -> Answers:
        if not len(batch):
            return Answers.filled(0, Status.ANSWERED)
        requests, program = batch.lines(self._settings.hexadecimal), self._bisection.program
        # Some sound programs fail on empty input, so that alone does not show that it cannot start.
        if (idle := program.idle).code and idle.errors.text() and not self._policy.any_replied:
            run = program.ask(requests[:1], self._policy.limit).run
            if (run.code, run.errors.text(), run.output.lines) == (idle.code, idle.errors.text(), idle.output.lines):
                raise self._cannot_start(idle)
        answers = self._bisection.answers(batch, requests)
        if idle.code and not self._policy.any_replied and (answers.status == Status.CRASH).all():
            raise self._cannot_start(idle)
        if self._trusted:
            answers.printed = None  # a short answer is the library's own rounding
        if idle.code is None and not idle.flooded:
            answers.remarks.append(
                f"it was still running {self._policy.start_up:g} s after an empty input ended; "
                "if it is only slow to start, give a longer --timeout"
            )
        if self._settings.many_batches:
            answers.start_up = program.start_ahead()
        return answers

    def _cannot_start(self, idle: Run) -> UsageError:
        output = idle.errors.text() or b"\n".join(idle.output.noise).decode(errors="replace")
        message = (
            f"cannot start {shlex.join(self._launcher.command.argv)}: it {ending(idle.code or 0)} before any request"
        )
        return UsageError(with_output(message, output, ":\n"))

    def close(self) -> None:
        self._launcher.close()


def _short(lines: list[str]) -> list[str]:
    """A program that has no function of a long list need not have room to read one."""
    return [line for line in lines if len(line) <= _SHORT_LINE] or lines


def declined(command: Command, batches: Sequence[Batch], settings: Settings) -> frozenset[str] | None:
    """The functions whose every request is `unsupported`, from two runs for them all; None if a run is not sound."""
    with closing(Launcher(command)) as launcher:
        program = Program(launcher, RetryPolicy(settings.timeout))

        def answered(asked: Sequence[Batch]) -> set[str] | None:
            lines = [line for batch in asked for line in _short(batch.lines(settings.hexadecimal))]
            if not (attempt := program.ask(lines, settings.timeout)).sound:
                return None
            return {line.split()[0] for line, reply in zip(lines, attempt.replies, strict=True) if supported(reply)}

        if (offered := answered(batches)) is None:
            return None
        others = [batch for batch in batches if batch.function.name not in offered]
        # One missing and one extra line would shift the replies between them onto other requests. A second run,
        # of only the functions that seem to be lacking, rules that out if it is `unsupported` throughout.
        if others and offered and answered(others) != set():
            return None
        return frozenset(batch.function.name for batch in others)
