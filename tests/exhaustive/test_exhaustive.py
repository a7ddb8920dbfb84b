"""`check --exhaustive`, on ranges. Expected errors come from the same function in doubles, with every input tried."""

import ctypes.util
import math
import subprocess
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp
from scipy import special

import support
import truetail
from truetail.exhaustive.inputs import Inputs, as_array
from truetail.exhaustive.screens import Formula
from truetail.inputs.selection import Selection
from truetail.model.catalogue import catalogue
from truetail.model.dtype import FLOAT32, FLOAT64
from truetail.subjects.callables.sweeping import Sweep
from truetail.truth import service

PLANTED = float.fromhex("0x1.03456ap-1")
NEAR = (0.5, 0.515625)


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    support.needs("cc")
    library = tmp_path_factory.mktemp("planted") / "planted.so"
    source = Path(__file__).with_name("planted.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-lm"], check=True)
    return f"lib:{library}:"


def check(subject, function, span, fixed=None, **options):
    where = {"x": span, **(fixed or {})}
    return truetail.check(subject, functions=function, where=where, dtype="float32", exhaustive=True, **options)


def floats(low, high):
    return np.arange(*sorted(np.float32([low, high]).view(np.int32).tolist()), dtype=np.int32).view(np.float32)


def ulps(got, exact):
    return np.abs(got - exact) / np.ldexp(1.0, np.maximum(np.frexp(exact)[1], -125) - 24)


def jitter(exact):
    """A subject whose errors are spread up to a few ulps, whatever the machine's own library does."""

    def subject(x, *fixed):
        return (exact(x.astype(float)) * (1 + 2e-7 * np.sin(x.view(np.int32) * 1e3))).astype(np.float32)

    subject.vectorized = True
    return subject


@truetail.function
def own_cosine(x):
    return mp.cos(x)


@pytest.mark.parametrize(
    ("function", "exact", "span", "fixed"),
    [
        ("log", np.log, (0.995, 1.01), None),  # a zero, and two binades
        ("exp", np.exp, (-87.9, -87), None),  # subnormal results
        ("exp", np.exp, (-(2.0**-25), -0.99 * 2.0**-25), None),  # just below a power of two
        ("sin", np.sin, (1e30, 1.01e30), None),
        ("tan", np.tan, (1.56, 1.58), None),  # a pole
        ("t.cdf", lambda x: special.stdtr(5, x), (-3.03, -3), {"df": 5}),
        (own_cosine, np.cos, (1.56, 1.58), None),
    ],
)
def test_the_count_and_the_largest_error_are_those_of_trying_every_float(function, exact, span, fixed):
    span = np.float32(span).tolist()
    x = np.union1d(floats(*span), np.float32(span))
    errors = ulps(jitter(exact)(x), exact(x.astype(float)))
    [result] = check(jitter(exact), function, span, fixed, ulps=1.5).results
    assert (result.cases, result.graded) == (len(x), len(x))
    assert 0 < np.sum(errors > 1.5 + 1e-6) <= result.failed <= np.sum(errors > 1.5 - 1e-6)
    assert result.worst.ulps == pytest.approx(errors.max(), abs=1e-3)


@pytest.mark.parametrize(
    ("symbol", "function", "span", "x"),
    [
        ("one_wrong", "tanh", NEAR, PLANTED),
        ("crashes", "tanh", NEAR, PLANTED),
        ("hangs", "tanh", NEAR, PLANTED),
        ("wrong_zero", "exp", (-202, -200), -200.5),
        ("no_nan", "asin", (1, 1.01), 1.0078125),
        ("far_sine", "sin", (2.0**100, 1.01 * 2.0**100), float.fromhex("0x1.001234p+100")),
    ],
)
def test_one_wrong_float_is_named(planted, symbol, function, span, x):
    verdict = check(planted + symbol, function, span, ulps=0.5, timeout=0.3)
    [result] = verdict.results
    assert not verdict and (result.failed, result.graded) == (1, result.cases)
    assert float(result.worst_failure.request.split()[1]) == x and f"1 at x = {x!r}" in verdict.text


def test_failures_are_counted_by_range(planted):
    verdict = check(planted + "two_ranges", "tanh", NEAR, jobs=2)
    for low, high in ((0.501, 0.502), (0.51, 0.511)):
        x = floats(low, high).tolist()
        assert f"{len(x):,} at x = {x[0]!r}..{x[-1]!r}" in verdict.text


def test_a_case_within_the_margin_is_decided_by_the_truth():
    @truetail.function
    def above_a_tie(x):
        return x + mp.mpf(2) ** -25 + mp.mpf(2) ** -70 * (x - PLANTED + mp.mpf(2) ** -26)

    # Every error lies within 1e-14 ulp of a half, and the side changes at the planted float.
    low, high = PLANTED - 2**-18, PLANTED + 2**-19
    assert check(np.positive, above_a_tie, (low, high), ulps=0.5).results[0].failed == 2**5 + 1
    with pytest.raises(truetail.UsageError, match="too close to the bar"):
        check(np.positive, above_a_tie, (0.5, 0.505), ulps=0.5)


def test_a_spike_between_the_nodes_is_not_blamed_on_the_subject():
    @truetail.function
    def spike(x):
        return 2 * x if x == PLANTED else x

    def subject(x):
        return np.where(x == PLANTED, 2 * x, x)

    subject.vectorized = True
    assert check(subject, spike, NEAR, ulps=0.5)


def test_a_formula_that_oscillates_is_not_passed():
    with pytest.raises(
        truetail.UsageError, match=r"(?s)Not covered: 131,072 inputs.*x = 16777216\.\.17039358"
    ) as error:
        check(np.cos, own_cosine, (2**24, 2**24 + 2**18 - 2))
    assert "PASS" not in str(error.value) and "exhaustive" not in str(error.value)


def test_a_subject_that_keeps_crashing_is_given_up_on(planted):
    verdict = check(planted + "always_crashes", "tanh", NEAR, timeout=0.05)
    assert not verdict and "Not covered" in verdict.text and "worst found" in verdict.text


def test_flushing_passes_only_with_its_flag(planted):
    span = (0.99 * 2.0**-126, 1.01 * 2.0**-126)
    verdict = check(planted + "flushes", "tanh", span, ulps=1)
    assert not verdict and "--flush-subnormals" in verdict.text
    assert check(planted + "flushes", "tanh", span, ulps=1, flush_subnormals=True)


@pytest.mark.parametrize(("dtype", "whole"), [("float16", 2 * (2048 + 5 * 1024)), ("bfloat16", 2 * (256 + 120 * 128))])
def test_sixteen_bits(dtype, whole):
    options = {"functions": "sqrt", "dtype": dtype, "exhaustive": True, "ulps": 0.5}
    verdict = truetail.check(math.sqrt, **options)
    assert verdict and verdict.results[0].graded == 2**16
    selection = Selection(integer=("x",), dtype=truetail.model.dtype.dtype_named(dtype))
    assert Inputs.of(catalogue()["sqrt"], selection).size == whole


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("py:math:exp -f exp", "18,446,744,073,709,551,616 float64 inputs"),
        ("py:slow.py:exp -f exp --float32", "days. Try a range with --where x=LOW..HIGH"),
        ("py:math:pow -f pow --float32", "Fix all arguments but one"),
        ("py:math:exp -f exp --float32 --properties", "does not go with --properties"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, tmp_path, words, message):
    (tmp_path / "slow.py").write_text("import time\ndef exp(x):\n    time.sleep(0.001)\n    return 1.0\n")
    done = cli("check", *words.split(), "--exhaustive", "--jobs", 1)
    assert done.returncode == 2 and message in done.stderr


@pytest.mark.parametrize("function", [f for f in catalogue().values() if f.screen], ids=lambda f: f.name)
def test_a_formula_in_doubles_keeps_within_its_margin(function):
    inputs, rng, tested = Inputs.of(function, Selection(dtype=FLOAT32)), np.random.default_rng(support.SEED), 0
    for power in (1, 3, 5, 6, 12, 20, 22, 23, 24, 70, 126):
        for start in (FLOAT32.rank_of(sign * 2.0**power * rng.uniform(1.1, 1.9)) for sign in (-1, 1)):
            with np.errstate(all="ignore"):
                if (formula := Formula(inputs)).terms(block := range(start, start + 16)) is not None:
                    values, margins, _ = formula(block)
                    truths = service.truths(inputs.batch(as_array(block))).nearest()
                    same = (values == truths) | (np.isnan(values) & np.isnan(truths))
                    assert np.all(same | (np.abs(values - truths) <= margins + 1e-60))
                    tested += 1
    assert tested


@pytest.mark.parametrize(("dtype", "suffix"), [(FLOAT32, "f"), (FLOAT64, "")])
@pytest.mark.parametrize(
    ("name", "columns", "expected"), [("sqrt", ([9, 16],), [3, 4]), ("fmod", ([9, 16], [5, 7]), [4, 2])]
)
def test_a_c_function_of_one_or_two_numbers_runs_over_arrays(dtype, suffix, name, columns, expected):
    function = getattr(ctypes.CDLL(ctypes.util.find_library("m")), name + suffix)
    function.argtypes = [dtype.c_type] * len(columns)
    answers = np.zeros(2, dtype.numpy_type)
    Sweep(dtype, columns, range(2))(function, answers.data, [0])
    assert answers.tolist() == expected
