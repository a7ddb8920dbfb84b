"""Student's t distribution."""

from truetail.families.student import causes, characteristic, fast, laws, regions
from truetail.families.student.reference import FORMULAS
from truetail.model.draws import REPORTED
from truetail.model.function import Argument, Distribution, Function, Region, Returns

ORDER = 10

_T = Distribution("t", symmetric=True, sampled_at=(1.0, 5.0, 30.0))
_X = FORMULAS.variate
_P = Argument(0, 1, name="p", role="probability")


def _function(name: str, summary: str, returns: Returns, first: Argument, *lists: Region) -> Function:
    return Function(
        name,
        summary,
        (first, *FORMULAS.parameters),
        (*(regions.OF_P if first is _P else regions.OF_X), *lists),
        characteristic.ROUTE if returns is Returns.OTHER else FORMULAS.route(returns),
        family="student",
        fast=fast.ROUTES.get(returns),
        returns=returns,
        distribution=_T,
        laws=laws.LAWS,
        causes=causes.of(returns),
    )


FUNCTIONS = (
    _function("t.pdf", "density of Student's t", Returns.DENSITY, _X, REPORTED),
    _function("t.logpdf", "logarithm of the density", Returns.LOG_DENSITY, _X, REPORTED),
    _function("t.cdf", "lower tail, P(T ≤ x)", Returns.LOWER_TAIL, _X, REPORTED, regions.TABLE),
    _function("t.sf", "upper tail, P(T > x)", Returns.UPPER_TAIL, _X, REPORTED, regions.TABLE),
    _function("t.logcdf", "logarithm of the lower tail", Returns.LOG_LOWER_TAIL, _X, REPORTED, regions.TABLE),
    _function("t.logsf", "logarithm of the upper tail", Returns.LOG_UPPER_TAIL, _X, regions.TABLE),
    _function("t.ppf", "lower quantile", Returns.LOWER_QUANTILE, _P, REPORTED, regions.TABLE),
    _function("t.isf", "upper quantile", Returns.UPPER_QUANTILE, _P, REPORTED, regions.TABLE),
    _function("t.cf", "characteristic function", Returns.OTHER, _X),
)
