"""The truth of the Bessel, hypergeometric and other special functions, where their formulas have traps."""

from fractions import Fraction
from math import prod

import pytest
from flint import arb, ctx
from mpmath import mp, mpf

from support import boost_table
from tools import verify_boost
from tools.second_route import confirm
from tools.second_route.model import Claim, equals
from truetail.model.batch import Batch
from truetail.model.request import Request
from truetail.truth import fast
from truetail.truth.columns import to_decimal
from truetail.truth.exact import evaluate


def truth(line):
    return evaluate(Request.parse(line))


def test_arb_gives_many_digits_between_the_doubles():
    """₀F₁(; ½; −x²/4) = cos x, by DLMF 10.16.9. Here x needs 200 bits."""
    with mp.workprec(500):
        x = mpf(2) ** 100 + mpf(2) ** -100
        assert abs(fast.precise(Request("hyp0f1", (0.5, -x * x / 4)), 60) / mp.cos(x) - 1) < 1e-60


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("jv -1.5 0", "-inf"),  # (x/2)^v / Γ(v + 1), and Γ(−1/2) < 0
        ("jv -0.5 0", "inf"),
        ("jv -3 0", "0"),
        ("jv 0.5 -1", "nan"),
        ("yv -1 0", "inf"),  # Y₋₁ = −Y₁
        ("yv -0.5 0", "0"),  # Y₋½ = J½
        ("iv 3 -inf", "-inf"),
        ("hyp0f1 -2 1", "nan"),
        ("hyp0f1 0.5 -inf", "nan"),  # cos 2√−x
        ("hyp0f1 -0.5 inf", "-inf"),
        ("hyp1f1 -1 -2 2", "2"),  # 1 + x/2
        ("hyp1f1 -2 -2 2", "5"),  # 1 + x + x²/2
        ("hyp1f1 -3 -2 2", "nan"),
        ("hyp1f1 -1 2 2", "0"),  # 1 − x/2
        ("hyp1f1 -1 2 inf", "-inf"),
        ("hyp1f1 3 2 -2", "0"),  # eˣ (1 + x/2)
        ("hyp1f1 -0.5 -0.5 -inf", "0"),  # eˣ
        ("hyp2f1 -2 3 -2 0.5", "4"),  # 1 + 3x + 6x²
        ("hyp2f1 -2 3 -2 1", "10"),
        ("hyp2f1 -1 -3 2 -inf", "-inf"),  # 1 + 3x/2
        ("hyp2f1 -0.5 3 3 -inf", "inf"),  # √(1 − x)
        ("hyp2f1 -0.5 3 3 1", "0"),
        ("hyp2f1 -0.5 2 -0.5 -inf", "0"),  # (1 − x)⁻²
        ("hyp2f1 1 1 2 1", "inf"),  # −log(1 − x) / x
        ("zeta -1e300", "0"),
        ("beta 1.5 -1.5", "0"),
    ],
)
def test_poles_limits_and_polynomials(line, expected):
    assert to_decimal(truth(line)) == expected


@pytest.mark.parametrize(
    "line",
    [
        "kv 400.25 260",  # the series of I₋ᵥ has a second peak
        "iv -400.25 265",
        "yv 1e-300 0.8935769662791675",
        "jv -3.0000000000000004 1e-5",
        "hyp0f1 5e-324 -1e5",
        "hyp0f1 -400.25 17000",
        "hyp1f1 1e-300 1 700",  # the terms are tiny before they are large
        "hyp1f1 2 -600.5 -160",
        "hyp1f1 -5.000000000000001 1e-200 300",
        "hyp2f1 1e-300 1000 1 0.5",
        "hyp2f1 3 2.5 -700.5 0.55",
        "hyp2f1 0.5 1.25 -1500.5 0.6",  # the terms fall below 1e-300, and rise again after the bottom has passed 0
        "hyp2f1 400.5 1.25 -1500.5 0.4",
        "hyp2f1 -820 -0.4 -823.4 -1",  # the same after Pfaff's transformation
        "hyp2f1 -826.7 3.37 4.5 -0.71",  # Arb's real function would take seconds
        "hyp2f1 0.5 0.5 1 0.9999999999999999",  # c − a − b is whole
        "hyp2f1 0.25 3.25 1.5 -1e200",  # a − b is whole
        "hyp2f1 1e-20 1 1 -1e300",
        "trigamma -1000000000000.5",
        "spence 1.0000000000000002",
        "lambertw -0.3678794411714423",
        "expi 0.3725074107813666",
        "beta 1e-300 1e300",
    ],
)
def test_hard_requests_agree_with_arb(line):
    assert confirm(Request.parse(line), to_decimal(truth(line))) == (True, "arb")


@pytest.mark.parametrize("line", ["hyp1f1 -50 -60 -30", "hyp1f1 -50 -50 -30", "hyp2f1 -50 -70 -50 0.9"])
def test_a_long_series_that_ends_before_its_pole_is_its_polynomial_by_both_routes(line):
    request = Request.parse(line)
    *tops, bottom, x = map(Fraction, request.args)
    term = total = Fraction(1)
    for k in range(50):
        term *= prod(top + k for top in tops) * x / ((bottom + k) * (k + 1))
        total += term
    found = fast.estimate(Batch.grouped([request])[0])
    assert found.vouched[0]
    assert found.value.rough()[0] == float(truth(line)) == float(total)


@pytest.mark.parametrize(
    ("name", "method", "args"),
    [
        ("jv", arb.bessel_j, (1800.5, 1790)),
        ("jv", arb.bessel_j, (1800, 1800)),
        ("yv", arb.bessel_y, (1800.25, 1799)),
        ("yv", arb.bessel_y, (1300.25, 1500)),
        ("iv", arb.bessel_i, (1800.5, 3)),
        ("hyp1f1", arb.hypgeom_1f1, (-3000.5, 2, 900)),
        ("hyp1f1", arb.hypgeom_1f1, (3000, -0.5, 2000)),
        ("hyp1f1", arb.hypgeom_1f1, (20000.5, 10000, -900)),
    ],
)
def test_contour_integrals_agree_with_the_series_in_arb(name, method, args):
    claim = Claim(to_decimal(evaluate(Request(name, tuple(map(float, args))))), 29)
    with ctx.workprec(9000):
        assert equals(lambda: method(arb(args[-1]), *args[:-1]))(claim)


@pytest.mark.parametrize(
    ("line", "closed_form"),
    [
        ("jv 1e300 1e300", lambda v, x: mp.cbrt(2 / (9 * v)) / mp.gamma(mpf(2) / 3)),  # DLMF 10.19.8
        ("yv 1e300 1e300", lambda v, x: -mp.sqrt(3) * mp.cbrt(2 / (9 * v)) / mp.gamma(mpf(2) / 3)),
        ("hyp2f1 -1e40 1e40 0.5 0.3", lambda a, b, c, x: mp.cos(2 * b * mp.asin(mp.sqrt(x)))),  # DLMF 15.4.12
        ("hyp2f1 -1e40 1e40 0.5 -3", lambda a, b, c, x: mp.cosh(2 * b * mp.asinh(mp.sqrt(-x)))),
        ("hyp1f1 1e200 0.5 -1e-120", lambda a, b, x: mp.cos(2 * mp.sqrt(-a * x))),  # the limit 13.8.9
    ],
)
def test_huge_parameters(line, closed_form):
    found = truth(line)
    with mp.workdps(120):
        assert abs(found / closed_form(*map(mpf, Request.parse(line).args)) - 1) < 1e-29


@pytest.mark.parametrize(
    "table", ["bessel_i", "bessel_j", "bessel_k", "bessel_y", "expinti", "hypergeometric_1F1", "zeta"]
)
def test_the_tables_of_boost(table):
    cases = list(verify_boost.cases(boost_table(f"boost-special/{table}.csv")))
    assert cases
    assert [case for case in cases[::10] if verify_boost.error(case) > verify_boost.TOLERANCE] == []
