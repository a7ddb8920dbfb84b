"""Numbers of two doubles, and of three for the last resort. The formulas are written once, for either.

Each kind says how far its series are taken. `rough` gives the kind in which small corrections can be worked out.
"""

from collections.abc import Sequence
from math import isfinite
from typing import Any, TypeVar

from truetail_implementations.precise.errorfree import exact_sum, product_terms, scaled, two_product

_TINY = 2.0**-900  # below this the error of a product underflows
_LIFT = 200


class Wide:
    """hi + lo, where hi is the nearest double. Overflow gives an infinite hi."""

    __slots__ = ("hi", "lo")
    TOLERANCE = 1e-21
    STIRLING_FROM = 10

    def __init__(self, large: float, small: float = 0.0) -> None:
        self.hi = hi = large + small
        self.lo = small - (hi - large)
        if hi != hi:  # the error of an infinite sum is NaN
            self.hi = large

    @staticmethod
    def of(words: Sequence[float]) -> "Wide":
        return Wide(*words[:2])

    def words(self) -> tuple[float, float]:
        return self.hi, self.lo

    def rough(self) -> Any:
        return self.hi

    def scaled(self, exponent: int) -> "Wide":
        return Wide(scaled(self.hi, exponent), scaled(self.lo, exponent))

    def __neg__(self) -> "Wide":
        return Wide(-self.hi, -self.lo)

    # In the sum and the difference, `two_sum` is written out, since calling it costs Python more than its work.

    def __add__(self, other: "Wide | float") -> "Wide":
        if isinstance(other, Wide):
            a, b, small = self.hi, other.hi, self.lo + other.lo
        else:
            a, b, small = self.hi, other, self.lo + 0.0
        total = a + b
        share = total - a
        return Wide(total, ((a - (total - share)) + (b - share)) + small)

    def __sub__(self, other: "Wide | float") -> "Wide":
        if isinstance(other, Wide):
            a, b, small = self.hi, -other.hi, self.lo - other.lo
        else:
            a, b, small = self.hi, -other, self.lo
        total = a + b
        share = total - a
        return Wide(total, ((a - (total - share)) + (b - share)) + small)

    def __mul__(self, other: "Wide | float") -> "Wide":
        if isinstance(other, Wide):
            hi, lo = other.hi, other.lo
        else:
            hi, lo = float(other), 0.0
        product, error = two_product(self.hi, hi)
        return Wide(product, error + (self.hi * lo + self.lo * hi) if isfinite(product) else 0.0)

    def __truediv__(self, other: "Wide | float") -> "Wide":
        if isinstance(other, Wide):
            hi, lo = other.hi, other.lo
        else:
            hi, lo = float(other), 0.0
        if 0.0 < abs(self.hi) < _TINY and abs(hi) < 1:
            return self.scaled(_LIFT) / Wide(hi, lo).scaled(_LIFT)
        quotient = self.hi / hi
        product, error = two_product(quotient, hi)
        rest = (((self.hi - product) - error) + (self.lo - quotient * lo)) / hi
        return Wide(quotient, rest if isfinite(rest) else 0.0)


class Long:
    """Three doubles, the largest first. It is slow, and serves only results that cancel to nearly zero."""

    __slots__ = ("_words", "hi")
    TOLERANCE = 1e-40
    STIRLING_FROM = 32

    def __init__(self, *terms: float) -> None:
        self._words = exact_sum(terms)[:3]
        self.hi = self._words[0]

    @staticmethod
    def of(words: Sequence[float]) -> "Long":
        return Long(*words)

    def words(self) -> list[float]:
        return self._words

    def rough(self) -> Any:
        return self

    def scaled(self, exponent: int) -> "Long":
        return Long(*(scaled(word, exponent) for word in self._words))

    def __neg__(self) -> "Long":
        return Long(*(-word for word in self._words))

    def __add__(self, other: "Long | float") -> "Long":
        return Long(*self._words, *_words(other))

    def __sub__(self, other: "Long | float") -> "Long":
        return Long(*self._words, *(-word for word in _words(other)))

    def __mul__(self, other: "Long | float") -> "Long":
        return Long(*product_terms(self._words, _words(other)))

    def __truediv__(self, other: "Long | float") -> "Long":
        divisor = _words(other)
        quotient, rest = [self.hi / divisor[0]], self
        for _ in range(2):
            rest = Long(*rest._words, *product_terms([-quotient[-1]], divisor))
            quotient.append(rest.hi / divisor[0])
        return Long(*quotient)


def _words(number: Long | float) -> list[float]:
    return number.words() if isinstance(number, Long) else [number]


Number = TypeVar("Number", Wide, Long)
