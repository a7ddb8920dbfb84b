"""The formulas of a distribution on 0, 1, 2, …, and its exact quantiles."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from math import inf
from typing import Any

import numpy as np
from mpmath import mp, mpf

from truetail.families._builder.formulas import Formulas
from truetail.model.function import LARGEST, Argument, Floats, Route
from truetail.numerics.exact.differences import by_differences
from truetail.numerics.exact.normal import rough_quantile
from truetail.numerics.exact.precision import NoTruth, bits_above_one, minus, to_fraction
from truetail.numerics.exact.roots import least_whole

_PRECISIONS = (80, 256, 1280, 4096)
"""A tail is compared with q at each of these until they differ. A subnormal parameter brings them within 2^-1074."""
_NOISE_BITS = 16
"""The last so many bits of a tail are not trusted."""
_LEAST_BITS = 160
"""A quantile below 2 to this power is exact."""


@dataclass(frozen=True, kw_only=True)
class Discrete(Formulas):
    """Its `tail` must also take a k that is not whole, since some libraries continue the tail to such k."""

    moments: Callable[..., tuple[Any, Any, Any]]
    """From the parameters, as arrays or mpf: the mean, the variance, and the third cumulant over the variance."""
    last: Callable[..., Any] = lambda *parameters: inf
    """The end of the support."""
    rational_cdf: Callable[..., Fraction | None] = lambda *arguments: None
    """Takes a whole k and the parameters as fractions. Gives the exact cdf if that is rational, to settle cdf = q."""

    @property
    def variate(self) -> Argument:
        return Argument(-inf, inf, name="k", role="variate", kind="count")

    def possible(self, x: mpf) -> bool:
        return bool(mp.isint(x) and x >= 0)

    def mass(self, x: mpf, *parameters: mpf, upper: bool) -> mpf:
        k = mp.floor(x, prec=0)
        return self.tail(k, *parameters, upper) if 0 <= k < self.last(*parameters) else mpf((k >= 0) != upper)

    def near(self, z: Floats, *parameters: Floats) -> Floats:
        k = np.nan_to_num(cornish_fisher(z, *self.moments(*parameters)), nan=LARGEST)
        return np.rint(np.clip(k, 0, self.last(*parameters))) + 0.0

    def quantile_route(self, upper: bool) -> Route:
        return Route(partial(self.inverse, upper=upper), partial(self._quantile_sensitivity, upper=upper))

    def inverse(self, q: mpf, *parameters: mpf, upper: bool) -> mpf:
        """The least k with cdf(k) ≥ q, or with sf(k) ≤ q."""
        if q > 0.5:
            q, upper = minus(1, q), not upper
        if not q:
            return mpf(self.last(*parameters)) if upper and self.moments(*parameters)[0] else mp.zero
        return mpf(_search(self, q, parameters, upper, max(mp.prec, _LEAST_BITS)), prec=0)

    def excess(self, k: int, q: mpf, parameters: tuple[mpf, ...], upper: bool) -> mpf:
        """log(cdf/q) or log(q/sf), which rise with k. The sign is exact, and a tie is 0."""
        sign = -1 if upper else 1
        for bits in _PRECISIONS:
            with mp.workprec(bits):
                gap = mp.ln(self.mass(mpf(k, prec=0), *parameters, upper=upper) / q)
                if abs(gap) > mp.ldexp(1, _NOISE_BITS - bits):
                    return sign * gap
                if bits > _PRECISIONS[0] and (cdf := self.rational_cdf(k, *map(to_fraction, parameters))) is not None:
                    share = (1 - cdf if upper else cdf) / to_fraction(q) - 1
                    return sign * mpf(share.numerator) / share.denominator
        raise NoTruth("a tail cannot be told from q")

    def _quantile_sensitivity(self, *arguments: mpf, upper: bool) -> mpf:
        """0 below 2^53, where a quantile is flat between its steps. Beyond that it moves like a continuous one."""
        quantile = partial(self.inverse, upper=upper)
        if not 2**53 <= quantile(*arguments) < inf or arguments[0] in (0, 1):
            return mp.zero
        return by_differences(quantile, (Argument(0, 1), *self.parameters), arguments)


def cornish_fisher(z: Any, mean: Any, variance: Any, lean: Any) -> Any:
    """The quantile that matches the normal quantile z, corrected for skewness. `lean` is the last of `moments`."""
    return mean + z * variance**0.5 + lean * (z * z - 1) / 6


@lru_cache(maxsize=16)
def _search(formulas: Discrete, q: mpf, parameters: tuple[mpf, ...], upper: bool, bits: int) -> int:
    with mp.workprec(bits + _NOISE_BITS):
        mean, variance, lean = formulas.moments(*parameters)
        z = rough_quantile(q) * (-1 if upper else 1)
        guess = cornish_fisher(z, mean, variance, lean if z * z * lean**2 < 9 * variance else 0)
        # The first stride is the likely error of the guess: about `lean`, plus what comes from z being only a double.
        stride = abs(lean) + mp.ldexp(mp.sqrt(variance), -min(bits_above_one(variance), 48))
        last = formulas.last(*parameters)
        excess = partial(formulas.excess, q=q, parameters=parameters, upper=upper)
        return least_whole(excess, int(guess), int(stride), None if last == inf else int(last), bits)
