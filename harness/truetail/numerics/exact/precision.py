"""Limits on the work for one value, and arithmetic that does not round: `plus`, `minus`, `times` and their like."""

import threading
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from mpmath import mp, mpf
from mpmath.libmp import to_rational

STEPS_PER_BIT = 40
"""The most terms of a series, levels of a continued fraction or nodes of a quadrature, for each bit of precision.

Work is bounded in steps and never by the clock, so that a request has the same status on every machine. Each method is
used only where it gains a bit in a few steps, so the bound ends only a loop that has gone wrong.
"""

MOST_CANCELLED_BITS = 8192
"""How many bits a sum may lose to cancellation, beyond the precision itself, before it counts as zero.

So a sum is tried with at most twice the precision plus this. The doubles span 2,098 bits, and their squares twice that.
"""

PRECISION_LOCK = threading.RLock()  # mpmath's precision is shared by all threads
UNDERFLOW, OVERFLOW = "0e-400", "+inf"


class NoTruth(Exception):
    """The value cannot be had within the bound on the work."""


class OutOfRange(NoTruth):
    """No digit is known, but the value is so far outside the doubles that UNDERFLOW or OVERFLOW can stand for it."""

    @property
    def bound(self) -> str:
        return self.args[0]

    def __str__(self) -> str:
        return f"it is only known to be {'below 1e-400' if self.bound == UNDERFLOW else 'above 1e400'}"


def bound_of(error: BaseException) -> mpf | None:
    """The number that stands for a value which is out of range; None for any other error."""
    return mpf(error.bound) if isinstance(error, OutOfRange) else None


class Cancelled(NoTruth):
    """A sum cannot be told from zero."""


def steps(limit: int, start: int = 0) -> Iterator[int]:
    """Like `range`, for a loop that breaks when it has converged. If it never does, this raises `NoTruth`."""
    yield from range(start, start + limit)
    raise NoTruth(f"no convergence in {limit} steps")


def uncancelled(terms: Callable[[], Sequence[mpf]], expected_loss: int = 0) -> mpf:
    """The sum of `terms()`, which is called at rising precisions until enough bits survive the cancellation.

    A sum that is exactly zero raises `Cancelled`. For a term that has only absolute precision, add the terms 1 and −1:
    a small sum then counts as cancelled, and is computed again with more bits.
    """
    extra = expected_loss + 12
    while extra <= MOST_CANCELLED_BITS + mp.prec:
        with mp.workprec(mp.prec + extra):
            values = terms()
            total = mp.fsum(values)
            lost = max(map(mp.mag, values)) - mp.mag(total) if total else mp.prec
            only_noise = lost > mp.prec - 12
        if lost <= extra - 4:
            return total
        extra = 2 * lost if only_noise else lost + 12
    raise Cancelled("the terms cancel")


def log_over(logarithm: mpf, divisor: mpf) -> mpf:
    """logarithm − log(divisor), to absolute precision."""
    with mp.workprec(mp.prec + 16):
        return minus(logarithm, mp.ln(divisor))


def log_power(base: mpf, exponent: mpf) -> mpf:
    """log(base^exponent), to absolute precision. 0⁰ is 1."""
    with mp.workprec(mp.prec + bits_above_one(exponent) + 16):
        return exponent * mp.ln(base) if exponent else mp.zero


def bits_above_one(value: mpf) -> int:
    """About log₂|value|, or 0 if that is negative."""
    return max(0, mp.mag(value)) if value else 0


def bits_below_one(value: mpf) -> int:
    """About −log₂|value|, or 0 if that is negative or the value is 0."""
    return max(0, -mp.mag(value)) if value else 0


def fixed(value: mpf, bits: int) -> int:
    """The integer part of value · 2^bits, for loops that run on integers."""
    return int(mp.ldexp(value, bits)) if value and mp.mag(value) > -bits else 0


def to_fraction(value: mpf) -> Fraction:
    return Fraction(*map(int, to_rational(mp.convert(value)._mpf_)))  # mpmath 1.3 has no mpf.as_integer_ratio


def to_wholes(values: Sequence[float]) -> tuple[list[int], Fraction]:
    """Whole numbers, and the power of two that makes the values of them."""
    ratios = [value.as_integer_ratio() for value in values]
    common = max((bottom for _, bottom in ratios), default=1)
    return [top * (common // bottom) for top, bottom in ratios], Fraction(1, common)


def to_mpf(value: Fraction) -> mpf:
    return mp.fdiv(value.numerator, value.denominator)


def plus(first: mpf, second: mpf) -> mpf:
    return mp.fadd(first, second, exact=True)


def minus(first: mpf, second: mpf) -> mpf:
    return mp.fsub(first, second, exact=True)


def negated(value: mpf) -> mpf:
    return mp.fneg(value, exact=True)


def half(value: mpf) -> mpf:
    return mp.ldexp(value, -1)


def times(first: mpf, second: mpf) -> mpf:
    return mp.fmul(first, second, exact=True)
