"""Python programs, the real command above all, forked from a process that has done the slow imports once.

A new interpreter spends most of a second on imports, and hundreds of tests run the command. The README's commands do
start anew, and so does `support.truetail`, which is for a test of the start itself.
"""

import multiprocessing.forkserver
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import support

_STREAMS = ("stdin", "stdout", "stderr")
_PYTHONPATH = os.environ.get("PYTHONPATH")
_OF_SERVER = os.environ | {
    "PYTHONPATH": os.pathsep.join(filter(None, [str(Path(__file__).parent), _PYTHONPATH])),
    "OPENBLAS_NUM_THREADS": "1",  # the command sets this itself, but here NumPy is imported before it can
}
_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["preloading"])


def truetail(*args, cwd, input=""):
    if os.environ.get("PYTHONPATH") != _PYTHONPATH:  # the test has set it, and only a new interpreter reads it
        return support.truetail(*args, cwd=cwd, input=input)
    return _forked("truetail", args, cwd, input, path=[])


def python_m(module, *args, cwd):
    """As `python -m MODULE`, which also finds modules in `cwd`."""
    return _forked(module, args, cwd, "", path=[str(cwd)])


def _forked(module, args, cwd, input, path):
    with mock.patch.dict(os.environ, _OF_SERVER, clear=True):
        multiprocessing.forkserver.ensure_running()
    argv = [module, *map(str, args)]
    with tempfile.TemporaryDirectory() as folder:
        stdin, stdout, stderr = files = [Path(folder, name) for name in _STREAMS]
        stdin.write_bytes(input.encode() if isinstance(input, str) else input)
        child = _context.Process(target=_main, args=(argv, cwd, path, dict(os.environ), files))
        child.start()
        child.join(600)
        child.kill()
        return subprocess.CompletedProcess(argv, child.exitcode, stdout.read_text(), stderr.read_text())


def _main(argv, cwd, path, environment, files):
    import preloading  # noqa: F401  the server ignores an ImportError there, and every test would just be slow

    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = argv
    sys.path[:0] = path
    for number, (name, file) in enumerate(zip(_STREAMS, files, strict=True)):
        os.dup2(os.open(file, os.O_RDWR | os.O_CREAT), number)
        setattr(sys, name, open(number, "w" if number else "r", closefd=False))  # noqa: SIM115
    runpy.run_module(argv[0], run_name="__main__", alter_sys=True)
