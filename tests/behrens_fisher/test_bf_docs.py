"""The figures in docs/welch.md and reports/behrens-fisher.md come from the commands beside them."""

import json
import re

import pytest
from click.testing import CliRunner

from benchmarks import bf_table
from support import ROOT
from truetail.cli import truetail
from truetail.workflows.behrens_fisher.size import Experiment

PAGES = "".join((ROOT / name).read_text(encoding="utf-8") for name in ("docs/welch.md", "reports/behrens-fisher.md"))


def table_under(heading):
    section = PAGES.split(f"## {heading}\n")[1].split("\n## ")[0]
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("|")][2:]
    assert rows
    return rows


@pytest.mark.parametrize(("claim", "found", "command"), table_under("Where the results differ from the paper"))
def test_each_difference_from_the_paper_is_shown_by_its_command(claim, found, command):
    done = CliRunner().invoke(truetail, command.strip("`").split()[1:], catch_exceptions=False)
    assert done.exit_code == 0
    figures = re.findall(r"`(.+?)`(e-\d+)?", found)
    assert figures
    for start, exponent in figures:
        assert re.search(rf"{re.escape(start)}\d*{exponent}", done.stdout)


@pytest.mark.parametrize("row", table_under("When to trust Welch's test"))
def test_the_table_of_sizes(row):
    n = int(row[0])
    experiments = Experiment(n, n, 1), Experiment(n, 30, 1), Experiment(n, 1000, 0.04)
    assert row[1:] == [f"{100 * each.rejection_rate(alpha):#.3g}%" for alpha in (0.05, 0.001) for each in experiments]


def test_run_ranks_the_eight_methods(cli, tmp_path):
    done = cli("run", "-f", "bf.*")
    assert done.returncode == 0
    ranked = list(dict.fromkeys(re.findall(r"^bf-\w+", done.stdout, re.MULTILINE)))
    assert sorted(ranked) == sorted(row[0].strip("`") for row in table_under("The eight methods"))
    assert ranked[0] == "bf-euler"
    results = json.loads((tmp_path / "reports/latest/report.json").read_text())["results"]
    medians = {row["subject"]: row["median_digits"] for row in results if row["region"] == "everyday"}
    assert medians["bf-euler"] > 13 > 4 > medians["bf-welch"] > medians["bf-tail"]


def test_the_benchmark_runs(monkeypatch):
    monkeypatch.setattr(bf_table, "AXES", {**bf_table.AXES, "df1": (1,), "df2": (5,)})
    output = CliRunner().invoke(bf_table.main, ["--samples", "3"], catch_exceptions=False).output
    assert "72 values" in output
    assert float(output.split()[-1]) < 1e-11
