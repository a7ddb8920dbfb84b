"""Derivatives as difference quotients."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from mpmath import mp, mpf

from truetail.model.function import LARGEST, SMALLEST, Argument
from truetail.numerics.exact.precision import bits_above_one, bits_below_one, minus, steps, times

STEP_BITS = 32
"""An argument is moved by 2^−32 of itself, which leaves a quotient about nine digits."""
MOST_BITS = 3072
"""Enough to see the square of the smallest double beside 1."""


def shrunk(value: mpf, step_bits: int) -> mpf:
    """value · (1 − 2^-step_bits), exactly. A step towards 0 stays within the domain."""
    return times(value, minus(1, mp.ldexp(1, -step_bits)))


def log_slope(function: Callable[[mpf], mpf], at: mpf, value: mpf, step_bits: int = STEP_BITS) -> mpf:
    """d log f / d log x, given the value f(at). The logarithm stays smooth where f changes by many powers of ten."""
    return mp.ldexp(mp.log(value / function(shrunk(at, step_bits))), step_bits)


def by_differences(function: Callable[..., mpf], kinds: Sequence[Argument], arguments: Sequence[Any]) -> mpf:
    """Σ|xᵢ ∂f/∂xᵢ| of any function, by moving each real argument in turn.

    A step is shortened until f changes only after its seventh digit, and the precision is raised until that change
    stands clear of the rounding.
    """
    step_bits = {}
    for i, (kind, value) in enumerate(zip(kinds, arguments, strict=True)):
        # f may be singular at an end of the range, so the step is a small part of the distance to it.
        # An argument that lies on an end is not moved.
        ends = [end for end in (kind.low, kind.high) if SMALLEST < abs(end) < LARGEST]
        if kind.kind == "real" and value and mp.isfinite(value) and value not in ends:
            step_bits[i] = STEP_BITS + max((bits_below_one(1 - value / end) for end in ends), default=0)

    @cache  # most rounds change only one step
    def moved(i: int, step: int, bits: int) -> mpf:
        return function(*arguments[:i], shrunk(arguments[i], step), *arguments[i + 1 :])

    bits, unmoved = mp.prec, cache(lambda bits: function(*arguments))
    for _ in steps(64):
        with mp.workprec(bits):
            value = unmoved(bits)
            if not step_bits or not mp.isfinite(value):
                return mp.zero
            if not value:  # no digit shows whether a step is too long, and a whole one takes sin(πx) to another zero
                step_bits = {i: max(step, STEP_BITS + bits_above_one(arguments[i])) for i, step in step_bits.items()}
            total = mp.fsum(mp.ldexp(abs(moved(i, step, bits) - value), step) for i, step in step_bits.items())
            excess = {i: _excess_bits(value, moved(i, step, bits)) for i, step in step_bits.items()}
        if any(excess.values()):
            step_bits = {i: step + excess[i] for i, step in step_bits.items()}
        elif total >= mp.ldexp(abs(value), max(step_bits.values()) + 28 - bits) or bits >= MOST_BITS:
            break
        else:
            bits = min(2 * bits, MOST_BITS)
    return total


def _excess_bits(value: mpf, moved: mpf) -> int:
    """By how many bits a step must shrink, if it changed the seventh digit."""
    if not value or abs(moved - value) <= mp.ldexp(abs(value), -24):
        return 0
    change = mp.log(moved / value) if moved / value > 0 else 1
    # A huge change may grow with the square of the step, as at the peak of a narrow density.
    return min(mp.mag(change), mp.mag(change) // 2 + STEP_BITS) + STEP_BITS
