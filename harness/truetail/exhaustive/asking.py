"""A subject's answers to many requests, by the quickest way that works."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truetail.exhaustive.inputs import Inputs, as_array, chopped
from truetail.model.batch import Batch
from truetail.subjects.callables.sweeping import Sweep
from truetail.subjects.model import Answers, Session, Settings, Status, Subject
from truetail.subjects.retry_policy import NOT_ASKED

_BATCH = 2**17
"""The most requests in a batch. As lines for a program, they take some tens of megabytes."""
_MOST_NOTES = 1000
"""Of a batch. An error message for each of a million inputs would fill the memory."""
_PATIENCE = 12
"""Once crashes and hangs have cost so many timeouts, the subject is asked no more. It has failed by then."""


class Asker(ExitStack):
    """Starts the subject when it is first needed, and stops it on closing.

    A *sweep* runs a ufunc or a C function over whole arrays. Any other subject gets batches of requests.
    """

    def __init__(self, subject: Subject, settings: Settings) -> None:
        super().__init__()
        self._subject, self._settings = subject, settings
        self.sweeps = subject.sweeper is not None
        """Whether it may be a ufunc or a C function, which need no loop in Python."""
        self.remarks: set[str] = set()
        self.lost = 0.0
        """The seconds spent on batches with crashes or hangs."""

    @property
    def gave_up(self) -> bool:
        return self.lost > _PATIENCE * self._settings.timeout

    @cached_property
    def _session(self) -> Session:
        return self.enter_context(closing(self._subject.start(self._settings)))

    @cached_property
    def _sweeper(self) -> Any:
        assert self._subject.sweeper
        return self.enter_context(closing(self._subject.sweeper(self._settings)))

    def answer(self, batch: Batch) -> Answers:
        """A request that was not asked is `unsupported`."""
        if self.gave_up:
            return Answers.filled(len(batch), Status.UNSUPPORTED)
        start, answers = time.monotonic(), self._session.answer(batch)
        self.remarks.update(answers.remarks)
        if np.any((answers.status == Status.CRASH) | (answers.status == Status.HANG)):
            self.lost += time.monotonic() - start
            skipped = [row for row, note in answers.notes.items() if note.startswith(NOT_ASKED)]
            answers.status[skipped] = Status.UNSUPPORTED
        notes = dict(islice(answers.notes.items(), _MOST_NOTES))
        return replace(answers, values=self._settings.dtype.round(answers.values), notes=notes)

    def values(self, batch: Batch) -> NDArray[Any]:
        """NaN where there is no answer."""
        return self._swept(batch.function.name, batch.columns, range(len(batch)), lambda: self.answer(batch)).values

    def answers(self, inputs: Inputs, ranks: range) -> Answers:
        def in_batches() -> Answers:
            parts = [self.answer(inputs.batch(as_array(part))) for part in chopped(ranks, _BATCH)]
            notes = {i * _BATCH + row: note for i, part in enumerate(parts) for row, note in part.notes.items()}
            return Answers(np.concatenate([p.values for p in parts]), np.concatenate([p.status for p in parts]), notes)

        return self._swept(inputs.function.name, inputs.fixed, ranks, in_batches) if inputs.screened else in_batches()

    def _swept(self, function: str, arguments: tuple[Any, ...], ranks: range, slowly: Callable[[], Answers]) -> Answers:
        """By a sweep, whose values are in the dtype itself, or else `slowly`. A sweep's status takes no memory."""
        sweep = Sweep(self._settings.dtype, arguments, ranks)
        if self.sweeps and (values := self._sweeper.sweep(function, sweep)) is not None:
            return Answers(values, np.broadcast_to(np.uint8(Status.ANSWERED), len(ranks)))
        lost, answers = self.lost, slowly()
        self.sweeps &= self.lost > lost and not self.gave_up  # unless a fault explains its failure, it would fail again
        return answers
