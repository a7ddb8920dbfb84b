"""Every starter is written, built and checked by the very commands that `init` prints."""

import math
import re
import shlex
import subprocess

import pytest

import pages
from support import needs

# For each language, its tools and two functions that a user might add.
# They are no statistics, but show which arguments arrived: x - df, and sum(first) - 2 sum(second).
C_SUM = "double sum(const double *v, int n) { return n ? *v + sum(v + 1, n - 1) : 0; }"
LANGUAGES = {
    "c": (
        ["cc"],
        C_SUM + "double t_cdf(double x, double df) { return x - df; }"
        "double welch_p(const double *a, int m, const double *b, int n) { return sum(a, m) - 2 * sum(b, n); }",
    ),
    "cpp": (
        ["c++"],
        C_SUM + "double t_cdf(double x, double df) { return x - df; }"
        "double welch_p(Numbers a, Numbers b) { return sum(a.data(), a.size()) - 2 * sum(b.data(), b.size()); }",
    ),
    "go": (
        ["go"],
        "func sum(v []float64) (s float64) { for _, x := range v { s += x }; return }\n"
        "func tCDF(x, df float64) float64 { return x - df }\n"
        "func welchP(a, b []float64) float64 { return sum(a) - 2*sum(b) }",
    ),
    "rust": (
        ["rustc"],
        "fn t_cdf(x: f64, df: f64) -> f64 { x - df }"
        "fn welch_p(a: &[f64], b: &[f64]) -> f64 { a.iter().sum::<f64>() - 2.0 * b.iter().sum::<f64>() }",
    ),
    "java": (
        ["javac", "java"],
        "static double tCdf(double x, double df) { return x - df; }"
        "static double welchP(double[] a, double[] b) { return Arrays.stream(a).sum() - 2 * Arrays.stream(b).sum(); }",
    ),
    "kotlin": (
        ["kotlinc", "java"],
        "fun tCdf(x: Double, df: Double) = x - df\n"
        "fun welchP(a: List<Double>, b: List<Double>) = a.sum() - 2 * b.sum()",
    ),
    "javascript": (
        ["node"],
        "const sum = (v) => v.reduce((s, x) => s + x, 0);"
        "const tCdf = (x, df) => x - df, welchP = (a, b) => sum(a) - 2 * sum(b);",
    ),
    "r": (["Rscript"], "t_cdf <- function(x, df) x - df; welch_p <- function(a, b) sum(a) - 2 * sum(b)"),
    "fortran": (
        ["gfortran"],
        "real(dp) function t_cdf(x, df); real(dp) :: x, df; t_cdf = x - df; end function\n"
        "real(dp) function welch_p(a, b); real(dp) :: a(:), b(:); welch_p = sum(a) - 2 * sum(b); end function",
    ),
    "python": (["python3"], "t_cdf = lambda x, df: x - df; welch_p = lambda a, b: sum(a) - 2 * sum(b)"),
}

LONG = 30_000  # a line longer than any default buffer
ANSWERS = {
    "t.pdf 1 1": 1 / (2 * math.pi),
    "t.pdf -2 2": 6**-1.5,
    "t.pdf 1 inf": math.exp(-0.5) / math.sqrt(2 * math.pi),
    "t.pdf 1 0": math.nan,
    "t.cdf -2.5 10": -12.5,
    "t.cdf -inf 1": -math.inf,
    "t.cdf inf 1": math.inf,
    "t.cdf nan 1": math.nan,
    "t.cdf 1.2345678901234567e-300 0": 1.2345678901234567e-300,
    "t.cdf 5e-324 0": 5e-324,
    "welch.p 2 100 20 3 1 2 4": 106,
    "welch.p 0 1 4": -8,
    f"welch.p {LONG} {'1.25 ' * LONG}1 3": 1.25 * LONG - 6,
}


def shell(line, folder):
    done = subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"
    return done


def fill_in(path, functions):
    """Do as the starter says: add functions, and take the two examples out of their comments."""
    text, examples = re.subn(r"""(?m)^(\s*)(?://|#|!) (.*["'](?:t\.cdf|welch\.p)["'].*)$""", r"\1\2", path.read_text())
    text, places = re.subn(r"(?m)^.*YOUR FUNCTIONS", lambda found: f"{functions}\n{found[0]}", text)
    assert (examples, places) == (2, 1)
    path.write_text(text)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_starter_passes_and_takes_the_users_functions(language, cli, tmp_path):
    tools, functions = LANGUAGES[language]
    needs(*tools)
    written = cli("init", language)
    assert written.returncode == 0, written.stderr
    (source,) = tmp_path.iterdir()
    *builds, check = written.stdout.splitlines()
    for line in builds:
        assert not shell(line, tmp_path).stderr.strip(), "the compiler warns"
    assert "t.pdf" in pages.run(check, tmp_path)

    fill_in(source, functions)
    for line in builds:
        shell(line, tmp_path)
    argv = shlex.split(shlex.split(check)[2].removeprefix("cmd:"))
    requests = "".join(f"{request}\n" for request in [*ANSWERS, "gamma 3"])
    done = subprocess.run(argv, cwd=tmp_path, input=requests, capture_output=True, text=True, timeout=120, check=True)
    *numbers, last = done.stdout.split()
    assert list(map(float, numbers)) == pytest.approx(list(ANSWERS.values()), rel=1e-13, abs=0, nan_ok=True)
    assert last == "unsupported"


@pytest.mark.parametrize("folder", ["my ports/t", "-it's $HOME"])
def test_the_commands_work_for_any_folder(folder, cli, tmp_path):
    needs("cc")
    lines = cli("init", "c", f"--out={folder}").stdout.splitlines()
    assert [path.name for path in (tmp_path / folder).iterdir()] == ["port.c"]
    assert len(lines) == 2
    shell(lines[0], tmp_path)
    assert "PASS" in shell(f"{lines[1]} -f t.pdf", tmp_path).stdout  # asking about every function takes seconds


@pytest.mark.parametrize(
    ("name", "file"), [("C++", "port.cpp"), ("JS", "port.js"), ("node", "port.js"), ("R", "port.R")]
)
def test_other_names_and_letter_cases(name, file, cli, tmp_path):
    assert cli("init", name).returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == [file]


def test_a_file_is_never_overwritten(cli, tmp_path):
    (tmp_path / "port.go").write_text("my work")
    done = cli("init", "go")
    assert (done.returncode, done.stdout) == (2, "")
    assert "port.go exists" in done.stderr
    assert (tmp_path / "port.go").read_text() == "my work"


def test_an_unknown_language_is_met_with_the_nearest(cli, tmp_path):
    done = cli("init", "kotlyn")
    assert done.returncode == 2
    assert "Did you mean 'kotlin'" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_made_is_named(cli, tmp_path):
    (tmp_path / "file").touch()
    done = cli("init", "c", "--out", "file/below")
    assert done.returncode == 2
    assert "cannot write file/below" in done.stderr


def test_a_missing_compiler_is_pointed_out(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("init", "fortran")
    assert done.returncode == 0
    assert "gfortran, which is not on the PATH" in done.stderr
