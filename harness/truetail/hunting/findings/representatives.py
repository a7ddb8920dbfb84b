"""A few failures that stand for all."""

import numpy as np

from truetail.hunting.causes import Diagnosis
from truetail.hunting.search.axes import Integers
from truetail.hunting.search.observations import Observations
from truetail.hunting.search.probe import Probe
from truetail.model.function import Floats, Mask
from truetail.results.harm import UNUSUAL, decades_out

_COUNT = 200  # enough to tell a dozen mistakes apart, and few enough to compare every pair
_APART = 1e3  # a distance beyond any between two failures of the same kind
_REACH = 0.94  # of the largest exponent, beyond which a number lies in a corner: 1e290 for doubles


class Representatives:
    """`seen` has them, from the most harmful down, and `cell` the index of the nearest to each failure."""

    def __init__(self, probe: Probe, diagnosis: Diagnosis, failures: Observations, count: int) -> None:
        self._probe, self._diagnosis = probe, diagnosis
        some = failures.take(self._spread(failures, min(count, _COUNT)))
        # Where two mistakes cross, their errors add up. Both would follow such a failure if it came first, so among
        # errors of about one size the largest come last.
        keys = some.level, -np.rint(some.level / 1.5), decades_out(some.batch), some.harm, self.in_a_corner(some)
        self.seen = some.take(np.lexsort(keys))
        self.cell = self.nearest(failures)

    def in_a_corner(self, seen: Observations) -> Mask:
        """Zero is an everyday value, and so is an infinite result."""
        sizes = np.abs(np.column_stack([seen.points, np.where(np.isinf(seen.truth), 0, seen.truth)]))
        far = np.abs(np.log(np.where(sizes > 0, sizes, 1))) > _REACH * np.log(self._probe.standard.dtype.largest)
        return far.any(axis=1) & (seen.harm >= UNUSUAL)

    def nearest(self, seen: Observations) -> Integers:
        """A representative that the same causes could explain counts as nearer."""
        own, new = ([self._coordinates(one), self._diagnosis.fitting(one).T / 2] for one in (self.seen, seen))
        return distances(np.hstack(own), np.hstack(new)).argmin(axis=0)

    def places(self, seen: Observations) -> Floats:
        """Columns for the arguments, the level, and which arguments are whole, since code often branches on that."""
        return np.column_stack([self._probe.space.places(seen.points), seen.level / 3, seen.whole / 4])

    def folded(self, seen: Observations) -> Floats:
        """Coordinates in which mirror images share a place: −x is at x, and 1 − p at p. The level only breaks ties."""
        columns = zip(self._probe.space.axes, seen.points.T, strict=True)
        return np.column_stack([*(np.abs(a.warp(v)) if a.unit else a.warp(v) for a, v in columns), seen.level / 1000])

    def _coordinates(self, seen: Observations) -> Floats:
        """Two more columns keep a representative from standing for another symptom, or a far one for everyday ones."""
        tier = np.where(self.in_a_corner(seen), 2 * UNUSUAL, seen.harm.clip(max=UNUSUAL))
        return np.column_stack([self.places(seen), tier * _APART, seen.symptom * _APART * 10])

    def _spread(self, failures: Observations, count: int) -> Integers:
        """Farthest-point sampling, from the most harmful failure of each symptom. Everyday ones lie more densely."""
        places, harm = np.asfortranarray(self._coordinates(failures)), failures.harm
        density = np.select([failures.dead, harm < UNUSUAL, harm == UNUSUAL], [0.2, 3, 1.5], 1)
        gap = _APART / 3 + failures.score.clip(0, 20) - 20 * harm
        chosen: list[int] = []
        while gap.max() > 0 and (len(chosen) < count or gap.max() >= _APART / 6):
            chosen.append(row := int(np.argmax(gap)))
            gap = np.minimum(gap, density * distances(places[[row]], places)[0])
        return np.array(chosen)


def distances(some: Floats, others: Floats) -> Floats:
    """From each row of one matrix to each of the other: the sum of the differences in the columns."""
    return np.asarray(sum(np.abs(own[:, None] - theirs) for own, theirs in zip(some.T, others.T, strict=True)))
