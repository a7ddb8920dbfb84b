"""`[subjects.NAME.functions]`, and a mapping of callables. The library is Python's `math`, with planted faults."""

import csv
import math
import re
import shlex

import pytest

import forking
import truetail
from truetail.cli.options import options_of

LIBRARY = """
import math, os
from math import erf, erfc
def rough(x): return math.erfc(x) * (1 + 1e-9)
def dies(x): os.abort()
def cauchy(x, df):
    assert df == 1 and x >= 0
    return math.atan2(1, x) / math.pi
def watched(x, df):
    with open("asked", "a") as log: print(x, df, file=log)
    return 0.5
def __getattr__(name):
    if name == "fatal": os.abort()
    raise (ImportError("no backend") if name == "lazy" else AttributeError(name))
"""
FEW = {"samples": 120}


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mylib.py").write_text(LIBRARY)

    def write(*entries, spelling="py:mylib"):
        head = f"[subjects.mylib]\nspelling = '''{spelling}'''\n[subjects.mylib.functions]\n"
        (tmp_path / "truetail.toml").write_text(head + "\n".join(entries))

    return write


def failing(verdict):
    return {result.function for result in verdict.results if result.failed}


def test_each_function_has_its_own_bar_until_the_command_gives_one(library):
    library('erf = "erf"', 'erfc = { call = "rough(x)", digits = 8 }')
    assert "12 digits or a function's own bar" in str(passed := truetail.check("mylib", **FEW))
    assert passed
    assert failing(truetail.check("mylib", digits=12, **FEW)) == {"erfc"}


@pytest.mark.parametrize(
    ("bar", "flags", "words"), [("ulps = 3", (), "3 ulps"), ("digits = 8", ("--digits", "12"), "12 digits")]
)
def test_a_repeat_command_repeats_the_failure(library, cli, bar, flags, words):
    library('erf = "erf"', f'erfc = {{ call = "rough(x)", {bar} }}')
    done = cli("check", "mylib", "--samples", "60", *flags)
    repeat = next(line for line in done.stdout.splitlines() if "truetail at" in line)
    assert f"fails at {words}" in cli(*shlex.split(repeat)[1:]).stdout


def test_a_default_of_the_file_does_not_override_a_functions_bar(library, tmp_path):
    library('erfc = { call = "rough", digits = 8 }', "[defaults]", "digits = 14")
    options = options_of({"digits": None, "ulps": None})
    [subject] = options.subjects(("mylib",))
    assert [options.standard.for_function(subject, name).bar for name in ("erfc", "erf")] == ["8 digits", "14 digits"]


def test_requests_outside_the_domain_are_not_asked_and_are_made_up_for(library, tmp_path):
    library('t.sf = { call = "cauchy(x, df)", where = ["df=1", "x=0..inf"], skip = "tails" }')
    verdict = truetail.check("mylib", out="out")
    regions = {result.region: result for result in verdict.results}
    assert verdict
    assert (regions["everyday"].graded, regions["centre"].graded) == (200, 48)
    assert not any(regions[name].graded for name in ("tails", "tiny-df", "huge-df", "invalid"))
    with (tmp_path / "out/cases.csv").open() as stream:
        assert (
            max(float(row["request"].split()[1]) for row in csv.DictReader(stream) if row["region"] == "everyday") <= 10
        )


def test_an_argument_with_one_value_may_be_left_out(library):
    library('"t.sf" = { call = "math.atan2(1, x) / pi", where = "df=1" }')
    assert truetail.check("mylib", regions="everyday")


def test_a_hunt_stays_inside_the_domain(library, cli, tmp_path):
    library('"t.cdf" = { call = "watched", where = "x=0..inf", integer = "df", skip = ["huge-df", "edges"] }')
    assert cli("hunt", "mylib", "--samples", "400", "--jobs", "1").returncode == 1
    asked = [tuple(map(float, line.split())) for line in (tmp_path / "asked").read_text().splitlines()]
    assert len(asked) > 200
    assert all(0 <= x < math.inf and df.is_integer() and df < 1100 for x, df in asked)


def test_a_crash_in_one_entry_is_that_functions_alone(library):
    library('erf = "dies"', 'erfc = "erfc"')
    verdict = truetail.check("mylib", **FEW)
    assert failing(verdict) == {"erf"}
    assert sum(result.graded for result in verdict.results if result.function == "erfc") == 120


@pytest.mark.parametrize(
    ("call", "cause"),
    [("lazy(x)", "no backend"), ("fatal(x)", "SIGABRT"), ("erv", "'erf'"), ("divmod(x, 1.0)[:]", "no number")],
)
def test_an_entry_that_cannot_be_called_leaves_the_others_graded(library, cli, call, cause):
    library(f'erf = "{call}"', 'erfc = "rough"')
    done = cli("check", "mylib", "--samples", "60")
    assert done.returncode == 2
    assert 'subjects.mylib.functions."erf"' in done.stderr and cause in done.stderr
    assert "truetail at mylib erfc" in done.stdout


def test_one_baseline_serves_the_library_as_it_grows(library, tmp_path):
    library('erfc = { call = "erfc", where = "x=0..5" }')
    assert truetail.check("mylib", baseline="b.txt", update=True, **FEW)
    library('erfc = { call = "erfc", where = "x=0..5" }', '"t.sf" = { call = "cauchy", where = ["df=1", "x=0..9"] }')
    assert truetail.check("mylib", baseline="b.txt", update=True)
    recorded = (tmp_path / "b.txt").read_text()
    assert recorded.count("t.sf") > 100
    library('erfc = { call = "rough", where = "x=0..5" }', '"t.sf" = { call = "cauchy", where = ["df=1", "x=0..9"] }')
    assert not truetail.check("mylib", baseline="b.txt")
    library('erfc = "absent"', '"t.sf" = "cauchy"')
    with pytest.raises(truetail.UsageError, match="was not updated"):
        truetail.check("mylib", baseline="b.txt", update=True)
    assert (tmp_path / "b.txt").read_text() == recorded


def test_a_program_and_a_c_library_have_tables_too(library):
    library(
        '"t.?df" = { where = "x=0" }',
        '"t.pdf" = { where = "x=1e300..inf" }',
        spelling="cmd:awk '{ print 0.5 * ($2 == 0) }' ",
    )
    assert truetail.check("mylib", regions="everyday")
    library('erf = { call = "erf", ulps = 2 }', '"norm.cdf" = "erfc(-x / sqrt(2.0)) / 2"', spelling="lib:libm.so.6")
    assert truetail.check("mylib", **FEW)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('"t.cfd" = "f"', r'"t.cfd": unknown function'),
        ('"t.cdf" = 3', r'"t.cdf" must be a call or a table'),
        ('"t.cdf" = "f(x"', r'"t.cdf": cannot read'),
        ('"t.cdf" = { ulps = 2 }', r'"t.cdf" needs a call'),
        ('"t.cdf" = { call = "f", were = "x=1" }', r'"t.cdf"\], unknown key .were'),
        ('"t.cdf" = { call = "f", where = "y=0..1" }', r'"t.cdf".where: unknown argument'),
        ('"t.cdf" = { call = "f", where = "df=-2..-1" }', r'"t.cdf".where: df=-2..-1 lies outside'),
        ('"t.cdf" = { call = "f", integer = "n" }', r'"t.cdf".integer: unknown argument'),
        ('"t.cdf" = { call = "f", skip = "huge" }', r'"t.cdf".skip: unknown region'),
        ('"t.cdf" = { call = "f", skip = "*" }', r'"t.cdf".skip: this leaves no region'),
        ('"t.cdf" = { call = "f", digits = 0 }', r'"t.cdf".digits must be'),
        ('"t.cdf" = { call = "f", digits = 7, ulps = 2 }', r'"t.cdf".ulps and digits set the same'),
    ],
)
def test_a_mistake_is_named_by_its_key(library, entry, message):
    library(entry)
    with pytest.raises(truetail.UsageError, match=rf"truetail.toml: .*subjects.mylib.functions.{message}"):
        truetail.check("mylib")


def test_a_mapping_is_one_subject(library):
    @truetail.function(x=(-1, 1))
    def double(x):
        return 2 * x

    verdict = truetail.check({"erf": math.erf, "erfc": math.erf, double: lambda x: x + x}, **FEW)
    assert {result.function for result in verdict.results} == {"erf", "erfc", "double"}
    assert failing(verdict) == {"erfc"}
    assert "truetail at py:math:erf erfc" in str(verdict)


def test_an_entry_of_which_nothing_was_graded_is_no_pass(library):
    def declines(x):
        raise NotImplementedError

    with pytest.raises(truetail.UsageError, match="nothing of erfc was graded"):
        truetail.check({"erf": math.erf, "erfc": declines}, **FEW)


def test_pytest_takes_a_library_as_one_subject(library, tmp_path):
    library('erf = "absent"', 'erfc = { call = "rough", digits = 8, skip = "t*" }', 'gamma = "erf"')
    (tmp_path / "test_it.py").write_text("import truetail\ntest_it = truetail.accuracy_tests('mylib', samples=40)")
    done = forking.python_m("pytest", "-v", "--tb=no", "-k", "everyday or erfc-tails", cwd=tmp_path)
    outcomes = dict(re.findall(r"test_it\[(\S+)\] ([A-Z]+)", done.stdout))
    expected = {
        "erf-everyday": "FAILED",
        "erfc-everyday": "PASSED",
        "erfc-tails": "SKIPPED",
        "gamma-everyday": "FAILED",
    }
    assert outcomes == expected
