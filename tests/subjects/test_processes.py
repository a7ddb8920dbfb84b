"""No process is left behind, however truetail ends."""

import signal
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from support import eventually, started
from truetail.subjects.processes import Deadline, Tail

HANGS = {
    "program": "cmd:sh -c 'read line || exit 0; sleep 600 & echo $! $$ > pid; mv pid pids; wait'",
    "callable": "py:fake.py:f",
}
FAKE = """
import subprocess
def f(x, df):
    child = subprocess.Popen(["sleep", "600"])
    with open("pid", "w") as file: print(child.pid, os.getpid(), file=file)
    os.rename("pid", "pids")
    time.sleep(600)
"""
ASKER = """
import os, signal, sys
from contextlib import closing
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.subjects.model import Settings
from truetail.subjects.spelling import resolve
with closing(resolve(sys.argv[1], [find("t.cdf")]).start(Settings(timeout=600))) as session:
    session.answer(Batch.of(find("t.cdf"), [(1, 3)]))
"""


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("kind", HANGS)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing(bench, kind, number):
    bench.python(FAKE)
    with started([sys.executable, "-c", ASKER, HANGS[kind]], stderr=subprocess.DEVNULL) as asker:
        try:
            eventually((bench.folder / "pids").exists)
            family = [child.pid for child in psutil.Process(asker.pid).children(recursive=True)]
        finally:
            asker.send_signal(number)
            asker.wait(60)
    assert set(map(int, (bench.folder / "pids").read_text().split())) < set(family)
    eventually(lambda: all(map(is_gone, family)))


@pytest.mark.parametrize("kind", HANGS)
def test_closing_leaves_no_process_and_no_open_file(bench, kind):
    bench.python(FAKE)
    me = psutil.Process()
    children, files = set(me.children()), me.num_fds()
    assert bench.faults(bench.ask(HANGS[kind], 1, timeout=1)) == {0: "hang"}
    assert set(me.children()) <= children
    assert me.num_fds() <= files
    eventually(lambda: all(is_gone(int(pid)) for pid in (bench.folder / "pids").read_text().split()))


@pytest.mark.parametrize(
    ("ran", "queued", "runnable", "passed"),
    [(0, 0, False, True), (1, 0, True, True), (0.1, 0.9, True, False), (0, 0, True, False)],
    ids=["asleep", "running", "mostly waiting for a core", "still waiting for a core"],
)
def test_the_time_that_a_busy_machine_takes_is_not_counted(monkeypatch, ran, queued, runnable, passed):
    """The first three are for each second on the clock."""
    now, processes = 0, "truetail.subjects.processes"
    monkeypatch.setattr(f"{processes}.time", SimpleNamespace(monotonic=lambda: now))
    monkeypatch.setattr(f"{processes}._use_of_cores", lambda pid: (ran * now, queued * now, runnable))
    deadline, seen = Deadline(0, 2.5, newborn=True), []
    for now in (2, 3, 4, 100):  # noqa: B007
        seen.append(deadline.passed())
    assert (seen[0], seen[2], seen[3]) == (False, passed, True)


def test_both_ends_of_a_flood_are_kept():
    tail = Tail()
    for data in [b"panic: first\n", *[b"x" * 65536] * 100, b"\nlast"]:
        tail.add(data)
    assert tail.text().startswith("panic: first")
    assert tail.brief().endswith("last")
    assert len(tail.text()) < 6000
