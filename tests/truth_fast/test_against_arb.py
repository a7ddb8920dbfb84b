"""The fast route and its arithmetic against Arb and whole numbers, which share nothing with it or with mpmath."""

from fractions import Fraction
from operator import add, mul, truediv

import numpy as np
import pytest
from flint import arb, ctx
from mpmath import mp, mpf

from tools.second_route import confirm
from truetail.numerics.fast.arithmetic import constants, elementary
from truetail.numerics.fast.arithmetic.pairs import EPS, Pair, exact_product, exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.truth import fast
from truetail.truth.columns import Truths
from truth_fast.holding import COMPOSED, across_regions, false_claims, regions


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(400):
        yield


def pairs(low, high, seed, signed=False):
    rng = np.random.default_rng(seed)
    hi = np.exp(rng.uniform(np.log(low), np.log(high), 400))
    hi[:20] = np.linspace(0.95 * high, high, 20)
    hi[20:40] = np.nextafter(2 ** np.ceil(np.log2(hi[40:60]) - 1), 0)  # every bit set
    hi *= rng.choice([-1, 1], 400) if signed else 1
    return exact_sum(hi, hi * rng.uniform(-1, 1, 400) * 2.0**-53)


def balls(value):
    if isinstance(value, Wide):
        return [m * arb(2) ** e for m, e in zip(balls(value.mantissa), value.exponent.tolist(), strict=True)]
    return [arb(hi) + arb(lo) for hi, lo in zip(value.hi.tolist(), value.lo.tolist(), strict=True)]


def in_eps(found, wanted):
    return np.array([float(abs(f / w - 1)) / EPS for f, w in zip(balls(found), wanted, strict=True)])


@pytest.mark.parametrize("operation", [add, mul, truediv])
def test_an_operation_is_within_eps(operation):
    x, y = pairs(1e-8, 1e8, 1), pairs(1e-8, 1e8, 2)
    assert in_eps(operation(x, y), map(operation, balls(x), balls(y))).max() <= 1


def test_exact_product_is_exact():
    x, y = pairs(1e-100, 1e305, 3, signed=True).hi, pairs(1e-100, 1, 4).hi
    product = exact_product(x, y)
    for a, b, hi, lo in zip(x, y, product.hi, product.lo, strict=True):
        assert Fraction(hi) + Fraction(lo) == Fraction(a) * Fraction(b)


@pytest.mark.parametrize(
    ("function", "formula", "x", "bound"),
    [
        (Pair.sqrt, arb.sqrt, pairs(1e-200, 1e300, 5), 1),
        (lambda x: elementary.log(Wide.of(x)), arb.log, pairs(1e-200, 1e300, 6), 3),
        (lambda x: elementary.log(Wide.of(x)), arb.log, pairs(0.5, 2, 7), 3),
        (elementary.log1p, arb.log1p, pairs(1e-30, 0.9, 8, signed=True), 3),
        (elementary.log_rest, lambda x: (x - x.log1p()) / x / x, pairs(1e-20, elementary.SMALL, 9, signed=True), 2),
        (elementary.exp_rest, lambda x: (x.expm1() - x) / x / x, pairs(1e-20, elementary.SMALL, 10, signed=True), 2),
    ],
)
def test_elementary_functions(function, formula, x, bound):
    assert in_eps(function(x), map(formula, balls(x))).max() <= bound


def test_exp():
    x = pairs(1e-6, 1e6, 11, signed=True)
    assert (in_eps(elementary.exp(x), map(arb.exp, balls(x))) <= 2 + np.abs(x.hi)).all()


def test_gauss_legendre_rule():
    nodes, weights = constants.gauss_legendre(48)
    order = np.argsort(-nodes.hi)
    roots = [arb.legendre_p_root(48, k, weight=True) for k in range(48)]
    assert in_eps(nodes[order], [(1 + root) / 2 for root, _ in roots]).max() < 0.1
    assert in_eps(weights[order], [weight / 2 for _, weight in roots]).max() < 0.1


def cdf(x, df):
    half = (x * x / (df + x * x)).beta_lower(0.5, df / 2, regularized=True) / 2
    return 0.5 + half if x > 0 else 0.5 - half


FORMULAS = {
    "t.cdf": cdf,
    "t.logsf": lambda x, df: cdf(-x, df).log(),
    "betainc": lambda a, b, x: x.beta_lower(a, b, regularized=True),
    "betaincc": lambda a, b, x: (1 - x).beta_lower(b, a, regularized=True),
    "gamma": arb.gamma,
    "lgamma": arb.lgamma,
    "digamma": arb.digamma,
    "erf": arb.erf,
    "erfcx": lambda x: (x * x).exp() * x.erfc(),
    "erfcinv": arb.erfcinv,
    "gammainc": lambda a, x: 1 - x.gamma_upper(a, regularized=1),
    "chi2.sf": lambda x, df: (x / 2).gamma_upper(df / 2, regularized=1),
    "poisson.pmf": lambda k, mu: mu**k * (-mu).exp() / (k + 1).gamma(),
    "f.cdf": lambda x, m, n: (m * x / (m * x + n)).beta_lower(m / 2, n / 2, regularized=True),
    "lbeta": lambda a, b: a.lgamma() + b.lgamma() - (a + b).lgamma(),
}


def by_arb(request):
    for bits in (300, 1500):
        with ctx.workprec(bits), mp.workprec(bits):
            ball = FORMULAS[request.function](*map(arb, request.args))
            if ball.rel_accuracy_bits() > 130:
                return mpf(tuple(map(int, ball.mid().man_exp())))
    raise AssertionError(f"Arb has no tight ball for {request}")


@pytest.mark.parametrize("name", FORMULAS)
def test_everyday_values(name):
    batch = regions(name, 200 if name in COMPOSED else 600, seed=4, only="everyday")["everyday"]
    assert not false_claims(batch, fast.estimate(batch), by_arb)


@pytest.mark.parametrize("name", COMPOSED)
def test_the_second_route_confirms_vouched_values_in_every_region(name):
    batch = across_regions(name, 1, seed=100 + COMPOSED.index(name))
    found, truths = fast.estimate(batch), Truths.unknown(len(batch))
    rows = np.flatnonzero(found.vouched & (np.abs(found.exponent) < 5000))
    truths.put(rows, found.hi[rows], found.lo[rows], found.exponent[rows])
    assert len(rows)
    for row in rows:
        assert confirm(batch.request(row), truths.text(row), digits=24).agrees, str(batch.request(row))
