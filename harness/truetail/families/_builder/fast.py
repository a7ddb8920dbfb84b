"""The fast routes of a distribution whose tails are an incomplete beta or gamma function.

A family supplies the *kernel* x^a y^b / B(a, b) (or the gamma function's) for its parameters, which are called shapes
here, and the *point* x : y that belongs to its variate. The density, tails and quantiles follow from those. So do their
sensitivities, by the chain rule from the family's `Rates`; the methods named `_of_…` give their logarithms.

A shape of 0 or infinity is declined, so that limits are stated once, in the mpmath reference.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from truetail.families._builder.discrete import cornish_fisher
from truetail.model.function import Floats, Mask, Returns, Route
from truetail.numerics.fast.arithmetic.pairs import EPS, Pair, Plain
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.discrete_quantile import least_reaching
from truetail.numerics.fast.estimates import REACH, Estimate, Exponential
from truetail.numerics.fast.incomplete_beta.inverse import odds_at
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import BOTH_WAYS, Place, Rates, density_sensitivity, tail_slopes
from truetail.numerics.fast.incomplete_beta.starts import normal_quantile
from truetail.numerics.fast.incomplete_beta.tails import tails

_Method = Callable[..., Any]


class _Domain(NamedTuple):
    """The rows to compute (`inside`), and those where the value is a `constant` (`outside`). The rest is declined."""

    inside: Mask
    outside: Mask
    constant: Plain


def halved(df: Floats) -> Pair:
    """df/2. For a subnormal that halving would round it is NaN, which every route declines."""
    return Pair.of(np.where(df / 2 * 2 == df, df / 2, np.nan))


@dataclass(frozen=True, kw_only=True)
class _FastDistribution(ABC):
    """What continuous and discrete distributions share."""

    top: Callable[..., Plain] = lambda *shapes: np.inf
    """The support runs from 0 to this."""
    applies: Callable[..., Mask | bool] = lambda *shapes: True
    """What else the shapes must be, beside positive and finite."""
    mirrored: bool = False
    """Whether the kernel's lower tail is the distribution's upper one."""
    _discrete: ClassVar[bool] = False

    @abstractmethod
    def _place(self, x: Floats, shapes: Sequence[Floats]) -> Place: ...

    @abstractmethod
    def _quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Estimate: ...

    @abstractmethod
    def _of_quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Floats: ...

    def route(self, returns: Returns) -> Route:
        upper, log = returns.upper, returns.logarithm
        if returns.quantile:
            return self._route(self._quantile, self._of_quantile, self._quantile_domain, upper=upper)
        if returns.density:
            return self._route(self._density, self._of_density, self._density_domain, log=log)
        return self._route(self._tail, self._of_tail, self._tail_domain, upper=upper, log=log)

    def _route(self, value: _Method, sensitivity: _Method, domain: Callable[..., _Domain], **options: bool) -> Route:
        def filled(result: Any, method: _Method, x: Floats, *shapes: Floats) -> tuple[Any, Mask, Plain]:
            regular = self.applies(*shapes) & np.all([(shape > 0) & (shape < np.inf) for shape in shapes], axis=0)
            inside, outside, constant = domain(x, self.top(*shapes), **options)
            if (rows := regular & inside).any():
                result[rows] = method(*(column[rows] for column in (x, *shapes)), **options)
            return result, regular & outside, constant

        def values(*columns: Floats) -> Estimate:
            return Estimate.exactly(*filled(Estimate.declined(len(columns[0])), value, *columns))

        def sensitivities(*columns: Floats) -> Floats:
            result, outside, _ = filled(np.full(len(columns[0]), np.nan), sensitivity, *columns)
            return np.where(outside, -np.inf, result)

        return Route(values, sensitivities)

    def _density_domain(self, x: Floats, top: Plain, log: bool) -> _Domain:
        outside = (x < 0) | (x > top) | np.isinf(x) | (self._discrete & (x != np.floor(x)))
        return _Domain(~outside & (self._discrete | ((x > 0) & (x < top))), outside, -np.inf if log else 0.0)

    def _tail_domain(self, x: Floats, top: Plain, upper: bool, log: bool) -> _Domain:
        outside, tail = (x < 0 if self._discrete else x <= 0) | (x >= top), 1.0 * ((x > 0) != upper)
        return _Domain(~outside, outside, np.log(tail) if log else tail)

    def _quantile_domain(self, p: Floats, top: Plain, upper: bool) -> _Domain:
        outside = (p == 0) | (p == 1)
        return _Domain(~outside, outside, np.where((p == 1) != upper, top, 0.0))

    def _density(self, x: Floats, *shapes: Floats, log: bool) -> Estimate:
        density = self._place(x, shapes).density()
        return density.log() if log else density.value()

    def _of_density(self, x: Floats, *shapes: Floats, log: bool) -> Floats:
        place = self._place(x, shapes)
        return density_sensitivity(place) + (0 if log else place.density().rough_log())

    def _tail(self, x: Floats, *shapes: Floats, upper: bool, log: bool) -> Estimate:
        (kernel, point, _, _), upper = self._place(x, shapes), upper != self.mirrored
        if log:
            return tails(kernel, point).log(upper)
        return tails(kernel, point, beside_one=np.array([[upper], [not upper]])).value(upper)

    def _of_tail(self, x: Floats, *shapes: Floats, upper: bool, log: bool) -> Floats:
        found = tail_slopes(self._place(x, shapes))
        unit = found.tails.direct / found.tails.side(upper != self.mirrored) if log else found.tails.direct
        return found.log_sum() + unit.rough_log()


@dataclass(frozen=True, kw_only=True)
class FastContinuous(_FastDistribution):
    kernel: Callable[..., Kernel]
    """Takes the shapes."""
    point: Callable[[Floats, Kernel], Point]
    variate: Callable[[Point, Kernel], Wide]
    """Undoes `point`."""
    rates: Callable[[Point], Sequence[Rates]]
    divisor: Callable[[Wide, Point], Wide] = lambda x, point: x
    """dx / d log odds."""

    def _place(self, x: Floats, shapes: Sequence[Floats]) -> Place:
        kernel = self.kernel(*shapes)
        point = self.point(x, kernel)
        return Place(kernel, point, self.divisor(Wide.of(x), point), self.rates(point))

    def _root(self, p: Floats, shapes: Sequence[Floats], upper: bool) -> tuple[Place, Wide, Floats]:
        """The quantile's place, the quantile, and the relative error of its odds."""
        kernel = self.kernel(*shapes)
        odds = odds_at(kernel, Wide.of(np.minimum(p, 1 - p)), (p > 0.5) != upper)
        point = Point.dividing(odds.value, Wide.of(np.ones(len(p))))
        x = self.variate(point, kernel)
        error = np.where(np.isfinite(kernel.a.hi + kernel.b.hi), odds.error, np.inf)
        return Place(kernel, point, self.divisor(x, point), self.rates(point)), x, error

    def _quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Estimate:
        place, x, error = self._root(p, shapes, upper)
        moved = 1.01 * (place.divisor / x).rough() * error + 6 * EPS
        return Estimate.of(x, np.minimum(moved, np.where(error == 1, 1, np.inf)))

    def _of_quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Floats:
        """(p + Σ |s ∂F/∂s|) over the density."""
        place, x, error = self._root(p, shapes, upper)
        found = tail_slopes(place, BOTH_WAYS)
        total = found.log_sum(np.log(p) - found.tails.direct.rough_log()) - np.log(found.in_odds)
        total = np.where(error * (1 + found.in_odds) < 1e-6, total, np.nan)
        # With both shapes above 1e44 every quantile is the mean, and has the mean's sensitivity.
        of_mean = sum(np.abs(rates.odds) for rates in place.rates[1:])
        narrow = (np.minimum(place.kernel.a.hi, place.kernel.b.hi) > 1e44) & (error < 1e-6) & (of_mean > 0)
        total = np.where(narrow, np.log(of_mean), total)
        return np.where(error == 1, np.where(x.exponent > 2000, REACH, -REACH), total + place.divisor.rough_log())


@dataclass(frozen=True, kw_only=True)
class FastDiscrete(_FastDistribution):
    place: Callable[..., Place]
    """Takes a whole k and the shapes. It must serve the mass for k ≤ `top`, and the tails for k < `top`."""
    moments: Callable[..., tuple[Any, Any, Any]]
    """As in `Discrete.moments`. The search for a quantile starts from them."""
    _discrete: ClassVar[bool] = True

    def _place(self, x: Floats, shapes: Sequence[Floats]) -> Place:
        return self.place(np.floor(x), *shapes)

    def _quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Estimate:
        target, side = np.minimum(p, 1 - p), (p > 0.5) != upper

        def tail_and_mass(rows: Any, k: Floats) -> tuple[Exponential, Exponential]:
            place = self.place(k, *(shape[rows] for shape in shapes))
            both = tails(place.kernel, place.point)
            return both.side(side[rows] != self.mirrored), both.kernel.over(place.divisor, 4 * EPS)

        z = normal_quantile(np.log(target), np.log1p(-target)) * (1.0 - 2 * side)
        start = cornish_fisher(z, *self.moments(*shapes)) - 0.5
        return least_reaching(tail_and_mass, target, side, start, np.broadcast_to(self.top(*shapes), len(p)))

    def _of_quantile(self, p: Floats, *shapes: Floats, upper: bool) -> Floats:
        """Below 2^53 a quantile is flat between its steps."""
        return np.where(self._quantile(p, *shapes, upper=upper).vouched, -np.inf, np.nan)
