"""The fast route keeps its own error bound against the authority, in every region and on raw bit patterns."""

from functools import partial

import numpy as np
import pytest
from mpmath import mp

from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.request import Request
from truetail.truth import exact, fast
from truetail.truth.columns import FAR
from truth_fast.holding import COMPOSED, DIRECT, across_regions, false_claims, regions, seams

truth = partial(exact.evaluate, digits=36)
# These differ from another function by a sign alone, or share its slow inverse.
FEWER = ("t.sf", "t.logsf", "t.isf", "welch.ci_high", "welch.ci_low", "welch.p_greater")


def sensitivity(request):
    total = exact.sensitivity(request)
    return pytest.approx(float(max(-FAR, min(FAR, mp.log(total, 2)))) if total else -np.inf, abs=5e-5)


@pytest.mark.parametrize("name", DIRECT)
def test_values(name):
    for region, batch in regions(name, 30, seed=1).items():
        most = (2 if name in FEWER else 6) * (3 if region == "bits" else 1)
        assert not false_claims(batch, fast.estimate(batch), truth, most), region


@pytest.mark.parametrize("name", ["t.cdf", "t.logcdf", "betainc", "betaincc", "gamma.sf", "poisson.logsf", "f.cdf"])
def test_values_at_the_limits_of_each_method(name):
    batch = seams(name, 100, seed=2)
    assert not false_claims(batch, fast.estimate(batch), truth)


@pytest.mark.parametrize(
    "line",
    [
        "t.cdf -0.16370088664059423 0.012870534811579747",  # a + b has a low part far below its fraction
        "betainc 0.08626530442560379 3.4884640803738986e-18 0.5725907330176777",
        "betaincc 1e-300 2 0.01",
        "betaincinv 1.98919802934095e298 5.856032409730587e307 0.8639055270666354",  # the starting value overflows
        "betainc 35.73026315200555 6.3766346575332706e+299 4.3624090481831466e-299",
        "betainc 3e30 1e30 0.7500000000000001",
        "lbeta 0.5 1e300",
        "t.cdf -1e300 1000",
        "t.logcdf -1e200 1e300",
        "t.logpdf 1e200 inf",
        "t.ppf 5e-324 inf",
        "t.ppf 0.49999999999999994 1e-15",
        "lgamma 1.0000000000000002",
        "gamma -170.99999999999997",
        "gammainc 1e12 1e12",
        "gamma.sf 1e200 1e200",
        "gamma.pdf 1.00000001e19 1e19",
        "gamma.ppf 1e-300 1e13",
        "gamma.ppf 0.3 5e258",  # the shape is no longer nothing beside the vast one
        "gammaincc 1e-300 0.01",
        "poisson.cdf 1 3",  # the first denominator of the lower tail's fraction is 0
        "poisson.pmf 1e20 1.0000000001e20",  # k + 1 is no double
        "binom.pmf 0 1e61 1e-60",
        "binom.cdf 7 1e61 1e-60",
        "binom.pmf 40 40 0.3",
        "nbinom.sf 2.5 3 0.5",
        "f.sf 1.0000000003 3e20 7e20",  # the odds are rounded
        "f.isf 1e-300 3 7",
        "erfcx 1e300",
        "erfcinv 1e-60",
        "erfinv 5e-324",
        "digamma -170.99999999999997",
        "welch.p 2 1e300 1.0000000000000002e300 3 1e300 1e300 1.0000000000000005e300",
    ],
)
def test_hard_requests_are_vouched_for_and_right(line):
    (batch,) = Batch.grouped([Request.parse(line)])
    found = fast.estimate(batch)
    assert found.vouched.all()
    assert not false_claims(batch, found, truth)


@pytest.mark.parametrize("name", DIRECT)
def test_sensitivities(name):
    for region, batch in regions(name, 20, seed=3).items():
        found = fast.sensitivity(batch)
        for row in np.flatnonzero(~np.isnan(found))[: 1 if name in FEWER else 3]:
            assert found[row] == sensitivity(batch.request(row)), (region, str(batch.request(row)))


@pytest.mark.parametrize("name", COMPOSED)
def test_values_and_sensitivities_of_composed_routes(name):
    batch = across_regions(name, 2, seed=COMPOSED.index(name))
    assert not false_claims(batch, fast.estimate(batch), truth)
    found = fast.sensitivity(batch)
    # At the very peak of so narrow a density, mpmath's difference quotient sees the curvature and not the slope.
    narrow = np.max(batch.columns, axis=0) > 1e30 if batch.function.returns.density else np.False_
    for row in np.flatnonzero(~np.isnan(found) & ~narrow)[::4]:
        assert found[row] == sensitivity(batch.request(row)), str(batch.request(row))


@pytest.mark.parametrize(
    "line",
    [
        "gamma.isf 1.1924304636683027e-212 1.3688729254675265e-123",  # most of the shape's quotient cancels
        "f.isf 1e-200 3e12 7",
        "gamma.pdf 1.00000001e19 1e19",
        "binom.pmf 40 40 0.3",
    ],
)
def test_hard_sensitivities(line):
    request = Request.parse(line)
    assert fast.sensitivity(Batch.grouped([request])[0])[0] == sensitivity(request)


def test_sensitivity_at_the_peak_of_a_very_narrow_density():
    # At x = 1 the density is √(dfn·dfd/(4π(dfn + dfd))): the df give ½ between them, and the factor 1/x gives 1.
    batch = Batch.of(find("f.logpdf"), [(1, 4.219309327747856e288, 3.0549030823597246e289)])
    assert fast.sensitivity(batch)[0] == pytest.approx(np.log2(1.5))


def test_a_slope_where_rounding_would_move_the_point_by_many_deviations():
    # At the median the logarithm of a tail has twice the density's slope, and the df add nothing that shows.
    dfn, dfd = 1.5978732480817635e238, 1.5217053773964021e239
    found = fast.sensitivity(Batch.of(find("f.logsf"), [(1, dfn, dfd)]))
    assert found[0] == pytest.approx(np.log2(2 / np.sqrt(4 * np.pi * (1 / dfn + 1 / dfd))))


@pytest.mark.parametrize("name", [name for name in COMPOSED if find(name).region("steps")])
def test_discrete_quantiles_at_their_steps(name):
    batch = regions(name, 20, seed=9, only="steps")["steps"]
    found = fast.estimate(batch)
    assert found.vouched.mean() > 0.8
    assert not false_claims(batch, found, truth)


def test_sensitivity_of_the_cauchy_quantile_at_its_median():
    # p/density = (1/2)/(1/π), and the median does not move with df.
    assert fast.sensitivity(Batch.of(find("t.ppf"), [(0.5, 1)])) == pytest.approx(np.log2(np.pi / 2))
