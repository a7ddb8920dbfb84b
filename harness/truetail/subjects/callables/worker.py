"""The process in which a callable runs, so that its crashes and hangs are not truetail's.

The worker loads the callable once and forks a child to call it, so that a crash costs a fork and not a new import.
If loading has started threads, which a fork would lack, it does the calls itself.

The shared file `board` holds the row in hand, then the values, and then the job. The first two outlive a child there.
A message on `orders` gives the job's place in it. The rest are lines of JSON on `reports`, each starting with its kind:

    begun    the id of the process that has taken the job
    refused  a row that gave no number, the kind of refusal, and a message
    done     the job's `Calls`
    failed   why the target cannot be loaded, or the job's call cannot be bound
    died     the child's return code
"""

import gc
import json
import mmap
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, NoReturn

from truetail.errors import UsageError
from truetail.subjects.callables import symbols
from truetail.subjects.callables.binding import bind
from truetail.subjects.callables.calling import Calls, Job, call_each, describe
from truetail.subjects.callables.targets import Target


class Channels(NamedTuple):
    orders: int
    reports: int
    board: int


def main() -> None:
    """For a fresh interpreter, which gets the target as its standard input."""
    channels = Channels(*map(int, sys.argv[1].split(",")))
    del sys.argv[1:]
    serve(pickle.load(sys.stdin.buffer), channels)


def serve(target: Target, channels: Channels) -> NoReturn:
    code, report = 1, partial(_report, channels.reports)
    try:
        for channel in channels:
            os.set_inheritable(channel, False)
        _take_jobs(target.load(), channels, report)
    except SystemExit as error:
        if isinstance(error.code, int | None):
            code = error.code or 0
        else:
            print(error.code, file=sys.stderr)
    except UsageError as error:
        report("failed", str(error)[:900])
    except BaseException as error:
        frames, own = traceback.extract_tb(error.__traceback__), os.path.dirname(__file__)
        theirs = [frame for frame in frames if not frame.filename.startswith(own) and "importlib" not in frame.filename]
        print(*traceback.format_list(theirs), *traceback.format_exception_only(error), sep="", file=sys.stderr)
    finally:
        _flush()
        os._exit(code & 0xFF)


def _take_jobs(source: Any, channels: Channels, report: Callable[..., None]) -> None:
    _flush()
    gc.freeze()  # or a child would copy every page that its first collection touches
    forks, bound = not has_threads(), cache(partial(bind, source))
    while order := os.read(channels.orders, 64):
        if forks and (child := os.fork()):
            report("died", os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
            continue
        forks, pid = False, os.getpid()
        report("begun", pid)
        start, end = map(int, order.split())
        job: Job = pickle.loads(os.pread(channels.board, end - start, start))
        if job.call is None:
            report("done", *Calls(names=symbols.of(source)))
            continue
        try:
            function = bound(job.call, job.c_type)
        except Exception as error:
            report("failed", str(error)[:900] if isinstance(error, UsageError) else describe(error))
            continue
        board = memoryview(_mapped(channels.board, start))
        calls = call_each(function, job, board[8:].cast("d"), board[:8].cast("q"), partial(report, "refused"))
        if os.getpid() != pid:
            return  # the callable forked, and this is its copy
        _flush()
        report("done", *calls)


@lru_cache(maxsize=1)  # a new mapping faults on every page
def _mapped(file: int, size: int) -> mmap.mmap:
    return mmap.mmap(file, size)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):
            stream.flush()


def has_threads() -> bool:
    try:
        return len(os.listdir("/proc/self/task")) > 1
    except OSError:
        return True  # with no way to tell, a fork is not safe


def _report(pipe: int, *message: object) -> None:
    os.write(pipe, json.dumps(message).encode() + b"\n")
