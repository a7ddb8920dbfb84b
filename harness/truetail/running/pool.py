"""Tasks on this machine, in one process or several. Outcomes come back in the order of the tasks."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from multiprocessing.util import Finalize
from typing import Any, Generic, Protocol, TypeVar

import cloudpickle

from truetail.errors import OnlyInCaller, UsageError
from truetail.model.catalogue import catalogue, using
from truetail.running.work import Task

_WORTH_A_POOL = 20_000
"""With fewer grades of shipped requests than this, starting a pool costs more time than it saves."""
_FRESH_WEIGHT = 40
"""A fresh request counts as so many more, since its truth may need mpmath. So about 500 are worth a pool."""
AHEAD = 8
"""How many tasks for each worker may be under way or wait for an earlier one. This bounds the memory."""

In = TypeVar("In", contravariant=True)
Out = TypeVar("Out", covariant=True)


class Worker(Protocol[In, Out]):
    """Does tasks in one process, and may keep subjects running between them."""

    def do(self, task: In, /) -> Out: ...

    def close(self) -> None: ...


class Numbered(Generic[Out]):
    """A worker that holds all the works, so that a task need only be the number of one."""

    def __init__(self, works: Sequence[Callable[[], Out]]) -> None:
        self._works = works

    def do(self, number: int, /) -> Out:
        return self._works[number]()

    def close(self) -> None:
        pass


_bench: Worker[Any, Any] | None = None
_for_life = ExitStack()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_jobs(tasks: Sequence[Task]) -> int:
    fresh = sum(part.size for task in tasks for part in task.chunk.parts if not part.shipped)
    work = sum(task.chunk.size * len(task.subjects) for task in tasks) + _FRESH_WEIGHT * fresh
    return cores() if work >= _WORTH_A_POOL else 1


def in_order(submit: Callable[[In], Callable[[], Out]], tasks: Iterable[In], ahead: int) -> Generator[Out, None, None]:
    """`submit` starts a task, and returns what waits for its outcome. At most `ahead` are under way or held at once."""
    pending: deque[Callable[[], Out]] = deque()
    for task in tasks:
        pending.append(submit(task))
        if len(pending) >= ahead:
            yield pending.popleft()()
    while pending:
        yield pending.popleft()()


def spread(
    open_bench: Callable[[], Worker[In, Out]], tasks: Sequence[In], jobs: int, ahead: int = AHEAD
) -> Generator[Out, None, None]:
    """The outcomes from up to `jobs` processes. If a subject works only in this one, the rest are done here."""
    done, jobs = 0, min(jobs, len(tasks))
    if jobs > 1:
        with suppress(OnlyInCaller), _pool(open_bench, jobs) as pool:
            for outcome in in_order(lambda task: pool.submit(_do, task).result, tasks, ahead * jobs):
                done += 1
                yield outcome
    with closing(open_bench()) as bench:
        yield from map(bench.do, tasks[done:])


@contextmanager
def aside(works: Sequence[Callable[[], Any]], jobs: int) -> Iterator[Sequence[Callable[[], Any]]]:
    """With several jobs, a fork does these in turn while the caller goes on. Yields what waits for each result."""
    if jobs == 1 or not _forks():
        yield works
        return
    with _pool(lambda: Numbered(works), 1) as pool:
        yield [pool.submit(_do, number).result for number in range(len(works))]


def packed(work: object) -> bytes:
    """With the user's own functions, for a process that is no fork of this one."""
    return cloudpickle.dumps((work, [function for function in catalogue().values() if not function.built_in]))


def _forks() -> bool:
    """A fork starts at once, with everything imported. Elsewhere than on Linux it is not safe."""
    return sys.platform == "linux"


def _require_guarded_main() -> None:
    """A spawned process imports the user's script again, so a script with no guard would start pools without end."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):  # this is such an import
        raise SystemExit(1)  # quietly, since the parent explains
    (trial := multiprocessing.get_context("spawn").Process()).start()
    trial.join()
    if trial.exitcode:
        raise UsageError(
            "a worker process could not start. On this system each worker imports your script again, so call "
            'truetail under `if __name__ == "__main__":`, or use jobs=1'
        )


@contextmanager
def _pool(open_bench: Callable[[], Worker[In, Out]], jobs: int) -> Iterator[ProcessPoolExecutor]:
    if not _forks():
        _require_guarded_main()
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("fork" if _forks() else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _enter_worker, (open_bench if _forks() else packed(open_bench),))
    try:
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        if isinstance(error, BrokenExecutor):
            raise UsageError("a worker process died, perhaps for lack of memory; try --jobs 1") from error
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _enter_worker(given: Any) -> None:
    global _bench
    open_bench, functions = cloudpickle.loads(given) if isinstance(given, bytes) else (given, ())
    _for_life.enter_context(using(functions))
    bench = _bench = open_bench()
    Finalize(None, bench.close, exitpriority=0)

    def leave(*_: Any) -> None:
        try:
            bench.close()
        finally:
            os._exit(1)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides; unlike SIG_IGN, subjects do not inherit this
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow_parent, daemon=True).start()


def _do(task: Any) -> Any:
    assert _bench is not None
    return _bench.do(task)
