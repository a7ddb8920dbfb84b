"""What lies between a subject and its sessions' callers: its stated domain, its own settings, and a check of its calls.

A request outside the domain is `unsupported` and is not asked.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from truetail.errors import BrokenCall
from truetail.inputs.drawing import draw
from truetail.model.batch import Batch
from truetail.model.function import Function, Mask
from truetail.subjects.model import DEFAULT_TIMEOUT, Answers, Session, Settings, Status, Subject

_TRIALS = 16
"""Everyday requests that show whether a call ever gives a number."""


def within_domain(subject: Subject, batch: Batch) -> Mask:
    """The rows that the subject is to be asked. `Subject.integer` does not keep an invalid request from it."""
    if not subject.offers(batch.function.name):
        return np.zeros(len(batch), dtype=bool)
    whole = np.ones(len(batch), dtype=bool)
    for argument, column in zip(batch.function.arguments, batch.columns, strict=True):
        if argument.name in subject.integer and argument.kind != "sample":
            whole &= np.isfinite(column) & (column == np.floor(column))
    return (whole if whole.all() else whole | ~batch.valid()) & subject.domain(batch.function.name).holds(batch)


def only_rows(wanted: Mask, answer: Callable[[Mask], Answers]) -> Answers:
    """The answers to the wanted rows, among others that are `unsupported`."""
    rows = np.flatnonzero(wanted)
    if len(rows) == len(wanted) > 0:
        return answer(wanted)
    answers = Answers.filled(len(wanted), Status.UNSUPPORTED)
    if not len(rows):
        return answers
    some = answer(wanted)
    answers.values[rows], answers.status[rows] = some.values, some.status
    if some.printed is not None:
        answers.printed = np.zeros(len(wanted), dtype=np.uint8)
        answers.printed[rows] = some.printed
    notes = {int(rows[row]): note for row, note in some.notes.items()}
    return replace(some, values=answers.values, status=answers.status, notes=notes, printed=answers.printed)


def restricted(
    subject: Subject, hexadecimal: bool = False, timeout: float | None = None, usual: float = DEFAULT_TIMEOUT
) -> Subject:
    """The subject, held to its `functions` and `integer`, and run with its own settings.

    Its `timeout` replaces only the `usual` one. Any other came from the command line, which wins.
    """

    def adjust(settings: Settings) -> Settings:
        wait = timeout if timeout and settings.timeout == usual else settings.timeout
        return replace(settings, hexadecimal=hexadecimal or settings.hexadecimal, timeout=wait)

    watch, declines = subject.stopwatch, subject.declines
    return replace(
        subject,
        start=lambda settings: _Restricted(subject, subject.start(adjust(settings))),
        stopwatch=(lambda batch, settings: watch(batch, adjust(settings))) if watch else None,
        declines=(lambda batches, settings: declines(batches, adjust(settings))) if declines else None,
    )


class _Restricted:
    def __init__(self, subject: Subject, session: Session) -> None:
        self._subject, self._session, self._unchecked = subject, session, dict(subject.places)

    def answer(self, batch: Batch) -> Answers:
        answers = only_rows(within_domain(self._subject, batch), lambda rows: self._session.answer(batch.take(rows)))
        if answers.slip and batch.function.name in self._unchecked:
            if Status.ANSWERED not in answers.status[batch.valid()]:
                self._require_a_number(batch.function)
            del self._unchecked[batch.function.name]
        return answers

    def close(self) -> None:
        self._session.close()

    def _require_a_number(self, function: Function) -> None:
        """If even everyday requests get none, as when `.pvalue` is forgotten, the call is at fault."""
        domain = self._subject.domain(function.name)
        whole = (*domain.integer, *self._subject.integer)
        trial = self._session.answer(draw(function, function.regions[0], _TRIALS, 0, where=domain.where, integer=whole))
        if trial.slip and Status.ANSWERED not in trial.status:
            raise BrokenCall(f"{self._unchecked[function.name]} gives no number, so there is no verdict: {trial.slip}")
