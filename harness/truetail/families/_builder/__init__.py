"""Makes a distribution's eight functions from its log density and its two tails."""

from collections.abc import Callable, Collection
from dataclasses import replace
from math import inf
from typing import Any

from truetail.families._builder.continuous import Continuous
from truetail.families._builder.conventions import Atoms, conventions_of
from truetail.families._builder.discrete import Discrete
from truetail.families._builder.regions import regions_of
from truetail.model.function import SMALLEST, Argument, Distribution, Function, Returns, Route

__all__ = ["Continuous", "Discrete", "degrees_of_freedom", "functions_of", "shape", "variate_last"]

_P = Argument(0, 1, name="p", role="probability")
_Q = replace(_P, name="q")

_CONTINUOUS = {
    Returns.DENSITY: ("pdf", "density of {}"),
    Returns.LOG_DENSITY: ("logpdf", "logarithm of the density"),
    Returns.LOWER_TAIL: ("cdf", "lower tail, P(X ≤ x)"),
    Returns.UPPER_TAIL: ("sf", "upper tail, P(X > x)"),
    Returns.LOG_LOWER_TAIL: ("logcdf", "logarithm of the lower tail"),
    Returns.LOG_UPPER_TAIL: ("logsf", "logarithm of the upper tail"),
    Returns.LOWER_QUANTILE: ("ppf", "lower quantile"),
    Returns.UPPER_QUANTILE: ("isf", "upper quantile"),
}
_DISCRETE = _CONTINUOUS | {
    Returns.DENSITY: ("pmf", "probability of {}"),
    Returns.LOG_DENSITY: ("logpmf", "logarithm of the probability"),
    Returns.LOWER_TAIL: ("cdf", "lower tail, P(K ≤ k)"),
    Returns.UPPER_TAIL: ("sf", "upper tail, P(K > k)"),
    Returns.LOWER_QUANTILE: ("ppf", "the least k with cdf(k) ≥ q"),
    Returns.UPPER_QUANTILE: ("isf", "the least k with sf(k) ≤ q"),
}


def shape(name: str) -> Argument:
    return Argument(SMALLEST, name=name, role="shape")


def degrees_of_freedom(name: str, *, infinite: bool = False) -> Argument:
    argument = Argument(SMALLEST, name=name, role="degrees of freedom")
    return replace(argument, high=inf) if infinite else argument


def variate_last(route: Route) -> Route:
    """A distribution's route as a special function's, which takes the shapes first: betainc(a, b, x)."""

    def moved(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *arguments: function(arguments[-1], *arguments[:-1])

    return Route(moved(route.value), route.sensitivity and moved(route.sensitivity))


def functions_of(
    name: str,
    title: str,
    formulas: Continuous | Discrete,
    *,
    family: str,
    symmetric: bool = False,
    atoms: Atoms | None = None,
    fast: Callable[[Returns], Route] | None = None,
    reported: Collection[str] = (),
    offered: Callable[[Returns], bool] = lambda returns: True,
    shipped: float = 1,
) -> tuple[Function, ...]:
    """`name.pdf`, `name.cdf` and the rest.

    `atoms` says where the mass goes as a parameter tends to 0 or infinity. `fast` gives the fast route for each kind of
    result, and `offered` says which kinds there are. `reported` lists the suffixes, such as "cdf", that have a region
    of requests on which real libraries have failed. `shipped` scales the number of requests in the shipped tables.
    """
    discrete = isinstance(formulas, Discrete)
    distribution = Distribution(name, symmetric=symmetric, discrete=discrete, support=formulas.support)
    functions = []
    for returns, (suffix, summary) in (_DISCRETE if discrete else _CONTINUOUS).items():
        if offered(returns):
            first = (_Q if discrete else _P) if returns.quantile else formulas.variate
            function = Function(
                f"{name}.{suffix}",
                summary.format(title),
                (first, *formulas.parameters),
                regions_of(formulas, first, returns, reported=suffix in reported, shipped=shipped),
                formulas.route(returns),
                family=family,
                fast=fast(returns) if fast else None,
                returns=returns,
                distribution=distribution,
                conventions=conventions_of(formulas, returns, atoms),
                finite_conventions=True,
            )
            functions.append(function)
    return tuple(functions)
