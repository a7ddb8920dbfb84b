"""What the allowance and the conventions let pass, and what they do not."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from mpmath import mp

import truetail
from truetail.grading.grades import Grader
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.dtype import FLOAT32, FLOAT64
from truetail.subjects.model import Answers, Status
from truetail.truth.columns import Truths

EPSILON = 2.0**-52


@pytest.mark.parametrize(
    ("request_", "float32"),
    [("betainc 1e40 1e40 0.5", False), ("betaincc 1e50 1e50 0.5", False), ("betainc 1e20 1e20 0.5", True)],
)
def test_the_allowance_excuses_any_probability_there_and_nothing_else(request_, float32):
    for answer in (0, 0.3, 1):
        assert truetail.grade(request_, answer, float32=float32).excused
    for answer in (-7, -1e-3, 1.001, 2.5):
        grade = truetail.grade(request_, answer, float32=float32)
        assert (grade.passed, grade.status) == (False, "answered") and "no inputs within 4ε" in grade.reason
    assert not any(truetail.grade(request_, answer, float32=float32).passed for answer in (math.nan, math.inf))


def test_a_tail_is_held_to_its_own_range_at_either_end():
    # I_x(a, a) is Φ(z) with z = (x − ½) √(8a). Inputs within 4ε move z by 4ε √(8a), which is ½ here.
    a = 1 / (512 * EPSILON**2)
    lower, upper = (f"betainc {a} {a} {0.5 + side * 40 * EPSILON}" for side in (-1, 1))  # z = ∓5
    tail = NormalDist().cdf
    assert truetail.grade(lower, tail(-5.45)).excused and truetail.grade(upper, tail(5.45)).excused
    assert not truetail.grade(lower, 0).passed and not truetail.grade(lower, tail(-6)).passed
    assert not truetail.grade(upper, 1 + tail(-5)).passed


def test_a_peak_far_narrower_than_the_spacing_of_doubles_is_found():
    # Inputs within 4ε put k at the mean, where the mass is 1 / √(2π variance), and the variance is k / p.
    k, n, p = 1.7848701197521526e128, 9.61827496216541e127, 0.3501759679058547
    peak = -math.log(2 * math.pi * k / p) / 2
    assert truetail.grade(f"nbinom.logpmf {k} {n} {p}", peak - 1e-6).excused
    assert not truetail.grade(f"nbinom.logpmf {k} {n} {p}", peak + 1e-6).passed


def excused(formula, x, answers):
    function = truetail.function(name="f")(formula)
    return [truetail.grade(f"f {x}", answer, functions=function).excused for answer in answers]


def test_a_function_that_levels_off_needs_no_stated_range():
    assert excused(lambda x: mp.atan((x - 1) * 10**30 + 1), 1, [-1.6, -1.5, 1.5, 1.6]) == [False, True, True, False]


def test_a_p_value_that_peaks_among_the_moved_inputs_is_at_most_one():
    request = f"welch.p 3 1 {1 + EPSILON} {1 + 3 * EPSILON} 3 1 {1 + 4 * EPSILON} {1 + 6 * EPSILON}"
    assert truetail.grade(request, 1).excused and not truetail.grade(request, 1.1).passed


def test_a_peak_between_two_doubles_is_found():
    def density(x):
        return mp.exp(-(((x - 1) * 10 * 2**52 - 3) ** 2) / 2)

    assert excused(density, 1, [1, 0.02, 0, 1.001, -0.1]) == [True, True, True, False, False]


@pytest.mark.parametrize("x", [1e17, 3e22, 2.2e185, 7.583443038554479e307])
def test_a_sine_of_a_huge_argument_may_be_any_sine_and_nothing_else(x):
    assert excused(lambda x: mp.sin(x), x, [-1, 0.3, 1, 1.000001, -2, 5]) == [True] * 3 + [False] * 3


def test_waves_that_are_small_beside_the_value_bound_it_too():
    assert excused(lambda x: 1000 + mp.sin(x), 2e16, [999, 1001, 1002]) == [True, True, False]


@pytest.mark.parametrize("x", [3, 2.0**40, 1e20, 1e300])
def test_a_zero_at_every_double_nearby_still_has_an_allowance(x):
    assert excused(lambda x: mp.sinpi(x), x, [math.sin(math.pi * x), 1.5]) == [True, False]


def test_any_value_is_excused_beside_a_pole():
    assert excused(lambda x: mp.tan(x), math.pi / 2, [-3e16, 4e16]) == [True, True]


@pytest.mark.parametrize("answer", [math.inf, 2.5])
def test_a_miss_fails_where_the_function_has_no_slope(answer):
    """M(−1, −2, x) is 1 + x/2, but M(a, −2, x) has a pole at every a nearby."""
    kummer = truetail.function(name="kummer")(lambda a, b, x: mp.hyp1f1(a, b, x))
    grade = truetail.grade("kummer -1 -2 2", answer, functions=kummer)
    assert (grade.status, grade.truth, grade.passed) == ("answered", "2", False)


def test_the_first_line_says_what_only_the_allowance_lets_pass():
    sine = truetail.function(name="sine")(lambda x: mp.sin(x))
    options = {"functions": sine, "where": {"x": (1e17, 1e30)}, "samples": 20, "ulps": 1}
    verdict = truetail.check(lambda x: math.sin(math.fmod(x, 2 * math.pi)), **options)
    count, first = sum(result.excused for result in verdict.results), str(verdict).splitlines()[0]
    assert verdict and count == 20
    assert re.fullmatch(rf"PASS .* {count} cases pass only by the allowance.* \S+e\+1\d ulps off; see --strict.", first)


def test_a_number_outside_a_declared_range_is_a_remark():
    root = truetail.function(name="root", x=(0, math.inf))(lambda x: mp.cbrt(x))
    verdict = truetail.check(math.cbrt, functions=root, regions=["everyday", "invalid"])
    assert verdict and re.search(r"outside the declared range.*: \d+ requests, such as root -", str(verdict))
    verdict = truetail.check(lambda x: math.cbrt(x) if x >= 0 else math.nan, functions=root)
    assert verdict and "declared range" not in str(verdict)


@pytest.mark.parametrize("name", ["welch.t", "welch.p", "welch.df"])
def test_the_exact_value_at_rounded_inputs_is_never_refuted(name):
    rng, function = np.random.default_rng(1), find(name)
    samples = [[1 + EPSILON * rng.integers(0, spread, 3) for _ in range(2)] for spread in (8, 30, 100) * 40]
    moved = [[sample + EPSILON * rng.integers(-4, 5, 3) for sample in pair] for pair in samples]
    answers = Grader(Batch.of(function, moved), Standard()).truths.nearest()
    grades = Grader(Batch.of(function, samples), Standard()).grade(Answers(answers, np.zeros(120, dtype=np.uint8)))
    assert grades.excused.sum() > 90 and not any(grades.reasons[grades.failed])


def test_without_the_truth_at_moved_inputs_nothing_is_excused(monkeypatch):
    monkeypatch.setattr(Grader, "moved_truths", lambda self, batch: Truths.unknown(len(batch)))
    grade = truetail.grade("betainc 1e40 1e40 0.5", 0.3)
    assert (grade.status, grade.passed, "not known" in grade.reason) == ("answered", False, True)


@pytest.mark.parametrize(
    ("name", "arguments", "float32", "passes"),
    [
        ("gamma", (172,), False, True),  # 171! = 1.2e309
        ("gamma", (-1e-320,), False, True),
        ("t.ppf", (0, 3), False, True),
        ("gamma", (36,), True, True),  # 35! = 1.0e40
        ("gamma", (35,), True, False),  # 34! = 2.95e38
        ("gamma", (170,), False, False),
        ("gamma", (171.6,), False, False),  # 1.59e308
        ("gamma", (-200.5,), False, False),
    ],
)
@pytest.mark.parametrize("strict", [False, True])
def test_an_error_is_right_where_the_truth_rounds_to_an_infinity(name, arguments, float32, passes, strict):
    grader = Grader(
        Batch.of(find(name), [arguments]), Standard.of(strict=strict, dtype=FLOAT32 if float32 else FLOAT64)
    )
    assert grader.grade(Answers.filled(1, Status.ERROR)).grade(0).passed == passes
    assert grader.grade(Answers.filled(1, Status.CRASH)).failed.all()


def test_python_s_gamma_passes(cli):
    done = cli("check", "py:math:gamma", "-f", "gamma")
    assert done.returncode == 0, done.stdout


def test_at_names_the_convention_that_an_answer_was_held_against(cli):
    shown = cli("at", "scipy", "lbeta", "-2.5", "1.3").stdout
    convention = math.lgamma(-2.5) + math.lgamma(1.3) - math.lgamma(-1.2)
    assert f"held against {str(convention)[:12]}" in shown and "passes, by a convention" in shown
    assert "an error stands for inf" in cli("at", "py:math:gamma", "gamma", "200").stdout
    assert "convention" not in cli("at", "scipy", "lbeta", "2.5", "1.3").stdout


@pytest.mark.parametrize(
    ("function", "at", "df"),
    [("t.cdf", 2.110, 17), ("t.sf", -12.706, 1), ("t.logcdf", -3.373, 120), ("t.ppf", 0.975, 17), ("t.isf", 0.005, 40)],
)
def test_a_port_that_is_wrong_at_one_entry_of_the_printed_table_fails(function, at, df):
    """The critical values are those of any textbook."""
    from scipy import stats

    def port(first, second):
        right = getattr(stats.t, function.removeprefix("t."))(first, second)
        return right * np.where((second == df) & (abs(first - at) < 1e-4), 1.001, 1)

    [result] = truetail.check(port, functions=function, regions="table", digits=9).results
    assert (result.failed, result.worst_failure.request) == (1, f"{function} {at} {df}")


@truetail.function(name="sinc")
def own_sinc(x):
    return mp.sinc(mp.pi * x)


@pytest.mark.parametrize("functions", [(), own_sinc])
def test_at_a_peak_the_inputs_within_reach_decide(functions):
    """At x = 2n + ½, sinc peaks at 1/(πx). A move of d takes it down by the factor cos(πd), and none takes it up."""

    def passes(x, factor):
        return truetail.grade(f"sinc {x!r}", factor / (math.pi * x), functions=functions).passed

    x = 1e12 + 0.5
    assert passes(x, math.cos(math.pi * 3 * EPSILON * x))
    assert not passes(x, math.cos(math.pi * 6 * EPSILON * x))
    assert not passes(x, 1 + 1e-9)
    assert passes(3e15 + 0.5, 0.3) and passes(3e15 + 0.5, -0.9) and not passes(3e15 + 0.5, 1.1)


def test_a_value_that_stands_alone_is_no_peak():
    @truetail.function()
    def is_whole(x):
        return mp.mpf(x == mp.floor(x))

    assert not truetail.grade("is_whole 3", 0.5, functions=is_whole).passed


def test_a_subject_of_another_type_is_refused():
    with pytest.raises(truetail.UsageError, match=r"'py:MODULE'.* not a module"):
        truetail.check(math)
