"""The truth against closed forms and published values, and where plain mpmath is wrong."""

import math
from fractions import Fraction

import pytest
from mpmath import mp, mpf

from tools.second_route import confirm
from truetail.model.request import Request
from truetail.numerics.exact import incomplete_beta, precision
from truetail.truth import exact
from truetail.truth.columns import shorten, to_decimal
from truetail_data import read_table


def truth(line, digits=30):
    return exact.evaluate(Request.parse(line), digits)


def assert_close(value, expected, digits=29):
    with mp.workdps(digits + 20):
        assert abs(value / mpf(expected) - 1) < mpf(10) ** -digits


@pytest.mark.parametrize("row", read_table("lists/reported.csv"), ids=lambda row: row["request"][:40])
def test_requests_that_made_libraries_fail(row):
    assert to_decimal(truth(row["request"]), 25) == shorten(row["right_value"], 25)


@pytest.mark.parametrize("row", read_table("lists/published.csv"), ids=lambda row: row["set"])
def test_published_p_values_of_r(row):
    samples = tuple(tuple(map(float, row[name].split())) for name in ("first", "second"))
    assert abs(exact.evaluate(Request("welch.p", samples)) / float(row["r_p_value"]) - 1) < 2e-14


def test_published_interval_of_stata_and_sas():
    samples = "4 3 4 1 2.1 3 490.2 340 433.9"
    assert round(float(truth(f"welch.ci_low {samples}")), 3) == -607.282
    assert round(float(truth(f"welch.ci_high {samples}")), 4) == -230.4014


CLOSED_FORMS = {
    "t.cdf -1e300 1": lambda x, df: mp.atan(-1 / x) / mp.pi,
    "t.sf 5e-324 2": lambda x, df: mpf(0.5),
    "t.logcdf 1e200 2": lambda x, df: -1 / (2 * x**2),
    "t.logsf 1.7976931348623157e308 inf": lambda x, df: -(x**2) / 2,
    "t.cdf 2 1e60": lambda x, df: mp.ncdf(x),
    "t.sf 38 1e300": lambda x, df: mp.ncdf(-x),
    "t.pdf 3 1.7976931348623157e308": lambda x, df: mp.npdf(x),
    "t.pdf 0 5e-324": lambda x, df: mp.sqrt(df) / 2,
    "t.ppf 5e-324 1": lambda p, df: -mp.cot(mp.pi * p),
    "t.ppf 0.5000000000000001 2": lambda p, df: (2 * p - 1) / mp.sqrt(2 * p * (1 - p)),
    "t.isf 0.49999999999999994 inf": lambda p, df: mp.sqrt(2) * mp.erfinv(1 - 2 * p),
    "t.cf 0.3 1": lambda x, df: mp.exp(-x),
    "t.cf -1e300 1": lambda x, df: mp.exp(x),
    "t.cf 20 3": lambda x, df: (1 + mp.sqrt(3) * x) * mp.exp(-mp.sqrt(3) * x),
    "t.cf 1.5 4": lambda x, df: 2 * x**2 * mp.besselk(2, 2 * x),
    "t.cf 30 1e300": lambda x, df: mp.exp(-(x**2) / 2),
    "t.cf 2 1e-300": lambda x, df: df * mp.besselk(0, mp.sqrt(df) * x),
    "betainc 1e300 1 0.9999999999999999": lambda a, b, x: x**a,
    "betaincc 1e-300 1 0.25": lambda a, b, x: -mp.expm1(a * mp.ln(x)),
    "betainc 1 1e300 3e-300": lambda a, b, x: -mp.expm1(b * mp.log1p(-x)),
    "betainc 5e-324 1e-323 0.3": lambda a, b, x: b / (a + b),
    "betainc 0.5 0.5 1e-320": lambda a, b, x: 2 * mp.asin(mp.sqrt(x)) / mp.pi,
    "betaincinv 1e-300 1 0.3": lambda a, b, p: p ** (1 / a),
    "betaincinv 1 1e300 0.9": lambda a, b, p: -mp.expm1(mp.log1p(-p) / b),
    "gamma -0.5": lambda x: -2 * mp.sqrt(mp.pi),
    "gamma 200": lambda x: mpf(math.factorial(199)),
    "lgamma -5e-324": lambda x: -mp.ln(-x),
    "lgamma 1.0000000000000002": lambda x: -mp.euler * (x - 1) + mp.zeta(2) * (x - 1) ** 2 / 2,
    "lbeta 1 1.0000000000000002": lambda a, b: -mp.ln(b),
    "lbeta 2 0.6180339887498949": lambda a, b: -mp.ln(b * (b + 1)),
    "lbeta 1.7976931348623157e308 1": lambda a, b: -mp.ln(a),
}


@pytest.mark.parametrize("line", CLOSED_FORMS)
def test_closed_forms_at_the_ends_of_the_doubles(line):
    with mp.workdps(400 if "e300" in line or "inv" in line else 80):
        expected = CLOSED_FORMS[line](*map(mpf, Request.parse(line).args))
    assert_close(truth(line), expected)


@pytest.mark.parametrize("x", [0.2, 0.24, 0.25, 0.26, 0.3])
def test_large_whole_shapes_against_the_binomial_sum(x):
    a, b = 1500, 4500
    top, bottom = x.as_integer_ratio()
    n = a + b - 1
    with mp.workdps(120):  # DLMF 8.17.5
        terms = [(1 - mpf(x)) ** n]
        for k in range(a - 1):
            terms.append(terms[-1] * (n - k) * top / ((k + 1) * (bottom - top)))
        upper = mp.fsum(terms)
        assert_close(truth(f"betaincc {a} {b} {x}"), upper)
        assert_close(truth(f"betainc {a} {b} {x}"), 1 - upper)


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("t.sf 2 1e60", "0.02275"),
        ("betaincc 0.1 1000 0.2", "1.09"),
        ("betainc 128 1048704 0.5", "1"),
        ("t.sf 30 inf", "4.906713927"),
        ("t.cdf 1e-30 5", "0.5"),
        ("t.sf 38 1e300", "2.885428360"),
    ],
)
def test_traps_of_plain_mpmath_and_arb(line, start):
    decimal = to_decimal(truth(line))
    assert decimal.startswith(start)
    assert confirm(Request.parse(line), decimal).agrees


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("t.cdf 0 3.3", 0.5),
        ("t.cdf 1 1", 0.75),
        ("t.cdf -inf 2", 0),
        ("t.logcdf inf 2", 0),
        ("t.logpdf inf 2", -math.inf),
        ("t.ppf 0.5 1e-300", 0),
        ("t.ppf 0.75 1", 1),
        ("t.isf 0 inf", math.inf),
        ("t.cf 0 4", 1),
        ("betainc 1 1 0.1", 0.1),
        ("betainc 1e300 1e300 0.5", 0.5),
        ("betaincinv 1e-300 1e-300 0.5", 0.5),
        ("betaincinv 2 3 1", 1),
        ("gamma 20", math.factorial(19)),
        ("gamma 0", math.inf),
        ("gamma -0", -math.inf),
        ("lgamma 1", 0),
        ("lgamma 2", 0),
        ("lgamma -inf", math.inf),
        ("lbeta 1 1", 0),
        ("welch.t 2 1 3 3 0 2 4", 0),
        ("welch.p 2 1 3 3 0 2 4", 1),
        ("welch.df 3 1 2 4 2 5 5", 2),
    ],
)
def test_exact_values_come_out_exact(line, expected):
    assert truth(line) == expected


@pytest.mark.parametrize(
    "line",
    [
        "t.cdf 1 0",
        "t.ppf 1.5 3",
        "betainc nan 1 0.5",
        "gamma -3",
        "gamma -inf",
        "welch.p 1 1 2 1 2",
        "welch.t 2 1 1 2 3 3",
    ],
)
def test_nan_where_there_is_no_value(line):
    assert mp.isnan(truth(line))


def test_welch_ignores_an_exact_offset_and_scale():
    first, second = (1.0, 2.0, 4.0), (3.0, 9.0)
    # The means are 7/3 and 6, and the variances of the means 7/9 and 9.
    square = Fraction(11, 3) ** 2 / (Fraction(7, 9) + 9)
    with mp.workdps(50):
        expected = -mp.sqrt(mpf(square.numerator) / square.denominator)
    for move in (lambda x: x + 2.0**52, lambda x: x * 5e-324, lambda x: x * 2.0**1020):
        samples = tuple(map(move, first)), tuple(map(move, second))
        assert_close(exact.evaluate(Request("welch.t", samples)), expected)


@pytest.mark.parametrize("line", ["t.cdf -2.5 10.3", "t.ppf 0.01 7", "t.cf 9 5", "betainc 4000 9000 0.31", "gamma 0.3"])
def test_hundreds_of_digits(line):
    request = Request.parse(line)
    assert confirm(request, to_decimal(exact.evaluate(request, 205), 205), digits=200) == (True, "arb")


def test_the_global_precision_neither_matters_nor_changes():
    request = Request.parse("t.ppf 0.123456789 7.123456789")
    usual = exact.evaluate(request), exact.sensitivity(request)
    with mp.workprec(10):
        assert (exact.evaluate(request), exact.sensitivity(request)) == usual
        assert mp.prec == 10


def test_past_the_bound_on_the_work_there_is_no_truth(monkeypatch):
    monkeypatch.setattr(incomplete_beta, "steps", lambda limit, start=0: precision.steps(3, start))
    request = Request.parse("t.cdf 1.25 7.5")
    assert exact.evaluate(request) is None
    assert exact.sensitivity(request) is None


def test_a_value_that_depends_on_the_precision_is_no_truth():
    assert exact.confirmed(lambda: mpf(mp.prec)) is None


def test_a_sum_that_cancels_fully_is_no_truth():
    assert exact.confirmed(lambda: precision.uncancelled(lambda: [+mp.pi, -mp.pi])) is None
