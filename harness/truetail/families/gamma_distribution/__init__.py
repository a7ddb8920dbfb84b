"""The gamma distribution of shape a and scale 1."""

from mpmath import mp, mpf

from truetail.families._builder import Continuous, functions_of, shape
from truetail.families._builder.conventions import at_zero_or_infinity
from truetail.families._builder.fast import FastContinuous
from truetail.families._builder.regions import gamma_near
from truetail.numerics.exact import incomplete_gamma
from truetail.numerics.exact.precision import log_over, log_power, minus
from truetail.numerics.fast.arithmetic.pairs import Pair
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import VAST_BITS, GammaKernel
from truetail.numerics.fast.incomplete_beta.slopes import Rates

ORDER = 50


def log_density(x: mpf, a: mpf) -> mpf:
    """x^(a−1) e^−x / Γ(a)."""
    return log_over(incomplete_gamma.log_front(a, x), x) if x else log_power(mp.zero, minus(a, 1))


FORMULAS = Continuous(
    parameters=(shape("a"),),
    log_density=log_density,
    tail=lambda x, a, upper: incomplete_gamma.tail(a, x, upper),
    quantile=lambda p, a, upper: incomplete_gamma.quantile(a, p, upper),
    placement=gamma_near,
)


FAST = FastContinuous(
    kernel=lambda a: GammaKernel.of(Pair.of(a)),
    point=lambda x, kernel: GammaKernel.point(Wide.of(x)),
    variate=lambda point, kernel: (point.x / point.y).shifted(VAST_BITS),
    rates=lambda point: [Rates(odds=1, divisor=1), Rates(shape=0, odds=-1)],
)


FUNCTIONS = functions_of(
    "gamma",
    "the gamma distribution",
    FORMULAS,
    family="gamma_distribution",
    fast=FAST.route,
    atoms=at_zero_or_infinity,
)
