"""Walking out to the edge of each fault, so that its ranges are not just those of the failures met by chance."""

from collections.abc import Sequence

import numpy as np

from truetail.hunting.findings.likeness import NOISE
from truetail.hunting.search.observations import Observations
from truetail.hunting.search.probe import Probe

_STRIDES = 2.0 ** np.arange(-14, 2, 1.5)  # on the scale of `Axis.warp`, where 1 is about a factor of 5 near 1
_ROUNDS = 3


def stretched(probe: Probe, faults: Sequence[Observations]) -> list[Observations]:
    """Each fault's failures, with those found by going on from its least and greatest value on each axis."""
    faults, space, budget = list(faults), probe.space, probe.budget
    ways = [(i, way) for i, axis in enumerate(space.axes) if axis.low < axis.high for way in (-1, 1)]
    # The range of a sample is that of its values, and a walk along one axis does not widen it much.
    walks = [(f, *way) for f, own in enumerate(faults) if not own.dead[0] for way in ways]
    walks = walks if len(space.axes) == len(space.function.arguments) else []
    for _ in range(_ROUNDS):
        if not walks or budget.cost(len(walks) * len(_STRIDES), calls=3) > budget.left / 3:
            break
        ends = Observations.joined(
            [faults[f].take(np.argmax(way * faults[f].points[:, i], keepdims=True)) for f, i, way in walks]
        )
        starts = ends.take(np.repeat(np.arange(len(walks)), len(_STRIDES)))
        points = starts.points.reshape(len(walks), len(_STRIDES), -1).copy()
        for walk, (_, i, way) in enumerate(walks):
            axis, values = space.axes[i], points[walk, :, i]
            outward = way * np.copysign(_STRIDES, values)
            points[walk, :, i] = np.copysign(axis.unwarp(axis.warp(values) + outward), values)
        seen = probe.examine(space.moved(starts.batch, points.reshape(len(starts), -1)))
        same = (seen.symptom == starts.symptom) & (np.abs(seen.level - starts.level) < NOISE)
        same &= seen.harm >= starts.harm  # the first example is drawn from the most harmful
        unbroken = np.logical_and.accumulate(same.reshape(len(walks), -1), axis=1).ravel()
        further = unbroken & np.any(seen.points != starts.points, axis=1)
        owners = np.repeat([f for f, _, _ in walks], len(_STRIDES))
        faults = [Observations.joined([own, seen.take(further & (owners == f))]) for f, own in enumerate(faults)]
        walks = [walk for walk, went in zip(walks, further.reshape(len(walks), -1).any(axis=1), strict=True) if went]
    return faults
