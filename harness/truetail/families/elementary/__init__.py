"""The elementary functions, with the names and meanings of C's math.h. They are exact about their inputs."""

from math import inf

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder import screens
from truetail.families._builder.table import entry, real, tabulated
from truetail.families.elementary import regions, special
from truetail.families.elementary.laws import CAUSES, LAWS
from truetail.families.elementary.regions import ABOVE_MINUS_ONE, ABOVE_ONE, MULTIPLES, WITHIN_ONE
from truetail.families.elementary.special import keeping_zero, odd
from truetail.model.draws import REPORTED
from truetail.model.function import LARGEST
from truetail.numerics.exact.precision import plus, times, to_fraction

ORDER = 1000

X, Y, Z = real("x"), real("y"), real("z")
FINITE, POSITIVE, UNIT = real("x", -LARGEST, LARGEST), real("x", 0), real("x", -1, 1)


def _power(x: mpf, y: mpf) -> mpf:
    with mp.extraprec(80):  # mpmath takes exp(y log x) for a y with a fraction, and y log x can reach 2⁶²
        return x**y


def _fmod(x: mpf, y: mpf) -> mpf:
    """mpmath's own has the sign of y, where C keeps that of x."""
    rest = abs(to_fraction(x)) % abs(to_fraction(y))
    return mp.sign(x) * rest.numerator / rest.denominator


_EXP, _LOG = {-inf: 0.0, inf: inf}.get, {0: -inf, inf: inf}.get
_EXPONENTS_AND_LOGARITHMS = (
    entry("exp", "eˣ", X, mp.exp, arb.exp, special=_EXP, reach=750),
    entry("exp2", "2ˣ", X, lambda x: _power(mpf(2), x), lambda x: 2**x, special=_EXP, reach=1100),
    entry("exp10", "10ˣ", X, lambda x: _power(mpf(10), x), lambda x: 10**x, special=_EXP, reach=330),
    entry("expm1", "eˣ − 1", X, mp.expm1, arb.expm1, special=keeping_zero({-inf: -1.0, inf: inf}), reach=750),
    entry("log", "the natural logarithm", POSITIVE, mp.ln, arb.log, special=_LOG),
    entry("log2", "the logarithm to base 2", POSITIVE, lambda x: mp.log(x, 2), lambda x: x.log_base(2), special=_LOG),
    entry("log10", "the logarithm to base 10", POSITIVE, mp.log10, lambda x: x.log_base(10), special=_LOG),
    entry(
        "log1p",
        "log(1 + x)",
        real("x", -1),
        mp.log1p,
        arb.log1p,
        special=keeping_zero({-1: -inf, inf: inf}),
        regions=(ABOVE_MINUS_ONE,),
    ),
)
_ROOTS = (
    entry("sqrt", "the square root", POSITIVE, mp.sqrt, arb.sqrt, special=odd({inf: inf})),
    entry(
        "cbrt",
        "the real cube root",
        X,
        lambda x: mp.sign(x) * mp.cbrt(abs(x)),
        lambda x: x.sgn() * abs(x).root(3),
        special=odd({inf: inf}),
    ),
    entry("rsqrt", "1 / √x", POSITIVE, lambda x: 1 / mp.sqrt(x), arb.rsqrt, special=odd({0: inf, inf: 0.0})),
)
_TRIGONOMETRIC = (
    entry(
        "sin", "the sine", FINITE, mp.sin, arb.sin, screen=screens.sin, special=odd({}), regions=(MULTIPLES, REPORTED)
    ),
    entry("cos", "the cosine", FINITE, mp.cos, arb.cos, screen=screens.cos, regions=(MULTIPLES, REPORTED)),
    entry("tan", "the tangent", FINITE, mp.tan, arb.tan, screen=screens.tan, special=odd({}), regions=(MULTIPLES,)),
    entry("asin", "the inverse sine", UNIT, mp.asin, arb.asin, special=odd({}), regions=(WITHIN_ONE,)),
    entry("acos", "the inverse cosine", UNIT, mp.acos, arb.acos, regions=(WITHIN_ONE,)),
    entry("atan", "the inverse tangent", X, mp.atan, arb.atan, special=odd({}), reach=1e18, regions=(REPORTED,)),
    entry("sinpi", "sin(πx)", FINITE, mp.sinpi, arb.sin_pi, screen=screens.sinpi, special=special.sinpi, reach=2**53),
    entry("cospi", "cos(πx)", FINITE, mp.cospi, arb.cos_pi, screen=screens.cospi, reach=2**53),
    entry(
        "tanpi",
        "tan(πx)",
        FINITE,
        lambda x: mp.sinpi(x) / mp.cospi(x),
        arb.tan_pi,
        screen=screens.tanpi,
        special=special.tanpi,
        reach=2**53,
    ),
)
_HYPERBOLIC = (
    entry("sinh", "the hyperbolic sine", X, mp.sinh, arb.sinh, special=odd({inf: inf}), reach=720, regions=(REPORTED,)),
    entry("cosh", "the hyperbolic cosine", X, mp.cosh, arb.cosh, special={-inf: inf, inf: inf}.get, reach=720),
    entry("tanh", "the hyperbolic tangent", X, mp.tanh, arb.tanh, special=odd({inf: 1.0}), reach=20),
    entry("asinh", "the inverse of sinh", X, mp.asinh, arb.asinh, special=odd({inf: inf}), regions=(REPORTED,)),
    entry(
        "acosh", "the inverse of cosh", real("x", 1), mp.acosh, arb.acosh, special={inf: inf}.get, regions=(ABOVE_ONE,)
    ),
    entry("atanh", "the inverse of tanh", UNIT, mp.atanh, arb.atanh, special=odd({1: inf}), regions=(WITHIN_ONE,)),
)
_OF_SEVERAL = (
    entry(
        "pow",
        "xʸ",
        X + Y,
        _power,
        lambda x, y: abs(x) ** y * (y.cos_pi() if x < 0 else 1),
        special=special.power,
        special_domain=True,
        drawn=POSITIVE + Y,
        regions=regions.POWERS,
    ),
    entry(
        "hypot",
        "√(x² + y²)",
        X + Y,
        mp.hypot,
        lambda x, y: (x * x + y * y).sqrt(),
        special=special.hypot,
        special_domain=True,
        regions=(regions.alike("x", "y"), REPORTED),
    ),
    entry(
        "fmod",
        "the remainder of x / y, with the sign of x",
        FINITE + Y,
        _fmod,
        lambda x, y: x - x.sgn() * abs(y) * abs(x / y).floor(),
        special=special.fmod,
        special_domain=True,
        regions=(regions.alike("x", "y"),),
    ),
    entry(
        "atan2",
        "the angle of the point (x, y)",
        Y + X,
        mp.atan2,
        arb.atan2,
        special=special.atan2,
        restated=special.same_angle,
        regions=(regions.alike("y", "x"), REPORTED),
    ),
    entry(
        "fma",
        "x y + z, rounded once",
        X + Y + Z,
        lambda x, y, z: plus(times(x, y), z),
        lambda x, y, z: x * y + z,
        special=special.fma,
        special_domain=True,
        regions=(regions.CANCELLATION, REPORTED),
    ),
)

_ENTRIES = (*_EXPONENTS_AND_LOGARITHMS, *_ROOTS, *_TRIGONOMETRIC, *_HYPERBOLIC, *_OF_SEVERAL)
FUNCTIONS = tuple(
    map(regions.with_special_cases, tabulated("elementary", *_ENTRIES, exact=True, laws=LAWS, causes=CAUSES))
)
