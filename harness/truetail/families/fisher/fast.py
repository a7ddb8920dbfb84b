"""The lower tail is I(dfn/2, dfd/2) at the odds dfn·x : dfd."""

from dataclasses import replace

import numpy as np

from truetail.families._builder.fast import FastContinuous, halved
from truetail.model.function import Floats, Returns, Route
from truetail.numerics.fast.arithmetic.pairs import exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import Rates

_NORMAL_BITS = 90
"""From df of 2 to this power, the skewness is too small to show in a sensitivity."""


def _point(x: Floats, kernel: Kernel) -> Point:
    a = Wide.of(kernel.a)
    point = Point.dividing(a * Wide.of(x), Wide.of(kernel.b))
    return replace(point, gap=(a * point.y * Wide.of(exact_sum(1.0, -x))).pair())


_FISHER = FastContinuous(
    kernel=lambda dfn, dfd: Kernel.of(halved(dfn), halved(dfd)),
    point=_point,
    variate=lambda point, kernel: point.x * Wide.of(kernel.b) / (point.y * Wide.of(kernel.a)),
    rates=lambda point: [Rates(odds=1, divisor=1), Rates(shape=0), Rates(shape=1)],
)


def route(returns: Returns) -> Route:
    """With both df huge, a quantile's sensitivity falls as their square root, so it is found at smaller ones."""
    plain = _FISHER.route(returns)

    def sensitivity(p: Floats, dfn: Floats, dfd: Floats) -> Floats:
        assert plain.sensitivity
        bits = np.maximum(np.frexp(np.minimum(dfn, dfd))[1] - _NORMAL_BITS, 0)
        return np.asarray(plain.sensitivity(p, np.ldexp(dfn, -bits), np.ldexp(dfd, -bits)) - bits * np.log(2) / 2)

    return Route(plain.value, sensitivity) if returns.quantile else plain
