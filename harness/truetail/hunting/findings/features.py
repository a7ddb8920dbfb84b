"""The quantities by which code branches or breaks: each argument, its size, its kind, ratios, and the result's size."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truetail.hunting.search.observations import Observations
from truetail.hunting.search.space import Space
from truetail.model.function import Floats, Mask

Features = dict[str, NDArray[Any]]
"""A value for each request, under a name that a condition can show. A mask is named by a claim, as in "df is odd"."""

RESULT = "|truth|"
TINY = 1e-3
"""A mistake often follows a very small result, or a very near whole number. It shares a larger value only by chance."""
_MOST_PAIRED = 3  # arguments; with more, some ratio fits by chance


def features(space: Space, seen: Observations) -> Features:
    free = [i for i, axis in enumerate(space.axes) if axis.low < axis.high]
    named = [feature for i in free for feature in _single(space, seen.points, i)]
    named += [feature for i, j in combinations(free, 2) for feature in _paired(space, seen.points, i, j)]
    named.append((RESULT, np.abs(seen.truth)))
    return {name: np.nan_to_num(values, posinf=np.inf, neginf=-np.inf) for name, values in named}


def _signed(space: Space, i: int) -> bool:
    """The sign of a variate is of no interest if the distribution lies above 0."""
    distribution = space.function.distribution
    return space.axes[i].low < 0 and not (distribution and distribution.support[0] >= 0)


def _single(space: Space, points: Floats, i: int) -> Iterator[tuple[str, Floats | Mask]]:
    name, x = space.axis_names[i], points[:, i]
    yield name, x
    if _signed(space, i) and space.axes[i].high > 0:
        yield f"|{name}|", np.abs(x)
    if space.axes[i].unit:
        yield f"1 − {name}", 1 - x
        yield f"min({name}, 1 − {name})", np.minimum(x, 1 - x)
        yield f"|{name} − 0.5|", np.abs(x - 0.5)
    elif name in space.function.argument_names:
        yield f"{name} is whole", x % 1 == 0
        yield f"{name} is not whole", x % 1 > 0
        yield f"{name} is even", x % 2 == 0
        yield f"{name} is odd", x % 2 == 1
        yield f"{name} is a half-integer", x % 1 == 0.5
        yield f"{name} is a power of 2", np.abs(np.frexp(x)[0]) == 0.5
        yield f"|{name} − round({name})|", np.abs(x - np.rint(x)).clip(max=TINY)


def _paired(space: Space, points: Floats, i: int, j: int) -> Iterator[tuple[str, Floats]]:
    a, b, u, v = space.axis_names[i], space.axis_names[j], points[:, i], points[:, j]
    one, other = (replace(space.axis_arguments[k], name="") for k in (i, j))
    twins = one == other and space.axes[i] == space.axes[j]
    if twins:
        yield f"min({a}, {b})", np.minimum(u, v)
        yield f"max({a}, {b})", np.maximum(u, v)
    if twins and _signed(space, i):
        yield f"|{a} − {b}|", np.abs(u - v)
    if space.axes[i].unit or space.axes[j].unit or not (twins or len(space.axes) <= _MOST_PAIRED):
        return
    yield (f"|{a}/{b}|", np.abs(u / v)) if _signed(space, i) or _signed(space, j) else (f"{a}/{b}", u / v)
    if one.kind == other.kind == "count":
        yield f"{b} − {a}", v - u
    elif _signed(space, i) and not _signed(space, j):
        yield f"{a}²/{b}", u * u / v
