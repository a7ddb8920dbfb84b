"""Polynomials, exp and log in double-double."""

import math
from collections.abc import Callable

import numpy as np
from flint import arb

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic import constants
from truetail.numerics.fast.arithmetic.constants import EXP_STEPS, LOG_FIRST, LOG_STEPS, LOG_TWO
from truetail.numerics.fast.arithmetic.pairs import ONE, Pair, exact_product, settled
from truetail.numerics.fast.arithmetic.wide import Exponents, Wide


class Polynomial:
    """A power series whose terms shrink, cut off after `count` of them. `coefficient(k)` is that of x^k.

    The first `precise` terms are summed in double-double. The rest are so small that doubles will do.
    """

    def __init__(self, coefficient: Callable[[int], arb], count: int, precise: int) -> None:
        table = constants.tabulate(coefficient, range(count))
        self._late = table.hi[precise:][::-1].tolist()
        self._early = list(zip(table.hi.tolist(), table.lo.tolist(), strict=True))[:precise][::-1]

    def _tail(self, x: Floats) -> Floats:
        value = np.full(x.shape, self._late[0])
        for coefficient in self._late[1:]:
            value *= x
            value += coefficient
        return value

    def __call__(self, x: Pair) -> Pair:
        value: Pair | Floats = self._tail(x.hi)
        for hi, lo in self._early:
            term = x.times(value)
            total = term.hi + hi
            term.hi += hi - total  # exact, since the coefficient is the larger
            term.lo += lo
            term.lo += term.hi
            value = Pair(total, term.lo)
        return settled(total, term.lo)

    def with_slope(self, x: Pair, y: Pair) -> tuple[Pair, Pair]:
        """P(x), and (P(x) − P(y))/(x − y) with no cancellation."""
        late, late_slope = np.zeros(len(x)), np.zeros(len(x))
        for coefficient in self._late:
            late, late_slope = late * x.hi + coefficient, late_slope * y.hi + late
        value, slope = Pair.of(late), Pair.of(late_slope)
        for hi, lo in self._early:
            value, slope = x.times(value) + Pair(np.array(hi), np.array(lo)), y.times(slope) + value
        return value, slope


_EXP = Polynomial(lambda k: 1 / arb.fac_ui(k), count=8, precise=4)
_EXP_REST = Polynomial(lambda k: 1 / arb.fac_ui(k + 2), count=21, precise=12)
_ATANH = Polynomial(lambda k: arb(2) / (2 * k + 1), count=6, precise=3)
_ATANH_REST = Polynomial(lambda k: arb(2) / (2 * k + 3), count=19, precise=9)
_EXP_STEP = LOG_TWO.scaled(1 / EXP_STEPS)

SMALL = 0.25
"""The largest |x| at which `exp_rest` and `log_rest` have full precision."""


def exp(x: Pair) -> Wide:
    """For |x| up to 1e6, with a relative error of (2 + |x|) EPS."""
    steps = np.rint(x.hi * (EXP_STEPS / math.log(2)))
    whole = steps.astype(np.int32)
    table = constants.powers_of_two()[(whole & (EXP_STEPS - 1)).astype(np.intp)]
    return Wide(table * _EXP(x + _EXP_STEP.times(-steps)), whole >> (EXP_STEPS.bit_length() - 1))


def log(x: Wide, excess: Pair | None = None) -> Pair:
    """With a relative error of 3 EPS. `excess` is x − 1, where that is known better than x; it is read only near 1."""
    fraction, shift = np.frexp(x.mantissa.hi)
    shift -= fraction < LOG_FIRST / LOG_STEPS
    m, exponent = x.mantissa.shifted(-shift), x.exponent + shift
    steps = np.rint(m.hi * LOG_STEPS)
    node = steps / LOG_STEPS
    offset = m - node if excess is None else excess.where(exponent == 0, m) - (node - (exponent == 0))
    s = offset / (m + node)
    index, table = steps.astype(np.intp) - LOG_FIRST, constants.logarithms()
    at_node = Pair(table.hi.take(index, mode="clip"), table.lo.take(index, mode="clip"))
    return s.times(_ATANH(s * s)) + at_node + LOG_TWO.times(exponent.astype(float))


def log_power(x: Wide, excess: Pair, power: Pair) -> tuple[Pair, Exponents]:
    """u and a whole n such that x^power = e^u · 2^n. `excess` is x − 1, as for `log`.

    A large u would lose digits of e^u to its rounding, so for a tiny result the powers of two go into n.
    """
    binades = np.zeros(len(power), dtype=np.int32)
    size = power.hi * x.exponent
    if not len(rows := np.flatnonzero((x.exponent < -8) & (size < -500) & (size > -(2.0**27)))):
        return power * log(x, excess), binades
    apart = np.zeros_like(binades)
    apart[rows] = x.exponent[rows] + np.frexp(x.mantissa.hi[rows])[1] + 1
    result = power * log(x.shifted(-apart), excess)
    bits = exact_product(power.hi[rows], apart[rows].astype(float))
    binades[rows] = whole = np.rint(bits.hi)
    fraction = (bits - whole) + exact_product(power.lo[rows], apart[rows].astype(float))
    result[rows] = result[rows] + fraction * LOG_TWO
    return result, binades


def log1p(x: Pair) -> Pair:
    return log(Wide.of(x + 1.0), x)


def exp_rest(x: Pair) -> Pair:
    """(eˣ − 1 − x)/x² for small x."""
    return _EXP_REST(x)


def log_rest(x: Pair) -> Pair:
    """(x − log(1 + x))/x² for small x, from log(1 + x) = 2 atanh s with s = x/(2 + x)."""
    d = ONE / (x + 2.0)
    s = x * d
    return d - (s * d * d).times(_ATANH_REST(s * s))
