"""The non-central t at x > 0, as a mixture of beta distributions. For a negative nc the terms alternate.

With y = x²/(x² + df), the mass in (0, x] is Σ cₘ I_y((m + 1)/2, df/2), where cₘ = ½ e^(−nc²/2) (nc/√2)^m / Γ(m/2 + 1).
The even and the odd m are summed apart, since I_y(α, b) − I_y(α + 1, b) = front/α has a recurrence (DLMF 8.17.20).
Here front = y^α (1 − y)^b / B(α, b), and the cₘ are called weights. The loops run in fixed point on integers, in units
of the first term.
"""

from collections.abc import Callable, Iterator

from mpmath import mp, mpf

from truetail.numerics.exact.incomplete_beta import GUARD, Point, front, lower_tail
from truetail.numerics.exact.precision import fixed, half, steps, times, uncancelled

_MOST_TERMS = 4000
_MOST_ALTERNATING = 150
"""Beyond these sizes a quadrature is quicker."""


def is_short(x: mpf, df: mpf, nc: mpf) -> bool:
    return bool(_size(x, df, nc) <= (_MOST_TERMS if nc > 0 else _MOST_ALTERNATING))


def part(x: mpf, df: mpf, nc: mpf, upper: bool) -> mpf:
    """The mass beyond x if `upper`, and else that in (0, x]."""
    return _both_parities(_beyond if upper else _within, x, df, nc)


def slope(x: mpf, df: mpf, nc: mpf) -> mpf:
    """x times the density."""
    return _both_parities(_slope, x, df, nc)


def _size(x: mpf, df: mpf, nc: mpf) -> mpf:
    """About the m of the largest term."""
    return abs(nc) * (abs(nc) + min(x, mp.sqrt(df)))


def _both_parities(summed: Callable[[Point, mpf], mpf], x: mpf, df: mpf, nc: mpf) -> mpf:
    def terms() -> list[mpf]:
        mean = half(times(nc, nc))
        with mp.workprec(mp.prec + GUARD):
            even, odd = (summed(Point(mpf(alpha), half(df), times(x, x), df), mean) for alpha in (0.5, 1))
        return [factor * mp.exp(-mean) / 2 for factor in (even, odd * nc * mp.sqrt(2 / mp.pi))]

    return uncancelled(terms, int(2 * _size(x, df, nc)) if nc < 0 else 0)


def _ratios(point: Point, mean: mpf) -> Iterator[tuple[int, int, int]]:
    """2α, and what a step to α + 1 multiplies the weight and front/α by, scaled by 2^precision."""
    bits, y = mp.prec, point.x()
    weight, near, far = fixed(mean, bits + 1), fixed(y, bits), fixed(y * point.b, bits + 1)
    first = int(2 * point.a)
    for k in steps(8 * _MOST_TERMS + 4 * bits):
        twice = first + 2 * k
        yield twice, weight // (twice + 1), (near * twice + far) // (twice + 2)


def _beyond(point: Point, mean: mpf) -> mpf:
    """Each term is a weight times 1 − I, and the gain is that weight times front/α."""
    bits, mass, drop = mp.prec, lower_tail(point.mirrored()), front(point) / point.a
    unit = mass + drop
    total, term, gain = 0, fixed(mass / unit, bits), fixed(drop / unit, bits)
    for _, of_weight, of_drop in _ratios(point, mean):
        total += term
        term, gain = (term + gain) * of_weight >> bits, gain * of_weight * of_drop >> 2 * bits
        if term + gain <= total >> bits:
            break
    return unit * mp.ldexp(total, -bits)


def _within(point: Point, mean: mpf) -> mpf:
    """Summed by parts, so that nothing is subtracted: each term is front/α times all the weights so far."""
    bits = mp.prec
    total, weights = 0, 0
    term = gain = weight = 1 << bits
    for twice, of_weight, of_drop in _ratios(point, mean):
        total, weights = total + term, weights + weight
        weight, gain = weight * of_weight >> bits, gain * of_weight * of_drop >> 2 * bits
        term = (term * of_drop >> bits) + gain
        if weight <= weights >> bits:
            rest = weights * lower_tail(point._replace(a=mpf(twice + 2) / 2))
            break
    return mp.ldexp(total * front(point) / point.a + rest, -bits)


def _slope(point: Point, mean: mpf) -> mpf:
    bits = mp.prec
    total, term = 0, 1 << bits
    for twice, of_weight, of_drop in _ratios(point, mean):
        total += term * twice
        term = term * of_weight * of_drop >> 2 * bits
        if term * twice <= total >> bits:
            break
    return front(point) / point.a * mp.ldexp(total, -bits)
