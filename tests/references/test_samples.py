"""Functions of a list: the built-in reductions, and a user's own."""

import math
import statistics

import numpy as np
import pytest
from mpmath import mp

import truetail
from support import SEED
from truetail import Argument
from truetail.model.catalogue import using
from truetail.model.request import Request
from truetail.truth import exact


def one_pass(values):
    return (sum(x * x for x in values) - sum(values) ** 2 / len(values)) / (len(values) - 1)


def two_pass(values):
    mean = sum(values) / len(values)
    return sum((x - mean) ** 2 for x in values) / (len(values) - 1)


def shifted_logsumexp(values):
    top = max(values)
    return top if math.isinf(top) else top + math.log(sum(math.exp(x - top) for x in values))


own_variance = truetail.function(name="own", values=Argument(sample=True, fewest=2))(one_pass)


@pytest.mark.parametrize(
    ("request_", "truth"),
    [
        ("sum 3 1e300 1 -1e300", "1"),
        ("sum 0", "0"),
        ("sum 2 inf -inf", "nan"),
        ("mean 0", "nan"),
        ("mean 2 -inf 1", "-inf"),
        ("l2norm 2 3 -4", "5"),
        ("logsumexp 3 0 -inf 0", "0.6931471806"),
        ("logsumexp 1 0", "0"),
        ("variance 4 1000000004 1000000007 1000000013 1000000016", "30"),
        ("variance 1 5", "nan"),
        ("pvariance 1 5", "0"),
        ("stdev 3 1 3 5", "2"),
        ("pstdev 8 2 4 4 4 5 5 7 9", "2"),
    ],
)
def test_closed_forms(request_, truth):
    assert truetail.true_value(request_, 10) == truth


@pytest.mark.parametrize(
    ("function", "subject", "options"),
    [
        ("sum", math.fsum, {}),
        ("variance", statistics.variance, {}),
        ("variance", two_pass, {}),
        ("variance", two_pass, {"samples": 400, "seed": SEED}),
        ("variance", lambda values: np.var(np.float32(values), ddof=1), {"float32": True}),
    ],
)
def test_sound_code_is_not_blamed(function, subject, options):
    verdict = truetail.check(subject, functions=function, **options)
    assert verdict, verdict.text
    assert not any(result.statuses.get("no-truth") for result in verdict.results)


@pytest.mark.parametrize(
    ("function", "subject", "region"),
    [
        ("variance", one_pass, "offset"),
        (own_variance, one_pass, "offset"),
        ("logsumexp", shifted_logsumexp, "dominant"),
    ],
)
def test_a_default_check_fails_the_classic_mistakes(function, subject, region):
    regions = () if isinstance(function, str) else ("everyday", region)  # a user's truths take longer
    results = truetail.check(subject, functions=function, regions=regions).results
    failed = {result.region for result in results if result.failed}
    assert region in failed and "everyday" not in failed


@pytest.mark.parametrize(("answer", "passed"), [(3e-34, True), (1e-31, False), (-3e-34, False)])
def test_equal_values_may_have_the_variance_of_their_rounding(answer, passed):
    """Moves of 4ε, one down and two up, give (4/3) (0.4ε)² = 1.05e-32."""
    assert truetail.grade("variance 3 0.1 0.1 0.1", answer).passed is passed


@pytest.mark.parametrize(("answer", "passed"), [(3.9, True), (8.0, False)])
def test_a_list_of_whole_numbers_is_exact(answer, passed):
    """Rounding x can put its sine anywhere in [-1, 1], so the value lies in [2, 4]."""
    shifted = truetail.function(name="shifted", k=Argument(0, 50, sample=True, whole=True))(
        lambda k, x: sum(k) + mp.sin(x)
    )
    with using([shifted]):
        assert truetail.grade("shifted 2 1 2 1e20", answer).passed is passed


def test_a_formula_gets_a_new_list_of_mpmath_numbers_in_its_range():
    @truetail.function(values=Argument(0, 50, sample=True, whole=True), power=Argument(0, 3, whole=True))
    def top(values, power):
        assert type(values) is list and all(type(x) is mp.mpf and 0 <= x <= 50 and x == int(x) for x in values)
        values.sort()
        return values.pop() ** power

    verdict = truetail.check(lambda values, power: max(values) ** power, functions=top, strict=True)
    assert verdict and not any(result.statuses.get("no-truth") for result in verdict.results), verdict.text


def test_a_limit_within_a_list_and_a_list_of_one():
    entropy = truetail.function(name="entropy", p=Argument(0, 1, sample=True))(lambda p: -sum(x * mp.log(x) for x in p))
    with using([entropy]):
        assert truetail.true_value("entropy 4 0 0.5 0.5 0", 10) == "0.6931471806"
        assert truetail.true_value("entropy 1 1") == "0"


@pytest.mark.parametrize("size", [5, 96])
def test_the_allowance_counts_each_value(size):
    """For 1 to n, Σ|x ∂f/∂x| of the variance is 2 Σ x |x − mean| / (n − 1)."""
    values = tuple(np.random.default_rng(SEED).permutation(np.arange(1.0, size + 1)).tolist())
    expected = 2 * sum(x * abs(x - (size + 1) / 2) for x in values) / (size - 1)
    with using([own_variance]):
        for name in ("own", "variance"):
            assert float(exact.sensitivity(Request(name, (values,)))) == pytest.approx(expected, rel=1e-5)


def test_a_hunt_shrinks_a_list(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import truetail\n"
        "@truetail.function(v=truetail.Argument(-1e9, 1e9, sample=True))\n"
        "def middle(v): return (min(v) + max(v)) / 2\n"
        "def wrong(v): return (v[0] + max(v)) / 2\n"
    )
    options = ["--reference", "mine.py", "--region", "everyday", "--samples", 300, "--seed", SEED]
    done = cli("hunt", "py:mine.py:wrong", "-f", "middle", *options)
    assert done.returncode == 1, done.stderr
    assert " middle 2 " in done.stdout or " middle 3 " in done.stdout
