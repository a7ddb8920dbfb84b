"""A small league, held against what `truetail run` says of the same subjects."""

import json
import math
import os
import re
from itertools import groupby
from unittest import mock

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import forking
import support
from tools.league import measuring, notes, picture
from truetail.subjects import registry


def league(*args, **environment):
    with mock.patch.dict(os.environ, environment):
        return forking.python_m("tools.league", *args, cwd=support.ROOT)


def row(text, heading, subject):
    lines = text.partition(f"## {heading}")[2].splitlines()
    return next([cell.strip() for cell in line.split("|")[1:-1]] for line in lines if f"| {subject} |" in line)


def test_a_small_league(cli, tmp_path):
    chosen = ["gammafree", "scipy", "precise", "-f", "t.pdf", "-f", "t.sf", "-f", "gamma", "--samples", 60]
    done = league(*chosen, "--out", tmp_path / "league")
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("precise is the most accurate of 3 subjects")
    text = (tmp_path / "league/league.md").read_text()
    assert text.startswith("<!-- truetail league, format 1")

    seed = text.partition(" --seed ")[2].split()[0]
    assert f"from seed\n{seed}," in text and "developed against" in text
    assert cli("run", *chosen, "--seed", seed, "--out", "run").returncode == 0
    report = json.loads((tmp_path / "run/report.json").read_text())
    for place, (subject, functions) in enumerate([("precise", 2), ("scipy", 3), ("gammafree", 2)], start=1):
        results = [result for result in report["results"] if result["subject"] == subject]
        ranking = row(text, "Ranking", subject)
        assert (ranking[0], ranking[4], ranking[5]) == (str(place), f"{3 - place} of 2", str(functions))
        assert ranking[6].endswith(f" of {sum(result['cases'] for result in results):,}")
        assert ranking[9] == f"{sum(result['failed'] for result in results):,}"
        [everyday] = [r for r in results if (r["function"], r["region"]) == ("t.sf", "everyday")]
        digits = [math.floor(10 * figure) / 10 for figure in (everyday["median_digits"], everyday["worst"]["digits"])]
        assert row(text, "By function", subject)[2].startswith(f"{digits[0]} / {digits[1]}<br>")
        of_t = [result for result in results if result["function"] != "gamma"]
        share = 100 - 100 * sum(r["failed"] for r in of_t) / sum(r["cases"] for r in of_t)
        assert 0 <= round(share - float(row(text, "By family", r"t.\*")[place].rstrip("%")), 9) < 0.1
        # No processor takes less, so this checks the unit: gammafree sums a thousand panels, and precise is Python.
        least = {"gammafree": 1000, "precise": 100, "scipy": 1}[subject]
        assert float(row(text, "Nanoseconds", subject)[2].replace(",", "")) > least

    assert "pass, t.pdf, t.sf" in text
    assert row(text, "By family", "gamma")[1::2] == ["–", "–"]
    assert row(text, "Ranking", "scipy")[2].startswith(report["versions"]["scipy"])
    assert "gammafree: `panels=1000`" in text and "gammafree on 200 everyday requests of t.sf" in text
    assert "python -m tools.league gammafree scipy" in text

    # Each subject has a green bar, as long as its share of passing cases.
    green = np.abs(imread(tmp_path / "league/league.png")[..., :3] - to_rgb(picture._BAR)).max(axis=2) < 0.02
    lengths = green[:, green.shape[1] * 3 // 5 :].sum(axis=1)
    bars = [max(run) for is_bar, run in groupby(lengths, key=lambda length: length > 10) if is_bar]
    shares = [float(row(text, "Ranking", name)[6].partition("%")[0]) for name in ("precise", "scipy", "gammafree")]
    assert [100 * bar / bars[0] for bar in bars] == pytest.approx(shares, abs=2)


def test_agreement_is_with_r_itself_on_the_fresh_requests(tmp_path):
    support.needs("Rscript")
    done = league("r", "precise", "gammafree", "-f", "t.pdf", "--samples", 50, "--seed", 1, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    text = (tmp_path / "league.md").read_text()
    compared, agree, _, r_right, *_ = row(text, "Agreement", "precise")[1:]
    assert (compared, r_right) == ("50", "0") and float(agree.rstrip("%")) > 80
    assert int(row(text, "Agreement", "gammafree")[4]) > 20  # it has four digits


@pytest.mark.parametrize(
    ("name", "version", "old"),
    [("boost", "1.74.0", True), ("boost", "1.90.0", False), ("boost", "1.100.0", False), ("commons", "3.6.1", True)],
)
def test_an_old_version_is_marked(name, version, old):
    assert bool(notes.why_old(name, version)) == old


def test_it_refuses_when_a_library_cannot_run_unless_that_is_left_out(tmp_path):
    chosen = ["precise", "scipy", "gonum", "-f", "lbeta", "--out", tmp_path]
    refused = league(*chosen, PATH=str(tmp_path))
    assert refused.returncode == 2
    assert "gonum needs" in refused.stderr and "--without gonum" in refused.stderr
    assert not list(tmp_path.iterdir())
    assert league(*chosen, "--without", "gonum", PATH=str(tmp_path)).returncode == 0
    assert "Left out: gonum." in (tmp_path / "league.md").read_text()


def test_a_name_that_is_no_subject_is_refused(tmp_path):
    refused = league("--without", "gonun", "--out", tmp_path)
    assert refused.returncode == 2 and "gonum" in refused.stderr


def test_the_committed_table_has_every_bundled_subject(monkeypatch):
    monkeypatch.setattr(measuring, "resolve", str)  # nothing needs building to be named
    monkeypatch.setattr(registry, "describe", lambda name: registry.Description(name, stored=name == "r-reference"))
    text = (support.ROOT / "reports/league.md").read_text()
    assert [name for name in measuring.entrants([], []) if f"| {name} |" not in text] == []


def test_the_readme_repeats_the_committed_table():
    text, readme = ((support.ROOT / name).read_text() for name in ("reports/league.md", "README.md"))
    rows = re.findall(r"^\| `([\w-]+)`([^|]*)\| ([\d. /]+) \| (\S+) \| (\S+) of (\d+) \|$", readme, re.M)
    assert len(rows) >= 6
    for name, about, digits, of_cdf, of_all, functions in rows:
        ranking = row(text, "Ranking", name)
        assert (functions, of_all, of_cdf) == (ranking[5], ranking[6].split()[0], ranking[7])
        assert row(text, "By function", name)[3].startswith(digits)
        assert ranking[2].startswith("truetail") or ranking[2].partition(",")[0] in about
