"""Σ|xᵢ ∂f/∂xᵢ| against closed forms, and against difference quotients of the second route in Arb."""

import math
from functools import partial

import pytest
from flint import arb, ctx
from mpmath import mp, mpf

from tools.second_route import beta, gamma, student
from tools.second_route.tails import by_arb, by_quadrature
from truetail.inputs.drawing import draw
from truetail.model.catalogue import find
from truetail.model.request import Request
from truetail.numerics.exact.differences import by_differences
from truetail.truth.exact import evaluate, sensitivity


def tail(*point):
    ball = by_arb(*point)
    return ball if ball.rel_accuracy_bits() > 200 else by_quadrature(*point)


FORMULAS = {
    "t.pdf": student.pdf,
    "t.logpdf": student.logpdf,
    "t.cdf": partial(student.cdf, tail, 1),
    "t.sf": partial(student.cdf, tail, -1),
    "t.logcdf": partial(student.logcdf, tail, 1),
    "t.logsf": partial(student.logcdf, tail, -1),
    "t.cf": student.cf,
    "betainc": partial(beta.lower, tail),
    "betaincc": partial(beta.upper, tail),
    "gamma": lambda x: arb(x).gamma(),
    "lgamma": lambda x: abs(arb(x).gamma()).log(),
    "lbeta": gamma.lbeta,
}


def slopes(formula, args):
    """xᵢ ∂f/∂xᵢ for each argument."""
    args, step = list(map(arb, args)), arb(2) ** -80
    value = formula(*args)
    return [(formula(*args[:i], x * (1 + step), *args[i + 1 :]) - value) / step for i, x in enumerate(args)]


def assert_matches(request, terms):
    expected = sum(map(abs, terms))
    assert abs(arb(sensitivity(request)) - expected) <= expected * 1e-6, request


def sample(name, region, count=4):
    return list(draw(find(name), find(name).region(region), count, seed=7))


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(1200):
        yield


@pytest.mark.parametrize("name", FORMULAS)
def test_everyday_requests(name):
    for request in sample(name, "everyday"):
        if name != "t.cf" or request.args[1] <= student.DEBYE_FROM:
            assert_matches(request, slopes(FORMULAS[name], request.args))


@pytest.mark.parametrize(
    "line",
    [
        "t.pdf 0 1e100",
        "t.logpdf 1e-30 1e-200",
        "t.cdf 1e100 2",
        "t.cdf 1e-100 7",
        "t.sf 3 1e-100",
        "t.sf 5 1e60",
        "t.logcdf 1e20 4.5",
        "t.cf 1e-100 5",
        "t.cf 1e6 0.01",
        "betainc 1e-100 3 0.4",
        "betaincc 0.5 1e100 2e-100",
        "betainc 2 3 0.9999999999999999",
        "gamma -170.00000000001",
        "lgamma 1.4616321449683622",
        "lgamma -1e-200",
        "lbeta 1e200 1e-5",
    ],
)
def test_hard_requests(line):
    request = Request.parse(line)
    assert_matches(request, slopes(FORMULAS[request.function], request.args))


@pytest.mark.parametrize(("name", "forward"), [("t.ppf", "t.cdf"), ("t.isf", "t.sf"), ("betaincinv", "betainc")])
def test_quantiles_by_implicit_differentiation(name, forward):
    place = find(name).argument_names.index("p")
    for request in sample(name, "everyday") + sample(name, "centre"):
        root = arb(evaluate(request))
        terms = slopes(FORMULAS[forward], [root if i == place else x for i, x in enumerate(request.args)])
        density, terms[place] = terms[place] / root, arb(request.args[place])
        assert_matches(request, [term / density for term in terms])


def test_close_to_the_end_of_a_support():
    # The upper tail of beta(1, ½) is √y with y = 1 − x, whose slope is 1/(2√y). The shapes add next to nothing.
    assert sensitivity(Request.parse(f"beta.sf {1 - 2**-50!r} 1 0.5")) == pytest.approx(2**24, rel=1e-6)


def test_where_one_ulp_changes_everything():
    # The normal limit: x has the deviation 1/√(8a), and the terms of x, a and b are ½, ¼ and ¼ of its density.
    assert sensitivity(Request.parse("betainc 1e300 1e300 0.5")) == pytest.approx(math.sqrt(4e300 / math.pi), rel=1e-6)
    # log I = a log x, at b = 1; the term of b is ψ(a + 1) − ψ(1) + log(1 − x), which is nothing beside the others.
    request = Request.parse("betainc 1e300 1 0.25")
    assert float(sensitivity(request) / evaluate(request)) == pytest.approx(1e300 * (1 + math.log(4)), rel=1e-6)


def welch(name, mean1, g, n1, mean2, h, n2):
    error, df = (g + h).sqrt(), (g + h) ** 2 / (g**2 / (n1 - 1) + h**2 / (n2 - 1))
    t = (mean1 - mean2) / error
    if name in ("ci_low", "ci_high"):
        critical = arb(2)
        for _ in range(16):
            critical = (
                critical - (student.below(by_arb, critical, df) - arb(39) / 40) / student.pdf(critical, df)
            ).mid()
        return mean1 - mean2 + (critical if name == "ci_high" else -critical) * error
    less = student.below(by_arb, t, df)
    return {"t": t, "df": df, "p_less": less, "p_greater": 1 - less, "p": 2 * less.min(1 - less)}[name]


def moments(values):
    mean = sum(values) / len(values)
    return mean, sum((x - mean) * (x - mean) for x in values) / (len(values) * (len(values) - 1)), len(values)


@pytest.mark.parametrize("name", ["t", "df", "p", "p_less", "p_greater", "ci_low", "ci_high"])
@pytest.mark.parametrize("samples", ["3 1 -2 4.5 2 3 9", "3 1e12 1000000000001 1000000000005 2 1e12 1000000000003"])
def test_welch(name, samples):
    request = Request.parse(f"welch.{name} {samples}")
    first, second = request.args
    with ctx.workprec(400):
        assert_matches(request, slopes(lambda *x: welch(name, *moments(x[:3]), *moments(x[3:])), first + second))


def test_welch_where_the_terms_cancel():
    request = Request.parse("welch.t 3 0 1e-50 1e50 2 0 0")
    assert_matches(request, slopes(lambda x, y: welch("t", *moments([arb(0), x, y]), 0, 0, 2), (1e-50, 1e50)))
    assert sensitivity(Request.parse("welch.t 2 0 3 2 0 0")) == 0


def test_counts_are_not_rounded():
    def p(mean1, sd1, mean2, sd2):
        return welch("p", mean1, sd1**2 / 5, 5, mean2, sd2**2 / 9, 9)

    assert_matches(Request.parse("welch.p_from_stats 1 2 5 4 3 9"), slopes(p, (1, 2, 4, 3)))


@pytest.mark.parametrize(
    "line",
    [
        "t.cdf 0 3",
        "t.pdf inf 3",
        "t.logcdf -inf 3",
        "t.ppf 1 3",
        "t.cf 0 3",
        "t.cdf 1 -1",
        "betainc 0.5 0.5 1",
        "betaincinv 2 2 0",
        "gamma -0",
        "lgamma -4",
        "welch.p 2 1 1 2 3 3",
    ],
)
def test_zero_at_the_ends_and_where_the_truth_is_not_finite(line):
    assert sensitivity(Request.parse(line)) == 0


@pytest.mark.parametrize(
    ("formula", "args", "expected"),
    [
        (lambda p, df: mp.ln(1 - p), (1 - 2**-53, math.inf), lambda: mpf(2) ** 53),
        (lambda p, df: 1 + p * df, (1e-200, 5e-324), lambda: 2 * mpf(1e-200) * 5e-324),
        (lambda p, df: mp.exp(-df), (1, 1e20), lambda: 1e20 * mp.exp(-1e20)),
    ],
)
def test_the_generic_difference_quotient(formula, args, expected):
    with mp.workprec(96):
        assert abs(by_differences(formula, find("t.ppf").arguments, list(map(mpf, args))) / expected() - 1) < 1e-6
