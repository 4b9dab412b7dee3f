"""Time limits that hold inside a long library call.

python-flint keeps the interpreter's lock, so neither a signal handler nor a thread can stop it.
The work runs in a forked process instead, which sends its messages and result through a pipe.
"""

import math
import numbers
import os
import pickle
import select
import signal
import struct
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from dfactor.errors import InputError, Undecided

T = TypeVar("T")
Send = Callable[[Any], None]

_HEADER = struct.Struct("<BQ")
_MESSAGE, _RESULT, _ERROR = range(3)
_LONGEST = 10**8  # seconds: the system's timers take no more


def seconds(timeout: Any) -> float | None:
    """The option ``timeout`` as a positive number, or None for no limit."""
    if timeout is None:
        return None
    is_number = isinstance(timeout, numbers.Real) and not isinstance(timeout, bool)
    if not (is_number and timeout > 0):
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    return float(timeout) if timeout < _LONGEST else None


def _work(function: Callable[[Send], Any], pipe: int, limit: float) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(math.ceil(limit) + 2)  # ends this process even if the parent is killed
        with open(pipe, "wb") as stream:

            def write(kind: int, value: Any) -> None:
                payload = pickle.dumps(value)
                stream.write(_HEADER.pack(kind, len(payload)) + payload)
                stream.flush()

            try:
                write(_RESULT, function(lambda message: write(_MESSAGE, message)))
            except Exception as error:
                error.add_note("".join(traceback.format_tb(error.__traceback__)))
                write(_ERROR, error)
    finally:
        os._exit(0)


def _listen(pipe: int, receive: Send, limit: float, deadline: float) -> Any:
    buffer, poll = bytearray(), select.poll()
    poll.register(pipe, select.POLLIN)
    while (remaining := deadline - time.monotonic()) > 0:
        if not poll.poll(1000 * min(remaining, 0.25)):
            continue
        chunk = os.read(pipe, 1 << 20)
        if not chunk:
            raise Undecided("the computation was killed, perhaps for lack of memory")
        buffer += chunk
        while len(buffer) >= _HEADER.size:
            kind, size = _HEADER.unpack_from(buffer)
            end = _HEADER.size + size
            if len(buffer) < end:
                break
            value = pickle.loads(buffer[_HEADER.size : end])
            del buffer[:end]
            if kind == _RESULT:
                return value
            if kind == _ERROR:
                raise value
            receive(value)
    raise Undecided(f"the time limit of {limit:g} s was reached")


def supervise(timeout: Any, function: Callable[[Send], T], receive: Send) -> T:
    """Return ``function(send)``, or raise `Undecided` after ``timeout`` seconds.

    Whatever it sends reaches ``receive`` in this process. With a limit, messages and the result
    must be picklable, and side effects are lost.
    """
    limit = seconds(timeout)
    if limit is None:
        return function(receive)
    if not hasattr(os, "fork"):
        raise InputError("timeout needs a system that can fork, such as Linux, macOS or WSL")
    deadline = time.monotonic() + limit
    reading, writing = os.pipe()
    with warnings.catch_warnings():  # about other threads: the child uses none of their locks
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        os.close(reading)
        _work(function, writing, limit)
    try:
        os.close(writing)
        result: T = _listen(reading, receive, limit, deadline)
        return result
    finally:
        os.close(reading)
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def within(timeout: Any, function: Callable[[], T]) -> T:
    """Return ``function()``, or raise `Undecided` after ``timeout`` seconds."""
    return supervise(timeout, lambda send: function(), lambda message: None)
