import math
import os
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import forking
import truetail
from support import started
from truetail.baselines import file
from truetail.baselines.compare import compare
from truetail.results.baseline import Baseline, Entry
from truetail.truth import service

PORT = "py:ported.py:cdf"
HOLD = ("check", PORT, "-f", "t.cdf", "--baseline", "accuracy.txt")


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recorded")
    shutil.copy(Path(__file__).with_name("ported.py"), folder)
    done = forking.truetail(*HOLD, "--update", "--out", "old", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(autouse=True)
def baseline(recorded, tmp_path):
    shutil.copytree(recorded, tmp_path, dirs_exist_ok=True)
    return tmp_path / "accuracy.txt"


@pytest.mark.parametrize("change", ["", "up", "down", "either"])
def test_another_platform_s_rounding_is_no_regression(cli, monkeypatch, change):
    monkeypatch.setenv("CHANGE", change)
    done = cli("check", f"renamed={PORT}", "--baseline", "accuracy.txt", "--out", "new")
    assert done.returncode == 0 and "Improved" not in done.stdout, done.stdout
    assert cli("diff", "old", "new").returncode == 0


@pytest.mark.parametrize("change", ["three digits", "crash", "hang", "unsupported"])
def test_a_handful_of_worse_cases_fails_though_the_region_was_already_bad(cli, baseline, monkeypatch, change):
    before = baseline.read_bytes()
    monkeypatch.setenv("CHANGE", change)
    done = cli(*HOLD, "--region", "everyday", "--timeout", "1" if change == "hang" else "5")
    assert done.returncode == 1
    count = int(re.search(r"worse than accuracy.txt on (\d+) of", done.stdout)[1])
    window = [
        line for line in file.read(baseline).cells["t.cdf", "everyday"] if in_window(*map(float, line.split()[1:]))
    ]
    assert count == len(window) <= 8
    assert baseline.read_bytes() == before


def in_window(x, df):
    return 3 < df < 5 and -4 < x < -1


def test_an_improvement_comes_with_the_command_that_locks_it_in(cli, monkeypatch):
    monkeypatch.setenv("CHANGE", "mended")
    done = cli(*HOLD)
    assert done.returncode == 0 and "Improved" in done.stdout
    assert cli(*shlex.split(re.search(r"truetail (check .*--update)", done.stdout)[1])).returncode == 0
    assert "Improved" not in cli(*HOLD).stdout
    monkeypatch.delenv("CHANGE")
    assert cli(*HOLD).returncode == 1


def test_recording_again_changes_no_byte(cli, baseline):
    before = baseline.read_bytes()
    assert cli(*HOLD, "--update", "--jobs", "2").returncode == 0
    assert baseline.read_bytes() == before


def test_a_baseline_keeps_its_own_requests_and_regions(cli, baseline):
    baseline.write_text("format: 1\nprecision: double\n[t.cdf long-gone]\n15.0 15.0 t.cdf -1.25 777\ncases: 1\n")
    done = cli(*HOLD)
    assert done.returncode == 1 and "t.cdf long-gone: 1 case" in done.stdout


def test_updating_one_function_keeps_the_others(cli, baseline):
    before = file.read(baseline).cells
    assert (
        cli(
            "check", "py:math:gamma", "-f", "gamma", "--region", "everyday", "--baseline", baseline, "--update"
        ).returncode
        == 0
    )
    after = file.read(baseline).cells
    assert after.pop(("gamma", "everyday")) and after == before


def test_a_subject_that_answers_nothing_any_more_has_regressed(cli):
    assert cli("check", "bf-welch", "--baseline", "accuracy.txt").returncode == 1


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda text: text.replace("format: 1", "format: 2"), "upgrade truetail"),
        (lambda text: text[: text.index("[t.cdf tails]")], "ends before its last line"),
        (lambda text: text.replace("[t.cdf tails]", "<<<<<<< HEAD"), r"line \d+: expected two counts"),
        (lambda text: re.sub(r"\n1\d\.\d .*", "", text, count=1), "should have"),
        (lambda text: "", "expected 'format"),
    ],
)
@pytest.mark.parametrize("update", [(), ("--update",)])
def test_a_baseline_that_cannot_be_read_exits_2_and_is_left_alone(cli, baseline, spoil, complaint, update):
    baseline.write_text(spoiled := spoil(baseline.read_text()))
    done = cli(*HOLD, *update)
    assert done.returncode == 2 and re.search(complaint, done.stderr)
    assert baseline.read_text() == spoiled


def test_a_missing_baseline_exits_2(cli, baseline):
    baseline.unlink()
    assert cli(*HOLD).returncode == 2 and not baseline.exists()


def test_a_baseline_checked_out_on_windows_is_the_same(baseline):
    before = file.read(baseline)
    baseline.write_text(baseline.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert file.read(baseline) == before


def test_diff_of_baselines_reports_and_bare_report_files(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("CHANGE", "three digits")
    assert cli("check", PORT, "-f", "t.cdf", "--baseline", "new.txt", "--update", "--out", "new").returncode == 0
    for old, new in (("accuracy.txt", "new.txt"), ("old", "new/report.json"), ("accuracy.txt", "new")):
        worse, better = cli("diff", old, new, "--markdown"), cli("diff", new, old)
        assert worse.returncode == 1 and "| **worse** | t.cdf | everyday |" in worse.stdout
        assert better.returncode == 0 and "better:" in better.stdout

    monkeypatch.setenv("CHANGE", "crash")
    cli("run", PORT, "-f", "t.cdf", "--out", "new")
    shutil.copy(tmp_path / "old/report.json", tmp_path / "new/old.json")  # beside a cases.csv that is not its own
    done = cli("diff", "new/old.json", "new/report.json")
    assert done.returncode == 1 and "to crash" in done.stdout and "Only medians" in done.stdout


def test_diff_refuses_what_it_cannot_compare(cli, tmp_path):
    cli("run", PORT, "-f", "t.cdf", "--region", "everyday", "--samples", "20", "--out", "other")
    (tmp_path / "cut.json").write_text('{"format": 1')
    for new, complaint in (("other", "in common"), ("cut.json", "damaged"), ("nowhere", "there is no")):
        done = cli("diff", "old", new)
        assert done.returncode == 2 and complaint in done.stderr


def test_a_baseline_may_come_through_a_pipe(cli, tmp_path, baseline):
    os.mkfifo(pipe := tmp_path / "pipe")
    with started(["cp", baseline, pipe]):
        assert cli("diff", pipe, baseline).returncode == 0


@pytest.mark.parametrize(
    ("narrowing", "complaint"),
    [
        (("--where", "dof=3"), "Did you mean 'df'"),
        (("--region", "everyday", "--region", "tials"), "Did you mean 'tails'"),
        (("-f", "t.cdf", "-f", "t.s?"), "has no record of t.s?"),
    ],
)
def test_a_narrowing_that_fits_nothing_on_record_is_refused(cli, narrowing, complaint):
    done = cli("check", "as63", "--baseline", "accuracy.txt", *narrowing)
    assert done.returncode == 2 and complaint in done.stderr


def test_an_update_that_exits_2_records_nothing(cli, tmp_path):
    done = cli("check", "as63", "-f", "t.cdf", "-f", "gamma", "--samples", "5", "--baseline", "new.txt", "--update")
    assert done.returncode == 2 and not (tmp_path / "new.txt").exists()


def test_locking_in_one_region_accepts_nothing_in_another(cli, baseline, monkeypatch):
    before = file.read(baseline).cells
    monkeypatch.setenv("CHANGE", "mended")
    command = re.search(r"truetail (check .*--update)", cli(*HOLD, "--region", "centre").stdout)[1]
    assert cli(*shlex.split(command)).returncode == 0
    assert [cell for cell, cases in file.read(baseline).cells.items() if cases != before[cell]] == [("t.cdf", "centre")]


@pytest.mark.parametrize("precision", [(), ("--float32",)])
def test_a_file_of_results_is_held_to_its_baseline(cli, tmp_path, precision):
    def check(rows, *flags):
        (tmp_path / "mine.csv").write_text("request,value\n" + "".join(f"gamma {x},{value!r}\n" for x, value in rows))
        return cli("check", "mine.csv", "--baseline", "mine.txt", *flags)

    rows = [(x, math.gamma(x)) for x in (1.1, 1.3, 1.7, 1.9)]
    assert check(rows, "--update", *precision).returncode == 0
    done = check([*rows, (7, 1.0)])
    assert done.returncode == 0 and "on 4 cases" in done.stdout and "left out 1 row" in done.stderr
    assert "to unsupported" in check(rows[1:]).stdout
    assert check([(1.1, rows[0][1] * 1.001), *rows[1:]]).returncode == 1


def test_a_new_crash_is_a_regression_even_where_there_is_no_truth():
    then, now = (Baseline(cells={("gamma", "edges"): {"gamma 3": Entry(status)}}) for status in ("no-truth", "crash"))
    assert compare(then, now).regressed and not compare(then, then).compared


def test_a_loss_is_seen_where_the_allowance_is_not_known(tmp_path, monkeypatch):
    options = {"functions": "gamma", "where": {"x": (2, 3)}, "samples": 5, "baseline": tmp_path / "gamma.txt"}
    truetail.check(math.gamma, update=True, **options)
    monkeypatch.setattr(service, "sensitivities", lambda batch: np.full(len(batch), np.nan))
    assert "worse than" in truetail.check(lambda x: math.gamma(x) * (1 + 1e-8), **options).text


def run_pytest(folder, body, *args):
    (folder / "test_port.py").write_text(f"import truetail, ported\ntest_cdf = truetail.accuracy_tests({body})\n")
    return forking.python_m("pytest", "-v", *args, cwd=folder)


def test_the_plugin_records_and_holds_a_test_for_each_region(tmp_path, monkeypatch):
    body = "ported.cdf, functions='t.cdf', regions=['everyday', 'tails'], baseline='own.txt'"
    assert "pytest --truetail-update" in run_pytest(tmp_path, body).stdout
    assert "2 passed" in run_pytest(tmp_path, body, "--truetail-update", "-n", "2").stdout
    assert list(file.read(tmp_path / "own.txt").cells) == [("t.cdf", "everyday"), ("t.cdf", "tails")]
    monkeypatch.setenv("CHANGE", "three digits")
    text = run_pytest(tmp_path, body).stdout
    assert "test_cdf[t.cdf-everyday] FAILED" in text and "test_cdf[t.cdf-tails] PASSED" in text
    monkeypatch.setenv("CHANGE", "mended")
    assert "better than the baseline" in run_pytest(tmp_path, body).stdout


def test_the_plugin_skips_a_region_outside_the_domain_but_not_everything(tmp_path):
    some = run_pytest(tmp_path, "'cephes', functions='t.cdf', regions=['integer-df', 'tiny-df'], digits=9")
    assert "1 passed, 1 skipped" in some.stdout
    assert "1 failed" in run_pytest(tmp_path, "'cephes', functions='t.cdf', regions='tiny-df'").stdout


def test_hitting_a_zero_by_luck_sets_no_bar(tmp_path):
    def lucky(x):  # right to 1e-16 in absolute terms, and exact at 1 and 2
        return (math.lgamma(x) + 1) - 1

    options = {"functions": "lgamma", "where": {"x": 1}, "samples": 1, "baseline": tmp_path / "zero.txt"}
    truetail.check(lucky, update=True, **options)
    assert truetail.check(lambda x: lucky(x) + 2e-16, **options)
