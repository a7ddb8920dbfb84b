"""The lower tail is I(dfn/2, dfd/2) at the odds dfn·x : dfd."""

from dataclasses import replace

from truetail.families._builder.fast import FastContinuous, halved
from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.pairs import exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import Rates


def _point(x: Floats, kernel: Kernel) -> Point:
    a = Wide.of(kernel.a)
    point = Point.dividing(a * Wide.of(x), Wide.of(kernel.b))
    return replace(point, gap=(a * point.y * Wide.of(exact_sum(1.0, -x))).pair())


FISHER = FastContinuous(
    kernel=lambda dfn, dfd: Kernel.of(halved(dfn), halved(dfd)),
    point=_point,
    variate=lambda point, kernel: point.x * Wide.of(kernel.b) / (point.y * Wide.of(kernel.a)),
    rates=lambda point: [Rates(odds=1, divisor=1), Rates(shape=0), Rates(shape=1)],
)
