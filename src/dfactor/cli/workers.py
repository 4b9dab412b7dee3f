"""The executors of ``--jobs`` and ``--scheduler``."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from dfactor.errors import InputError, Undecided

_CONNECT_SECONDS = 10


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((function(*arguments), None))
            except Exception as error:
                connection.send((None, f"{type(error).__name__}: {error}"))
    except (EOFError, OSError):
        return


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            self._connection.send((function, arguments))
            while not self._connection.poll(0.2):  # a process that it forked may hold the pipe
                if not self.process.is_alive():
                    raise EOFError
            result, error = self._connection.recv()
        except (EOFError, OSError):
            self.process.kill()
            self.process.join()
            raise Undecided("the worker was killed, perhaps for lack of memory") from None
        if error:
            raise Undecided(f"the worker failed: {error[:200]}")
        return result


class WorkerPool(ThreadPoolExecutor):
    """Processes that each have a thread to wait on them. Unlike in the standard pool, one that
    dies takes only its own task along, and is replaced."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._workers: dict[int, _Worker] = {}
        self._guard = threading.Lock()
        self._stopped = False

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        with self._guard:
            if self._stopped:
                raise Undecided("interrupted")
            worker = self._workers.get(threading.get_ident())
            if worker is None or not worker.process.is_alive():
                worker = self._workers[threading.get_ident()] = _Worker()
        return worker.call(function, arguments)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, fn, args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._guard:
            self._stopped = True
            for worker in self._workers.values():
                worker.process.kill()
        super().shutdown(wait, cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The Dask cluster at that address, whose workers must have dfactor installed."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: install dfactor's extra [dask]") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks
    settings = import_module("dask").config
    seconds = os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", _CONNECT_SECONDS)
    with settings.set({"distributed.comm.timeouts.connect": seconds}):
        try:
            client = distributed.Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            yield client.get_executor(pure=False)
