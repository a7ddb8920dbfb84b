"""Keeping away from where the subject has crashed or hung, since each such request costs as much as thousands."""

import numpy as np
from numpy.random import Generator

from truetail.hunting.search.axes import Integers
from truetail.hunting.search.space import Space, fingerprints
from truetail.model.function import Floats, Mask

_MOST_ALIVE = 20_000
"""How many of the latest answered requests are remembered."""
_DEATHS_IN_A_BATCH = 0.5
"""The expected number of crashes and hangs that a batch may hold."""


class Hazards:
    """The known crashes and hangs ("deaths"), from which the risk of a new request is estimated.

    Its risk is the highest share of deaths among earlier requests that resemble it in one of these ways: they have
    the same value of one argument, or one argument in the same interval (a "slab", at three widths), or all
    arguments in the same cell of a grid (at two widths).
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self._dead = self._alive = np.empty((0, len(space.axes)))

    def note(self, dead: Floats, alive: Floats) -> None:
        self._dead = np.concatenate([self._dead, dead])
        self._alive = np.concatenate([alive, self._alive])[:_MOST_ALIVE]

    def safe(self, rng: Generator, points: Floats) -> Mask:
        """All but the riskiest requests. A few of those get through, so that the fault's extent is learnt."""
        if not len(self._dead):
            return np.ones(len(points), dtype=bool)
        everything = np.concatenate([self._dead, self._alive, points])
        known = len(everything) - len(points)
        risk = np.zeros(len(points))
        for keys in self._neighbourhoods(everything):
            _, group = np.unique(keys, return_inverse=True)
            deaths, visits = (np.bincount(group[:end], minlength=group.max() + 1) for end in (len(self._dead), known))
            risk = np.maximum(risk, (deaths / (visits + 1))[group[known:]])
        order = np.argsort(risk * rng.uniform(0.5, 1, len(points)), kind="stable")
        safe = np.zeros(len(points), dtype=bool)
        safe[order] = np.cumsum(risk[order]) <= _DEATHS_IN_A_BATCH
        return safe | (rng.random(len(points)) < _DEATHS_IN_A_BATCH / max(1, np.sum(~safe)))

    def _neighbourhoods(self, points: Floats) -> list[Integers]:
        places = self._space.places(points)[:, : points.shape[1]]
        slabs = [np.floor(places / width) * 2 + (points < 0) for width in (1.0, 0.2, 0.02)]
        values = [fingerprints(column[:, None]) for matrix in (points, *slabs) for column in matrix.T]
        return [*values, self._space.cells(points, 2.0), self._space.cells(points, 0.5)]
