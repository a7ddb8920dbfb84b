"""The regularized incomplete beta function, its complement and its inverse: the beta distribution's, shapes first."""

from collections.abc import Callable
from functools import partial

from truetail.families._builder import variate_last
from truetail.families.beta import conventions, laws, regions
from truetail.families.beta_distribution import FORMULAS, fast
from truetail.model.function import Argument, Distribution, Function, Returns

ORDER = 500

SHAPES = FORMULAS.parameters
_INCOMPLETE = Distribution("betainc", support=(0, 1))
_X = Argument(0, 1, name="x", role="variate")
_P = Argument(0, 1, name="p", role="probability")


def _function(
    name: str, summary: str, returns: Returns, last: Argument, accepted: Callable[..., tuple[float, ...]]
) -> Function:
    return Function(
        name,
        summary,
        (*SHAPES, last),
        regions.OF_P if last is _P else regions.OF_X,
        variate_last(FORMULAS.route(returns)),
        family="beta",
        fast=variate_last(fast.BETA.route(returns)),
        returns=returns,
        distribution=_INCOMPLETE,
        conventions=accepted,
        laws=laws.LAWS,
    )


FUNCTIONS = (
    _function("betainc", "regularized incomplete beta", Returns.LOWER_TAIL, _X, conventions.of_tail),
    _function("betaincc", "its complement", Returns.UPPER_TAIL, _X, partial(conventions.of_tail, upper=True)),
    _function("betaincinv", "its inverse in x", Returns.LOWER_QUANTILE, _P, conventions.of_inverse),
)
