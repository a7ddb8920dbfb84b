"""The standard normal distribution."""

from math import inf

import numpy as np

from truetail.families._builder import Continuous, functions_of
from truetail.families.student import fast as student
from truetail.model.function import Returns, Route
from truetail.numerics.exact import normal

ORDER = 20

FORMULAS = Continuous(
    parameters=(),
    support=(-inf, inf),
    log_density=normal.log_density,
    tail=lambda x, upper: normal.upper_tail(x) if upper else normal.lower_tail(x),
    quantile=lambda p, upper: normal.upper_quantile(p) * (1 if upper else -1),
)


def _fast(returns: Returns) -> Route:
    """That of Student's t, with infinite degrees of freedom."""
    value, sensitivity = student.ROUTES[returns]
    return Route(
        lambda x: value(x, np.full(len(x), inf)), sensitivity and (lambda x: sensitivity(x, np.full(len(x), inf)))
    )


FUNCTIONS = functions_of(
    "norm",
    "the standard normal",
    FORMULAS,
    family="normal",
    fast=_fast,
    symmetric=True,
    reported=("cdf", "logcdf", "ppf"),
)
