"""The kernel x^a y^b / B(a, b) with y = 1 − x: the density of logit x, and the leading factor of both tails."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from truetail.model.function import Floats, Mask
from truetail.numerics.fast.arithmetic.constants import ROOT_PI, ROOT_TWO_PI
from truetail.numerics.fast.arithmetic.elementary import SMALL, log_power, log_rest
from truetail.numerics.fast.arithmetic.pairs import EPS, UNDERFLOW, Pair, exact_product, exact_sum
from truetail.numerics.fast.arithmetic.wide import Exponents, Wide
from truetail.numerics.fast.estimates import Exponential
from truetail.numerics.fast.stirling import half_ratio, scaled_gamma

VAST_BITS = 900
"""log₂ of the shape b of `GammaKernel`. Much more would make the low parts of odds subnormal, which is slow."""


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    """x and y = 1 − x, both positive, each to full relative precision."""

    x: Wide
    y: Wide
    gap: Pair | None = None
    """a·y − b·x, where the caller knows it better than the rounded x and y do."""

    @classmethod
    def at(cls, x: Floats) -> "Point":
        return cls(Wide.of(x), Wide.of(exact_sum(1.0, -x)))

    @classmethod
    def dividing(cls, left: Wide, right: Wide) -> "Point":
        """With x : y = left : right."""
        total = left + right
        return cls(left / total, right / total)

    def mirrored(self, rows: Mask) -> "Point":
        return Point(self.y.where(rows, self.x), self.x.where(rows, self.y))

    def __getitem__(self, rows: Any) -> "Point":
        return Point(self.x[rows], self.y[rows], None if self.gap is None else self.gap[rows])


def gap(a: Pair, b: Pair, point: Point) -> tuple[Pair, Floats]:
    """a·y − b·x, which is (a + b)(mean − x), and its absolute error. Exact products keep it right near the mean."""
    if point.gap is not None:
        return point.gap, 8 * EPS * np.abs(point.gap.hi) + UNDERFLOW
    x, y, a, b = point.x.mantissa, point.y.mantissa, a.shifted(point.y.exponent), -b.shifted(point.x.exponent)
    first, second = exact_product(a.hi, y.hi), exact_product(b.hi, x.hi)
    value = exact_sum(first.hi, second.hi) + exact_sum(first.lo, second.lo)
    third, fourth = exact_product(a.hi, y.lo), exact_product(b.hi, x.lo)
    rest = third + fourth
    if len(rows := np.flatnonzero((a.lo != 0) | (b.lo != 0))):
        rest[rows] = rest[rows] + (y[rows] * a.lo[rows] + x[rows] * b.lo[rows])
    value = value + rest
    small_parts = sum(np.abs(part) for part in (first.lo, second.lo, third.hi, fourth.hi, a.lo, b.lo))
    return value, EPS * (np.abs(value.hi) + 3 * small_parts) + UNDERFLOW


def _fall(shape: Pair, excess: Pair, slip: Floats, scaled: Callable[[Any], Wide]) -> tuple[Pair, Exponents, Floats]:
    """One shape's term in log(peak/kernel): s (u − log(1 + u)), for the shape s and u = excess/s.

    Returns v, a whole n and the absolute error of v, where the kernel gets the factor e^−v · 2^n. `slip` is the
    absolute error of the excess. `scaled(rows)` gives s + excess to full relative precision.
    """
    u = excess / shape
    size = np.abs(u.hi)
    value, error, binades = Pair.of(size), np.empty_like(size), np.zeros(len(size), dtype=np.int32)
    if len(rows := np.flatnonzero(size < SMALL)):
        value[rows] = near = excess[rows] * u[rows] * log_rest(u[rows])
        error[rows] = 6 * EPS * near.hi
    if len(rows := np.flatnonzero(~(size < SMALL))):
        term, binades[rows] = log_power(scaled(rows) / Wide.of(shape[rows]), u[rows], shape[rows])
        value[rows] = excess[rows] - term
        error[rows] = 5 * EPS * np.abs(term.hi) + 2 * EPS * shape.hi[rows]
    return value, binades, error + slip * np.fmin(2 * (size + slip / shape.hi), 2)


@dataclass(frozen=True, eq=False)
class Kernel:
    """The kernel at given shapes, one pair for each row. The two subclasses are quicker for their special shapes.

    It is computed as its peak, at the mean, times a factor below 1. In that form huge shapes cancel nothing.
    """

    a: Pair
    b: Pair
    scale: Exponential
    """The factor that does not depend on the point: here the peak."""

    spare: ClassVar[float] = 2.0
    """The power series gives I, and is used past the mean only while (a + b)x ≤ a + spare.

    Beyond that, 1 − I would cancel more digits than this kernel's accuracy allows.
    """

    @classmethod
    def of(cls, a: Pair, b: Pair) -> Self:
        count, total = len(a), a + b
        stars = scaled_gamma(Pair.joined(a, b, total))
        ratio = stars[2 * count :] / stars[:count] / stars[count : 2 * count]
        root = (Wide.of(a) * Wide.of(b) / Wide.of(total)).sqrt() / ROOT_TWO_PI
        return cls(a, b, ratio.times(root, 3 * EPS))

    def at(self, point: Point) -> Exponential:
        count, (distance, slip) = len(self.a), gap(self.a, self.b, point)
        falls, binades, error = _fall(
            Pair.joined(self.a, self.b),
            Pair.joined(-distance, distance),
            np.tile(slip, 2),
            lambda rows: Wide.joined(point.x, point.y)[rows] * Wide.of(self.a + self.b)[rows % count],
        )
        first, second = falls.parts(2)
        factor = self.scale.factor.shifted(binades[:count] + binades[count:])
        return Exponential(
            factor, self.scale.power - (first + second), self.scale.error + error[:count] + error[count:]
        )

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(self.a[rows], self.b[rows], self.scale[rows])


class StudentKernel(Kernel):
    """The kernel of Student's t, with a = df/2 and b = ½. Its `scale` is 1/B(a, ½). It takes only one logarithm."""

    spare = 3.0

    @classmethod
    def of(cls, a: Pair, b: Pair | None = None) -> Self:
        return cls(a, Pair.of(np.full(len(a), 0.5)), half_ratio(a).over(ROOT_PI, 0.0))

    def at(self, point: Point) -> Exponential:
        exponent, binades = log_power(point.x, -point.y.pair(), self.a)
        error = self.scale.error + (4 + 10 * np.abs(exponent.hi)) * EPS
        return Exponential((self.scale.factor * point.y.sqrt()).shifted(binades), self.scale.power + exponent, error)


class GammaKernel(Kernel):
    """x^a e^−x / Γ(a), the density of log x for a gamma variate.

    The incomplete gamma function is a limit of the incomplete beta: P(a, x) = I(a, b) at the odds x : b, for b = 2⁹⁰⁰.
    In the limit the series of this package are DLMF 8.7.1 and 8.7.3, and its continued fraction is that of §8.9.
    """

    @classmethod
    def of(cls, a: Pair, b: Pair | None = None) -> Self:
        a = a.scaled(np.where(a.hi <= 2.0 ** (VAST_BITS - 40), 1.0, np.nan))  # a larger shape is declined
        vast, star = np.full(len(a), 2.0**VAST_BITS), scaled_gamma(a)
        # A finite b moves x by a/b of itself, but not a − x. A tail over the kernel moves up to 60 times as much.
        error = star.error + 3 * EPS + 64 * (a.hi / vast)
        return cls(a, Pair.of(vast), Exponential(Wide.of(a).sqrt() / ROOT_TWO_PI / star.factor, -star.power, error))

    @staticmethod
    def point(x: Wide) -> Point:
        return Point(x.shifted(-VAST_BITS), Wide.of(np.ones(len(x.exponent))))

    def at(self, point: Point) -> Exponential:
        distance, slip = gap(self.a, self.b, point)
        value, binades, error = _fall(self.a, -distance, slip, lambda rows: point.x[rows].shifted(VAST_BITS))
        return Exponential(self.scale.factor.shifted(binades), self.scale.power - value, self.scale.error + error)
