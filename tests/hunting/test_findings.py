"""One finding for one mistake, the most harmful first, each with the condition that parts it from the passes."""

import math
import re

import numpy as np
import pytest
from mpmath import mp
from scipy import special

import truetail
from benchmarks import hunt_findings
from benchmarks.planted_faults import Fault, off, planted, within
from benchmarks.ports import PORTS
from support import SEED
from truetail.hunting.campaign import hunt
from truetail.inputs.selection import Selection
from truetail.model.catalogue import find, using
from truetail.model.request import Request
from truetail.reporting import findings as report
from truetail.subjects.spelling import from_callable


def textbook_density(x, df):
    scale = math.exp(math.lgamma((df + 1) / 2) - math.lgamma(df / 2)) / math.sqrt(df * math.pi)
    return scale * (1 + x * x / df) ** (-(df + 1) / 2)


def textbook_tail_with_a_bug(x, df):
    upper = 1 - special.betainc(df / 2, 0.5, df / (df + x * x)) / 2
    return (upper if x >= 0 else 1 - upper) + 0.01 * (df == 9 and 1 < abs(x) < 3)


def hunted(code, function, samples):
    return hunt(from_callable(code, find(function)), Selection((function,), samples=samples, seed=SEED))


def test_the_textbook_density_has_two_faults_and_a_line_for_its_corners():
    record = hunted(textbook_density, "t.pdf", 20_000)
    noise, overflow, corners = record.findings
    assert "log Γ" in noise.cause and overflow.cause.startswith("overflow in x²")
    assert [finding.corner for finding in record.findings] == [False, False, True]
    lines = list(report.lines(record))
    assert "2 distinct faults" in lines[0] and corners.simplest.request not in "\n".join(lines)
    assert any(line.startswith("At the ends of the number range it also fails: t.pdf where") for line in lines[-4:])
    assert lines[-1].startswith("Left out")


def test_an_everyday_bug_is_among_the_first_two():
    found = hunted(textbook_tail_with_a_bug, "t.cdf", 12_000).findings
    [bug] = [finding for finding in found if "df = 9" in finding.condition.text]
    x, df = Request.parse(bug.simplest.request).args
    assert bug in found[:2] and df == 9 and 1 < abs(x) < 3 and bug.cause is None
    assert len(found) <= 6


def test_a_slip_at_one_df_stays_apart_from_a_broad_fault_of_its_size():
    def quantile(p, df):
        if df == 2 and 0 < p < 1:
            return (2 * p - 1) / math.sqrt(2 * p * (1 - p)) * 1.0001
        if df > 100:
            return z + (z**3 + z) / 4 / df if math.isfinite(z := special.ndtri(p)) else z
        return -special.stdtrit(df, 1 - p) if p < 0.5 else special.stdtrit(df, p)

    places = [finding.condition.text for finding in hunted(quantile, "t.ppf", 20_000).findings]
    assert "df = 2" in places and any(place.startswith("100 < df") for place in places)


def test_one_mistake_in_a_logsumexp_is_one_finding():
    """The shift by the larger argument is missing, so either exponential can overflow, and both can underflow."""

    @truetail.function(name="own.logsumexp", a=(-2000, 2000), b=(-2000, 2000))
    def function(a, b):
        return max(a, b) + mp.log1p(mp.exp(-abs(a - b)))

    def unshifted(a, b):
        with np.errstate(all="ignore"):
            return float(np.log(np.exp(a) + np.exp(b)) if abs(max(a, b)) > 30 else np.logaddexp(a, b))

    with using([function]):
        selection = Selection((function.name,), samples=2000, seed=SEED)
        [finding] = hunt(from_callable(unshifted, function), selection).findings
    assert finding.cause.startswith("overflow in exp(|a|) or exp(|b|)")


@pytest.mark.parametrize(
    ("function", "code", "cause"),
    [
        ("hypot", lambda x, y: np.sqrt(np.float64(x) * x + np.float64(y) * y), "overflow in x² or y², or underflow"),
        ("l2norm", lambda values: np.sqrt(np.sum(np.square(values))), "overflow in values², or underflow"),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_unscaled_squares_are_one_finding_though_they_overflow_and_underflow(function, code, cause):
    [finding] = [finding for finding in hunted(code, function, 1500).findings if not finding.corner]
    assert finding.cause.startswith(cause)


def test_noise_that_comes_and_goes_is_one_finding():
    """Rust's formula for atanh cancels next to −1, where some answers are right by luck."""

    def atanh(x):
        return math.log1p(2 * x / (1 - x)) / 2 if abs(x) < 1 else math.copysign(math.inf, x)

    [finding] = hunted(atanh, "atanh", 4000).findings
    assert -1 < Request.parse(finding.simplest.request).args[0] < -0.999


def test_a_table_s_entry_for_a_usual_level_is_found(findings):
    [finding] = findings(Fault("", "t.ppf", lambda p, df: (p == 0.975) & (df < 30), off(1e-6)), requests=8000)
    assert finding.condition.text.startswith("p = 0.975")


def test_a_jump_in_the_error_parts_mistakes_that_touch():
    def tail(x):
        if x > 8:  # an asymptotic series that is cut short, and then a cut-off
            return math.exp(-x * x / 2) / x / math.sqrt(2 * math.pi) * (1 - 1 / x / x) if x < 30 else 0.0
        return math.erfc(x / 1.41421356) / 2

    examples = [Request.parse(finding.simplest.request).args[0] for finding in hunted(tail, "norm.sf", 8000).findings]
    assert sorted((x > 8) + (x >= 30) for x in examples) == [0, 1, 2]


def test_the_first_example_is_an_everyday_one_though_most_failures_lie_far_out(findings):
    [finding] = findings(Fault("", "t.pdf", lambda x, df: df > 777, off(1e-6)))
    assert 777 < Request.parse(finding.simplest.request).args[1] < 1200


def test_a_corner_alone_is_shown_in_full():
    subject = planted(Fault("", "t.pdf", lambda x, df: df > 1e305, lambda *_: np.nan))
    record = hunt(subject, Selection(("t.pdf",), samples=3000, seed=SEED))
    [finding] = record.findings
    text = "\n".join(report.lines(record))
    assert finding.corner and text.startswith("FAIL") and finding.simplest.request in text


def test_functions_are_ranked_together():
    faults = (
        Fault("", "t.pdf", lambda x, df: df > 1e20, lambda *_: np.nan),
        Fault("", "t.sf", lambda x, df: within(x, 1, 2), off(1e-9)),
        Fault("", "t.logpdf", lambda x, df: within(x, 1, 2), off(1e-2)),
    )
    selection = Selection(tuple(fault.function for fault in faults), samples=1000, seed=SEED)
    found = hunt(planted(*faults), selection).findings
    assert [finding.function for finding in found] == ["t.logpdf", "t.sf", "t.pdf"]


CONDITIONS = {
    "2 < x < 3": ("t.pdf", lambda x, df: within(x, 2, 3)),
    "|x| > 5 and df = 7": ("t.pdf", lambda x, df: (np.abs(x) > 5) & (df == 7)),
    "df is odd": ("t.logpdf", lambda x, df: df % 2 == 1),
    "min(p, 1 − p) < 0.02": ("norm.ppf", lambda p: np.minimum(p, 1 - p) < 0.02),
    "a/b = 1": ("lbeta", lambda a, b: a == b),
    "": ("t.logpdf", lambda x, df: x == x),
}


@pytest.mark.parametrize("text", CONDITIONS)
def test_the_condition_is_the_one_in_the_code(findings, text):
    [finding] = findings(Fault("", *CONDITIONS[text], off(1e-6)), requests=8000)
    # Only a request at the very end shows whether it is included.
    assert finding.condition.text.replace("≤", "<").replace("≥", ">") == text
    assert finding.condition.share > 0.7


def test_the_share_is_that_of_the_requests_tried_inside(findings):
    fault = Fault("", "t.logpdf", lambda x, df: within(x, 2, 6) & (np.frexp(x + df)[0] * 2**53 % 1009 < 504), off(1e-6))
    [finding] = findings(fault, where=("df=1..1000",))
    assert 0.4 < finding.condition.share < 0.65
    assert finding.condition.share * finding.condition.tried == pytest.approx(finding.count, rel=0.1)


@pytest.mark.parametrize("name", ["t_density", "t_tail", "poisson_mass", "log_gamma"])
def test_each_mistake_of_a_port_gets_one_finding(name):
    score = hunt_findings.score(PORTS[name], 20_000, SEED)
    assert sorted(filter(None, score.owners)) == sorted(PORTS[name].mistakes)
    assert score.wrong_causes == 0 and len(score.findings) <= 6


def test_the_benchmark_runs_as_documented(capsys):
    """python -m benchmarks.hunt_findings"""
    hunt_findings.main(["--samples", "6000", "--seed", str(SEED), "log_gamma"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert re.search(r"\| log_gamma \| \d+ \| [34] \| stirling 1, reflection 1, tiny 1 \| 0 \|", printed)
    assert "Of 3 mistakes: 3 with one finding, 0 split, 0 hidden" in printed
