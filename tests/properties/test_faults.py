"""Each law can fail, and its counterexample is simple."""

import math

import numpy as np
import pytest
from scipy import special, stats

from support import SEED
from truetail.grading.standard import Standard
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection
from truetail.model.catalogue import catalogue, find
from truetail.model.dtype import FLOAT32
from truetail.properties.checking import SHRINK_STEPS, laws_of
from truetail.properties.domain import Domain
from truetail.properties.examples import Examples
from truetail.properties.probe import Probe
from truetail.subjects.model import Answers, Status, Subject
from truetail.subjects.programs.transcript import significant_digits
from truetail_implementations import as63

EVERYDAY = {"regions": ["everyday"]}
SOUND = {
    "t.cdf": lambda x, df: special.stdtr(df, x),
    "t.sf": lambda x, df: special.stdtr(df, -x),
    "t.ppf": stats.t.ppf,
    "betainc": special.betainc,
    "welch.p": np.vectorize(as63.functions()["welch.p"]),
}


def port(changes):
    return lambda batch: (SOUND | changes)[batch.function.name](*batch.columns)


def adds_half_twice(x, df):
    return special.stdtr(df, x) + 0.5


def drops_at_a_branch(x, df):
    return special.stdtr(df, x) + 1e-6 * (x < -2)


def loses_the_sign(x, df):
    return special.stdtr(df, np.abs(x))


def rounds_df_down(x, df):
    return special.stdtr(np.floor(df), -x)


def uses_the_normal_quantile(p, df):
    return special.ndtri(p)


def forgets_to_swap_the_shapes(a, b, x):
    return np.where(x <= 0.5, special.betainc(a, b, x), 1 - special.betainc(a, b, 1 - x))


@np.vectorize
def takes_df_from_the_first_sample(first, second):
    return 2 * special.stdtr(len(first) - 1, -abs(as63.functions()["welch.t"](first, second)))


@np.vectorize
def pads_the_variance(first, second):
    error = math.sqrt(np.var(first) + np.var(second) + 1e-6)
    return math.erfc(abs(np.mean(first) - np.mean(second)) / error)


def is_simple(value):
    if isinstance(value, tuple):
        return len(value) <= 3 and all(map(is_simple, value))
    return float(f"{value:.3g}") == value


@pytest.mark.parametrize(
    ("fake", "law"),
    [
        (adds_half_twice, "t.cdf range"),
        (loses_the_sign, "t.cdf symmetry"),
        (loses_the_sign, "t.cdf monotone"),
        (rounds_df_down, "t.sf mirror"),
        (uses_the_normal_quantile, "t.ppf round trip"),
        (forgets_to_swap_the_shapes, "betainc reflection"),
        (takes_df_from_the_first_sample, "welch.p swap"),
        (pads_the_variance, "welch.p scaling"),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_a_fault_breaks_its_law_with_a_simple_counterexample(check, fake, law):
    function = law.split()[0]
    offered = [function, "t.cdf"]
    assert check(port({}), [function], offered, digits=9, **EVERYDAY)[law].outcome == "held"
    result = check(port({function: fake}), [function], offered, digits=9, **EVERYDAY)[law]
    assert result.outcome == "broken"
    assert any(all(map(is_simple, seen.args)) for seen in result.counterexample), result
    assert function in {seen.function for seen in result.counterexample}


def test_the_simplest_counterexample_is_found(check):
    results = check(port({"t.cdf": adds_half_twice}), ["t.cdf"], ["t.cdf", "t.sf"])
    assert [str(seen) for seen in results["t.cdf range"].counterexample] == ["t.cdf 1 1"]
    assert results["t.cdf complement"].explanation == "cdf(x) + sf(x) = 1 is off by 0.5"


def test_a_small_drop_at_a_branch_is_found(check):
    result = check(port({"t.cdf": drops_at_a_branch}), ["t.cdf"], ["t.cdf"])["t.cdf monotone"]
    assert result.outcome == "broken"
    left, right = (seen.args[0] for seen in result.counterexample)
    assert left < -2 <= right


class Noise:
    """Answers that depend on every bit of the request and obey nothing."""

    def answer(self, batch):
        seeds = [list(line.encode()) for line in batch.lines()]
        values = np.array([np.random.default_rng(seed).choice([np.nan, -9, 0.1, 0.3, 0.4, 99]) for seed in seeds])
        return Answers(values, np.zeros(len(batch), dtype=np.uint8))


@pytest.mark.parametrize("function", catalogue())
def test_every_law_can_fail(function):
    probe = Probe(Noise(), Subject("noise", "noise", Noise), Domain(Selection()), Standard(strict=True))
    examples = Examples(find(function), Selection(regions=("everyday",), seed=SEED))
    for law in laws_of(find(function)):
        cases = [(law, example) for example in examples.drawn]
        verdicts = (verdict for start in range(0, 96, 16) for verdict in probe.judge(cases[start : start + 16]))
        assert any(verdict.breach for verdict in verdicts), law.name


def test_nan_breaks_the_range_and_tests_nothing_else(check):
    results = check(lambda batch: np.full(len(batch), np.nan), ["t.pdf"])
    assert {name: result.outcome for name, result in results.items()} == {
        "t.pdf range": "broken",
        "t.pdf symmetry": "untested",
    }


@pytest.mark.parametrize("status", [Status.UNSUPPORTED, Status.ERROR, Status.CRASH, Status.HANG])
def test_a_subject_that_answers_nothing_holds_nothing(check, status):
    results = check(lambda batch: Answers.filled(len(batch), status), ["t.pdf"]).values()
    assert [(result.outcome, result.tested) for result in results] == [("untested", 0)] * 2
    assert all(status.label in result.explanation for result in results)
    assert len(check.asked) == (1 if status == Status.HANG else 2)


def test_a_law_needs_its_other_function(check):
    results = check(port({}), ["t.cdf", "t.ppf"], ["t.cdf"], **EVERYDAY)
    assert results["t.cdf complement"].outcome == "untested"
    assert "t.sf" in results["t.cdf complement"].explanation
    assert {batch.function.name for batch in check.asked} == {"t.cdf"}


def test_a_program_that_ignores_the_function_s_name_is_not_blamed_for_the_others(check):
    def only_a_cdf(batch):
        return SOUND["t.cdf"](*batch.columns)

    outcomes = {name: result.outcome for name, result in check(only_a_cdf, ["t.cdf"], **EVERYDAY).items()}
    assert outcomes["t.cdf complement"] == outcomes["t.cdf round trip"] == "untested"
    assert outcomes["t.cdf symmetry"] == "held"
    assert check(only_a_cdf, ["t.cdf", "t.sf"], **EVERYDAY)["t.cdf complement"].outcome == "broken"


@pytest.mark.parametrize(
    ("form", "told"), [("{:.6g}", "6 digits"), ("{:.6f}", "6 decimal places"), ("{:.17f}", "17 decimal places")]
)
def test_short_printing_is_named_and_not_blamed(check, form, told):
    def prints(batch):
        lines = [form.format(value).encode() for value in port({})(batch)]
        values = np.array([float(line) for line in lines])
        return Answers(values, np.zeros(len(batch), dtype=np.uint8), printed=significant_digits(lines))

    results = check(prints, ["t.cdf"], **EVERYDAY).values()
    assert {result.outcome for result in results} == {"held"}
    assert all(told in result.explanation for result in results)


def test_no_request_leaves_the_limits(check):
    where = [Range("x", 0.5, 7.0), Range("df", 3.0, 40.0)]
    results = check(
        port({"t.cdf": adds_half_twice}), ["t.cdf"], SOUND, whole=("df",), where=where, dtype=FLOAT32, digits=5
    )
    assert results["t.cdf range"].outcome == "broken"
    assert results["t.cdf symmetry"].outcome == "untested"  # it needs −x
    for batch in check.asked:
        for name, column in zip(batch.function.argument_names, batch.columns, strict=True):
            assert (column == column.astype(np.float32)).all()
            assert all(span.holds(column).all() for span in where if span.name == name)
        assert (batch.column("df") % 1 == 0).all()


def test_questions_come_in_few_batches_and_never_twice(check):
    held = check(port({}), ["t.cdf"], ["t.cdf"], **EVERYDAY)
    assert len(check.asked) == 2
    assert held["t.cdf range"].tested > 50
    results = check(port({"t.cdf": loses_the_sign}), ["t.cdf"], ["t.cdf"])
    broken = sum(result.outcome == "broken" for result in results.values())
    assert len(check.asked) <= 2 + broken * SHRINK_STEPS
    lines = [line for batch in check.asked for line in batch.lines()]
    assert len(lines) == len(set(lines))


def test_a_seed_fixes_the_examples_and_no_file_is_left(check, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def asked(seed):
        check(port({"t.cdf": adds_half_twice}), ["t.cdf"], ["t.cdf"], seed=seed, strict=True)
        return [batch.lines() for batch in check.asked]

    assert asked(1) == asked(1) != asked(0)
    assert list(tmp_path.iterdir()) == []
