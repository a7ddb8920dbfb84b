"""Grading in float32 and in 16 bits: what a callable is given, what is said of its answers, and flushed subnormals."""

import json
import math
from contextlib import closing

import numpy as np
import pytest

import truetail
from truetail.baselines import diff
from truetail.baselines.merging import merge
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.dtype import BFLOAT16, DTYPES, FLOAT16, FLOAT32, FLOAT64
from truetail.subjects.model import Settings
from truetail.subjects.spelling import resolve

TINY = 2.0**-20  # subnormal in float16, whose least normal number is 2⁻¹⁴


def ask(spelling, function, rows, dtype):
    with closing(resolve(spelling, [find(function)]).start(Settings(timeout=60, dtype=dtype))) as session:
        return session.answer(Batch.of(find(function), rows))


@pytest.mark.parametrize("dtype", DTYPES.values(), ids=DTYPES)
def test_a_ufunc_computes_in_the_dtype(dtype):
    answers = ask("py:numpy:add(x,1)-1", "exp", [(dtype.epsilon,), (dtype.epsilon / 4,)], dtype)
    assert (answers.values.tolist(), answers.remarks) == ([dtype.epsilon, 0], [])


def test_numpy_gets_a_sample_in_the_dtype():
    assert ask("py:numpy:sum", "sum", [((1, 2**-30),)], FLOAT32).values.tolist() == [1]


def test_a_call_that_would_mix_the_requests_gets_one_at_a_time():
    answers = ask("py:scipy.special:softmax([x, -x])[0]", "exp", [(0,), (0,), (50,)], FLOAT32)
    assert answers.values.tolist() == [0.5, 0.5, 1]


def test_jax_gets_long_arrays_of_its_own_or_single_numbers(bench):
    """Each function answers with what it was given: the length and the bytes of an element."""
    bench.python(
        "import jax, jax.numpy as jnp\n"
        "f = jax.jit(lambda x: jnp.full_like(x, x.size * x.dtype.itemsize))\n"
        "g = jax.grad(lambda x: x * x.size * x.dtype.itemsize)\n"
        "def own(x): return jnp.full_like(x, jnp.asarray(x).nbytes)\n"
        "def for_floats(x): return float(jnp.array(isinstance(x, float)))"
    )
    (bench.folder / "truetail.toml").write_text(
        '[subjects.both]\nspelling = "py:fake.py"\nfunctions = {exp = "f", sin = "g", cos = "jnp.cos(x)**2", '
        'tan = "own", tanh = "for_floats"}'
    )
    report = truetail.run("both", dtype="bfloat16", where={"x": 0}, samples=3, timeout=60)
    got = {result.function: result.worst.got for result in report.results}
    assert got == {"exp": 512, "sin": 2, "cos": 1, "tan": 512, "tanh": 1}


def test_answers_in_another_dtype_get_a_note(monkeypatch):
    monkeypatch.delenv("JAX_ENABLE_X64", raising=False)
    [remark] = ask("py:jax.numpy:exp", "exp", [(1,), (2,)], FLOAT64).remarks
    assert "answers are float32, but are graded as float64" in remark and "JAX_ENABLE_X64" in remark


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_rounding_correctly_passes_in_16_bits_and_five_ulps_do_not(dtype):
    functions = {"erf": math.erf, "tanh": math.tanh, "hypot": math.hypot}
    assert truetail.check(functions, dtype=dtype, ulps=0.501, strict=True)
    step = DTYPES[dtype].epsilon
    assert [truetail.grade("cosh 0", 1 + n * step, dtype=dtype).passed for n in (4, 5)] == [True, False]


def test_a_function_written_in_numpy_is_told_how_to_get_arrays():
    def expm1(x):
        return np.exp(x) - 1

    options = {"functions": "expm1", "dtype": "float16", "where": {"x": 2**-12}, "samples": 2}
    verdict = truetail.check(expm1, **options)
    assert verdict and "with `vectorized = True` it gets arrays of float16" in verdict.text
    expm1.vectorized = True
    assert truetail.check(expm1, **options).results[0].worst.got == 0  # 1 + 2⁻¹² rounds to 1


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_an_answer_is_shown_as_it_was_graded(dtype):
    # e is 2.71828…, and the nearest multiple of 2⁻⁹, as of 2⁻⁶, is 87/32.
    said = truetail.check(math.exp, functions="exp", dtype=dtype, where={"x": 1}, samples=1).text
    assert "got 2.718281828459045, " in said and f"graded as {87 / 32} in {dtype}" in said


def test_a_c_function_of_another_type_gets_a_hint():
    options = {"functions": "exp", "regions": "everyday", "dtype": "float32"}
    assert "called as a function of floats" in truetail.check("lib:libm.so.6:exp", **options).text
    assert "called as" not in truetail.check("lib:libm.so.6:expf", **options).text


def test_a_count_stays_whole_in_float16():
    parts = Selection(regions=("huge-parameters",), dtype=FLOAT16).parts_of(find("binom.pmf"))
    n = Batch.joined([part.make() for part in parts]).column("n")
    assert np.isfinite(n).all() and (n == np.floor(n)).all() and n.max() > 1000


@pytest.mark.parametrize(
    ("request_", "answer", "explained"),
    [
        ("exp -12", 0.0, True),  # 6.1e-6
        ("exp -9", 0.0, False),  # 1.2e-4, which is normal
        (f"log {TINY}", -math.inf, True),
        (f"log {TINY}", -13.0, False),
        (f"log {2.0**-14}", -math.inf, False),
        (f"hypot {TINY} {TINY}", 0.0, True),
        (f"atan2 {TINY} {TINY}", 0.0, True),
        (f"atan2 {TINY} {TINY}", math.pi / 2, True),
        (f"atan2 {TINY} {TINY}", 1.0, False),
        (f"sin {-TINY}", -0.0, True),
        (f"sin {-TINY}", 0.0, False),
    ],
)
def test_flushing_excuses_only_what_it_explains(request_, answer, explained):
    plain, flushed = (truetail.grade(request_, answer, dtype="float16", flush_subnormals=on) for on in (False, True))
    assert (plain.passed, "--flush-subnormals" in plain.reason, flushed.passed) == (False, explained, explained)


def test_the_verdict_names_the_flag_and_repeats_it():
    def exp(x):
        return value if (value := math.exp(x)) >= 2**-14 else 0.0

    options = {"functions": "exp", "dtype": np.float16, "where": {"x": (-16, -8)}, "samples": 40}
    assert "--flush-subnormals allows that" in truetail.check(exp, **options).text
    verdict = truetail.check(exp, flush_subnormals=True, properties=True, **options)
    assert verdict and "dtype='float16', flush_subnormals=True" in verdict.text
    assert not truetail.check(lambda x: 0.0, flush_subnormals=True, **options)


def test_a_baseline_keeps_its_dtype_and_sees_a_loss_in_16_bits(tmp_path):
    path = tmp_path / "accuracy.txt"
    truetail.check(math.cosh, functions="cosh", dtype="bfloat16", regions="edges", baseline=path, update=True)
    assert truetail.check(math.cosh, baseline=path)
    assert not truetail.check(lambda x: 1.25 if x == 0 else math.cosh(x), baseline=path)
    with pytest.raises(truetail.UsageError, match="is in bfloat16, so float64 needs a baseline of its own"):
        truetail.check(math.cosh, baseline=path, dtype="float64")


def test_a_baseline_keeps_its_flushing(tmp_path):
    def flushing(x):
        return value if (value := math.exp(x)) >= 2**-14 else 0.0

    flushed, plain = tmp_path / "flushed.txt", tmp_path / "plain.txt"
    options = {"functions": "exp", "dtype": "float16", "where": {"x": (-12, -8)}, "samples": 20, "update": True}
    truetail.check(flushing, baseline=flushed, flush_subnormals=True, **options)
    truetail.check(math.exp, baseline=plain, **options)
    recorded = flushed.read_text()
    assert "\nformat: 1\n" in recorded
    assert truetail.check(flushing, baseline=flushed) and not truetail.check(lambda x: 0.0, baseline=flushed)
    assert truetail.check(flushing, baseline=flushed, update=True) and flushed.read_text() == recorded
    assert not truetail.check(flushing, baseline=plain)
    assert truetail.check(flushing, baseline=plain, flush_subnormals=True)
    for combine in (diff.diff, lambda one, other: merge(one, [other])):
        with pytest.raises(truetail.UsageError, match=r"flushed\.txt is in float16 with --flush-subnormals, but"):
            combine(flushed, plain)


def test_the_command_line_overrules_the_configuration(cli, tmp_path):
    (tmp_path / "truetail.toml").write_text(
        'dtype = "bfloat16"\nflush_subnormals = true\nfunction = "tanh"\nsamples = 5'
    )
    assert cli("check", "py:math:tanh", "--out", "out").returncode == 0
    assert json.loads((tmp_path / "out/report.json").read_text())["flush_subnormals"]
    assert [side.dtype for side in diff.load(tmp_path / "out").values()] == [BFLOAT16]
    assert "at --dtype float64" in cli("check", "py:math:tanh", "--dtype", "float64").stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [({"dtype": "half"}, "unknown dtype 'half'"), ({"dtype": "float16", "float32": True}, "cannot go with")],
)
def test_a_wrong_dtype_is_refused(options, message):
    with pytest.raises(truetail.UsageError, match=message):
        truetail.cases(functions="exp", **options)
