"""Which points lie in a region, for `--region` and for the regions that a subject skips.

A region states no limits, and a mutated request belongs to none. So a region is recognised by a sample of its draws.
"""

from collections.abc import Callable, Sequence

import numpy as np

from truetail.hunting.search.axes import Axis
from truetail.model.function import Floats, Mask

_APART = 0.1
"""An axis sets a region apart if under this share of everyday values lie within the region's range on it."""
_RECURRING = 0.02
"""A value that makes up this share of a region's draws is one that the region lists, such as 0 or inf."""


class Bounds:
    """The bounding box of some draws. `low`, `high` and `whole` have one entry for each axis."""

    def __init__(self, axes: Sequence[Axis], draws: Floats) -> None:
        self._axes = axes
        self.low, self.high, self.whole = draws.min(axis=0), draws.max(axis=0), np.all(draws == np.rint(draws), axis=0)
        # A region of two tails has a hole in the middle, with many draws just outside it. If the nearest draw stands
        # alone, the gap is mere chance.
        nearest = np.sort(self._from_middle(draws), axis=0)
        self._hole = np.where(nearest[len(draws) // 200] < 1.5 * nearest[0], nearest[0], 0.0)

    def holds(self, points: Floats) -> Mask:
        """For each coordinate of each point."""
        inside = (self.low <= points) & (points <= self.high) & (self._from_middle(points) >= self._hole)
        return np.asarray(inside & (~self.whole | (points == np.rint(points))))

    def _from_middle(self, points: Floats) -> Floats:
        """The middle is 0, or ½ for a probability."""
        return np.abs(np.column_stack([a.warp(v) if a.unit else v for a, v in zip(self._axes, points.T, strict=True)]))


def unusual(axes: Sequence[Axis], draws: Floats, everyday: Floats) -> Callable[[Floats], Mask]:
    """A test for the points that differ from everyday ones as these draws do: by their range, or else by value."""
    bounds = Bounds(axes, draws)
    # A region that reaches beyond the everyday values is taken to go on for ever on that side.
    bounds.low[bounds.low < everyday.min(axis=0)], bounds.high[bounds.high > everyday.max(axis=0)] = -np.inf, np.inf
    if (apart := bounds.holds(everyday).mean(axis=0) < _APART).any():
        return lambda points: np.asarray(bounds.holds(points)[:, apart].all(axis=1))
    counted = (np.unique(column, return_counts=True) for column in draws.T)
    listed = [np.setdiff1d(v[n >= _RECURRING * len(draws)], everyday[:, i]) for i, (v, n) in enumerate(counted)]
    return lambda points: np.any([np.isin(points[:, i], values) for i, values in enumerate(listed)], axis=0)
