"""Draws of an argument that is a list of values, for the regions of the reductions and of a user's function."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from truetail.model import draws as d
from truetail.model.function import LARGEST, SMALLEST, Argument, Column, Draw, Floats, Value

Values = Callable[[Generator, int], Floats]
"""Makes the values of one sample of the given size."""
Kinds = dict[str, tuple[str, Values]]
"""By the name of a region: its summary, and its values."""

USUAL_SIZE = 24
"""The most values of a sample outside the region `long`."""
LONG = "long"


def alike(least: float, most: float) -> Values:
    """Values of one sign, within a factor of 2 below a size that is log-uniform between the two."""
    return lambda rng, size: d.either_sign(d.log_uniform(least, most))(rng, 1, {}) * rng.uniform(0.5, 1, size)


def _offset(rng: Generator, size: int) -> Floats:
    return alike(1e3, 1e12)(rng, 1) + rng.normal(0, 1, size)


def _cancelling(rng: Generator, size: int) -> Floats:
    values = rng.normal(0, 1, size)
    return values - values.mean() + alike(1e-17, 1e-3)(rng, 1)


def _spread(rng: Generator, size: int) -> Floats:
    return d.either_sign(d.log_uniform(1e-17, 1e17))(rng, size, {})


def _dominant(rng: Generator, size: int) -> Floats:
    return rng.permutation([rng.choice([1.0, rng.uniform(1, 10)]), *np.abs(alike(1e-20, 1e-6)(rng, size - 1))])


def _huge(rng: Generator, size: int) -> Floats:
    """Either their squares overflow, or their sum is near to it. With one sign, no partial sum exceeds the whole."""
    return alike(1e150 if rng.random() < 0.3 else LARGEST / 40, LARGEST)(rng, size)


def _long(rng: Generator, size: int) -> Floats:
    """Short as text, like measurements, and never 0."""
    return (2 * np.rint(rng.normal(rng.choice([0, 250, 5000]), 50, size)) + 1) / 100


KINDS: Kinds = {
    "offset": ("a mean far larger than the spread", _offset),
    "cancelling": ("values whose sum is far smaller than they are", _cancelling),
    "spread": ("values of many sizes", _spread),
    "dominant": ("one value far above the others", _dominant),
    "huge": ("values near overflow", _huge),
    "tiny": ("values near underflow", alike(SMALLEST, 1e-140)),
    LONG: ("thousands of values", _long),
}

EDGES = (
    *((x,) for x in (0.0, 1.0, -0.1, SMALLEST, 1e300)),
    *((x,) * 3 for x in (0.0, 1.0, 0.1, SMALLEST)),
    *((x, -x) for x in (1.0, 1e300, math.inf)),
    *((math.inf, 1.0), (-math.inf, 1.0), (-math.inf, -math.inf)),
    *((1.0, 1 + 2**-52), (1e100, 1.0, -1e100)),
)


def member_of(argument: Argument) -> Argument:
    """The argument that each value of a sample is. Any other argument stays as it is."""
    return replace(argument, kind="real", sample=False) if argument.sample else argument


def scaled_to(argument: Argument, x: float) -> Value:
    """What the number x stands for: a few values from x to x/2 if the argument is a sample, and else itself."""
    return fitted(x * np.linspace(1, 0.5, max(3, argument.fewest)), argument) if argument.sample else x


def _sizes_in(drawn: d.Drawn) -> list[int]:
    """Of the samples drawn so far, if any. All samples of a request get one size, as a dot product needs."""
    return next((list(map(len, column)) for column in drawn.values() if column.dtype == object), [])


def drawn_by(values: Values, argument: Argument, long: bool = False) -> Draw:
    """Samples with these values and of log-uniform sizes."""
    least = max(argument.fewest, 1000 if long else 2)
    own_sizes = d.whole(d.log_uniform(least, max(USUAL_SIZE, 3 * least)))

    def draw(rng: Generator, n: int, drawn: d.Drawn) -> Column:
        sizes = _sizes_in(drawn) or own_sizes(rng, n, drawn).astype(int).tolist()
        return np.fromiter((fitted(values(rng, max(size, least)), argument) for size in sizes), dtype=object)

    return draw


def edges(argument: Argument) -> Draw:
    """Each of the EDGES, before any comes again. Infinities are left out where they are not valid."""
    pool = [sample for sample in EDGES if all(argument.admits(x) for x in sample if math.isinf(x))]

    def draw(rng: Generator, n: int, drawn: d.Drawn) -> Column:
        chosen = [pool[i] for i in np.resize(rng.permutation(len(pool)), n)]
        sizes = np.maximum(_sizes_in(drawn) or list(map(len, chosen)), argument.fewest)
        return np.fromiter((fitted(values, argument) for values in map(np.resize, chosen, sizes)), dtype=object)

    return draw


def fitted(values: Floats, argument: Argument) -> tuple[float, ...]:
    """Brought into the argument's range by a change of sign and of scale where that will do, and else clipped."""
    low, high = argument.low, argument.high
    # A range on one side of 0 decides the sign.
    values = np.abs(values) if low >= 0 else -np.abs(values) if high <= 0 else values
    if (end := max(-low, high)) < (size := np.abs(values).max()) < math.inf:
        values = values / size * end
    return tuple((np.clip(np.rint(values) if argument.whole else values, low, high) + 0.0).tolist())  # never -0
