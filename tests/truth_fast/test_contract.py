"""What callers rely on: independent rows, exact values, silence, and enough rows vouched for."""

import math
import warnings
from dataclasses import astuple

import numpy as np
import pytest

from benchmarks import truth_speed
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, find
from truetail.model.request import Request
from truetail.truth import fast
from truth_fast.holding import COMPOSED, NAMES, across_regions, regions


def one(line):
    return Batch.grouped([Request.parse(line)])[0]


def bits(batch):
    return np.stack([column.view(np.int64) for column in (*astuple(fast.estimate(batch)), fast.sensitivity(batch))])


@pytest.mark.parametrize(
    "name",
    [
        *("t.logpdf", "t.cdf", "t.logcdf", "t.ppf", "betainc", "betaincinv", "lgamma", "welch.p"),
        *("f.logsf", "gamma.ppf", "binom.cdf", "nbinom.isf", "erfcx"),
    ],
)
def test_a_row_does_not_depend_on_the_others(name):
    batch = across_regions(name, 40, seed=5)
    whole, order = bits(batch), np.random.default_rng(0).permutation(len(batch))
    for rows in (order[:1], order[1:2], order[2:5], order[5:40], order[40:], slice(None, None, -3)):
        assert np.array_equal(bits(batch.take(rows)), whole[:, rows])


def test_a_row_does_not_depend_on_the_blocks_of_a_long_batch():
    batch = across_regions("betainc", 1200, seed=6)
    rows = np.arange(0, len(batch), 37)
    assert len(batch) > fast._BLOCK
    assert np.array_equal(bits(batch.take(rows)), bits(batch)[:, rows])


@pytest.mark.parametrize("name", NAMES)
def test_any_doubles_pass_in_silence_and_unchanged(name):
    drawn = regions(name, 40 if name in COMPOSED else 150, seed=7, only="edges")
    batch = Batch.joined(list(drawn.values()))
    lines = batch.lines()
    with warnings.catch_warnings(action="error"), np.errstate(all="raise"):
        found = fast.estimate(batch)
        assert len(fast.sensitivity(batch)) == len(found.hi) == len(batch)
    assert batch.lines() == lines
    assert found.exponent.dtype == np.int64
    assert (found.error >= 0).all()
    assert np.mean(found.vouched | found.remote) > (0.3 if name in COMPOSED else 0.85)  # their edges are mostly limits


@pytest.mark.parametrize("name", NAMES)
def test_nearly_all_of_everyday_is_vouched_for(name):
    function = find(name)
    count = 200 if function.family == "welch" else 300 if name in COMPOSED else 2000
    batch = regions(name, count, seed=8, only="everyday")["everyday"]
    # Logarithms of B and limits of an interval pass through zero, where relative digits cancel.
    least = 0.97 if name == "lbeta" or ".ci_" in name else 0.99 if name in COMPOSED else 1
    assert fast.estimate(batch).vouched.mean() >= least
    # A mass is level at the mean, where the terms of its sensitivity cancel.
    assert np.isnan(fast.sensitivity(batch)).mean() <= (0.05 if "pmf" in name else 0.005 if name in COMPOSED else 0)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("t.cdf 0 3.5", 0.5),
        ("t.cdf -inf 5e-324", 0),
        ("t.sf -inf inf", 1),
        ("t.cdf 1 1", 0.75),
        ("t.logcdf inf 2", 0),
        ("t.logsf inf 2", -math.inf),
        ("t.pdf inf 2", 0),
        ("t.pdf 0 4", 0.375),
        ("t.ppf 0.5 1e-300", 0),
        ("t.ppf 0.25 1", -1),
        ("t.isf 0 7", math.inf),
        ("betainc 1e300 1e300 0.5", 0.5),
        ("betainc 2 1 0.25", 0.0625),
        ("betainc 1 1 0.3", 0.3),
        ("betaincc 3 4 1", 0),
        ("betaincinv 2 1 0.25", 0.5),
        ("betaincinv 3 4 1", 1),
        ("gamma 23", math.factorial(22)),
        ("gamma -0.0", -math.inf),
        ("lgamma 2", 0),
        ("lgamma -3", math.inf),
        ("lbeta 1 1", 0),
        ("binom.pmf 2 5 0.5", 0.3125),
        ("binom.pmf 2.5 5 0.5", 0),
        ("binom.sf 5 5 0.3", 0),
        ("binom.ppf 0.5 2e13 0.5", 1e13),
        ("poisson.ppf 0.3 40", 37),
        ("poisson.isf 0 40", math.inf),
        ("poisson.logcdf -1 40", -math.inf),
        ("f.cdf 3 2 2", 0.75),
        ("chi2.sf 0 3", 1),
        ("erfc -inf", 2),
        ("welch.t 2 1 3 3 0 2 4", 0),
        ("welch.df 2 1 3 2 5 7", 2),
        ("welch.p 2 1 3 3 0 2 4", 1),
        ("welch.p_less 2 1 3 3 0 2 4", 0.5),
    ],
)
def test_exact_values_are_exact(line, value):
    found = fast.estimate(one(line))
    assert (found.vouched[0], np.ldexp(found.hi, found.exponent)[0], found.lo[0]) == (True, value, 0)


@pytest.mark.parametrize("line", ["t.cf 1 5", "bf.cdf 1 5 6 1", "welch.p 2 1 1 2 3 3"])
def test_what_has_no_route_is_declined(line):
    found = fast.estimate(one(line))
    assert found.error[0] == math.inf
    assert not found.remote[0]
    assert math.isnan(fast.sensitivity(one(line))[0])


@pytest.mark.parametrize("line", ["binom.ppf 0.5 5 0.5", "binom.isf 0.1875 5 0.5", "nbinom.ppf 0.25 2 0.5"])
def test_a_tie_in_a_discrete_quantile_is_declined(line):
    assert fast.estimate(one(line)).error[0] == math.inf


def test_all_but_these_have_a_route():
    assert {name.partition(".")[0] for name in catalogue().keys() - {*NAMES, "t.cf"}} == {"bf", "nct"}


def test_a_value_whose_exponent_costs_too_many_digits_is_remote_but_not_vouched_for():
    found = fast.estimate(Batch.of(find("t.cdf"), [(-300, math.inf), (-1e200, math.inf), (-40, math.inf)]))
    assert found.vouched.tolist() == [False, False, True]
    assert found.remote.tolist() == [True, True, False]


@pytest.mark.parametrize("name", ["t.ppf", "welch.p", "f.isf", "binom.ppf"])
def test_an_empty_batch(name):
    assert bits(Batch.of(find(name), [])).shape == (5, 0)


def test_the_benchmark_runs(cli, monkeypatch, capsys):
    start = truth_speed._run

    def run(command, environment):
        """Its eighteen starts of Python would take most of the time, so only those for one function are real."""
        if command[1:3] == ["check", "scipy"] and "t.cdf" in command:
            start(command, environment)
        elif command[1] == "check":
            assert cli(*command[1:]).stdout.startswith(("PASS", "FAIL"))

    monkeypatch.setattr(truth_speed, "_run", run)
    truth_speed.main(["--quick"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert "| **the whole command / mpmath** | 1/" in printed
    assert "| the whole command / that of `t.cdf` | 1.00 |" in printed
    assert "| `t.cdf` | 100.00% |" in printed
