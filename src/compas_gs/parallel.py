"""Runs tasks on this computer's cores, or on a Dask cluster.

The local workers are plain child processes. Those of `multiprocessing` would run the user's script again, cannot
be started by the server's own workers, and take the whole pool down if one crashes.
"""

from __future__ import annotations

import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from typing import Protocol, TypeVar

from compas_gs import wording
from compas_gs.errors import InputError, ServerError

T = TypeVar("T")
R = TypeVar("R")


class Mapper(Protocol):
    def __call__(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[tuple[int, R | Exception]]:
        """The number and the result of each task as it ends. The result is the exception if there was one."""
        ...


def cores() -> int:
    return len(getattr(os, "sched_getaffinity", lambda _: range(os.cpu_count() or 1))(0))


@contextmanager
def workers(count: int | None, scheduler: str | None) -> Iterator[Mapper]:
    """So many processes, or all cores if None. With 1, the tasks run in this process."""
    if scheduler:
        with _cluster(scheduler) as mapper:
            yield mapper
    elif (count or cores()) == 1:
        yield lambda function, tasks: enumerate(_attempt(function, task) for task in tasks)
    else:
        pool = _Pool(count or cores())
        try:
            yield pool.map
        finally:
            pool.close()


def _attempt(function: Callable[[T], R], task: T) -> R | Exception:
    try:
        return function(task)
    except Exception as error:
        return error


def _child() -> subprocess.Popen[bytes]:
    single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    start = f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; from {__name__} import serve; serve()"
    pipe = subprocess.PIPE
    return subprocess.Popen([sys.executable, "-c", start], stdin=pipe, stdout=pipe, env={**single, **os.environ})


class _Pool:
    def __init__(self, count: int) -> None:
        self._threads, self._idle, self._all = ThreadPoolExecutor(count), queue.SimpleQueue(), []

    def _run(self, function: Callable[[T], R], task: T) -> R | Exception:
        try:
            child = self._idle.get_nowait()
        except queue.Empty:
            child = _child()
            self._all.append(child)
        assert child.stdin and child.stdout
        try:
            child.stdin.write(pickle.dumps((function, task)))
            child.stdin.flush()
            result = pickle.load(child.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            child.kill()
            return ServerError("crashed", "The process died, perhaps for lack of memory or on a damaged file.")
        self._idle.put(child)
        return result

    def map(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[tuple[int, R | Exception]]:
        numbers = {self._threads.submit(self._run, function, task): index for index, task in enumerate(tasks)}
        return ((numbers.pop(future), future.result()) for future in as_completed(list(numbers)))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in self._all:
            child.kill()
            with suppress(OSError):
                child.communicate()


def serve() -> None:
    """A worker. It ends when its parent hangs up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, OSError):
        while True:
            replies.write(pickle.dumps(_attempt(*pickle.load(sys.stdin.buffer))))
            replies.flush()


@contextmanager
def _cluster(address: str) -> Iterator[Mapper]:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise InputError("no_cluster", "A scheduler needs Dask. Install compas_gs with its extra 'cluster'.") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        message = f"No Dask scheduler answers at {wording.quoted(address)}. Check the address."
        raise InputError("no_cluster", message) from None

    def mapper(function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[tuple[int, R | Exception]]:
        numbers = {
            client.submit(_unpickled, pickle.dumps((function, task)), pure=False): index
            for index, task in enumerate(tasks)
        }
        for future in distributed.as_completed(list(numbers), loop=client.loop):
            yield numbers.pop(future), _attempt(lambda done: done.result(), future)

    with client:
        yield mapper


def _unpickled(job: bytes) -> object:
    """A task travels as bytes, since Dask would take apart the tuples and dicts in it."""
    return _attempt(*pickle.loads(job))
