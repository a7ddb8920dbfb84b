"""How a density or a tail moves with the arguments of a request, for its sensitivity.

The derivative in the odds has a closed form. That in a shape is a difference quotient of the logarithm. The shape is
moved together with the odds, so that the point keeps its distance from the mean. The logarithm is then smooth at any
size, and one short step in little more than double precision gives five digits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.pairs import EPS, Pair, Plain
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.estimates import Exponential
from truetail.numerics.fast.incomplete_beta.kernels import GammaKernel, Kernel, Point, gap
from truetail.numerics.fast.incomplete_beta.tails import ROUGH, Tails, tails

ONE_WAY = (1 - 2.0**-20,)
BOTH_WAYS = (1 - 2.0**-20, 1 + 2.0**-20)
"""The factors by which a shape is moved. Both are needed where the shape's term may cancel that of the odds."""

_TOLERANCE = 3e-5
"""The largest relative error of a sensitivity that is not declined."""


class Rates(NamedTuple):
    """The chain rule for one real argument: derivatives with respect to the logarithm of that argument."""

    shape: int | None = None
    """Which of the kernel's shapes is in proportion to the argument: 0 for a, 1 for b."""
    odds: Plain = 0.0
    """The derivative of log(x/y) − log(a/b), which is the point's distance from the mean."""
    divisor: Plain = 0.0
    """The derivative of the logarithm of `Place.divisor`."""


class Place(NamedTuple):
    """A batch of requests, translated to a kernel and a point."""

    kernel: Kernel
    point: Point
    divisor: Wide
    """The density, or the mass, is kernel / divisor. Its error bound allows for four operations."""
    rates: Sequence[Rates]
    """One for each real argument, in order."""

    def density(self) -> Exponential:
        return self.kernel.at(self.point).over(self.divisor, 4 * EPS)


@dataclass(frozen=True, eq=False)
class Slopes:
    """Derivatives of I_x(a, b), each divided by `tails.direct`, so that they neither overflow nor underflow."""

    tails: Tails
    in_odds: Floats
    """The derivative in the logarithm of the odds x/(1 − x). That is the kernel itself."""
    terms: Sequence[Floats]
    """xᵢ ∂I/∂xᵢ for each real argument."""
    noise: Floats
    """The absolute error of their sum."""

    def log_sum(self, log_first: Floats | None = None) -> Floats:
        """log Σ|terms|, or NaN where the noise is not negligible beside it.

        `log_first` takes the place of the first term's logarithm: a quantile has p where the tail has its variate.
        """
        first, *rest = map(np.abs, self.terms)
        total = np.logaddexp(np.log(first) if log_first is None else log_first, np.log(sum(rest)))
        return np.where((np.log(self.noise / _TOLERANCE) <= total) & (total > -690), total, np.nan)


def tail_slopes(place: Place, factors: Sequence[float] = ONE_WAY) -> Slopes:
    base = tails(place.kernel, place.point, ROUGH)
    in_odds = np.exp((base.kernel / base.direct).rough_log())
    along, noise = _along_shapes(
        place, lambda kernel, point: tails(kernel, point, ROUGH).side(base.upper) / base.direct, factors
    )
    sign = 1.0 - 2 * base.upper
    terms = [rates.odds * in_odds + sign * slope for rates, slope in zip(place.rates, along, strict=True)]
    return Slopes(base, in_odds, terms, noise)


def density_sensitivity(place: Place) -> Floats:
    """log Σ|xᵢ ∂f/∂xᵢ| for the density's logarithm f. It is NaN where the terms cancel, down to their noise."""
    base, in_odds = place.kernel.at(place.point), gap(place.kernel.a, place.kernel.b, place.point)[0].hi
    along, noise = _along_shapes(place, lambda kernel, point: kernel.at(point) / base, BOTH_WAYS)
    total = np.zeros(len(noise))
    for rates, slope in zip(place.rates, along, strict=True):
        total += np.abs(rates.odds * in_odds + slope - rates.divisor)
        noise += 1e-15 * np.abs(rates.odds * in_odds)
    return np.where(total > noise / _TOLERANCE + 1e-300, np.log(total), np.nan)


def _along_shapes(
    place: Place, growth: Callable[[Kernel, Point], Exponential], factors: Sequence[float]
) -> tuple[list[Plain], Floats]:
    """For each real argument, the derivative of a logarithm in that of its shape, if it has one. Also their error.

    `growth` takes a moved kernel and point, and gives the value there over the value at the place itself.
    """
    slopes: list[Plain] = [0.0] * len(place.rates)
    noise = np.zeros(len(place.kernel.a))
    for i, rates in enumerate(place.rates):
        for factor in factors if rates.shape is not None else ():
            kernel, point, step = _moved(place.kernel, place.point, rates.shape or 0, factor)
            change = growth(kernel, point)
            slopes[i] += change.rough_log() / step / len(factors)
            noise += (change.error + 1e-15) / np.abs(step) / len(factors)
    return slopes, noise


def _moved(kernel: Kernel, point: Point, shape: int, factor: float) -> tuple[Kernel, Point, Floats]:
    """The kernel with one shape multiplied by about the factor, its point, and the change in the shape's logarithm."""
    shapes, sides = [kernel.a, kernel.b], [point.x, point.y]
    after = Pair.of(shapes[shape].hi * factor)
    ratio = Wide.of(after) / Wide.of(shapes[shape])
    shapes[shape], sides[shape] = after, sides[shape] * ratio
    moved = Point(sides[0], sides[1]) if isinstance(kernel, GammaKernel) else Point.dividing(sides[0], sides[1])
    # Rounding moves x by many standard deviations of a very narrow distribution. So a·y − b·x is scaled, as a·y is.
    scaling = Wide.of(shapes[0]) * moved.y / (Wide.of(kernel.a) * point.y)
    distance = gap(kernel.a, kernel.b, point)[0] * scaling.pair()
    return kernel.of(*shapes), replace(moved, gap=distance), np.log(ratio.rough())
