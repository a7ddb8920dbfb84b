"""The goodness-of-fit test of a sampler. NumPy's own generators make the draws."""

import math
from types import SimpleNamespace

import click
import numpy as np
import pytest

from benchmarks import sampler_power
from support import SEED
from truetail.cli.variates import command
from truetail.errors import UsageError
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection
from truetail.properties import sampler
from truetail.properties.fit import Cells
from truetail.properties.population import Population
from truetail.properties.sampler import check_draws, check_sampler
from truetail.subjects.spelling import resolve


def t(df):
    return Population("t", {"df": df})


def student(df, count=20_000, seed=0):
    generator = np.random.default_rng([SEED, seed])
    return generator.standard_normal(count) if df == math.inf else generator.standard_t(df, count)


@pytest.mark.parametrize("df", [0.05, 1, 4.5, 1e6, math.inf])
def test_right_draws_fit(df):
    result = check_draws(student(df), t(df))
    assert (result.outcome, result.tested) == ("held", 20_000)


def test_draws_rounded_to_two_decimals_fit():
    assert check_draws(np.round(student(5, 2_000_000), 2), t(5)).outcome == "held"


@pytest.mark.parametrize(
    ("draws", "df", "told"),
    [
        (student(4), 5, "too heavy"),
        (student(6, 50_000), 5, "too light"),
        (student(math.inf), 30, "too light"),
        (student(5) + 0.05, 5, "share of draws"),
        (np.abs(student(5)), 5, "share of draws"),
        (np.zeros(500), 5, "share of draws"),
        (np.append(student(30), -50), 30, "-50 lies too far out"),
        (np.append(student(3), math.inf), 3, "inf lies too far out"),
        (np.append(student(3, 200), math.nan), 3, "NaN, first draw 201"),
    ],
    ids=["df-4", "df-6", "normal", "shifted", "one-sided", "constant", "wild", "infinite", "nan"],
)
def test_a_fault_is_caught_and_named(draws, df, told):
    result = check_draws(draws, t(df))
    assert result.outcome == "broken"
    assert told in result.explanation


def test_each_p_value_is_uniform_for_right_draws():
    cells = Cells(t(5), 1000, seed=SEED)
    p_values = np.array([[p for p, _ in cells.misfits(student(5, 1000, seed))] for seed in range(200)])
    for level, allowed in ((0.1, 0.065), (0.5, 0.11)):  # three binomial standard deviations
        assert np.abs((p_values <= level).mean(axis=0) - level).max() < allowed


def test_the_benchmark_of_power_runs(monkeypatch, capsys):
    monkeypatch.setattr(sampler_power, "CASES", ((5, 2),))
    monkeypatch.setattr(sampler_power, "COUNTS", (1000,))
    sampler_power.main(1)
    printed = capsys.readouterr().out
    assert "| 5 | 2 | 100% |" in printed
    assert "False alarms: 0 in 100 sets" in printed


def test_a_few_draws_test_nothing():
    assert check_draws(student(5, 99), t(5)).outcome == "untested"


def test_romberg_s_sampler_holds_and_simpson_has_none():
    def fit(spelling, *where):
        return check_sampler(resolve(spelling), t(1).distribution, Selection(where=where, seed=SEED))

    assert fit("romberg:eps=1e-4").explanation == "the draws fit df = 1, 5, 30"
    assert fit("romberg", Range("df", 6.5, 9.5)).explanation == "the draws fit df = 7, 9"
    assert fit("simpson") is None


@pytest.mark.parametrize(
    ("variates", "told"),
    [
        (lambda df, count, seed: student(df + 1, count), "too light"),
        (lambda df, count, seed: student(df, 3), "but gave 3"),
        (lambda df, count, seed: 1 / 0, "ZeroDivisionError"),
    ],
    ids=["off-by-one", "too-few", "raises"],
)
def test_a_registered_sampler_can_break(monkeypatch, variates, told):
    subject = resolve("romberg")
    monkeypatch.setattr(sampler.registry, "module", lambda name: SimpleNamespace(variates=variates))
    result = check_sampler(subject, t(1).distribution, Selection())
    assert result.outcome == "broken"
    assert told in result.explanation


def test_the_command_on_a_subject(cli):
    done = cli("variates", "romberg", "--df", 3, "--samples", 5000, "--seed", SEED)
    assert done.returncode == 0
    assert done.stdout.startswith("PASS  romberg, 5,000 draws")


def test_the_command_on_a_file(cli, tmp_path):
    rows = zip(student(5, 3000).tolist(), student(2, 3000).tolist(), strict=True)
    (tmp_path / "draws.csv").write_text("right,wrong\n" + "".join(f"{a},{b}\n" for a, b in rows))
    assert cli("variates", "draws.csv", "--df", 5, "--column", "right").returncode == 0
    wrong = cli("variates", "draws.csv", "--df", 5, "--column", "wrong")
    assert wrong.returncode == 1
    assert "heavy" in wrong.stdout


@pytest.mark.parametrize(
    ("args", "told"),
    [
        ("rombreg --df 3", "Did you mean 'romberg'"),
        ("simpson --df 3", "no sampler"),
        ("romberg --df 2.5", "whole number"),
        ("romberg --df -1", "above 0"),
        ("romberg --df 3 --samples 20", "100 draws or more"),
        ("absent.csv --df 3", "No such file"),
    ],
)
def test_what_must_be_fixed_first_is_named(args, told):
    with pytest.raises((UsageError, click.BadParameter), match=told):
        command.main(args.split(), standalone_mode=False)


def test_a_file_with_too_few_draws_exits_2(cli):
    done = cli("variates", "-", "--df", 3, input="0.5\n-1.25\n2\n")
    assert (done.returncode, done.stdout) == (2, "")
    assert "100 draws or more" in done.stderr


@pytest.mark.parametrize(
    ("name", "parameters", "method", "right", "wrong"),
    [
        ("norm", {}, "normal", (0, 1), (0, 1.1)),
        ("gamma", {"a": 0.005}, "gamma", (0.005,), (0.006,)),  # a fortieth of the draws underflow to 0
        ("beta", {"a": 2, "b": 0.1}, "beta", (2, 0.1), (2, 0.12)),  # and here they round to 1
        ("poisson", {"mu": 3}, "poisson", (3,), (3.15,)),
        ("binom", {"n": 1, "p": 0.3}, "binomial", (1, 0.3), (1, 0.33)),
    ],
)
def test_draws_of_other_distributions(name, parameters, method, right, wrong):
    draw = getattr(np.random.default_rng(SEED), method)
    results = [check_draws(draw(*values, size=20_000), Population(name, parameters)) for values in (right, wrong)]
    assert [result.outcome for result in results] == ["held", "broken"], results
