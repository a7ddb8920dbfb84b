"""What the file holds, read without a browser."""

import base64
import gzip
import html
import json
import math
import re
import statistics
from dataclasses import replace

import pytest

from truetail.api import resolved
from truetail.grading.standard import Standard
from truetail.inputs.selection import Selection
from truetail.reporting.page import document, points
from truetail.reporting.standings import Standings
from truetail.results.figures import percent
from truetail.results.studies import Studies
from truetail.running.plan import plan, subjects_for
from truetail.running.runner import Engine, run
from truetail.subjects.model import Settings
from truetail.workflows.check import Check


def graded(subjects, out, **selected):
    selection = Selection(**selected)
    chosen = subjects_for(subjects, selection.named())
    return run(chosen, plan(chosen, selection, print), Standard(), Settings(), Engine(), out)


def rendered(record):
    return document.html(record, Studies)


def text(source, pattern):
    found = re.search(pattern, source, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", found)).split())


def data(source):
    return json.loads(gzip.decompress(base64.b64decode(re.search('id="data">([^<]*)<', source)[1])))


def check(tmp_path, subject, functions=("t.cdf",), regions=("everyday",), command="", **options):
    shared = replace(resolved({"functions": functions, "regions": regions, "out": tmp_path}), command=command)
    Check(subject, shared, **options).run()
    return (tmp_path / "index.html").read_text()


def test_it_is_one_file_with_its_format_and_origin(tmp_path):
    source = check(tmp_path, "scipy", command="truetail check scipy")
    assert '<meta name="truetail-format" content="1">' in source
    assert all(target.startswith(("#", "data:")) for target in re.findall(r'\b(?:src|href)="([^"]*)"', source))
    assert text(source, "<h1.*?</h1>") == "PASS scipy passes at 12 digits on all 200 graded cases of t.cdf."
    footer = text(source, "<footer.*</footer>")
    assert "truetail check scipy" in footer and "mpmath" in footer and "scipy 1." in footer


def test_unsupported_cases_are_counted_and_are_no_pass(tmp_path):
    source = check(tmp_path, "cephes")
    left_out = (tmp_path / "cases.csv").read_text().count(",unsupported")
    assert 0 < left_out < 200
    shown = text(source, '<table class="matrix".*?</table>')
    assert f"† {(200 - left_out) / 2:.1f}% of 200 {left_out} outside its domain" in shown
    assert f"Outside the stated domain, and so not asked: cephes {left_out}" in text(source, "<header.*</header>")


def test_a_baseline_decides_the_verdict_and_its_changes_are_shown(tmp_path):
    baseline = tmp_path / "known.txt"
    recorded = check(tmp_path, "simpson:panels=256", baseline=baseline, update=True)
    assert text(recorded, "<h1.*?</h1>").startswith("Recorded 200 cases")
    same = check(tmp_path, "simpson:panels=256", baseline=baseline)
    assert text(same, "<h1.*?</h1>").startswith("PASS") and 'id="changes"' not in same
    worse = check(tmp_path, "simpson:panels=8", baseline=baseline)
    assert text(worse, "<h1.*?</h1>").startswith("FAIL simpson:panels=8 is worse than")
    assert re.search(
        r"Worse: \d+ cases .* truetail at simpson:panels=8 t.cdf", text(worse, 'id="changes".*?</section>')
    )
    better = text(check(tmp_path, "precise", baseline=baseline), 'id="changes".*?</section>')
    assert "Better: " in better and "Worse" not in better and "--update" in better


def test_a_subject_that_no_longer_answers_still_gets_its_page(tmp_path):
    def gone(x, df):
        raise NotImplementedError

    check(tmp_path, "precise", baseline=tmp_path / "known.txt", update=True)
    assert text(check(tmp_path, gone, baseline=tmp_path / "known.txt"), "<h1.*?</h1>").startswith("FAIL")


def test_a_broken_property_heads_a_page_whose_digits_pass(tmp_path):
    from truetail.results.properties import PropertyResult

    record = graded(["precise"], tmp_path, functions=("t.cdf",), regions=("everyday",))
    record.properties = [
        PropertyResult("t.cdf monotone", 9, "broken", "it falls"),
        PropertyResult("range", 9, "held", ""),
    ]
    source = rendered(record)
    assert text(source, "<h1.*?</h1>") == "FAIL Properties: 1 held, 1 broken."
    assert "Broken: t.cdf monotone it falls" in text(source, 'id="properties".*?</section>')


def test_a_recommendation_heads_the_page_of_choose(cli, tmp_path):
    ranges = ["--where", "x=-6..6", "--where", "df=2..200", "--samples", "100", "--seconds", "0.1"]
    assert cli("choose", "precise", "gammafree", "-f", "t.cdf", *ranges, "--out", ".").returncode == 0
    source = (tmp_path / "index.html").read_text()
    assert text(source, "<h1.*?</h1>").startswith("Use precise")
    assert re.search(
        r'"lead">gammafree: [^<]*panels[^<]*</p>\s*<div class="command"><code>truetail at gammafree', source
    )


def test_the_envelope_is_the_allowance(tmp_path):
    """For Γ, 4ε|x Γ′(x)| / Γ(x) = 4ε|x ψ(x)|."""
    from scipy.special import digamma

    for fresh in ({}, {"samples": 50}):
        record = graded(["scipy"], tmp_path, functions=("gamma",), regions=("everyday",), **fresh)
        [block] = data(rendered(record))["blocks"]
        wanted = [min(16, -math.log10(4 * 2**-52 * abs(x * digamma(x)))) for x in map(float, block["columns"][0])]
        assert [tenths / 10 + 0.05 for tenths in block["envelope"]] == pytest.approx(wanted, abs=0.051)


def test_samples_are_plotted_by_size_and_scale(tmp_path):
    first = [1e300, 3e300, 8e300]
    (tmp_path / "cases.txt").write_text(f"request\nwelch.t 3 {' '.join(map(str, first))} 2 5 5\n")
    found = data(rendered(graded(["precise"], tmp_path, cases=tmp_path / "cases.txt")))
    shown = [float(column[0]) for column in found["blocks"][0]["columns"]]
    deviation = statistics.stdev(first)
    assert shown == pytest.approx([3, deviation, 4e300 / deviation, 2, 0, math.inf], rel=0.005)


def test_a_request_too_long_for_a_page_is_left_to_the_table(tmp_path):
    (tmp_path / "cases.txt").write_text(f"request\nwelch.t 5000 {' '.join(map(str, range(5000)))} 2 1 2\n")
    source = rendered(graded(["precise"], tmp_path, cases=tmp_path / "cases.txt"))
    assert "too long for the page" in text(source, 'id="worst".*?</section>')
    assert "4998 4999" not in source + json.dumps(data(source))


def test_a_sweep_is_thinned_and_keeps_its_worst_case(tmp_path):
    record = graded(["scipy"], tmp_path, functions=("t.cdf",), regions=("everyday",), samples=12_000)
    found = data(rendered(record))
    drawn = {" ".join(["t.cdf", *row]) for block in found["blocks"] for row in zip(*block["columns"], strict=True)}
    assert 3000 < len(drawn) <= 4002
    assert record.select()[0].worst.request in drawn


@pytest.mark.parametrize(
    ("sizes", "total", "cap"), [([5, 10], 100, 10), ([5, 100, 100], 45, 20), ([9, 9, 9], 2, 1), ([], 5, 1)]
)
def test_small_regions_keep_all_their_points(sizes, total, cap):
    assert points._level(sizes, total) == cap


def test_subjects_are_ranked_on_the_functions_that_both_offer(tmp_path):
    """`narrow` has only the easy function, so its own share is the higher, but it loses on that function."""
    exact = f"{math.log(24)!r}", f"{math.log(120)!r}", f"{math.log(720)!r}"
    lines = {
        "wide.csv": [f"lgamma 5,{exact[0]}", f"lgamma 6,{exact[1]}", f"lgamma 7,{exact[2]}"]
        + [f"gamma {x},-1" for x in (3, 4, 5)],
        "narrow.csv": [f"lgamma 5,{exact[0]}", f"lgamma 6,{exact[1]}", "lgamma 7,0"],
        "apart.csv": ["t.cdf 0 3.5,0.5"],
    }
    for name, rows in lines.items():
        (tmp_path / name).write_text("\n".join(["request,value", *rows]))
    record = graded([f"{name[:-4]}={tmp_path / name}" for name in reversed(lines)], tmp_path)
    [wide, narrow], [apart] = Standings(record).divisions(record.functions)
    assert (wide.name, wide.beaten, wide.overall.passed / wide.overall.cases) == ("wide", 1, 1 / 2)
    assert (narrow.name, narrow.beaten, narrow.overall.passed / narrow.overall.cases) == ("narrow", 0, 2 / 3)
    assert (apart.name, apart.rivals) == ("apart", 0)
    header = text(rendered(record), "<header.*</header>")
    assert "wide is the most accurate of 2 subjects: it passes at 12 digits on 50.0% of 6 cases" in header
    assert "apart has no rival on t.cdf" in header


@pytest.mark.parametrize(
    ("partial", "whole", "winner"),
    [
        ("right right unsupported unsupported unsupported", "right wrong right right right", "partial"),
        # `partial` passes a greater share of what it supports, but only because it is spared the hard requests.
        ("right wrong unsupported unsupported unsupported", "right right wrong wrong wrong", "whole"),
        ("right right unsupported unsupported unsupported", "unsupported unsupported right wrong wrong", None),
    ],
)
def test_a_pair_is_ranked_on_the_requests_that_both_support(tmp_path, partial, whole, winner):
    for name, answers in (("partial", partial), ("whole", whole)):
        rows = [
            f"gamma {n + 1},{answer.replace('right', str(math.factorial(n))).replace('wrong', '-1')}"
            for n, answer in enumerate(answers.split(), start=30)
        ]
        (tmp_path / f"{name}.csv").write_text("\n".join(["request,value", *rows]))
    record = graded([f"{name}={tmp_path / name}.csv" for name in ("partial", "whole")], tmp_path)
    [[first, second]] = Standings(record).divisions(record.functions)
    assert (first.name if first.beaten else None, first.rivals, second.beaten) == (winner, int(bool(winner)), 0)


def test_the_terminal_and_the_page_rank_a_family_alike(cli, tmp_path):
    """Of gamma, lgamma and lbeta, `wide` passes most cases, but `partial` wins on those that both support."""
    right = {"gamma 5": 24, "gamma 6": 120, "gamma 7": 720, "lgamma 2": 0, "lbeta 1 1": 0}
    others = {"erf 0": 0, "exp 0": 1, "t.cdf 0 1": 0.5, "norm.cdf 0": 0.5}
    answers = {
        "wide": right | others | {"gamma 5": -1},
        "narrow": {"gamma 5": 24},
        "partial": {"gamma 5": 24, "gamma 6": "unsupported", "lgamma 2": 0},
    }
    for name, own in answers.items():
        (tmp_path / f"{name}.csv").write_text("request,value\n" + "".join(f"{k},{v}\n" for k, v in own.items()))
    done = cli("run", *(f"{name}={name}.csv" for name in answers), "--out", ".", "--verbose")
    [table] = [block for block in done.stdout.split("\n\n") if "lbeta" in block]
    assert [line.split()[0] for line in table.splitlines()[1:]] == ["partial", "narrow", "wide"]
    family = text((tmp_path / "index.html").read_text(), '<summary class="family"><b>gamma.*?</summary>')
    assert re.findall("wide|narrow|partial", family) == ["partial", "wide", "narrow"]  # `narrow` has under half


def test_a_cell_says_when_its_requests_are_outside_the_domain(tmp_path):
    record = graded(["cephes"], tmp_path, functions=("t.cdf",), regions=("everyday", "tiny-df"))
    assert "tiny-df outside its domain" in text(rendered(record), '<table class="matrix".*?</table>')


def test_a_tie_is_not_called_a_win(tmp_path):
    record = graded(["one=precise", "other=precise"], tmp_path, functions=("lbeta",), regions=("everyday",))
    assert "no clear win" in text(rendered(record), "<h1.*?</h1>")


def test_only_all_of_them_are_a_hundred_per_cent():
    assert [percent(n, 10_000) for n in (0, 9_999, 10_000)] == ["0.0%", "99.9%", "100%"]
