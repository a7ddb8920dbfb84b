"""Welch's t-test, from two samples or from their statistics."""

from functools import partial

from truetail.families.welch import causes, conventions, fast, laws, reference, regions, variants
from truetail.model.draws import REPORTED
from truetail.model.function import Argument, Function, Region, Returns

ORDER = 800

_SAMPLES = tuple(Argument(name=name, sample=True, fewest=2) for name in ("first", "second"))
_STATISTICS = tuple(
    argument
    for i in "12"
    for argument in (
        Argument(name=f"mean{i}", role="location"),
        Argument(0, name=f"sd{i}", role="scale"),
        Argument(2, name=f"n{i}", role="size", kind="count"),
    )
)


def _function(short: str, summary: str, returns: Returns = Returns.OTHER, *lists: Region) -> Function:
    name, stated = f"welch.{short}", short == "p_from_stats"
    return Function(
        name,
        summary,
        _STATISTICS if stated else _SAMPLES,
        (*(regions.OF_STATISTICS if stated else regions.OF_SAMPLES), *lists),
        reference.ROUTES[name],
        family="welch",
        fast=fast.ROUTES[name],
        returns=returns,
        conventions=conventions.of_statistics if stated else partial(conventions.of_samples, short),
        laws=laws.LAWS,
        causes=causes.of(short, returns),
        variants=variants.of(name),
    )


FUNCTIONS = (
    _function("t", "Welch's statistic"),
    _function("df", "Welch–Satterthwaite degrees of freedom"),
    _function("p", "two-sided p-value", Returns.TWO_SIDED_P, REPORTED),
    _function("p_less", "p-value for mean(first) < mean(second)", Returns.ONE_SIDED_P),
    _function("p_greater", "p-value for mean(first) > mean(second)", Returns.ONE_SIDED_P),
    _function("ci_low", "lower end of the 95% interval"),
    _function("ci_high", "upper end of the 95% interval"),
    _function("p_from_stats", "two-sided p-value", Returns.TWO_SIDED_P),
)
