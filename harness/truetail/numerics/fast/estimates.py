"""Values that carry a bound on their own error."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from truetail.model.function import Floats, Mask
from truetail.numerics.fast.arithmetic import elementary
from truetail.numerics.fast.arithmetic.pairs import EPS, UNDERFLOW, Pair, Plain
from truetail.numerics.fast.arithmetic.wide import Exponents, Wide

VOUCHED = 1e-26
"""The largest relative error at which a value serves as a truth of 25 digits."""
REACH = 2e5
"""Values are clipped to e^±REACH, where the rounding of the exponent alone exceeds VOUCHED.

A clipped value gets an error of exactly 1, which says that only its sign and its side of the doubles are known.
"""


@dataclass(frozen=True, slots=True, eq=False)
class Estimate:
    """Each value is (hi + lo) · 2^exponent, and is off by at most `error` times the larger of itself and the truth."""

    hi: Floats
    lo: Floats
    exponent: Exponents
    error: Floats
    """Infinite where the row is declined."""

    @classmethod
    def declined(cls, count: int) -> "Estimate":
        return cls(np.full(count, np.nan), np.zeros(count), np.zeros(count, dtype=np.int32), np.full(count, np.inf))

    @classmethod
    def of(cls, value: Wide, error: Floats) -> "Estimate":
        return cls(value.mantissa.hi, value.mantissa.lo, value.exponent, error)

    @classmethod
    def within(cls, value: Pair, absolute_error: Floats) -> "Estimate":
        error = (absolute_error + UNDERFLOW) / np.abs(value.hi)
        return cls.of(Wide.of(value), np.where(error < 1, error, np.inf))

    @property
    def vouched(self) -> Mask:
        """Where 25 digits are right."""
        return self.error <= VOUCHED

    @property
    def remote(self) -> Mask:
        """Where the truth is known to overflow or underflow by far, with this sign, whatever its digits are."""
        return (self.error <= 1) & (np.abs(self.exponent) > 2000)

    @property
    def value(self) -> Wide:
        return Wide(Pair(self.hi, self.lo), self.exponent)

    def exactly(self, rows: Mask, value: Plain) -> "Estimate":
        """With these rows set to doubles that are known to be right."""
        if not rows.any():
            return self
        rest = (np.where(rows, 0, column) for column in (self.lo, self.exponent, self.error))
        return Estimate(np.where(rows, value, self.hi), *rest)

    def where(self, mask: Mask, other: "Estimate") -> "Estimate":
        return Estimate.of(self.value.where(mask, other.value), np.where(mask, self.error, other.error))

    def scaled(self, factor: Plain) -> "Estimate":
        """Times a signed power of two near 1."""
        return Estimate(self.hi * factor, self.lo * factor, self.exponent, self.error)

    def complement(self, rows: Mask) -> "Estimate":
        """With 1 − value in these rows, for values from 0 to 1."""
        value = self.value.pair()
        rest = 1.0 - value
        error = (value.hi * self.error + EPS / 2) / rest.hi
        return Estimate(rest.hi, rest.lo, np.zeros_like(self.exponent), np.abs(error)).where(rows, self)

    def log_complement(self) -> "Estimate":
        """log(1 − value), for values from 0 to 1."""
        value = self.value.pair()
        tiny = value.hi < 2.0**-200
        result = Wide.of(elementary.log1p(-value))
        return self.scaled(-1.0).where(tiny, Estimate.of(result, np.abs(self.error / (1 - value.hi)) + 4 * EPS))

    def __getitem__(self, rows: Any) -> "Estimate":
        return Estimate(self.hi[rows], self.lo[rows], self.exponent[rows], self.error[rows])

    def __setitem__(self, rows: Any, other: "Estimate") -> None:
        self.hi[rows], self.lo[rows] = other.hi, other.lo
        self.exponent[rows], self.error[rows] = other.exponent, other.error


@dataclass(frozen=True, slots=True, eq=False)
class Exponential:
    """factor · e^power, a positive value whose logarithm keeps its digits however far out it lies."""

    factor: Wide
    power: Pair
    error: Floats
    """The absolute error of the logarithm, which is about the relative error of the value."""

    @classmethod
    def of(cls, estimate: Estimate) -> "Exponential":
        return cls(estimate.value, Pair.of(np.zeros_like(estimate.hi)), estimate.error)

    def times(self, factor: Wide | Pair, error: Plain) -> "Exponential":
        return Exponential(self.factor * factor, self.power, self.error + (error + EPS))

    def value(self) -> Estimate:
        size = np.abs(self.power.hi)
        inside = size <= REACH
        power = self.power.where(inside, Pair.of(np.copysign(REACH, self.power.hi)))
        error = np.expm1(self.error + (3 + size) * EPS)
        error = np.where(inside, np.where(error < 1, error, np.inf), np.where(self.error < size / 2, 1.0, np.inf))
        return Estimate.of(self.factor * elementary.exp(power), error)

    def over(self, divisor: Wide | Pair, error: Plain) -> "Exponential":
        return Exponential(self.factor / divisor, self.power, self.error + (error + EPS))

    def log(self) -> Estimate:
        of_factor = elementary.log(self.factor)
        rounding = (4 * np.abs(of_factor.hi) + np.abs(self.power.hi)) * EPS
        return Estimate.within(self.power + of_factor, self.error + rounding)

    def rough_log(self) -> Floats:
        return self.power.hi + self.factor.rough_log()

    def __truediv__(self, other: "Exponential") -> "Exponential":
        rounding = (1 + np.abs(self.power.hi) + np.abs(other.power.hi)) * EPS
        return Exponential(self.factor / other.factor, self.power - other.power, self.error + other.error + rounding)

    def __getitem__(self, rows: Any) -> "Exponential":
        return Exponential(self.factor[rows], self.power[rows], self.error[rows])

    def __setitem__(self, rows: Any, other: "Exponential") -> None:
        self.factor[rows], self.power[rows], self.error[rows] = other.factor, other.power, other.error
