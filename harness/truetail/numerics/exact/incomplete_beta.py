"""The regularized incomplete beta function, with either tail to full relative precision.

Three methods share the domain: a continued fraction far from the mean, a power series near the mean of a wide
distribution, and near the mean of a narrow one a Taylor series, integrated out to where the fraction is quick.
Their loops run in fixed point, which is many times faster than mpf: an integer n stands for n / 2^bits.
"""

from typing import NamedTuple

from mpmath import mp, mpf

from truetail.numerics.exact.log_beta import log_beta
from truetail.numerics.exact.precision import (
    STEPS_PER_BIT,
    bits_above_one,
    bits_below_one,
    fixed,
    minus,
    steps,
    times,
    uncancelled,
)

GUARD = 24
"""Bits beyond the precision, which take the rounding errors of a long sum."""


class Point(NamedTuple):
    """Shapes a and b, and x = u/(u + v). As a ratio of exact numbers, x and y = 1 − x both keep all their digits."""

    a: mpf
    b: mpf
    u: mpf
    v: mpf

    def mirrored(self) -> "Point":
        """The point whose lower tail is this one's upper tail (DLMF 8.17.4)."""
        return Point(self.b, self.a, self.v, self.u)

    def x(self) -> mpf:
        return self.u / (self.u + self.v)

    def shortfall(self) -> mpf:
        """λ = a − (a + b)x, positive below the mean. The products are exact, so nothing is lost where they cancel."""
        return (times(self.a, self.v) - times(self.b, self.u)) / (self.u + self.v)

    def variance(self) -> mpf:
        """(a + b)xy: λ over its root is about the distance from the mean in standard deviations."""
        return (self.a + self.b) * self.u * self.v / (self.u + self.v) ** 2


def log_front(point: Point) -> mpf:
    """log(x^a y^b / B(a, b)), to absolute precision."""
    a, b, u, v = point
    normaliser = log_beta(a, b)
    with mp.workprec(mp.prec + bits_above_one(a + b) + abs(mp.mag(u) - mp.mag(v)).bit_length() + 12):
        return a * mp.ln(u / (u + v)) + b * mp.ln(v / (u + v)) - normaliser


def front(point: Point) -> mpf:
    """x^a y^b / B(a, b): the factor in front of each series, and the density of log(x/y)."""
    return mp.exp(log_front(point))


def lower_tail(point: Point) -> mpf:
    """I_x(a, b)."""
    a, b, u, v = point
    if not u or not v:
        return mp.one if u else mp.zero
    if a == b and u == v:
        return mpf(0.5)
    shortfall, variance = point.shortfall(), point.variance()
    if 4 * shortfall**2 >= mp.prec * variance:
        method, direct = _continued_fraction, shortfall > 0
    elif variance > 4 * mp.prec:
        method, direct = _bridge, shortfall > 0
    else:
        method, direct = _power_series, u <= v
    if direct:
        return method(point)
    # The method gives the other tail, so estimate the bits that 1 − tail will lose. This tail is about b/a for a tiny
    # b, and about exp(−λ²/2σ²) below the mean.
    loss = bits_below_one(b / min(a, 1)) + (int(shortfall**2 / variance * 1.5) if shortfall > 0 else 0)
    return uncancelled(lambda: [mp.one, -method(point.mirrored())], loss)


def tail(point: Point, upper: bool) -> mpf:
    return lower_tail(point.mirrored() if upper else point)


def smaller_tail(point: Point) -> tuple[Point, mpf]:
    """The point or its mirror image, whichever has a lower tail of ½ or less, and that tail."""
    if point.shortfall() < 0:
        point = point.mirrored()
    mass = lower_tail(point)
    return (point, mass) if mass <= 0.5 else (point.mirrored(), lower_tail(point.mirrored()))


def _power_series(point: Point) -> mpf:
    """DLMF 8.17.8, for x ≤ ½: front/a · Σ (a + b)ₖ/(a + 1)ₖ x^k. No term is negative."""
    bits = mp.prec + GUARD
    with mp.workprec(bits):
        x = point.x()
        above, growth, below = (fixed(value, bits) for value in ((point.a + point.b) * x, x, point.a + 1))
    total = term = 1 << bits
    for k in steps(STEPS_PER_BIT * bits):
        term = term * (above + k * growth) // (below + (k << bits))
        if not term:
            break
        total += term
    return front(point) / point.a * mp.ldexp(total, -bits)


def _continued_fraction(point: Point) -> mpf:
    """The even part of DLMF 8.17.22, for x below the mean: front / (β₀ + α₁/(β₁ + α₂/(β₂ + …))), with

        αₘ = (a + m − 1)(a + b + m − 1) m (b − m) x² / (a + 2m − 1)²
        βₘ = m + m (b − m) x/(a + 2m − 1) + (a + m)(λ + 1 + m(2 − x))/(a + 2m + 1).

    Written with λ it does not cancel at huge shapes. Steed's recurrence gives the change that each level makes.
    """
    bits = mp.prec + GUARD + bits_below_one(point.a) + bits_above_one(point.a + point.b)
    one = 1 << bits
    with mp.workprec(bits):
        a, b, x, shortfall = (fixed(value, bits) for value in (point.a, point.b, point.x(), point.shortfall()))

    total, change, denominator = a * (shortfall + one) // (a + one), 0, 0
    for m in steps(STEPS_PER_BIT * (mp.prec + GUARD), start=1):
        a_m, a_2m = a + m * one, a + (2 * m - 1) * one
        shared = m * (b - m * one) * x // a_2m
        alpha = ((a_m - one) * (a_m + b - one) // a_2m * x >> bits) * shared  # scaled by 2^bits twice
        beta = m * one + shared + a_m * (shortfall + one + m * (2 * one - x)) // (a_2m + 2 * one)
        quotient = alpha // denominator if m > 1 else 0
        denominator = beta + quotient
        change = (-change * quotient if m > 1 else alpha) // denominator
        total += change
        if m > 1 and abs(change) <= total >> mp.prec + GUARD // 2:
            break
    return front(point) / mp.ldexp(total, -bits)


def _bridge(point: Point) -> mpf:
    """For x just below the mean at large shapes: the tail some standard deviations further out, and the mass between.

    With the odds shrunk by the factor 1 − s, that mass is front · ∫ g ds, where g = (1 − s)^(a−1) (1 − xs)^(−a−b).
    From (1 − s)(1 − xs) g′ = (1 − λ − (b + 1)xs) g, its Taylor coefficients obey
    (k + 1) cₖ₊₁ = (1 − λ + (1 + x)k) cₖ − x(b + k) cₖ₋₁.
    """
    width = min(mp.sqrt(mp.prec / point.variance()) / 2, mpf(0.25))

    # In units of the width, the terms alternate and grow to about 2^(0.6 precision) before they fall.
    negligible, bits = 1 << mp.prec, 2 * mp.prec + GUARD
    with mp.workprec(bits):
        x = point.x()
        factors = (1 - point.shortfall()) * width, (1 + x) * width, x * point.b * width**2, x * width**2
        p, q, r, t = (fixed(factor, bits) for factor in factors)
    before, term, total = 0, 1 << bits, 0
    for k in steps(STEPS_PER_BIT * bits):
        total += term // (k + 1)
        before, term = term, ((p + k * q) * term - (r + k * t) * before >> bits) // (k + 1)
        if abs(before) + abs(term) < negligible:
            break
    further = point._replace(u=times(point.u, minus(1, width)))
    return _continued_fraction(further) + front(point) * width * mp.ldexp(total, -bits)
