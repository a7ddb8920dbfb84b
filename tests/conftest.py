import gc
import os
import signal
import sys
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

import forking

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")

# A background job ignores SIGINT, and so would each program that a test starts and then interrupts. A handler that does
# nothing is not inherited.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, lambda *_: None)


def pytest_collection_finish():
    """Collect garbage as seldom as the command does, and never search the imported modules or the tests for it."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def environment(tmp_path_factory):
    """An empty cache that the workers of one run share, and this environment's `truetail` on the PATH."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRUETAIL_CACHE", str(shared / "cache"))
        patch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
        patch.setenv("COLUMNS", "80")
        # Optimizing would take two thirds of the build of Boost's adapter, and a third of a run of Maven.
        (base / "cxx").write_text(f'exec {os.environ.get("CXX") or "c++"} "$@" -O0\n')
        patch.setenv("CXX", f"sh {(base / 'cxx').replace(shared / 'unoptimized-cxx')}")
        patch.setenv("MAVEN_OPTS", f"-XX:TieredStopAtLevel=1 {os.environ.get('MAVEN_OPTS', '')}")
        yield


@pytest.fixture
def cli(tmp_path):
    return partial(forking.truetail, cwd=tmp_path)
