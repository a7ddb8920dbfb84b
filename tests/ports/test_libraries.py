"""The real libraries, built from their pinned packages and asked as any subject is."""

import json
import math
import re
import subprocess
import time
from contextlib import closing
from importlib import metadata
from itertools import accumulate

import numpy as np
import pytest

import support
from truetail.files import cache_folder
from truetail.grading.grades import Grader
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, find
from truetail.model.function import EVERYDAY
from truetail.model.request import Request
from truetail.subjects import registry
from truetail.subjects.model import Answers, Settings, Status
from truetail.subjects.spelling import resolve
from truetail.truth import service, shipped
from truetail_implementations.libraries.building import ADAPTERS, output_of

NAMES = ("r", "boost", "gsl", "commons", "commons-statistics", "gonum", "statrs", "jstat", "stdlib-js")

# With df = 2, the density is (2 + x²)^(−3/2) and the cdf 1/2 + x / (2 √(2 + x²)).
DENSITY, LOWER = 4.25**-1.5, 0.5 - 0.75 / math.sqrt(4.25)
# I_x(2, 3) = 6x² − 8x³ + 3x⁴.
BETA = 67 / 256
# The second sample is constant, so Welch's t = −5 has one degree of freedom, where the pooled test has three.
SAMPLES, TAIL, REACH = "2 1 3 3 7 7 7", math.atan(1 / 5) / math.pi, math.tan(0.475 * math.pi)
CLOSED_FORMS = {
    "t.pdf": ("-1.5 2", DENSITY),
    "t.logpdf": ("-1.5 2", math.log(DENSITY)),
    "t.cdf": ("-1.5 2", LOWER),
    "t.sf": ("-1.5 2", 1 - LOWER),
    "t.logcdf": ("-1.5 2", math.log(LOWER)),
    "t.logsf": ("-1.5 2", math.log(1 - LOWER)),
    "t.ppf": (f"{LOWER} 2", -1.5),
    "t.isf": (f"{LOWER} 2", 1.5),
    "betainc": ("2 3 0.25", BETA),
    "betaincc": ("2 3 0.25", 1 - BETA),
    "betaincinv": (f"2 3 {BETA}", 0.25),
    "gamma": ("4.5", 105 / 16 * math.sqrt(math.pi)),
    "lgamma": ("6", math.log(120)),
    "lbeta": ("2 3", -math.log(12)),
    "ellipk": ("0.5", math.gamma(0.25) ** 2 / (4 * math.sqrt(math.pi))),  # Legendre's value at m = k² = ½
    "spence": ("2", -(math.pi**2) / 12),
    "jv": ("0.5 2", math.sin(2) / math.sqrt(math.pi)),
    "sinc": ("0.5", 2 / math.pi),
    "atan2": ("1 -1", 0.75 * math.pi),
    "variance": ("3 1 2 6", 7),
    "pvariance": ("3 1 2 6", 14 / 3),
    "welch.t": (SAMPLES, -5),
    "welch.df": (SAMPLES, 1),
    "welch.p": (SAMPLES, 2 * TAIL),
    "welch.p_less": (SAMPLES, TAIL),
    "welch.p_greater": (SAMPLES, 1 - TAIL),
    "welch.ci_low": (SAMPLES, -5 - REACH),
    "welch.ci_high": (SAMPLES, -5 + REACH),
    "welch.p_from_stats": (f"2 {math.sqrt(2)} 2 7 0 3", 2 * TAIL),
}


def library(name):
    if missing := registry.describe(name).missing:
        support.lacks(missing)
    return resolve(name)


def batch(*lines):
    (only,) = Batch.grouped(map(Request.parse, lines))
    return only


def ask(name, *lines):
    with closing(library(name).start(Settings(timeout=60))) as session:
        return session.answer(batch(*lines))


@pytest.mark.parametrize("name", ["scipy", *NAMES])
def test_closed_forms(name):
    offered = sorted(library(name).functions & CLOSED_FORMS.keys())
    answers = in_one_go(name, [batch(f"{f} {CLOSED_FORMS[f][0]}") for f in offered])
    got = {f: answer.values[0] for f, answer in zip(offered, answers, strict=True)}
    # This is about the wiring: jStat and Commons Math aim at no more than eight or nine digits.
    assert got == pytest.approx({f: CLOSED_FORMS[f][1] for f in offered}, rel=1e-7, abs=0)


def in_one_go(name, batches):
    """A session starts a program for each batch, and a hundred starts of R or Java are slow."""
    if name == "scipy":
        with closing(library(name).start(Settings(timeout=60))) as session:
            return [session.answer(one) for one in batches]
    source = registry.module(name)
    lines = "".join(f"{line}\n" for one in batches for line in one.lines(getattr(source, "HEX", False)))
    argv = source.build(cache_folder() / "subjects" / name)
    printed = subprocess.run(argv, input=lines, capture_output=True, text=True, check=True, timeout=300).stdout
    replies = [reply.split()[0] for reply in printed.splitlines()]
    refusals = {"unsupported": Status.UNSUPPORTED, "error": Status.ERROR}
    values = np.array([math.nan if reply in refusals else float(reply) for reply in replies])
    answers = Answers(values, np.array([refusals.get(reply, Status.ANSWERED) for reply in replies], dtype=np.uint8))
    return [
        answers.take(slice(end - len(one), end))
        for one, end in zip(batches, accumulate(map(len, batches)), strict=True)
    ]


@pytest.mark.parametrize("name", ["scipy", *NAMES])
def test_every_function_offered_is_called_as_it_is_meant(name):
    """A rate for a scale, a swapped pair, the wrong tail or a rounding is off in the first digits of most answers."""
    functions = library(name).functions
    assert functions <= set(catalogue())
    batches = [shipped.table(find(function)).region(EVERYDAY).take(slice(40)) for function in sorted(functions)]
    wrong = {}
    for requests, answers in zip(batches, in_one_go(name, batches), strict=True):
        grades = Grader(requests, Standard(digits=5), service.truths(requests)).grade(answers)
        # Some libraries overflow to NaN even here, as statrs does in f.pdf. That is no fault of the call.
        numbers = grades.graded & ~np.isnan(answers.values)
        if (passed := np.sum(grades.passed)) < max(8, 0.8 * np.sum(numbers)):
            wrong[requests.function.name] = f"{passed} of {np.sum(numbers)}"
    assert wrong == {}


@pytest.mark.parametrize("name", ["scipy", "r", "boost", "commons", "commons-statistics", "statrs", "stdlib-js"])
def test_a_discrete_quantile_is_the_least_k_that_reaches_q(name):
    # Four fair coins: the cdf is 1, 5, 11, 15 and 16 sixteenths.
    assert ask(name, *(f"binom.ppf {q} 4 0.5" for q in (0.1, 0.4, 0.6, 0.9))).values.tolist() == [1, 2, 2, 3]
    if library(name).offers("binom.isf"):
        assert ask(name, *(f"binom.isf {q} 4 0.5" for q in (0.1, 0.4, 0.6, 0.9))).values.tolist() == [3, 2, 2, 1]


@pytest.mark.parametrize(
    ("name", "first_beyond"), [("gsl", 2**32), ("commons", 2**31), ("commons-statistics", 2**31), ("statrs", 2**64)]
)
def test_a_count_that_its_type_cannot_hold_is_unsupported(name, first_beyond):
    last = min(first_beyond - 1, math.nextafter(first_beyond, 0))
    answers = ask(
        name,
        *(f"binom.pmf {k} {n} 0.5" for k, n in [(0, last), (last, 3), (0, first_beyond), (first_beyond, 3), (1.5, 3)]),
    )
    assert answers.status.tolist() == [Status.ANSWERED] * 2 + [Status.UNSUPPORTED] * 3
    assert answers.values[:2].tolist() == [0, 0]


@pytest.mark.parametrize("name", ["commons", "commons-statistics"])
def test_a_quantile_beyond_the_largest_int_is_unsupported(name):
    assert ask(name, "poisson.ppf 0.5 1e10", "poisson.ppf 1 3").status.tolist() == [Status.UNSUPPORTED] * 2


# A function, arguments just inside the domain that the library documents, and some outside it.
LIMITS = {
    "r": [
        ("nct.cdf", "30 5 37.62", "30 5 37.63", "-30 5 -37.63"),
        ("nct.ppf", "0.5 5 -37.62", "0.5 5 inf"),
        ("jv", "-1.5 2", "1 -2", "1e6 2"),
        ("tanpi", "0.25", "0.5", "-1.5"),
    ],
    "gonum": [("poisson.pmf", "0 5e-324", "0 0", "1 -0"), ("binom.cdf", "0 1 0.5", "0 0 0.5"), ("zeta", "2", "0.5")],
    # The first m is the square of 1 − 2⁻²⁰, so that GSL gets the very k. The root of the next would be rounded.
    "gsl": [("ellipk", f"{(1 - 2**-20) ** 2}", "0.999999", "-1"), ("hyp2f1", "1 2 3 -0.5", "1 2 3 -1")],
    "commons": [("pow", "2 inf", "1 nan", "-1 inf"), ("jv", "1 10000", "1 10001", "-1 2")],
    "jstat": [("pow", "2 inf", "1 nan", "-1 inf")],
    "boost": [
        ("ellipk", "0.999", "0.99999999", "-1"),
        ("binom.cdf", "1.5 4 0.5", "-1 4 0.5", "5 4 0.5", "1 4.5 0.5"),
        ("binom.pmf", "1 4 0.5", "1.5 4 0.5"),
        ("poisson.logpmf", "2 3", "2.5 3", "2 0"),
        ("nbinom.pmf", "2 3.5 0.5", "0.5 3.5 0.5"),
    ],
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_library_is_not_blamed_outside_the_domain_that_it_documents(name):
    library(name)
    batches = [batch(*(f"{function} {arguments}" for arguments in rest)) for function, *rest in LIMITS[name]]
    for asked, answers in zip(batches, in_one_go(name, batches), strict=True):
        assert answers.status.tolist() == [Status.ANSWERED] + [Status.UNSUPPORTED] * (len(asked) - 1), asked.lines()


def test_r_s_stored_answers_have_the_same_limit():
    requests = shipped.table(find("nct.cdf")).region("huge-parameters")
    with closing(resolve("r-reference").start(Settings())) as session:
        unsupported = session.answer(requests).status == Status.UNSUPPORTED
    assert 0 < unsupported.sum() < len(requests)
    assert unsupported.tolist() == [abs(request.args[2]) > 37.62 for request in requests]


def test_boost_s_headers_are_the_user_s_or_else_the_current_ones(monkeypatch, tmp_path):
    boost = registry.module("boost")
    for variable in ("BOOST_INCLUDEDIR", "CPLUS_INCLUDE_PATH", "CPATH"):
        monkeypatch.delenv(variable, raising=False)
    if missing := boost.missing():
        support.lacks(missing)
    assert boost.built_version(tmp_path) == metadata.version("cmeel-boost")
    assert "t.logcdf" in boost.FUNCTIONS

    (tmp_path / "boost").mkdir()
    monkeypatch.setenv("BOOST_INCLUDEDIR", str(tmp_path))
    assert "BOOST_INCLUDEDIR" in boost.missing()
    (tmp_path / "boost/math/distributions").mkdir(parents=True)
    (tmp_path / "boost/math/distributions/students_t.hpp").touch()
    (tmp_path / "boost/version.hpp").write_text("#define BOOST_VERSION 106501\n")
    assert boost.built_version(tmp_path) == "1.65.1"
    assert "t.logcdf" not in boost.FUNCTIONS
    monkeypatch.delenv("BOOST_INCLUDEDIR")
    monkeypatch.setenv("CPLUS_INCLUDE_PATH", str(tmp_path))
    assert boost.built_version(tmp_path) == "1.65.1"


def test_the_boost_adapter_compiles_with_the_system_s_headers(monkeypatch):
    monkeypatch.setenv("BOOST_INCLUDEDIR", "/usr/include")
    if missing := registry.module("boost").missing():
        support.lacks(missing)
    output_of(["c++", "-std=c++17", "-fsyntax-only", "-I.", "boost/adapter.cpp"], folder=ADAPTERS)


@pytest.mark.parametrize("name", NAMES)
def test_infinities_get_through_both_ways(name):
    assert ask(name, "t.pdf -inf 3", "t.pdf inf 3").values.tolist() == [0, 0]
    assert ask(name, "t.ppf 0 3", "t.ppf 1 3").values.tolist() == [-math.inf, math.inf]


@pytest.mark.parametrize("name", ["scipy", *NAMES])
def test_signed_zeros_and_nan_get_through_both_ways(name):
    function = "asinh" if name == "gsl" else "cbrt" if name == "boost" else "atan"
    values = ask(name, *(f"{function} {x}" for x in ("-0", "0", "nan"))).values
    assert list(map(str, values.tolist())) == ["-0.0", "0.0", "nan"]


@pytest.mark.parametrize(
    ("name", "refused", "cause"),
    [
        ("r", "welch.p 1 5 2 1 3", "not enough"),
        ("boost", "betainc 2 3 2", "(got x=2)"),
        ("gsl", "betainc 2 3 2", "domain error"),
        ("commons", "t.ppf 2 3", "OutOfRange"),
        ("commons-statistics", "t.ppf 2 3", "Not a probability"),
        ("gonum", "t.ppf 2 3", "out of bounds"),
        ("statrs", "t.ppf 2 3", "panic: assertion failed"),
        ("statrs", "betainc 2 3 2", "not in [0, 1]"),
        ("jstat", "betainc 2 3 2", "returned false"),
        ("stdlib-js", "welch.p 0 0", "invalid argument"),
    ],
)
def test_a_refusal_is_an_error_with_its_message_and_the_next_request_is_answered(name, refused, cause):
    function = refused.split()[0]
    arguments, value = CLOSED_FORMS[function]
    answers = ask(name, refused, f"{function} {arguments}")
    assert answers.status.tolist() == [Status.ERROR, Status.ANSWERED]
    assert cause in answers.notes[0]
    assert answers.values[1] == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("name", ["boost", "gsl"])
def test_a_signalled_overflow_or_underflow_is_an_answer(name):
    assert ask(name, "gamma 200", "gamma -1e-320", "gamma -200.5").values.tolist() == [math.inf, -math.inf, 0]
    assert ask(name, "betainc 300 2 1e-20").values.tolist() == [0]


@pytest.mark.parametrize("name", ["commons", "statrs", "jstat"])
def test_a_log_gamma_for_positive_arguments_is_not_blamed_for_negative_ones(name):
    assert ask(name, "lgamma -0.5", "lgamma 0.5").status.tolist() == [Status.UNSUPPORTED, Status.ANSWERED]


@pytest.mark.parametrize("name", ["commons", "commons-statistics"])
def test_commons_is_not_blamed_for_statistics_that_it_cannot_be_given(name):
    lines = [
        f"welch.p_from_stats 1 {sd} {n} 2 1 5" for sd, n in [(1e200, 5), (1e-200, 5), (-1, 5), (1, 5.5), (1, 1e30)]
    ]
    assert set(ask(name, *lines).status) == {Status.UNSUPPORTED}


def test_r_receives_the_smallest_doubles_exactly():
    # log Γ(x) = −log x, to within x.
    smallest = [5e-324, 1.5e-323, 1.234e-310]
    got = ask("r", *(f"lgamma {x}" for x in smallest)).values
    assert got.tolist() == pytest.approx([-math.log(x) for x in smallest], rel=1e-15)


@pytest.mark.parametrize("name", NAMES)
def test_a_library_gives_the_time_of_one_call_in_nanoseconds(name):
    """Both bounds hold at any speed. Another unit, the time of a whole pass or a call optimized away breaks one."""
    subject, requests = library(name), batch(*(f"t.cdf {-1 - row / 5000} 7.5" for row in range(5000)))
    start = time.perf_counter_ns()
    reported = subject.stopwatch(requests, Settings(timeout=60))
    elapsed = time.perf_counter_ns() - start
    # An incomplete beta function takes dozens of dependent operations, and every request was made at least once.
    assert 5 < reported < elapsed / len(requests)


# The size of the worst everyday error of t.cdf, in ulps. Far more or far less means that another routine was called.
USUAL_WORST = {"r": 100, "boost": 60, "commons": 1200, "gsl": 2e7, "jstat": 5e8}


@pytest.mark.parametrize("name", NAMES)
def test_the_command_grades_it(name, cli, tmp_path):
    version = library(name).version
    done = cli("run", name, "-f", "t.cdf", "--region", "everyday", "--samples", 2000, "--jobs", 1, "--out", ".")
    assert done.returncode == 0, done.stderr
    report = json.loads((tmp_path / "report.json").read_text())
    assert re.match(r"\d+\.\d+", version)
    assert report["versions"][name] == version
    (result,) = report["results"]
    assert result["cases"] == 2000
    assert result["worst"]["status"] == "answered"
    assert result["worst"]["digits"] > 6
    if name in USUAL_WORST:
        assert USUAL_WORST[name] / 30 < result["worst"]["ulps"] < USUAL_WORST[name] * 30


def test_list_says_what_a_missing_library_needs(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "libgsl-dev" in cli("list").stdout
    done = cli("check", "gsl")
    assert done.returncode == 2
    assert "libgsl-dev" in done.stderr


def test_a_library_s_own_rounding_is_not_put_down_to_printing(cli):
    library("jstat")
    done = cli("check", "jstat", "-f", "binom.cdf", "--region", "everyday")  # it rounds to ten places
    assert done.returncode == 1 and "prints only" not in done.stdout
