"""The formulas of a continuous distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

from mpmath import mp, mpf

from truetail.families._builder.formulas import Formulas
from truetail.model.function import Argument, Floats, Route
from truetail.numerics.exact.differences import by_differences
from truetail.numerics.exact.precision import bits_above_one, minus


@dataclass(frozen=True, kw_only=True)
class Continuous(Formulas):
    quantile: Callable[..., mpf]
    """Takes a tail 0 < p ≤ ½, the parameters and `upper`. `numerics.exact.roots.solve` helps to write one."""
    placement: Callable[..., Floats] = lambda z, *parameters: z
    """Takes z and the parameters, and does the work of `Formulas.near`. The default suits a nearly normal variate."""
    quantile_sensitivity: Callable[..., mpf] | None = None
    """Takes 0 < p < 1, the parameters and `upper`. Needed only where a quantile can be too close to 1 for an mpf."""

    @property
    def variate(self) -> Argument:
        return Argument(-inf, inf, name="x", role="variate")

    def near(self, z: Floats, *parameters: Floats) -> Floats:
        return self.placement(z, *parameters)

    def inverse(self, p: mpf, *parameters: mpf, upper: bool) -> mpf:
        if p > 0.5:
            p, upper = minus(1, p), not upper
        return self.quantile(p, *parameters, upper) if p else mpf(self.support[upper])

    def quantile_route(self, upper: bool) -> Route:
        return Route(partial(self.inverse, upper=upper), partial(self._quantile_sensitivity, upper=upper))

    def _quantile_sensitivity(self, p: mpf, *parameters: mpf, upper: bool) -> mpf:
        """The smaller tail's sensitivity to p and the parameters, over the density. That takes one root search."""
        if not 0 < p < 1:
            return mp.zero
        if self.quantile_sensitivity:
            return self.quantile_sensitivity(p, *parameters, upper)
        smaller, upper = (p, upper) if p <= 0.5 else (minus(1, p), not upper)
        # Large parameters make the distribution narrow, and x must be right to a small part of its width.
        with mp.extraprec(max(map(bits_above_one, filter(mp.isfinite, parameters)), default=0) // 2):
            x = self.quantile(smaller, *parameters, upper)

        def scaled_tail(factor: mpf, *moved: mpf) -> mpf:
            """The factor 1 adds the tail itself to the sum, so that no precision is spent on far smaller terms."""
            return factor * self.mass(x, *moved, upper=upper)

        total = by_differences(scaled_tail, (Argument(), *self.parameters), (mp.one, *parameters))
        return (p - smaller + total) / self.pdf(x, *parameters)

    def _pdf_sensitivity(self, *arguments: mpf) -> mpf:
        # At an end of the support, a density jumps with the shape.
        return mp.zero if arguments[0] in self.support else super()._pdf_sensitivity(*arguments)
