"""The Poisson distribution of mean mu."""

from mpmath import mp, mpf

from truetail.families._builder import Discrete, functions_of
from truetail.families._builder.conventions import at_zero_or_infinity
from truetail.families._builder.fast import FastDiscrete
from truetail.model.function import Argument, Floats
from truetail.numerics.exact import incomplete_gamma
from truetail.numerics.exact.precision import log_over, negated, plus
from truetail.numerics.fast.arithmetic.pairs import exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import GammaKernel
from truetail.numerics.fast.incomplete_beta.slopes import Place, Rates

ORDER = 110


def log_mass(k: mpf, mu: mpf) -> mpf:
    """mu^k e^−mu / k!."""
    if not (k and mu):
        return mp.ninf if k else negated(mu)
    return log_over(incomplete_gamma.log_front(k, mu), k)


def _place(k: Floats, mu: Floats) -> Place:
    """For the fast route. The upper tail is P(k + 1, mu)."""
    mean = Wide.of(mu)
    return Place(GammaKernel.of(exact_sum(k, 1.0)), GammaKernel.point(mean), mean, [Rates(odds=1, divisor=1)])


FORMULAS = Discrete(
    parameters=(Argument(0, name="mu", role="shape"),),
    log_density=log_mass,
    tail=lambda k, mu, upper: incomplete_gamma.tail(plus(k, 1), mu, not upper),
    moments=lambda mu: (mu, mu, 1),
)
_FAST = FastDiscrete(place=_place, moments=FORMULAS.moments, mirrored=True)

FUNCTIONS = functions_of(
    "poisson",
    "k events where mu are expected",
    FORMULAS,
    family="poisson",
    fast=_FAST.route,
    atoms=at_zero_or_infinity,
)
