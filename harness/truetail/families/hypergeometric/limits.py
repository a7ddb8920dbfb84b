"""The poles and limits of the hypergeometric functions, and what else libraries give there for good reason.

Each function takes the tops, the bottom and x. A top that is 0 or a negative whole number ends the series. A bottom of
that kind is a pole, unless the series has ended by then.
"""

from fractions import Fraction
from math import ceil, inf, isinf, isnan, nan, prod

from mpmath import mp

from truetail.numerics.exact.log_beta import pole
from truetail.numerics.exact.precision import to_fraction


def special(*args: float) -> float | None:
    *tops, c, x = args
    degree = min((int(-top) for top in tops if pole(top)), default=inf)
    if x == 0 or degree == 0:
        return 1.0
    if pole(c) and degree > -c:
        return nan
    if not (isinf(x) or (x == 1 and len(tops) == 2)):
        return None
    return _at_an_end([*map(to_fraction, tops)], to_fraction(c), x, degree)


def _at_an_end(tops: list[Fraction], c: Fraction, x: float, degree: float) -> float | None:
    if degree < inf:  # the sign of the polynomial's last term
        return None if x == 1 else _sign(*tops, c, count=degree) * (x if degree % 2 else inf)
    if x > 0:  # DLMF 10.30.4, 13.7.1 and §15.4(ii)
        return None if x == 1 and c > sum(tops) else _sign(*tops, c) * inf
    return _towards_minus_infinity(c, *sorted(tops))


def _towards_minus_infinity(c: Fraction, *tops: Fraction) -> float:
    """The leading term has the power (−x)⁻ᵃ of the least top a, if its factor 1/Γ(c − a) is not 0 (DLMF 15.8.2)."""
    if not tops:  # it oscillates, with the amplitude (−x)^(1/4 − c/2)
        return 0.0 if c > 0.5 else nan
    a, *others = tops
    if not pole(c - a):
        return 0.0 if a > 0 else _sign(c, c - a, *others) * inf
    # Kummer's or Euler's transformation leaves a polynomial of degree a − c.
    leading = [b for b in others if b < 0]
    return _sign(c, c - leading[0], count=a - c) * inf if leading else 0.0


def _sign(*values: float | Fraction, count: float | Fraction = inf) -> int:
    """Of the product of their rising factorials z (z + 1) … with so many factors. With no end, it is that of ΠΓ(z)."""
    return prod(-1 if min(max(0, ceil(-z)), count) % 2 else 1 for z in values)


def conventions(*args: float) -> tuple[float, ...] | None:
    """Where a top and the bottom are one negative whole number, some libraries cancel them, and some see a pole."""
    *tops, c, x = args
    if any(map(isnan, args)):
        return ()
    if any(map(isinf, args[:-1])):
        return None
    if x > 1 and len(tops) == 2:  # on the branch cut. A polynomial has none, and SciPy gives inf for the others
        return None if any(pole(top) or pole(c - top) for top in tops) else (inf,)
    if not pole(c) or any(pole(top) and top > c for top in tops):
        return (nan,) if isinf(x) else ()
    if c not in tops:
        return nan, inf, -inf
    return nan, inf, -inf, float(mp.exp(x) if len(tops) == 1 else mp.power(1 - x or 5e-324, c - sum(tops)))
