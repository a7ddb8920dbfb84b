"""`bf table` and `bf lookup`."""

import csv
import io
import itertools
import math
import random

import click
import numpy as np
import pytest
from scipy import stats

from truetail.cli import bf
from truetail.errors import UsageError
from truetail.model.request import Request
from truetail.truth.exact import evaluate
from truetail.workflows.behrens_fisher import critical


def true_critical(df1, df2, ratio, alpha):
    return float(evaluate(Request("bf.isf", (alpha / 2, float(df1), float(df2), float(ratio))), 17))


def parsed(text):
    header, *rows = csv.reader(io.StringIO(text))
    assert header == ["df1", "df2", "ratio", "alpha", "critical"]
    return {tuple(map(float, row[:4])): float(row[4]) for row in rows}


def test_the_default_table_is_whole_and_right(cli):
    done = cli("bf", "table")
    assert done.returncode == 0
    assert "78,408" in done.stderr
    table = parsed(done.stdout)
    dfs = [*range(1, 31), 40, 60, 120]
    ratios, alphas = [k / 10 for k in range(1, 11)] + [0.85, 0.95], [0.1, 0.05, 0.025, 0.01, 0.005, 0.001]
    assert set(table) == set(itertools.product(dfs, dfs, ratios, alphas))
    assert done.stdout.count("\n") == 78_409
    corners = itertools.product((1, 120), (1, 120), (0.1, 1.0), (0.1, 0.001))
    for row in [*corners, *random.Random(1).sample(list(table), 50)]:
        assert table[row] == pytest.approx(true_critical(*row), rel=1e-11, abs=0), row
    pooled = [row for row in table if row[0] / row[1] == row[2]]
    assert len(pooled) > 500
    expected = stats.t.isf([row[3] / 2 for row in pooled], [row[0] + row[1] for row in pooled])
    assert [table[row] for row in pooled] == pytest.approx(expected, rel=1e-11, abs=0)


def test_options_pick_other_rows(cli):
    done = cli("bf", "table", "--df1", 4, "--df1", 0.5, "--df2", 9, "--df2", "inf", "--ratio", 0.3, "--alpha", 0.05)
    table = parsed(done.stdout)
    assert list(table) == [(df1, df2, 0.3, 0.05) for df1 in (4, 0.5) for df2 in (9, math.inf)]
    assert "4,9,0.3,0.05,2.16525237171\n" in done.stdout
    assert list(table.values()) == pytest.approx([true_critical(*row) for row in table], rel=1e-11, abs=0)


@pytest.mark.parametrize(("out", "written"), [("a/b.csv", "a/b.csv"), ("folder", "folder/bf-table.csv")])
def test_out_takes_a_file_or_a_folder(cli, tmp_path, out, written):
    done = cli("bf", "table", "--df1", 4, "--df2", 9, "--out", out)
    assert (done.returncode, done.stdout) == (0, "")
    assert len(parsed((tmp_path / written).read_text())) == 72


def test_doubles_serve_to_the_corners_of_their_bounds(monkeypatch):
    monkeypatch.delattr(critical, "true_critical_value")
    dfs, alphas = (critical.LEAST_DF, 7.5, critical.MOST_DF), (critical.LEAST_ALPHA, critical.MOST_ALPHA)
    rows = list(itertools.product(dfs, dfs, (0, 1e-7, 1, math.inf), alphas))
    df1, df2, ratio, alpha = np.array(rows).T
    expected = [true_critical(*row) for row in rows]
    assert critical.critical_values(alpha, df1, df2, ratio) == pytest.approx(expected, rel=1e-12, abs=0)


def test_lookup_gives_both_values_and_the_warning(cli):
    # The ratio is (3/5)/(20/10) = 0.3. Welch's value is R's qt(0.975, 1.69/(0.09/4 + 1/9)).
    done = cli("bf", "lookup", 5, 10, math.sqrt(3), math.sqrt(20))
    exact, welch = done.stdout.splitlines()[:2]
    assert "2.16525237171" in exact
    assert "2.16648476367" in welch
    assert bf.SAMPLE_RATIO_WARNING in " ".join(done.stdout.split())


@pytest.mark.parametrize("sds", [(1, 0), (1e200, 1e-200)])
def test_lookup_with_one_sample_that_varies_is_students_t(cli, sds):
    done = cli("bf", "lookup", 2, 10, *sds, "--alpha", 0.1)
    assert done.stdout.count(f"{1 / math.tan(math.pi * 0.05):.12g}") == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table --df1 0", "'0' is not a number above 0"),
        ("table --ratio -1", "'-1' is not a ratio"),
        ("table --alpha nan", "'nan' is not a level"),
        ("table --df1 1 --df2 1 --out /dev/null/table.csv", "cannot write"),
        ("lookup 1 10 1 1", "'1' is not a sample size"),
        ("lookup 5 2.5 1 1", "'2.5' is not a sample size"),
        ("lookup 5 10 -1 1", "'-1' is not a finite standard deviation"),
        ("lookup 5 10 0 0", "both 0"),
        ("lookup 5 10 1 1 --alpha 5", "'5' is not a level"),
        ("size 10 10", "give all of"),
        ("size 10 10 -4", "'-4' is not a finite ratio"),
        ("size --shift 1", "--shift needs"),
        ("size 10 10 4 --out maps", "--out is for the heat maps"),
    ],
)
def test_bad_arguments_are_named(line, message):
    with pytest.raises((click.BadParameter, UsageError), match=message):
        bf.command.main(line.split(), standalone_mode=False)


@pytest.mark.parametrize("line", ["lookup 1 10 1 1", "size 10 10"])
def test_bad_arguments_exit_2(cli, line):
    done = cli("bf", *line.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert "Error: " in done.stderr
    assert "Traceback" not in done.stderr
