"""Libraries and calls with no description. What each function is comes from its library's manual."""

import math
import platform
import shlex
import shutil
import subprocess
import tomllib

import pytest

import truetail
from truetail.model.catalogue import catalogue, find
from truetail.model.dtype import FLOAT16, FLOAT32, FLOAT64
from truetail.model.naming import other_calls
from truetail.subjects.callables.expression import parse
from truetail.subjects.model import Settings
from truetail.subjects.spelling import resolve

FEW = {"regions": "everyday", "digits": 9}
LIBRARY = """
import math
def log_gamma(x): return math.lgamma(x)
def arctan2(x, y): return math.atan2(y, x)
def NormalCDF(x, mean, sd): return math.erfc((mean - x) / sd / math.sqrt(2)) / 2
def reset_gamma(*args): open("called", "w").close()
"""
glibc = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(LIBRARY)


def test_names_propose_values_settle_and_nothing_else_is_called(tmp_path):
    verdict = truetail.check("py:mine.py", **FEW)
    assert verdict, verdict
    for taken in ("log_gamma for lgamma", "arctan2(x, y) for atan2", "NormalCDF(x, 0.0, 1.0) for norm.cdf"):
        assert taken in verdict.text
    assert "left alone, until you add :NAME to py:mine.py: reset_gamma" in verdict.text
    assert not (tmp_path / "called").exists()


@pytest.mark.parametrize(
    "broken",
    [
        "def erf(x): return x / 3",
        "def erf(x): return math.erfc(x)",
        "def erf(x): raise ValueError",
        "def erf(x): pass",
        "def gammaln(x): return x",  # beside a log_gamma that is right
        "def pnorm(x, m, s, lower, log): return NormalCDF(x if lower else -x, m, s)",  # it ignores `log`
    ],
)
def test_broken_code_does_not_pass_by_going_unrecognised(tmp_path, broken):
    (tmp_path / "mine.py").write_text(LIBRARY + broken)
    verdict = truetail.check("py:mine.py", **FEW)
    assert not verdict
    assert "truetail init py:mine.py" in verdict.text


def test_a_function_is_known_by_the_numbers_that_it_gives(tmp_path):
    (tmp_path / "mine.py").write_text("import math\ndef arctan2(x, y): return math.atan2(math.sqrt(y) ** 2, x)")
    subject = resolve("py:mine.py")
    assert (subject.calls, subject.found.unfit) == ({"atan2": "arctan2(x, y)"}, {})


def test_scipy_special():
    subject = resolve("py:scipy.special")
    expected = {
        "t.cdf": "stdtr(df, x)",
        "chi2.isf": "chdtri(df, p)",
        "lgamma": "gammaln",
        "trigamma": "polygamma(1, x)",
        "nct.cdf": "nctdtr(df, nc, x)",
    }
    assert expected.items() <= subject.calls.items()
    assert (len(subject.calls) >= 65, subject.found.unfit, "binom.ppf" in subject.calls) == (True, {}, False)


@pytest.mark.parametrize(("module", "own"), [("math", {"sum": "fsum"}), ("numpy", {"pvariance": "var(values)"})])
def test_math_and_numpy(module, own):
    calls = resolve(f"py:{module}").calls
    assert len(calls) >= 28
    assert own.items() <= calls.items()


@glibc
@pytest.mark.parametrize(("dtype", "suffix"), [(FLOAT64, ""), (FLOAT32, "f"), (FLOAT16, "f")])
def test_libm(dtype, suffix):
    subject = resolve("lib:libm.so.6", settings=Settings(dtype=dtype))
    assert (len(subject.calls) >= 33, subject.found.unfit) == (True, {})
    assert (subject.calls["gamma"], subject.calls["lgamma"]) == (f"tgamma{suffix}", f"lgamma{suffix}")


@glibc
@pytest.mark.skipif(not shutil.which("cc"), reason="needs cc")
def test_a_c_library_is_not_credited_with_the_libm_that_it_uses(tmp_path):
    (tmp_path / "port.c").write_text("#include <math.h>\ndouble port_sigmoid(double x) { return 1 / (1 + exp(-x)); }")
    subprocess.run(["cc", "-shared", "-fPIC", "port.c", "-o", "libport.so", "-lm"], check=True)
    assert resolve("lib:./libport.so").calls == {"expit": "port_sigmoid"}


def test_every_listed_call_suits_its_function():
    for name, calls in other_calls().items():
        assert all(parse(call, catalogue()[name]).takes_arguments for call in calls)


def test_init_writes_what_was_found_and_overwrites_nothing(cli, tmp_path, monkeypatch):
    assert cli("init", "py:mine.py", "--out", "sub").stdout == "truetail check mine\n"
    written = (tmp_path / "sub" / "truetail.toml").read_text()
    assert tomllib.loads(written)["subjects"]["mine"]["functions"]["atan2"] == "arctan2(x, y)"
    assert cli("init", "py:math", "-f", "erf", "--out", "sub").returncode == 2
    assert (tmp_path / "sub" / "truetail.toml").read_text() == written
    monkeypatch.chdir(tmp_path / "sub")
    assert truetail.check("mine", **FEW)


@pytest.mark.parametrize("rest", [LIBRARY.replace("log_gamma", "renamed"), ""])
def test_a_function_that_is_no_longer_found_is_a_regression(tmp_path, rest):
    assert truetail.check("py:mine.py", regions="everyday", baseline="base.json", update=True)
    assert truetail.check("py:mine.py", baseline="base.json")
    (tmp_path / "mine.py").write_text(rest)
    verdict = truetail.check("py:mine.py", baseline="base.json")
    assert (verdict.passed, "lgamma" in verdict.text) == (False, True)


@pytest.mark.parametrize(
    ("call", "function", "repeated"),
    [
        ("py:math:erf", "erf", "py:math:erf"),
        ("py:mine.py:arctan2", "atan2", "py:mine.py:arctan2(x, y)"),
        ("py:math:erf(-x) + 1", "erfc", "py:math:erf(-x) + 1"),
        ("py:math:(lambda t: 1 / sqrt(t))", "rsqrt", "py:math:(lambda t: 1 / sqrt(t))"),
    ],
)
def test_one_call_is_known_by_its_name_or_its_values(call, function, repeated):
    subject = resolve(call)
    assert (subject.functions, subject.spelling) == ({function}, repeated)


def test_one_call_keeps_its_order_against_its_own_baseline():
    assert truetail.check("py:mine.py:arctan2", regions="everyday", baseline="base.json", update=True)
    assert truetail.check("py:mine.py:arctan2", baseline="base.json")


def test_a_callable_needs_no_function_either():
    assert {result.function for result in truetail.check(math.erf, **FEW).results} == {"erf"}


def test_a_call_that_fits_none_or_several_is_refused():
    with pytest.raises(truetail.UsageError, match="nearest are sin"):
        resolve("py:math:1.1 * math.sin(x)", [find("cos"), find("sin"), find("exp")])
    with pytest.raises(truetail.UsageError, match=r"fit beta\.cdf, betainc"):
        resolve("py:scipy:special.betainc(a, b, x)")


def test_a_case_of_a_library_can_be_repeated(cli):
    [line] = [line for line in truetail.check("py:mine.py", **FEW).text.splitlines() if "truetail at" in line]
    assert "passes" in cli(*shlex.split(line)[1:]).stdout
