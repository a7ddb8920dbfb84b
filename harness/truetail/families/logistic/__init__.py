"""The logistic function and its kin, as SciPy defines them, and some activations of neural networks."""

from math import inf, isinf, isnan, nan

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder import screens
from truetail.families._builder.table import bounded, entry, real, rising, symmetric, tabulated
from truetail.families.error_function import erfc_in_arb
from truetail.model import draws as d
from truetail.model.function import Region, Route
from truetail.numerics.exact import normal
from truetail.numerics.exact.precision import minus, negated, times, uncancelled

ORDER = 1100

X, Y = real("x"), real("y")


def _expit(x: mpf) -> mpf:
    return 1 / (1 + mp.exp(negated(x)))


def _logaddexp(x: mpf, y: mpf) -> mpf:
    """The two terms cancel where eˣ + eʸ is close to 1."""
    less, more = sorted((x, y))
    return uncancelled(lambda: [more, mp.log1p(mp.exp(minus(less, more)))])


def _logaddexp_in_arb(x: arb, y: arb) -> arb:
    return x.max(y) + (-abs(x - y)).exp().log1p()


def _sinc(x: mpf) -> mpf:
    return mp.sinpi(x) / (mp.pi * x)


def _times_logarithm(x: float, y: float, zero: float) -> float | None:
    """The special cases of x log(y − zero). As in SciPy, it is 0 at x = 0 for any y but NaN."""
    if isnan(y) or (x and y < zero):
        return nan
    if x == 0:
        return 0.0
    return x * inf * ((y > zero + 1) - (y < zero + 1)) if isinf(x) or y in (zero, inf) else None


_RAMP = {-inf: 0.0, inf: inf}.get
_NEXT_TO_ONE = Region("ends", "p next to 1", {"p": d.one_minus(d.log_uniform(2**-53, 1e-2))}, 24)
_LAWS = (
    *bounded(0, 1, "expit"),
    *bounded(-inf, 0, "log_expit"),
    *bounded(0, inf, "softplus"),
    *rising("expit log_expit softplus"),
    *rising("logit", "p"),
    *symmetric(1, "sinc"),
)

FUNCTIONS = tabulated(
    "logistic",
    entry(
        "expit",
        "the logistic function, 1 / (1 + e⁻ˣ)",
        X,
        _expit,
        lambda x: 1 / (1 + (-x).exp()),
        special={-inf: 0.0, inf: 1.0}.get,
        reach=750,
    ),
    entry(
        "log_expit",
        "its logarithm",
        X,
        lambda x: -_logaddexp(mp.zero, negated(x)),
        lambda x: -_logaddexp_in_arb(arb(0), -x),
        special={-inf: -inf, inf: 0.0}.get,
        reach=1e4,
    ),
    entry(
        "logit",
        "its inverse, log(p / (1 − p))",
        real("p", 0, 1),
        lambda p: 2 * mp.atanh(minus(times(p, 2), 1)),
        lambda p: (p / (1 - p)).log(),
        special={0: -inf, 1: inf}.get,
        regions=(_NEXT_TO_ONE,),
    ),
    entry(
        "softplus",
        "log(1 + eˣ)",
        X,
        lambda x: _logaddexp(mp.zero, x),
        lambda x: _logaddexp_in_arb(arb(0), x),
        special=_RAMP,
        reach=1e4,
        regions=(d.REPORTED,),
    ),
    entry(
        "silu",
        "x expit(x)",
        X,
        lambda x: x * _expit(x),
        lambda x: x / (1 + (-x).exp()),
        special=_RAMP,
        reach=760,
        conventions=lambda x: (nan,) * (x == -inf),
    ),
    entry(
        "gelu",
        "x Φ(x), with the normal distribution function Φ",
        X,
        lambda x: x * normal.lower_tail(x),
        lambda x: x * erfc_in_arb(-x / arb(2).sqrt()) / 2,
        special=_RAMP,
        reach=40,
        conventions=lambda x: (nan,) * (x == -inf),
    ),
    entry(
        "sinc",
        "sin(πx) / (πx)",
        X,
        Route(_sinc, lambda x: abs(uncancelled(lambda: [mp.cospi(x), -_sinc(x)]))),
        lambda x: x.sin_pi() / (arb.pi() * x),
        special={0: 1.0, -inf: 0.0, inf: 0.0}.get,
        reach=2**53,
        screen=screens.sinc,
        conventions=lambda x: (nan,) * isinf(x),
    ),
    entry(
        "logaddexp",
        "log(eˣ + eʸ)",
        X + Y,
        Route(_logaddexp, lambda x, y: abs(x) * _expit(minus(x, y)) + abs(y) * _expit(minus(y, x))),
        _logaddexp_in_arb,
        special=lambda x, y: max(x, y) if isinf(x) or isinf(y) else None,
    ),
    entry(
        "xlogy",
        "x log y, and 0 where x is 0",
        X + real("y", 0),
        lambda x, y: x * mp.ln(y),
        lambda x, y: x * y.log(),
        special=lambda x, y: _times_logarithm(x, y, 0),
        special_domain=True,
    ),
    entry(
        "xlog1py",
        "x log(1 + y), and 0 where x is 0",
        X + real("y", -1),
        lambda x, y: x * mp.log1p(y),
        lambda x, y: x * y.log1p(),
        special=lambda x, y: _times_logarithm(x, y, -1),
        special_domain=True,
    ),
    laws=_LAWS,
)
