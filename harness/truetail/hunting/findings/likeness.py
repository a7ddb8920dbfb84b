"""What it means that two failures fail alike, and the experiment that follows the error from one to the other."""

import numpy as np

from truetail.hunting.search.jumps import STEPS, steepest
from truetail.hunting.search.observations import Observations, Symptom
from truetail.hunting.search.probe import Probe
from truetail.model.function import Mask

NOISE = 1.5
"""The digits by which the errors of one mistake scatter between neighbouring requests."""
_MANY = 5  # so many failures do not share an error by chance
_ZOOMS = 2  # each cuts the steepest step of a walk to an eighth


def off_by_a_constant(probe: Probe, seen: Observations) -> Mask:
    """Which failures come from a wrong factor. They are like no others.

    An error that varies fades into a constant one with no jump, so its size alone would not tell the two apart. A
    factor is constant if many failures share it that differ in every argument.
    """
    free = [axis.low < axis.high for axis in probe.space.axes]
    errors = np.where((seen.symptom == Symptom.DIGITS) & (seen.level < -1), seen.got / seen.truth - 1, np.nan)
    shared = np.abs(errors[:, None] / errors - 1) < 2e-3
    # Any smooth error tends to a constant at 0, so small values count as one.
    sizes = np.log(np.abs(seen.points[:, free]).clip(min=0.05)).round(2)
    return np.array([all(len(set(values)) >= _MANY for values in sizes[rows].T) for rows in shared])


def alike(one: Observations, other: Observations) -> Mask:
    """Row for row: whether two answers are off by about as much. Crashes and hangs are only like their own kind."""
    ratio = np.abs((one.got - one.truth) / (other.got - other.truth))
    absolute = (np.abs(np.log10(ratio)) < 1) | (one.got == other.got)
    relative = np.abs(one.level - other.level) < NOISE
    # A subnormal result is graded by its absolute error, so its level understates a wrong factor.
    relative |= np.abs(np.log10(ratio * np.abs(other.truth / one.truth))) < 0.3
    return np.where(one.dead | other.dead, one.symptom == other.symptom, relative | absolute)


def unbroken(probe: Probe, start: Observations, end: Observations) -> Mask:
    """Walks from each start to its end: whether the error on the way stays between theirs, and has no jump."""
    steps = probe.examine(probe.space.between(start.batch, end.batch, STEPS, keep_whole=True))
    # A rounding error is now and then much smaller by luck, so a step that still fails gets more room.
    lowest = np.where(steps.graded, steps.level + NOISE * steps.failed, 0).reshape(-1, STEPS).min(axis=1)
    clear = lowest > np.minimum(start.level, end.level) - NOISE
    clear &= steps.level.reshape(-1, STEPS).max(axis=1) < np.maximum(start.level, end.level) + NOISE
    rows, (low, high) = np.arange(len(start)), steepest(start, steps, end)
    # A steep slope flattens when it is looked at more closely, and a jump does not.
    for zoom in range(_ZOOMS + 1):
        steep = clear[rows] & (~alike(low, high) | (np.abs(low.level - high.level) > NOISE))
        rows, low, high = rows[steep], low.take(steep), high.take(steep)
        if zoom == _ZOOMS or not len(rows) or probe.budget.cost(len(rows) * STEPS, calls=4) > probe.budget.left:
            break
        low, high = steepest(low, probe.examine(probe.space.between(low.batch, high.batch, STEPS)), high)
    clear[rows[~alike(low, high)]] = False
    return clear
