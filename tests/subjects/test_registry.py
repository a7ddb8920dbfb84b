import sys
from contextlib import closing

import pytest

from truetail.errors import UsageError
from truetail.subjects import registry
from truetail.subjects.callables.session import CallSession
from truetail.subjects.callables.targets import InMemory
from truetail.subjects.model import Settings
from truetail.subjects.spelling import resolve
from truetail.subjects.timing import nanoseconds_per_call

PLUGINS = {
    "aborts": '''"""Aborts on seven.

More words."""
import os
from typing import Literal
INTEGER = ("x",)
KNOBS = {"shift": (0.25, 0.5)}
def version(): return "1.2"
def functions(*, shift: float = 0.25, mode: Literal["a", "b"] = "a"):
    return {"t.cdf": lambda x, df: os.abort() if x == 7 else x + shift}
''',
    "raises": "raise RuntimeError('no licence')",
    "exits": "raise SystemExit(1)",
    "empty": "",
    "lacking": "FUNCTIONS = ('t.cdf',)\ndef missing(): return 'a COBOL compiler'\ndef build(folder): 1 / 0",
    "unbuilt": "FUNCTIONS = ('t.cdf',)\ndef build(folder): raise RuntimeError('ld: not found')",
    "built": """
FUNCTIONS, HEX, LANGUAGE = ("t.cdf",), True, "awk"
def built_version(folder): return (folder / "version").read_text()
def build(folder):
    (folder / "version").write_text("3.4")
    return ["awk", 'ENVIRON["TRUETAIL_TIME"] { print 42.5; exit } { print ($2 ~ /^0x/) }']
""",
}


@pytest.fixture
def plugins(bench, monkeypatch):
    """A third party's distribution, installed for real on the path."""
    metadata = bench.folder / "third-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: third\nVersion: 1.0\n")
    entries = [f"{name} = third_{name}" for name in PLUGINS]
    (metadata / "entry_points.txt").write_text("\n".join(["[truetail.subjects]", "as63 = third_raises", *entries]))
    for name, source in PLUGINS.items():
        (bench.folder / f"third_{name}.py").write_text(source)
    monkeypatch.syspath_prepend(bench.folder)
    monkeypatch.setenv("TRUETAIL_CACHE", str(bench.folder / "cache"))
    registry._entries.cache_clear()
    yield
    registry._entries.cache_clear()
    for name in PLUGINS:
        sys.modules.pop(f"third_{name}", None)


def test_the_defaults_are_the_bundled_subjects_that_need_no_toolchain(plugins):
    names = registry.defaults()
    assert set(names[:6]) == {"simpson", "lanczos", "as63", "cephes", "romberg", "gammafree"}
    assert names[6:9] == ["precise", "scipy", "r-reference"]
    assert {name[:3] for name in names[9:]} == {"bf-"}
    assert registry.describe("r-reference").stored


def test_describing_survives_broken_plugins_and_builds_nothing(bench, plugins):
    found = {name: registry.describe(name) for name in registry.names()}
    assert {name for name, subject in found.items() if subject.broken} == {"raises", "exits", "empty"}
    assert "no licence" in found["raises"].missing
    assert (found["aborts"].summary, found["aborts"].options) == ("Aborts on seven.", {"shift": 0.25, "mode": "a"})
    assert (found["lacking"].missing, found["lacking"].program) == ("a COBOL compiler", True)
    assert not (bench.folder / "cache").exists()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("raises", "cannot be loaded from third_raises: RuntimeError: no licence"),
        ("empty", "empty is broken"),
        ("lacking", "lacking cannot run here: it needs a COBOL compiler"),
        ("unbuilt", "cannot build unbuilt: ld: not found"),
    ],
)
def test_a_subject_that_cannot_run_says_why(plugins, name, message):
    with pytest.raises(UsageError, match=message):
        resolve(name)


def test_a_third_party_runs_isolated_and_within_its_domain(bench, plugins):
    subject = resolve("aborts:shift=0.5")
    assert (subject.version, subject.knobs) == ("1.2", {"shift": (0.25, 0.5)})
    answers = bench.ask("aborts:shift=0.5", [0, 1.5, *range(2, 10)])
    assert bench.faults(answers) == {1: "unsupported", 7: "crash"}
    assert list(answers.notes) == [7]


def test_a_program_is_built_once_and_times_itself(bench, plugins, capsys):
    subject, _ = resolve("built"), resolve("built")
    assert capsys.readouterr().err.count("Building built") == 1
    assert (subject.version, subject.language, subject.timing_is_estimate) == ("3.4", "awk", False)
    assert bench.ask("built", 2).values.tolist() == [1, 1]
    assert nanoseconds_per_call(subject, bench.batch(2), Settings()) == 42.5


def test_a_loop_in_this_process_is_broken_into(bench):
    def loops_on_seven(x, df):
        while x == 7:
            pass
        return 1 / 0 if x == 8 else x + 0.5

    with closing(CallSession(InMemory({"t.cdf": loops_on_seven}), Settings(timeout=0.1))) as session:
        answers = session.answer(bench.batch(10))
    assert bench.faults(answers) == {7: "hang", 8: "error"}
    assert set(answers.notes) == {7, 8}


def test_time_is_told_for_the_requests_that_are_answered(bench):
    """A sleep is a floor under the time on any machine."""
    sleeper = bench.python("def f(x, df): return time.sleep(0.002) or x if x < 3 else None")
    function = [bench.batch(1).function]
    assert nanoseconds_per_call(resolve(sleeper, function), bench.batch(40), Settings()) >= 2e6
    assert nanoseconds_per_call(resolve(sleeper, function), bench.batch([5]), Settings()) is None
    assert nanoseconds_per_call(resolve("r-reference"), bench.batch([0]), Settings()) is None
    program = resolve(bench.shell("while read line; do sleep 0.05; echo 1; done"))
    assert program.timing_is_estimate
    assert nanoseconds_per_call(program, bench.batch(4), Settings()) >= 1e7
