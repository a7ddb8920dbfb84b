"""The most harmful failure comes first, in few lines."""

import re

import pytest

from truetail.grading.grades import Grade
from truetail.results.harm import harm

LIBRARY = """
import math
from scipy import special, stats

def pooled(first, second):
    return stats.ttest_ind(first, second).pvalue

def gamma(x):
    return special.gamma(x) * (1 + 1e-9)
"""
CONFIGURATION = """
[subjects.mine]
spelling = "py:mine"
[subjects.mine.functions]
"t.pdf" = "stats.t.pdf(x, df)"
"t.cdf" = "special.stdtr(df, x)"
gamma = "gamma"
"welch.p" = "pooled"
"""


def test_a_pooled_test_comes_before_a_short_gamma_and_far_tails_everywhere(cli, tmp_path):
    (tmp_path / "mine.py").write_text(LIBRARY)
    (tmp_path / "truetail.toml").write_text(CONFIGURATION)
    done = cli("check", "mine", "--out", "out", "--jobs", 1)
    first, _, _, function, *_ = done.stdout.splitlines()
    assert (done.returncode, "the pooled test" in first, function) == (1, True, "welch.p")
    worst_cases = (tmp_path / "out/report.md").read_text().partition("## Worst cases")[2]
    page = (tmp_path / "out/index.html").read_text().partition('id="worst"')[2]
    for text in (done.stdout, worst_cases, page):
        assert list(dict.fromkeys(re.findall(r"truetail at mine (\S+)", text)))[:2] == ["welch.p", "gamma"]


def test_a_hundred_functions_take_under_45_lines_and_say_what_is_left_out(cli):
    short = cli("check", "r-reference", "--digits", 15)
    whole = cli("check", "r-reference", "--digits", 15, "--region", "everyday", "--verbose")
    assert len(short.stdout.splitlines()) < 45 < len(whole.stdout.splitlines())
    assert ("--verbose" in short.stdout, "Left out" in whole.stdout) == (True, False)


def test_an_everyday_failure_is_not_hidden_by_a_worse_one_far_out_in_the_same_range(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import math\ndef f(x): return math.lgamma(x) * (1.01 if x < 50 else 9 if x > 1e50 else 1)"
    )
    done = cli("check", "py:mine:f", "-f", "lgamma", "--where", "x=3..1e60")
    first, second = map(float, re.findall(r"truetail at \S+ lgamma (\S+)", done.stdout))
    assert first < 50 < 1e50 < second


@pytest.mark.parametrize("region", ["custom", "hunt"])
def test_the_order_of_harm(region):
    cases = [
        ("t.cdf 2 9", "0.96", 2),
        ("t.cdf 2 9", "0.96", 9),
        ("t.cdf -300 9", "1e-19", 0),
        ("t.cdf -1e15 9", "1e-132", 0),
        ("t.cdf 2 1e200", "0.98", 0),
        ("t.cdf 2 1e308", "0.98", 0),
        ("t.cdf 2 -1", "nan", 0),
    ]
    keys = [harm(Grade("s", region, line, 0.5, truth, 1e9, digits, "answered", False)) for line, truth, digits in cases]
    assert keys == sorted(set(keys))
