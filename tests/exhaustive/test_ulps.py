"""`truetail ulps`, its benchmark, and one whole function."""

import json
import platform
import re
import subprocess

import pytest
from click.testing import CliRunner
from distributed import LocalCluster

import support
from benchmarks import exhaustive
from tools import ulps

SUBJECT = '''
import math
def sqrt(x):
    """4 ulps off in a range that few draws meet, and less the further from it."""
    root = math.sqrt(x)
    if not 0 < x < math.inf:
        return root
    return root + math.ulp(root) * round(3.6 / (1 + 30 * abs(math.log(x) - math.log(7.3))))
def broken(x):
    return math.nan if x > 100 else math.sqrt(x)
'''


def results(done):
    assert done.returncode == 0, done.stderr
    printed = json.loads(done.stdout)
    assert list(printed) == ["format", "results"]
    return printed["results"]


def test_few_inputs_are_all_tried_and_many_are_searched(cli, tmp_path):
    (tmp_path / "port.py").write_text(SUBJECT)
    options = ("-f", "sqrt", "--dtype", "float16", "--dtype", "float64", "--seconds", 1.5, "--json")
    half, double, *broken = results(cli("ulps", "py:port.py:sqrt", "py:port.py:broken", *options))
    assert list(half) == ["subject", "function", "dtype", "ulps", "request", "inputs", "exhaustive"]
    assert (half["dtype"], half["inputs"], half["exhaustive"]) == ("float16", 2**16, True)
    assert 0.499 < half["ulps"] <= 0.5
    assert not double["exhaustive"] and double["ulps"] > 2.5
    assert 7 < float(double["request"].split()[1]) < 7.6
    assert [row["ulps"] for row in broken] == ["inf", "inf"]


def test_exhaustive_names_what_it_had_to_search(cli):
    options = ("-f", "sqrt", "--where", "x=1..2", "--dtype", "float16", "--dtype", "float64", "--seconds", 0.05)
    done = cli("ulps", "py:math:sqrt", *options, "--exhaustive", "--json")
    assert [row["exhaustive"] for row in results(done)] == [True, False]
    assert "and so searched: sqrt in float64." in done.stderr


def test_the_tables_give_the_input_in_hexadecimal(cli):
    # √2 = 1448.1547 / 1024
    words = ("ulps", "py:math:sqrt", "-f", "sqrt", "--dtype", "float16", "--where", "x=2")
    assert cli(*words).stdout.splitlines()[-1].split() == ["sqrt", "float16", "0.155", "0x1p+1", "the", "maximum", "1"]
    assert cli(*words, "--markdown").stdout.endswith("| sqrt | float16 | 0.155 | 0x1p+1 | the maximum | 1 |\n")


def test_a_whole_function_has_its_published_maximum(cli):
    """The expected error is the one that is published for glibc."""
    name, version = platform.libc_ver()
    if name != "glibc" or int(version.split(".")[1]) < 28:
        support.lacks("glibc 2.28 or later")
    [row] = results(cli("ulps", "lib:libm.so.6:expf", "-f", "exp", "--float32", "--exhaustive", "--json"))
    assert (row["inputs"], row["exhaustive"]) == (2**32, True)
    assert row["ulps"] == pytest.approx(0.501637, abs=0.001)


def test_a_cluster_gives_the_same_verdict(cli, tmp_path):
    words = (
        "check",
        "py:numpy:tanh",
        "-f",
        "tanh",
        "--float32",
        "--exhaustive",
        "--ulps",
        0.4,
        "--where",
        "x=1.99..2.02",
    )
    local = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, processes=False, dashboard_address=None, local_directory=tmp_path, **local) as it:
        there = cli(*words, "--scheduler", it.scheduler_address)
    assert (there.returncode, there.stdout) == (1, cli(*words).stdout), there.stderr


def test_the_benchmark_finds_the_largest_error_of_the_loop_in_c():
    support.needs("cc")
    if subprocess.run(["cc", "-E", "-"], input=b"#include <mpfr.h>", capture_output=True).returncode:
        support.lacks("MPFR's headers")
    done = CliRunner().invoke(exhaustive.main, ["log", "--every", "512"])
    assert done.exit_code == 0 and "times the loop over doubles" in done.output, done.output


def test_the_table_for_glibc_and_numpy_is_written(tmp_path, monkeypatch):
    if platform.libc_ver()[0] != "glibc":
        support.lacks("glibc")
    monkeypatch.setattr(ulps, "TABLE", tmp_path / "ulps.md")
    assert "unknown dtype" in CliRunner().invoke(ulps.main, ["sqrt", "--dtype", "float8"]).output
    for function in ("sqrt", "exp10", "welch.t"):  # NumPy has no exp10, and neither has the last
        assert CliRunner().invoke(ulps.main, [function, "--dtype", "float16"]).exit_code == 0
    rows = [row.split(" | ") for row in ulps.TABLE.read_text().splitlines() if "the maximum | 65,536" in row]
    assert [row[1] for row in rows] == ["exp10", "sqrt", "sqrt"]
    assert {row[3] for row in rows[1:]} == {"0.500"}  # IEEE 754 has square roots correctly rounded


def test_the_readme_quotes_the_table():
    table, readme = ulps.TABLE.read_text(), (support.ROOT / "README.md").read_text()
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([\d.]+) \| ([\d.]+) \|$", readme)
    assert rows
    for function, *errors in rows:
        for subject, error in zip(ulps.SUBJECTS, errors, strict=True):
            assert re.search(rf"\| {subject} \| {function} \| float32 \| {error} \|.*the maximum", table)
