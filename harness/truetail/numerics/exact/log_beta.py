"""The logarithms of the gamma and beta functions, and ratios of Γ."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from mpmath import mp, mpf

from truetail.numerics.exact.precision import bits_above_one, minus, plus

_LONG_BITS = 700
"""From this precision on, mpmath takes seconds to set up its Taylor series of Γ, so we avoid that series."""


def log_gamma(a: mpf) -> mpf:
    """log Γ, to absolute precision."""
    return _log_gamma(a, mp.prec)


@lru_cache(maxsize=64)
def _log_gamma(a: mpf, bits: int) -> mpf:
    if bits < _LONG_BITS or a > bits or mp.isint(mp.ldexp(a, 1)):
        with mp.workprec(bits + bits_above_one(a) + 12):
            return mp.loggamma(a)
    shift = bits // 4  # to where mpmath uses Stirling's series (DLMF 5.5.1)
    with mp.workprec(bits + 32):
        return mp.loggamma(a + shift) - mp.ln(mp.fprod(a + k for k in range(shift)))


def log_beta(a: mpf, b: mpf) -> mpf:
    """log B (DLMF 5.12.1) to absolute precision, so that it can go into an exponent."""
    return _log_beta(min(a, b), max(a, b), mp.prec)


@lru_cache(maxsize=64)
def _log_beta(a: mpf, b: mpf, bits: int) -> mpf:
    return minus(plus(log_gamma(a), log_gamma(b)), log_gamma(plus(a, b)))


def pole(z: mpf | float | Fraction) -> bool:
    """Whether z is a pole of Γ."""
    return z <= 0 and z % 1 == 0


def gamma_ratio(above: Sequence[mpf], below: Sequence[mpf]) -> mpf:
    """ΠΓ(above) / ΠΓ(below). At poles it is the limit as all arguments move alike; NaN if that is infinite."""
    if excess := sum(map(pole, above)) - sum(map(pole, below)):
        return mp.nan if excess > 0 else mp.zero
    return mp.fprod(map(_gamma_or_residue, above)) / mp.fprod(map(_gamma_or_residue, below))


def _gamma_or_residue(z: mpf) -> mpf:
    if z > 0:
        return mp.exp(log_gamma(z))
    return (mp.cospi(z) if pole(z) else mp.pi / mp.sinpi(z)) / _gamma_or_residue(minus(1, z))  # DLMF 5.5.3
