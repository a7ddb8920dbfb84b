"""Constants and tables in double-double, rounded from Arb's balls."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from flint import arb, ctx

from truetail.numerics.exact.precision import PRECISION_LOCK
from truetail.numerics.fast.arithmetic.pairs import Pair

EXP_STEPS = 1024
LOG_STEPS = 256
LOG_FIRST = 3 * LOG_STEPS // 4


def tabulate(formula: Callable[[int], arb], indices: Iterable[int] = (0,)) -> Pair:
    """The formula's value at each index."""
    with PRECISION_LOCK, ctx.workprec(160):
        balls = [formula(index) for index in indices]
        return Pair(np.array(list(map(float, balls))), np.array([float(ball - float(ball)) for ball in balls]))


LOG_TWO = tabulate(lambda _: arb.const_log2())
ROOT_PI = tabulate(lambda _: arb.pi().sqrt())
ROOT_TWO_PI = tabulate(lambda _: (2 * arb.pi()).sqrt())


@cache
def powers_of_two() -> Pair:
    """2^(j/1024) for j from 0 to 1023."""
    return tabulate(lambda j: 2 ** arb(j / EXP_STEPS), range(EXP_STEPS))


@cache
def logarithms() -> Pair:
    """log(j/256) for j from 192 to 384."""
    return tabulate(lambda j: arb(j / LOG_STEPS).log(), range(LOG_FIRST, 2 * LOG_FIRST + 1))


@cache
def gauss_legendre(count: int) -> tuple[Pair, Pair]:
    """The nodes and the weights on [0, 1]."""
    nodes = tabulate(lambda k: (1 + arb.legendre_p_root(count, k)) / 2, range(count))
    return nodes, tabulate(lambda k: arb.legendre_p_root(count, k, weight=True)[1] / 2, range(count))
