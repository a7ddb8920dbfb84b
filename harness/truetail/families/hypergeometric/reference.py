"""₀F₁, ₁F₁ and ₂F₁ in mpmath. Formula numbers are those of NIST's DLMF."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from math import inf

from mpmath import mp, mpf

from truetail.families.hypergeometric import saddle
from truetail.families.hypergeometric.series import EXACT, MOST_TERMS, Series
from truetail.numerics.exact import bessel
from truetail.numerics.exact.log_beta import gamma_ratio, pole
from truetail.numerics.exact.precision import (
    MOST_CANCELLED_BITS,
    Cancelled,
    NoTruth,
    bits_above_one,
    log_power,
    minus,
    uncancelled,
)

Form = tuple[Callable[[], mpf], Series]
"""The logarithm of a factor, to absolute precision, and the series that it multiplies."""


def hyp0f1(b: mpf, x: mpf) -> mpf:
    """By 10.16.9 and 10.39.9, unless the series is short."""
    if (series := Series((), (b,), x)).length() < mp.prec:
        return series.sum()
    with mp.extraprec(bits_above_one(x) + bits_above_one(b)):
        root = mp.sqrt(abs(x))
        twice = 2 * root
    function = bessel.i if x > 0 else bessel.j
    return mp.gamma(b) * mp.exp(log_power(root, minus(1, b))) * function(minus(b, 1), twice)


def hyp1f1(a: mpf, b: mpf, x: mpf) -> mpf:
    return _value(Series((a,), (b,), x), _confluent_about_infinity)


def hyp2f1(a: mpf, b: mpf, c: mpf, x: mpf) -> mpf:
    if x == 1:  # 15.4.20 and 15.4.24
        with mp.workprec(EXACT):
            above, below = [c, c - a - b], [c - a, c - b]
        return gamma_ratio(above, below)
    return _value(Series((a, b), (c,), x), _gauss_about_infinity)


def _value(series: Series, about_infinity: Callable[[Series, bool], mpf]) -> mpf:
    """Every way is tried with short series before any is tried with long ones."""
    for patient, method in product((False, True), (_summed, about_infinity)):
        with suppress(NoTruth):
            return method(series, patient)
    raise NoTruth("the series is too long")


def _forms(series: Series) -> list[Form]:
    """The series, and its transformations by Kummer (13.2.39), or by Pfaff and Euler (15.8.1)."""
    forms: list[Form] = [(lambda: mp.zero, series)]
    if not series.bottoms or pole(c := series.bottoms[0]):
        return forms
    with mp.workprec(EXACT):
        a, b, x = series.tops[0], series.tops[-1], series.x
        if len(series.tops) == 1:
            return [*forms, (lambda: x, Series((c - a,), (c,), -x))]
        changes = [(-a, (a, c - b), x / (x - 1)), (-b, (b, c - a), x / (x - 1)), (c - a - b, (c - a, c - b), x)]
        return forms + [(partial(log_power, 1 - x, power), Series(tops, (c,), z)) for power, tops, z in changes]


def _summed(series: Series, patient: bool) -> mpf:
    """By a form with few terms, else through a saddle point, else by a form with many terms."""
    forms = sorted(((form[1].length(), *form) for form in _forms(series)), key=lambda form: form[0])
    for method, least, most in ((_sum, 0, 3 * mp.prec), (saddle.integral, 0, inf), (_sum, 3 * mp.prec, MOST_TERMS)):
        for length, log_factor, form in forms:
            if least < length <= most and (patient or not least):
                with suppress(NoTruth):
                    return method(form) * mp.exp(log_factor())
    raise NoTruth("the series is too long")


def _sum(series: Series) -> mpf:
    try:
        return series.sum()
    except Cancelled:
        if series.degree * _bits(*series.tops, *series.bottoms, series.x) < MOST_CANCELLED_BITS / 8:
            return mp.zero  # this polynomial's value is a fraction too short to be as small as that
        raise


def _confluent_about_infinity(series: Series, patient: bool) -> mpf:
    """The real part of 13.7.2. A polynomial has only its first term."""
    (a,), (b,), x = series.tops, series.bottoms, series.x
    with mp.workprec(EXACT):
        size, rest = abs(x), b - a
        algebraic = [b], [rest], size, -a, Series((a, 1 - rest), (), -1 / x)
        exponential = [b], [a], size, -rest, Series((1 - a, rest), (), 1 / x)

    def terms() -> list[mpf]:
        first, second = _term(*algebraic, patient), 0 if pole(a) else mp.exp(x) * _term(*exponential, patient)
        return [mp.cospi(a) * first, second] if x > 0 else [first, mp.cospi(rest) * second]

    return uncancelled(terms)


def _gauss_about_infinity(series: Series, patient: bool) -> mpf:
    """15.8.2, for a form with x < 0. Where its two terms have poles that cancel, a parameter is moved a little."""
    log_factor, form = min(_forms(series), key=lambda pair: (pair[1].x > 0, pair[1].degree))
    if (x := form.x) > 0:
        raise NoTruth("the series ends before a pole, and has no other form")
    precision = mp.prec
    with mp.workprec(EXACT):
        (a, b), (c,) = sorted(form.tops, key=lambda top: -top != form.degree), form.bottoms
        if mp.isint(a - b) and not pole(a):
            b += mp.ldexp(1, -precision - _bits(a, b, c) - 32)
        terms = [
            ([c, q - p], [q, c - p], -x, -p, Series((p, p - c + 1), (p - q + 1,), 1 / x))
            for p, q in ([(a, b)] if pole(a) else [(a, b), (b, a)])
        ]
    return uncancelled(lambda: [_term(*term, patient) for term in terms]) * mp.exp(log_factor())


def _term(above: Sequence[mpf], below: Sequence[mpf], base: mpf, power: mpf, series: Series, patient: bool) -> mpf:
    ratio = gamma_ratio(above, below)
    return ratio and ratio * _summed(series, patient) * mp.exp(log_power(base, power))


def _bits(*values: mpf) -> int:
    """How many binary places the numbers span, together with 1."""
    return max(map(bits_above_one, values)) + max(0, *(-value.exp for value in values))
