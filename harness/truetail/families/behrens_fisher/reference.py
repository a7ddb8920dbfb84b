"""The exact distribution of Welch's statistic. A design is the three arguments df1, df2 and ratio."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from mpmath import mp, mpf

from truetail.families.behrens_fisher.integrals import density, samples, tail
from truetail.model.function import Route
from truetail.numerics.exact.differences import log_slope
from truetail.numerics.exact.precision import bits_above_one, bits_below_one, minus
from truetail.numerics.exact.roots import solve

_ROUGH_BITS = 80
_SLOPE_BITS, _SLOPE_STEP_BITS = 64, 24


def pdf(x: mpf, *design: mpf) -> mpf:
    return mp.zero if mp.isinf(x) else density(x, *design)


def sf(x: mpf, *design: mpf) -> mpf:
    beyond = mp.zero if mp.isinf(x) else tail(abs(x), *design)
    return beyond if x > 0 else 1 - beyond


def isf(p: mpf, *design: mpf) -> mpf:
    if p > 0.5:
        return -isf(minus(1, p), *design)
    if p in (0, 0.5):
        return mp.zero if p else mp.inf
    return _quantile(p, design, _rough_quantile(p, design), _ROUGH_BITS)


@lru_cache(maxsize=256)
def _rough_quantile(p: mpf, design: tuple[mpf, ...]) -> mpf:
    """The quantile to 80 bits. It is cached, since it serves the sensitivity and starts every finer search."""
    with mp.workprec(_ROUGH_BITS):
        # P(|T| > x) is less than either factor of L(x²), so this lies beyond the root.
        depth = -mp.ln(2 * p)
        squares = [
            (2 * depth if mp.isinf(s.df) else s.df * mp.expm1(2 * depth / s.df)) / s.weight for s in samples(*design)
        ]
        return _quantile(p, design, mp.sqrt(min(squares)))


def _quantile(p: mpf, design: Sequence[mpf], start: mpf, known: int = 0) -> mpf:
    """Solves for the depth −log P(|T| > x). Its logarithm is nearly a straight line in log x."""

    def probe(x: mpf) -> tuple[mpf, mpf]:
        with mp.workprec(mp.prec // 2 + 4):  # Newton's method needs only half of the digits of a slope
            pull = x * density(x, *design)
        with mp.extraprec(bits_below_one(mp.ln(2 * p))):
            beyond = tail(x, *design)
            return -mp.ln(2 * beyond), pull / beyond

    with mp.extraprec(bits_above_one(mp.ln(start)) + 12):  # at a tiny df, log x is huge and needs absolute precision
        depth = -mp.ln(2 * p)
    return solve(probe, depth, start, known)


def _log_slopes(function: Callable[..., mpf], arguments: Sequence[mpf], first: int = 0) -> mpf:
    """Σ|xᵢ ∂f/∂xᵢ| over the arguments from `first` on, for a positive f."""

    def along(i: int) -> Callable[[mpf], mpf]:
        return lambda moved: function(*arguments[:i], moved, *arguments[i + 1 :])

    with mp.workprec(_SLOPE_BITS):
        value = function(*arguments)
        movable = [i for i in range(first, len(arguments)) if arguments[i] and mp.isfinite(arguments[i])]
        return value * mp.fsum(abs(log_slope(along(i), arguments[i], value, _SLOPE_STEP_BITS)) for i in movable)


def _pdf_sensitivity(x: mpf, *design: mpf) -> mpf:
    return mp.zero if mp.isinf(x) else _log_slopes(density, (x, *design))


def _tail_sensitivity(x: mpf, *design: mpf) -> mpf:
    return mp.zero if mp.isinf(x) else _log_slopes(tail, (abs(x), *design))


def _quantile_sensitivity(p: mpf, *design: mpf) -> mpf:
    """The tail's sensitivity to p and the design, divided by the density at the quantile."""
    if p in (0, 1):
        return mp.zero
    x = mp.zero if p == 0.5 else _rough_quantile(min(p, minus(1, p)), design)
    with mp.workprec(_SLOPE_BITS):
        return (p + _log_slopes(tail, (x, *design), first=1)) / density(x, *design)


ROUTES = {
    "bf.pdf": Route(pdf, _pdf_sensitivity),
    "bf.cdf": Route(lambda x, *design: sf(-x, *design), _tail_sensitivity),
    "bf.sf": Route(sf, _tail_sensitivity),
    "bf.isf": Route(isf, _quantile_sensitivity),
}
