"""The chi-squared distribution: twice a gamma variate of shape df/2."""

from dataclasses import replace

from truetail.families import gamma_distribution as gamma
from truetail.families._builder import Continuous, degrees_of_freedom, functions_of
from truetail.families._builder.conventions import at_zero_or_infinity
from truetail.families._builder.fast import halved
from truetail.families._builder.regions import gamma_near
from truetail.numerics.exact.precision import half, log_over
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import GammaKernel

ORDER = 30

FORMULAS = Continuous(
    parameters=(degrees_of_freedom("df"),),
    log_density=lambda x, df: log_over(gamma.FORMULAS.log_density(half(x), half(df)), 2),
    tail=lambda x, df, upper: gamma.FORMULAS.tail(half(x), half(df), upper),
    quantile=lambda p, df, upper: 2 * gamma.FORMULAS.quantile(p, half(df), upper),
    placement=lambda z, df: 2 * gamma_near(z, df / 2),
)


_FAST = replace(
    gamma.FAST,
    kernel=lambda df: GammaKernel.of(halved(df)),
    point=lambda x, kernel: GammaKernel.point(Wide.of(x).shifted(-1)),
    variate=lambda point, kernel: gamma.FAST.variate(point, kernel).shifted(1),
)


FUNCTIONS = functions_of(
    "chi2",
    "chi-squared",
    FORMULAS,
    family="chi_squared",
    fast=_FAST.route,
    atoms=at_zero_or_infinity,
    reported=("sf", "ppf"),
)
