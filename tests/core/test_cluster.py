"""A Dask cluster whose workers differ from this machine, or are gone."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from distributed import LocalCluster

import support
from truetail.running.cluster import _turn

CHECK = ("check", "scipy", "-f", "t.cdf", "--region", "everyday", "--scheduler")
PACKAGES = ("truetail", "truetail_data", "truetail_implementations")


@pytest.fixture
def cluster(tmp_path):
    """One worker, in this process."""
    local = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, processes=False, dashboard_address=None, local_directory=tmp_path, **local) as it:
        yield it


def test_a_worker_is_refused_for_any_other_source_or_data(cli, cluster, tmp_path, monkeypatch):
    copies = tmp_path / "copies"
    for package in PACKAGES:
        shutil.copytree(Path(find_spec(package).origin).parent, copies / package)
    monkeypatch.setenv("PYTHONPATH", str(copies))
    (copies / "truetail" / ".api.py.swp").write_text("an editor's")
    assert cli(*CHECK, cluster.scheduler_address).returncode == 0

    for package, pattern in zip(PACKAGES, ("grading/*.py", "*/t.sf.csv", "as63.py"), strict=True):
        with next((copies / package).glob(pattern)).open("a") as file:
            file.write("\n")
    done = cli(*CHECK, cluster.scheduler_address)
    assert done.returncode == 2
    assert all(f"the files of {package} (" in " ".join(done.stderr.split()) for package in PACKAGES), done.stderr


def test_a_worker_is_refused_for_another_version_of_the_subject(cli, cluster, monkeypatch):
    monkeypatch.setattr("truetail_implementations.libraries.scipy.version", lambda: "0.19")
    done = cli(*CHECK, cluster.scheduler_address)
    assert done.returncode == 2 and "the subject scipy (0.19 there" in " ".join(done.stderr.split())


def test_a_run_ends_when_its_last_worker_has_left(cluster, monkeypatch):
    monkeypatch.setenv("TRUETAIL_WORKER_WAIT", "1")
    argv = [sys.executable, "-m", "truetail", *CHECK, cluster.scheduler_address]
    # While this lock is held, the worker finishes no task.
    with _turn, support.started(argv, stderr=subprocess.PIPE, text=True) as run:
        support.eventually(lambda: cluster.workers[0].state.executing_count)
        cluster.sync(cluster.workers[0].close, executor_wait=False, callback_timeout=60)
        message = " ".join(run.communicate(timeout=60)[1].split())
    assert run.returncode == 2
    assert "waiting up to 1 s" in message and "set TRUETAIL_WORKER_WAIT" in message


def test_a_wait_that_is_no_number_is_refused(cli, cluster, monkeypatch):
    monkeypatch.setenv("TRUETAIL_WORKER_WAIT", "1h")
    done = cli(*CHECK, cluster.scheduler_address)
    assert done.returncode == 2 and "TRUETAIL_WORKER_WAIT must be" in done.stderr
