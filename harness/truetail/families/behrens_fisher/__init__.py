"""The exact distribution of Welch's statistic, where ratio = (σ₁²/n₁)/(σ₂²/n₂).

The domain includes its limits. An infinite df is a known variance, and a ratio of 0 or infinity leaves Student's t
with the df of the one sample that varies.
"""

from math import inf

from truetail.families.behrens_fisher import laws, reference, regions
from truetail.families.student import causes
from truetail.model.function import SMALLEST, Argument, Distribution, Function, Returns

ORDER = 900

_BF = Distribution("bf", symmetric=True)
_X = Argument(-inf, inf, name="x", role="variate")
_P = Argument(0, 1, name="p", role="probability")
_DESIGN = (
    *(Argument(SMALLEST, inf, name=name, role="degrees of freedom") for name in ("df1", "df2")),
    Argument(0, inf, name="ratio"),
)


def _function(name: str, summary: str, returns: Returns, first: Argument = _X) -> Function:
    return Function(
        name,
        summary,
        (first, *_DESIGN),
        regions.OF_P if first is _P else regions.OF_X,
        reference.ROUTES[name],
        family="behrens_fisher",
        returns=returns,
        distribution=_BF,
        laws=laws.LAWS,
        causes=causes.of(returns),
    )


FUNCTIONS = (
    _function("bf.pdf", "exact density of Welch's statistic", Returns.DENSITY),
    _function("bf.cdf", "its lower tail, P(T ≤ x)", Returns.LOWER_TAIL),
    _function("bf.sf", "its upper tail, P(T > x)", Returns.UPPER_TAIL),
    _function("bf.isf", "its upper quantile", Returns.UPPER_QUANTILE, _P),
)
