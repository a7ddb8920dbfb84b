"""Both tails of the beta distribution: each row takes the method that suits it, which gives one tail directly."""

from dataclasses import dataclass

import numpy as np

from truetail.model.function import Floats, Mask
from truetail.numerics.fast.arithmetic.pairs import EPS, Pair
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.estimates import Estimate, Exponential
from truetail.numerics.fast.incomplete_beta import quadrature, series
from truetail.numerics.fast.incomplete_beta.fraction import fraction
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point, gap

ROUGH = 1e15
"""A `slack` (a factor on the tolerance) so large that the continued fraction runs in plain doubles."""


@dataclass(frozen=True, slots=True, eq=False)
class Tails:
    """One tail in each row, computed `direct`ly and so to full relative precision. The other is 1 less that."""

    kernel: Exponential
    direct: Exponential
    upper: Mask
    """Where `direct` is 1 − I_x(a, b) and not I_x(a, b)."""

    def value(self, upper: Mask | bool) -> Estimate:
        return self.direct.value().complement(self.upper != upper)

    def log(self, upper: bool) -> Estimate:
        result = self.direct.log()
        if len(rows := np.flatnonzero(self.upper != upper)):
            result[rows] = self.direct[rows].value().log_complement()
        return result

    def side(self, upper: Mask | bool) -> Exponential:
        result = self.direct[np.arange(len(self.upper))]
        if len(rows := np.flatnonzero(self.upper != upper)):
            result[rows] = Exponential.of(self.direct[rows].value().complement(np.ones(len(rows), dtype=bool)))
        return result


def tails(kernel: Kernel, point: Point, slack: Floats | float = 1.0, beside_one: Mask | None = None) -> Tails:
    """The tails at a point. `slack` multiplies the tolerance of the continued fraction.

    A tail that the caller will only subtract from 1 needs fewer digits if it is small. `beside_one[0]` marks the rows
    in which that holds for I_x, and `beside_one[1]` those for 1 − I_x.
    """
    density = kernel.at(point)
    a, b, x, y = kernel.a.hi, kernel.b.hi, point.x.rough(), point.y.rough()
    curvature = (a + b) * x * y
    distance = np.abs(a * y - b * x)
    central = (curvature > quadrature.MIN_CURVATURE) & (distance < np.maximum(5 * np.sqrt(curvature), curvature / 50))
    upper = (a + 1) * y <= (b + 1) * x

    second = b < a
    small, variable = np.minimum(a, b), np.where(second, y, x)
    reach = (a + b) * variable
    near = variable <= series.MAX_VARIABLE
    tiny = small < series.TINY_SHAPE
    by_logarithm = near & tiny & (reach <= series.TINY_REACH)
    by_series = near & ~tiny & (upper != second) & (small <= series.MAX_SHAPE)
    by_series &= reach <= np.minimum(small + kernel.spare, series.MAX_REACH)
    upper = np.where(by_logarithm | by_series, second, np.where(tiny, ~second, upper))

    ratio, error = Wide.of(np.ones(len(a))), np.zeros(len(a))
    if len(rows := np.flatnonzero(central)):
        offset, slip = gap(kernel.a[rows], kernel.b[rows], point[rows])
        upper[rows] = above = offset.hi < 0
        total, offset = kernel.a[rows] + kernel.b[rows], offset.scaled(1.0 - 2 * above)
        ratio[rows], error[rows] = quadrature.integral(total, point[rows].mirrored(above), offset, slip)

    # If the caller gave an exact `gap`, x itself is rounded. The kernel does not feel that, but the ratio does.
    rounding = 3 * EPS * (1 if point.gap is None else 2 + np.minimum(np.sqrt(curvature), 60))
    own, other, point = kernel.b.where(upper, kernel.a), kernel.a.where(upper, kernel.b), point.mirrored(upper)
    if len(rows := np.flatnonzero(by_series)):
        value, error[rows] = series.positive(own[rows], other[rows], point.x[rows])
        ratio[rows] = Wide.of(value / own[rows])
    if len(rows := np.flatnonzero(~(central | by_series | by_logarithm))):
        if beside_one is not None:
            # kernel/|λ| bounds a tail, since the kernel is log-concave.
            spare = np.clip(distance * np.exp(-density.rough_log()) / 4, 1, ROUGH)
            slack = np.where(np.where(upper, beside_one[1], beside_one[0]), np.fmax(spare, slack), slack)
        slack = np.broadcast_to(slack, len(a))[rows]
        value, error[rows] = fraction(own[rows], other[rows], point.x[rows] / point.y[rows], slack)
        ratio[rows] = ratio[rows] / (Wide.of(own[rows]) * point.y[rows] * Wide.of(value))
        error[rows] += 4 * EPS
    direct = Exponential(density.factor * ratio, Pair(density.power.hi.copy(), density.power.lo.copy()), error)
    error += density.error + rounding
    if len(rows := np.flatnonzero(by_logarithm)):
        direct[rows], complemented = series.logarithmic(own[rows], other[rows], point.x[rows])
        upper[rows] ^= complemented
    return Tails(density, direct, upper)
