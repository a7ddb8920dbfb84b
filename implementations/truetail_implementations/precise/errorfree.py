"""Sums and products of doubles with nothing lost. No line here may be reordered, simplified or fused."""

from collections.abc import Iterable, Sequence
from math import copysign, inf, isfinite, ldexp

SPLITTER = 2.0**27 + 1


def scaled(x: float, exponent: int) -> float:
    """x·2^exponent. This is C's ldexp; Python's raises on overflow."""
    try:
        return ldexp(x, exponent)
    except OverflowError:
        return copysign(inf, x)


def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its error (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def two_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its error (Dekker). With a fused multiply-add, the error is fma(a, b, -product)."""
    product = a * b
    a_high = SPLITTER * a
    a_high -= a_high - a
    b_high = SPLITTER * b
    b_high -= b_high - b
    a_low, b_low = a - a_high, b - b_high
    error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    if error - error == 0.0:
        return product, error
    if not isfinite(product):
        return product, 0.0
    # Splitting overflowed, so once more with the larger factor scaled down.
    larger, smaller = (a, b) if abs(a) > abs(b) else (b, a)
    return product, two_product(larger * 2.0**-64, smaller)[1] * 2.0**64


def product_terms(left: Sequence[float], right: Sequence[float]) -> list[float]:
    """Doubles whose sum is exactly sum(left)·sum(right)."""
    return [term for a in left for b in right for term in two_product(a, b)]


def exact_sum(terms: Iterable[float]) -> list[float]:
    """The sum as a few doubles: the first is good to an ulp, and each next one holds what is left (Shewchuk, 1997)."""
    partials: list[float] = []  # they do not overlap, and the smallest comes first
    for term in terms:
        grown = []
        for partial in partials:
            term, error = two_sum(term, partial)
            if error != 0.0:
                grown.append(error)
        grown.append(term)
        partials = grown
    words, carry = [], 0.0
    for partial in reversed(partials):
        carry, error = two_sum(carry, partial)
        if error != 0:
            words.append(carry)
            carry = error
    return [*words, carry]
