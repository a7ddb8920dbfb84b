"""What a search remembers: the worst request of each cell, the failures, and what it has asked. Each is bounded."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from truetail.hunting.search.axes import Integers
from truetail.hunting.search.hazards import Hazards
from truetail.hunting.search.observations import Observations
from truetail.hunting.search.space import Space, fingerprints
from truetail.model.batch import Batch
from truetail.model.function import Floats, Mask

_CELL = 0.5  # the width of a cell, on the scale of `Axis.warp`
_MOST_FAILURES = 12_000  # beyond this, similar failures are merged
_MOST_PASSES = 30_000  # beyond this, every second is dropped
_MOST_REMEMBERED = 100_000  # requests; later ones may be asked twice


def best_of_each(seen: Observations, keys: Integers) -> Observations:
    """The worst observation for each key, with the weight of all that had the key."""
    order = seen.ranked()
    _, first, group = np.unique(keys[order], return_index=True, return_inverse=True)
    return replace(seen.take(order[first]), weight=np.bincount(group, seen.weight[order]).astype(np.int64))


class Archive:
    """`leaders` has the highest score of each cell. Climbing from all of them keeps one large fault from taking over.

    `failures` has every failure, until there are too many. Then similar ones are merged, in ever wider cells.
    `passes` has an even sample of the requests that passed, which show where a fault is not.
    """

    def __init__(self, space: Space, first: Observations) -> None:
        self._space = space
        self.leaders = self.failures = self.passes = first.take(slice(0))
        self._width, self._stride = _CELL / 64, 1
        self._asked = np.empty(0, dtype=np.int64)
        self.hazards = Hazards(space)
        self.add(first)

    def add(self, seen: Observations) -> None:
        self.hazards.note(seen.points[seen.dead], seen.points[~seen.dead])
        pool = Observations.joined([self.leaders, seen.take(seen.graded & ~seen.dead)])
        self.leaders = best_of_each(pool, self._space.cells(pool.points, _CELL))
        passed = seen.take(np.flatnonzero(seen.graded & ~seen.failed)[:: self._stride])
        self.passes = Observations.joined([self.passes, replace(passed, weight=passed.weight * self._stride)])
        if len(self.passes) > _MOST_PASSES:
            half, self._stride = self.passes.take(slice(None, None, 2)), 2 * self._stride
            self.passes = replace(half, weight=2 * half.weight)
        self.failures = Observations.joined([self.failures, seen.take(seen.failed)])
        if len(self.failures) > _MOST_FAILURES:
            self.failures = best_of_each(self.failures, self._kinds(self.failures, self._width))
            while len(self.failures) > _MOST_FAILURES * 2 // 3 and self._width < 8:
                self._width *= 1.5
                self.failures = best_of_each(self.failures, self._kinds(self.failures, self._width))

    def _kinds(self, seen: Observations, width: float) -> Integers:
        """A key that similar failures share: by cell, symptom, size of error and number of whole arguments."""
        keys = (self._space.cells(seen.points, width), seen.symptom, seen.level // 2, seen.whole.sum(axis=1))
        return fingerprints(np.column_stack([key.astype(np.int64) for key in keys]))

    def unasked(self, batch: Batch) -> Mask:
        """Which of these requests are new. It also records them, so a second call finds none."""
        columns = [np.array(list(map(hash, c)), dtype=np.int64) if c.dtype == object else c for c in batch.columns]
        keys, first = np.unique(fingerprints(np.column_stack([c.view(np.int64) for c in columns])), return_index=True)
        new = ~np.isin(keys, self._asked, assume_unique=True)
        if len(self._asked) < _MOST_REMEMBERED:
            self._asked = np.concatenate([self._asked, keys[new]])
        return np.isin(np.arange(len(batch)), first[new])

    def near_misses(self, rng: Generator, count: int) -> Observations:
        """Random leaders of cells where nothing has failed yet. Those with higher scores are drawn more often."""
        pool = self.leaders.take(~self.leaders.failed)
        pool = pool if len(pool) else self.leaders
        return _drawn(rng, pool.take(pool.ranked()), 1 / (3 + np.arange(len(pool))), count)

    def rare_failures(self, rng: Generator, count: int) -> Observations:
        """Random failures. Those of a rare kind are drawn more often, and so is the worst of each symptom."""
        pool = self.failures.take(~self.failures.dead)
        _, kind = np.unique(self._kinds(pool, _CELL), return_inverse=True)
        rarity = 1 / (np.bincount(kind, pool.weight) * np.bincount(kind))[kind]
        _, first = np.unique(pool.symptom[pool.ranked()], return_index=True)
        rarity[pool.ranked()[first]] += rarity.sum() / 4 / max(len(first), 1)
        return _drawn(rng, pool, rarity, count)


def _drawn(rng: Generator, pool: Observations, weights: Floats, count: int) -> Observations:
    return pool.take(rng.choice(len(pool), count, p=weights / weights.sum())) if len(pool) else pool
