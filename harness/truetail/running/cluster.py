"""Tasks on a Dask cluster, which does a lost worker's tasks again on another."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any

import cloudpickle

from truetail.errors import UsageError
from truetail.model.catalogue import using
from truetail.numerals import parse_number
from truetail.running.pool import AHEAD, In, Out, Worker, in_order, packed
from truetail.running.stamp import Stamp, differences, stamp
from truetail.subjects.model import Subject

_CONNECT_TIMEOUT = 10  # seconds, for the scheduler to answer
_WAIT_VARIABLE = "TRUETAIL_WORKER_WAIT"
_DEFAULT_WAIT = "120"  # seconds without a worker

# mpmath's precision is one setting for the whole process, so the threads of a worker take turns.
_turn = threading.Lock()


def outcomes(
    open_bench: Callable[[], Worker[In, Out]], subjects: Sequence[Subject], tasks: Sequence[In], address: str
) -> Generator[Out, None, None]:
    try:
        import distributed
        from distributed.comm import get_address_host_port
    except ImportError:
        raise UsageError("--scheduler needs Dask: install truetail with its extra, pip install '.[cluster]'") from None
    wait = _worker_wait()
    try:
        get_address_host_port(address)  # a Client that fails on the address's form leaves a traceback behind
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            _await_worker(client, address, wait)
            job, ours = packed((open_bench, subjects)), stamp(subjects)

            def submit(task: In) -> Callable[[], Out]:
                return partial(_result, client.submit(_do, job, task, ours, pure=False), address, wait)

            yield from in_order(submit, tasks, AHEAD * max(2, len(client.nthreads())))
        except UsageError:
            raise
        except Exception as error:  # whatever went wrong over there arrives as any kind of exception
            raise UsageError(
                f"the Dask cluster at {address} did not finish the work; each worker needs this version of truetail "
                f"and the subject's files. {type(error).__name__}: {error}"
            ) from error


def _result(future: Any, address: str, wait: float) -> Any:
    """Dask itself would wait for ever once the last worker has left."""
    while future.status != "error":  # a task's own TimeoutError must not pass for the end of this wait
        with suppress(TimeoutError):
            return future.result(timeout=1)
        _await_worker(future.client, address, wait)
    return future.result()


def _worker_wait() -> float:
    text = os.environ.get(_WAIT_VARIABLE) or _DEFAULT_WAIT
    seconds = parse_number(text)
    if seconds is None or math.isnan(seconds) or seconds < 0:
        raise UsageError(f"{_WAIT_VARIABLE} must be a number of seconds, or inf, not {text!r}")
    return seconds


def _await_worker(client: Any, address: str, wait: float) -> None:
    if client.nthreads():
        return
    problem = f"the Dask cluster at {address} has no worker"
    print(f"note: {problem}; waiting up to {wait:g} s for one ({_WAIT_VARIABLE})", file=sys.stderr, flush=True)
    end = time.monotonic() + wait
    while not client.nthreads():
        if time.monotonic() > end:
            raise UsageError(
                f"{problem}, and none came in {wait:g} s. If workers wait in a batch queue, "
                f"set {_WAIT_VARIABLE} to more seconds"
            )
        time.sleep(0.2)


def _do(job: bytes, task: Any, theirs: Stamp) -> Any:
    (open_bench, subjects), functions = cloudpickle.loads(job)
    if differing := differences(stamp(subjects), theirs):
        raise UsageError(f"a Dask worker could give other grades, since it differs in {differing}; install the same")
    # The worker outlives the run, so no subject is left running between tasks.
    with _turn, using(functions), closing(open_bench()) as bench:
        return bench.do(task)
