"""The digamma function ψ = Γ′/Γ."""

from math import copysign, inf, isinf, nan

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder import screens
from truetail.families._builder.table import entry, tabulated
from truetail.families.gamma import X, conventions, regions
from truetail.families.gamma.laws import recurrence
from truetail.model import draws as d
from truetail.model.function import Region
from truetail.numerics.exact.log_beta import pole
from truetail.numerics.exact.precision import minus, plus, uncancelled

ORDER = 610


def digamma(x: mpf) -> mpf:
    """ψ has a zero between each pair of poles, where mpmath's value has only absolute precision.

    The terms 1 and −1 make `uncancelled` add the bits that a small value needs.
    """
    if x > 0:  # DLMF 5.5.2
        return uncancelled(lambda: [mp.digamma(plus(x, 1)), -1 / x, 1, -1])
    return uncancelled(lambda: [mp.digamma(minus(1, x)), -mp.pi * mp.cospi(x) / mp.sinpi(x), 1, -1])  # DLMF 5.5.4


def _limit(x: float) -> float | None:
    """Near 0 it is −1/x. At the other poles the two sides differ in sign."""
    if x in (0, inf):
        return x or -copysign(inf, x)
    return nan if isinf(x) or pole(x) else None


_ZEROS = d.one_of(1.4616321449683622, 1.4616321449683622, -0.5040830082644554, -1.5734984731623904, -2.6107208684441446)
_REGIONS = (
    Region("everyday", "ordinary inputs", {"x": d.log_uniform(0.1, 300)}, 80),
    Region("tiny", "|x| from the subnormals to 0.5", {"x": regions.TINY}, 32),
    Region("large", "x up to 1e308", {"x": d.mixture(d.log_uniform(300, 1e20), d.log_uniform(1e20, 1e308))}, 24),
    Region(
        "negative",
        "x below 0, also close to the poles",
        {"x": d.mixture(d.uniform(-185, 0), regions.NEAR_POLES, d.negated(d.log_uniform(100, 1e15)))},
    ),
    Region("zeros", "close to the zeros of digamma", {"x": d.around(_ZEROS, d.log_uniform(1e-16, 0.1))}, 32),
    Region("edges", d.EDGES, {"x": regions.EDGES}),
    d.invalid({"x": (1.0,)}, {"x": (nan,)}),
    d.REPORTED,
)

FUNCTIONS = tabulated(
    "digamma",
    entry("digamma", "ψ(x), the derivative of log Γ", X, digamma, arb.digamma, special=_limit, regions=_REGIONS),
    laws=(recurrence("digamma", "ψ(x + 1) = ψ(x) + 1/x", factor=lambda x: 1, term=lambda x: 1 / x),),
    conventions=conventions.at_poles,
    screen=screens.digamma,
    added_later=False,
)
