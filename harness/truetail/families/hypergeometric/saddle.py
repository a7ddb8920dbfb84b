"""A hypergeometric series with large parameters, as an integral through a saddle point. The work does not grow.

Gamma functions continue the terms t(k) to a complex k, and the sum is then a Mellin–Barnes integral (DLMF 13.4.16 and
15.6.6). Its saddle points s are the two roots of t(s + 1) = t(s). There are three cases:

- s > 0 is the peak of terms of one sign, whose sum is the integral along the real line;
- s < 0 stands for terms that cancel, and the contour is vertical;
- the roots are complex where the function oscillates, and each gives half of the value.

Any other case is declined, and so is a saddle point that lies close to the other one or to a pole.
"""

from mpmath import mp, mpc, mpf

from truetail.families.hypergeometric.series import EXACT, Series
from truetail.numerics.exact.log_beta import pole
from truetail.numerics.exact.precision import NoTruth, bits_above_one, steps

_LONG_AFTER = 1000
"""Changes of sign among the first terms do not matter if the peak comes so many times later."""


def integral(series: Series) -> mpf:
    signed = [(1, top) for top in series.tops] + [(-1, bottom) for bottom in (*series.bottoms, mp.one)]
    if all(abs(p) < mp.prec for _, p in signed):
        raise NoTruth("the parameters are small")
    with mp.workprec(EXACT):
        s, other = _saddles(series)
        shifted = [p + s for _, p in signed]
        clearance = min(map(abs, [s - other, *shifted]))
        curvature = clearance and abs(sum(sign / z for (sign, _), z in zip(signed, shifted, strict=True)))
    if not curvature * clearance**2 > 4 * mp.prec:
        raise NoTruth("the saddle point is not isolated")

    # Γ(p) stands as it is where the terms have passed the poles of Γ(p + k).
    passed = [sign < 0 if s.imag else z > 0 for (sign, _), z in zip(signed, shifted, strict=True)]
    starts = [_log_gamma(p, as_it_is) for (_, p), as_it_is in zip(signed, passed, strict=True)]
    bits = mp.prec + max(map(bits_above_one, [s, other, *shifted])) + 32

    def log_term(saddle: mpc, u: mpc = 0) -> mpc:
        """log t(saddle + u). The saddle point's equation gives x, with the branch of log x that it needs."""
        parts = [(sign, mp.fadd(p, saddle, exact=True)) for sign, p in signed]
        values = [_log_gamma(mp.fadd(z, u, exact=True)) for _, z in parts]
        with mp.workprec(bits):
            rows = zip(parts, values, starts, strict=True)
            return sum(sign * (value - start - (saddle + u) * mp.ln(z)) for (sign, z), value, start in rows)

    # The first term is a rival to a peak. So is the other saddle point, past a pole or in a divergent series.
    rivals = [0] if not s.imag and s > 0 else []
    if not s.imag and (shifted[-2] < 0 if series.bottoms else series.x > 0 and not s > 0):
        rivals.append(log_term(other).real + series.jump())
    if not all(rival < log_term(s).real - mp.prec for rival in rivals):
        raise NoTruth("the saddle point does not dominate")

    direction = mp.sign(mp.fprod(map(mp.sqrt, shifted[-2:]))) / mp.sqrt(mp.j) if s.imag else 1 if s > 0 else mp.j
    step, total = 4 * direction / mp.sqrt(curvature * mp.prec), mp.zero
    for way in (1, -1):
        for node in steps(mp.prec):
            total += (height := mp.exp(log_term(s, mp.fmul(step, way * (node + 0.5), exact=True))))
            if abs(height) < mp.eps * abs(total):
                break
    return (2 if s.imag else 1) * (total * step).real


def _saddles(series: Series) -> tuple[mpc, mpc]:
    """The one that gives the value, and the other."""
    tops, bottoms, pair = series.tops, series.bottoms, series.turning_points()
    if pair[0].imag:
        if bottoms and not pole(c := bottoms[0]) and not any(c < top < 0 for top in tops):
            return pair
    else:
        for slope, (s, other) in ((1, pair), (-1, pair[::-1])):
            on_course = all(p * (p + s) > 0 or (0 < -p < s / _LONG_AFTER and not pole(p)) for p in tops + bottoms)
            if on_course and slope * mp.fprod(c + s for c in bottoms) > 0:
                return s, other
    raise NoTruth("it is not known which saddle points count")


def _log_gamma(z: mpc, as_it_is: bool = False) -> mpc:
    """To absolute precision. Left of 0 it has no poles: it is continued from far above them (DLMF 5.5.3)."""
    with mp.extraprec(bits_above_one(z) + 24):
        if z.real > 0 or as_it_is:
            return mp.loggamma(z)
        return mp.ln(2 * mp.pi) - mp.loggamma(1 - z) + mp.j * mp.pi * (z - 0.5)
