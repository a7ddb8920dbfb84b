"""The values at which code tends to branch or break, and their neighbours."""

import math

import numpy as np
from numpy.random import Generator

from truetail.hunting.search.axes import Axis, stepped
from truetail.model.function import LARGEST, SMALLEST, Floats

_LIMITS = (LARGEST, 2.0**-1022, SMALLEST, 2.0**-52, 2.0**-53, 2.0**53, 2.0**31, 2.0**63, 2.0**128, 2.0**-126, 2.0**24)
_LEVELS = (0.1, 0.05, 0.025, 0.01, 0.005, 0.001)  # of significance, which code may look up in a table
_GAMMA_OVERFLOWS = 171.6243769563027
_THRESHOLDS = np.array(
    [
        *(0.0, math.inf, 0.5, 1.0, 2.0, math.pi, math.e, math.sqrt(2), _GAMMA_OVERFLOWS, 2 * _GAMMA_OVERFLOWS),
        # Where a value, its square, its cube or fourth power, e^x or e^(−x²/2) reaches a limit of a number format.
        *(limit ** (1 / power) for limit in _LIMITS for power in (1, 2, 3, 4)),
        *(abs(math.log(limit)) for limit in _LIMITS),
        *(math.sqrt(2 * abs(math.log(limit))) for limit in _LIMITS),
    ]
)


def rounded(values: Floats, figures: int | Floats) -> Floats:
    """To so many significant digits: exactly for everyday sizes, and else to within an ulp or two."""
    power = figures - 1 - np.floor(np.log10(np.abs(values)))
    unit = 10.0 ** np.abs(power)
    result = np.where(power > 0, np.rint(values * unit) / unit, np.rint(values / unit) * unit)
    return np.where(np.isfinite(result), result, values)


def special(rng: Generator, axis: Axis, own: Floats, others: Floats) -> Floats:
    """A random special value in place of each of `own`, or else a neighbour of that value.

    It is the value rounded, a power, a threshold, or a value at which code often switches methods given the two
    `others` of the same request: x = √df, say, or x = (a + 1)/(a + b + 2) in the incomplete beta function.
    """
    count = len(own)
    upper = axis.unit & (own > 0.5)
    size = np.where(upper, 1 - own, np.abs(own))
    one, other = np.abs(others.T)
    exponent = np.rint(np.sinh(rng.uniform(-7.6, 7.6, count)))
    kinds = [
        rounded(size, 1),
        rounded(size, 2),
        rounded(size, 3),
        np.exp2(exponent),
        10.0 ** np.rint(exponent / 3.33),
        rng.choice(_THRESHOLDS, count),
    ]
    if axis.unit:
        kinds += [np.rint(size * 64) / 64, rng.choice(_LEVELS, count)]
        related = [one / (one + other), (one + 1) / (one + other + 2)]
    else:
        kinds += [np.rint(2 * size) / 2, np.rint(np.exp2(rng.uniform(0, 11, count)))]
        related = [one, np.sqrt(one), one * one, 1 / one]
    kinds.append(np.stack(related)[rng.integers(len(related), size=count), np.arange(count)])
    kind = rng.integers(len(kinds), size=count)
    values = np.stack(kinds)[kind, np.arange(count)]
    values = np.where(upper & (kind < len(kinds) - 1), 1 - values, np.copysign(values, own))
    return np.where(rng.random(count) < 0.55, values, beside(rng, values))


def listed(axis: Axis) -> Floats:
    """The special values within an axis's range. The kinds take turns, and each starts with its plainest values."""
    powers = np.array([sign * n for n in range(1, 1075) for sign in (1, -1)])
    if axis.unit:
        tails = [np.arange(1, 51) / 100, 10.0 ** -np.arange(1, 324), np.arange(1, 501) / 1000, 2.0 ** -np.abs(powers)]
        kinds = [*tails, *(1 - tail for tail in tails), _THRESHOLDS]
    else:
        whole = np.arange(1.0, 1025)
        kinds = [whole[::2], whole[1::2], whole[:400] - 0.5, whole[:200] / 10, 2.0**powers, 10.0**powers, _THRESHOLDS]
    values = np.concatenate(kinds)[np.argsort(np.concatenate([np.arange(len(kind)) for kind in kinds]), kind="stable")]
    values = values[np.sort(np.unique(values, return_index=True)[1])]
    signed = np.column_stack([values, -values]).ravel().astype(np.float64)
    return signed[axis.fitted(signed) == signed]


def beside(rng: Generator, values: Floats) -> Floats:
    """A random neighbour of each value, from one double to a few per cent away, on either side."""
    reach = np.where(rng.random(len(values)) < 0.2, 2, 48)
    return stepped(values, rng.choice([-1, 1], len(values)) * np.exp2(rng.uniform(0, reach)))
