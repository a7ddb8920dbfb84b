"""Special functions that belong to no larger family, with SciPy's names and meanings."""

from functools import partial
from math import inf, isinf, nan

from flint import acb, arb
from mpmath import mp
from numpy.random import Generator

from truetail.families._builder.table import entry, real, rising, symmetric, tabulated
from truetail.families.others import formulas
from truetail.model import draws as d
from truetail.model.function import LARGEST, Column, Draw, Region, Route
from truetail.numerics.exact.log_beta import pole

ORDER = 1400

_BRANCH_POINT = -0.36787944117144233
"""The double nearest to −1/e. It lies just outside the domain of W, and libraries give −1 there."""
_INSIDE = -0.3678794
"""Close to it, and still inside when rounded to a float32."""

X, POSITIVE, M = real("x"), real("x", 0), real("m", -inf, 1, -1, 1)
_ONLY_NAN = d.invalid({"x": (1.0,)}, {"x": (nan,)})
_GAP = d.log_uniform(2e-16, 0.1)


def _near(name: str, draw: Draw) -> tuple[Region]:
    return (Region("singular", "close to a pole, a zero or a branch point", {name: draw}, 24),)


def _near_branch_point(rng: Generator, n: int, drawn: d.Drawn) -> Column:
    return (_BRANCH_POINT if drawn[d.LIMITS][0] == LARGEST else _INSIDE) + _GAP(rng, n, drawn)


_entry = partial(entry, conventions=lambda x: (nan,) * isinf(x))  # an infinite argument may be refused
_elliptic = partial(_entry, regions=_near("m", d.one_minus(_GAP)))

FUNCTIONS = tabulated(
    "others",
    _entry("expi", "exponential integral Ei", X, mp.ei, arb.ei, special={0: -inf, inf: inf, -inf: 0}.get, reach=750),
    _entry("exp1", "E₁(x) = −Ei(−x)", POSITIVE, mp.e1, lambda x: -(-x).ei(), special={0: inf, inf: 0}.get, reach=750),
    entry(
        "zeta",
        "Riemann's ζ",
        X,
        mp.zeta,
        Route(arb.zeta, formulas.zeta_sensitivity_in_arb),
        special={1: inf, inf: 1, -inf: nan}.get,
        conventions=lambda x: (nan,) * (x in (1, inf)),
        drawn=real("x", -inf, 60),
        reach=270,
        regions=(*_near("x", d.around(d.one_of(1, 1, 1, -2, -4, -10, -50), _GAP)), _ONLY_NAN),
    ),
    _entry("dawsn", "Dawson's integral", X, formulas.dawsn, formulas.dawsn_in_arb, special={inf: 0, -inf: 0}.get),
    entry(
        "trigamma",
        "ψ′(x), the second derivative of log Γ",
        X,
        formulas.trigamma,
        formulas.trigamma_in_arb,
        special=lambda x: inf if pole(x) else {inf: 0, -inf: nan}.get(x),
        conventions=lambda x: (nan, inf) if pole(x) or x == -inf else (nan,) * isinf(x),
        drawn=real("x", -1e5),  # some libraries take a step for each unit of a negative x
        regions=(*_near("x", d.around(d.one_of(-1, -2, -3, -10, -100), _GAP)), _ONLY_NAN),
    ),
    entry(
        "lambertw",
        "Lambert's W, the principal branch",
        real("x", _BRANCH_POINT),
        mp.lambertw,
        arb.lambertw,
        special={_BRANCH_POINT: nan, inf: inf}.get,
        conventions=lambda x: (-1,) * (x == _BRANCH_POINT),
        drawn=real("x", _INSIDE),
        regions=_near("x", _near_branch_point),
    ),
    _entry(
        "spence",
        "Spence's function, Li₂(1 − x)",
        POSITIVE,
        formulas.spence,
        lambda x: acb(1 - x).polylog(2).real,
        special={inf: -inf}.get,
        regions=_near("x", d.around(d.one_of(1), _GAP)),
    ),
    _elliptic(
        "ellipk",
        "complete elliptic integral K, of m = k²",
        M,
        mp.ellipk,
        lambda m: acb(m).elliptic_k().real,
        special={1: inf, -inf: 0}.get,
    ),
    _elliptic(
        "ellipe",
        "complete elliptic integral E, of m = k²",
        M,
        mp.ellipe,
        lambda m: acb(m).elliptic_e().real,
        special={1: 1, -inf: inf}.get,
    ),
    entry(
        "beta",
        "the beta function B(a, b)",
        real("a", -inf, inf, 0, 30) + real("b", -inf, inf, 0, 30),
        formulas.beta,
        lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
        special=formulas.limit_of_beta,
        conventions=formulas.conventions_of_beta,
        reach=1e6,
    ),
    laws=(*symmetric(-1, "dawsn"), *rising("lambertw"), *rising("ellipk", "m")),
)
