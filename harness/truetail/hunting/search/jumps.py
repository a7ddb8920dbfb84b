"""Bisecting jumps in the error. At a jump the subject switches methods, and each is at its worst just there."""

import numpy as np
from numpy.random import Generator

from truetail.hunting.search.observations import Observations
from truetail.hunting.search.space import Space
from truetail.model.batch import Batch

STEPS = 7
"""Requests between the two ends of a pair, in each round."""
_LEAST_JUMP = 0.7  # digits
_LEAST_SCORE = 0.3  # a smaller error is just the rounding of the answer


def steepest(start: Observations, inner: Observations, end: Observations) -> tuple[Observations, Observations]:
    """For each pair of ends, with STEPS points between them: the two neighbours whose errors differ most."""
    count, everything = len(start), Observations.joined([start, end, inner])
    rows = np.column_stack(
        [np.arange(count), 2 * count + np.arange(len(inner)).reshape(-1, STEPS), count + np.arange(count)]
    )
    level = np.where(everything.graded, everything.level, np.nan)[rows]
    step = np.argmax(np.nan_to_num(np.abs(np.diff(level, axis=1)), nan=-1.0), axis=1)
    return everything.take(rows[np.arange(count), step]), everything.take(rows[np.arange(count), step + 1])


class Brackets:
    """Pairs of requests with a jump between them. Each round narrows a pair to an eighth, down to adjacent doubles.

    If the error changes smoothly, its two values soon agree and the pair is dropped. Only true jumps are followed.
    """

    def __init__(self, space: Space, nothing: Observations) -> None:
        self._space = space
        self._start = self._end = nothing

    def offer(self, rng: Generator, start: Observations, end: Observations, room: int) -> None:
        """Add pairs that lie across a jump, up to `room` in all. If both ends pass, a fault there would be new."""
        rows = np.flatnonzero(self._across(start, end) & np.all(start.points * end.points >= 0, axis=1))
        urgency = np.abs(start.level - end.level)[rows].clip(max=3) * rng.random(len(rows))
        # Such pairs are preferred to those that only mark the edge of a known fault.
        urgency /= np.where(start.failed | end.failed, 2, 1)[rows]
        rows = rows[np.argsort(-urgency, kind="stable")][: max(0, room - len(self._start))]
        self._start = Observations.joined([self._start, start.take(rows)])
        self._end = Observations.joined([self._end, end.take(rows)])

    def requests(self, room: int) -> Batch:
        self._start, self._end = self._start.take(slice(room)), self._end.take(slice(room))
        return self._space.between(self._start.batch, self._end.batch, STEPS)

    def narrow(self, inner: Observations) -> None:
        """`inner` has the answers to `requests()`."""
        start, end = steepest(self._start, inner, self._end)
        moved = np.any((start.points != self._start.points) | (end.points != self._end.points), axis=1)
        kept = moved & self._across(start, end) & np.any(start.points != end.points, axis=1)
        self._start, self._end = start.take(kept), end.take(kept)

    @staticmethod
    def _across(start: Observations, end: Observations) -> np.ndarray:
        sound = start.graded & end.graded & ~start.dead & ~end.dead
        notable = np.maximum(start.score, end.score) > _LEAST_SCORE
        return sound & notable & (np.abs(start.level - end.level) > _LEAST_JUMP)
