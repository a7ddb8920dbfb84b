"""The lower tail is P(a, x)."""

from truetail.families._builder.fast import FastContinuous
from truetail.numerics.fast.arithmetic.pairs import Pair
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import VAST_BITS, GammaKernel
from truetail.numerics.fast.incomplete_beta.slopes import Rates

GAMMA = FastContinuous(
    kernel=lambda a: GammaKernel.of(Pair.of(a)),
    point=lambda x, kernel: GammaKernel.point(Wide.of(x)),
    variate=lambda point, kernel: (point.x / point.y).shifted(VAST_BITS),
    rates=lambda point: [Rates(odds=1, divisor=1), Rates(shape=0, odds=-1)],
)
