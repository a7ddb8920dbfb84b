"""Γ, log|Γ| and the logarithm of the beta function."""

from math import copysign, inf, isinf, nan

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder import screens
from truetail.families._builder.table import entry, tabulated
from truetail.families.beta import SHAPES
from truetail.families.gamma import conventions, regions
from truetail.families.gamma.laws import LAWS
from truetail.model.function import Argument, Returns, Route
from truetail.numerics.exact.log_beta import log_beta, pole
from truetail.numerics.exact.precision import minus, uncancelled

ORDER = 600

X = (Argument(-inf, inf, name="x", role="shape"),)


def _limit_of_gamma(x: float) -> float | None:
    """As in C: ±0 gives ±inf, and the other poles have no value."""
    if x in (0, inf):
        return copysign(inf, x)
    return nan if isinf(x) or pole(x) else None


def _lgamma(x: mpf) -> mpf:
    if x > 0:
        return mp.loggamma(x)
    # DLMF 5.5.3. The terms cancel at two zeros between each pair of poles.
    return uncancelled(lambda: [mp.log(mp.pi / abs(mp.sinpi(x))), -mp.loggamma(minus(1, x))])


def _lbeta(a: mpf, b: mpf) -> mpf:
    # log_beta has only absolute precision. 1 − 1 makes `uncancelled` add the bits that a small value needs.
    return mp.zero if a == b == 1 else uncancelled(lambda: [log_beta(a, b), 1, -1])


FUNCTIONS = tabulated(
    "gamma",
    entry(
        "gamma",
        "Γ(x)",
        X,
        Route(mp.gamma, lambda x: abs(x * mp.digamma(x) * mp.gamma(x))),
        arb.gamma,
        special=_limit_of_gamma,
        regions=regions.GAMMA,
        conventions=conventions.at_poles,
        screen=screens.gamma,
    ),
    entry(
        "lgamma",
        "log|Γ(x)|",
        X,
        Route(_lgamma, lambda x: abs(x * mp.digamma(x))),
        Route(lambda x: x.lgamma() if x > 0 else abs(x.gamma()).log(), lambda x: abs(x * x.digamma())),
        special=lambda x: inf if isinf(x) or pole(x) else None,
        regions=regions.LGAMMA,
        conventions=conventions.log_at_poles,
        screen=screens.lgamma,
        returns=Returns.LOGARITHM,
    ),
    entry(
        "lbeta",
        "log B(a, b)",
        SHAPES,
        _lbeta,
        lambda a, b: a.lgamma() + b.lgamma() - (a + b).lgamma(),
        regions=regions.LBETA,
        conventions=conventions.of_lbeta,
        returns=Returns.LOGARITHM,
    ),
    laws=LAWS,
    added_later=False,
)
