"""The standard normal distribution."""

from math import inf

from truetail.families._builder import Continuous, functions_of
from truetail.families.normal import fast
from truetail.numerics.exact import normal

ORDER = 20

FORMULAS = Continuous(
    parameters=(),
    support=(-inf, inf),
    log_density=normal.log_density,
    tail=lambda x, upper: normal.upper_tail(x) if upper else normal.lower_tail(x),
    quantile=lambda p, upper: normal.upper_quantile(p) * (1 if upper else -1),
)

FUNCTIONS = functions_of(
    "norm",
    "the standard normal",
    FORMULAS,
    family="normal",
    fast=fast.route,
    symmetric=True,
    reported=("cdf", "logcdf", "ppf"),
)
