"""The file of ``--output``: one JSON line an operator, written so that a rerun can resume."""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from typing import Any, NamedTuple

from dfactor.errors import InputError, require_format
from dfactor.formats.options import JSON_FORMAT

_START = b'{"id": "'


class Earlier(NamedTuple):
    """A result that can stand: its status, and the digest of its certificate if it has one."""

    status: str
    certificate: str | None


def identifier(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


def _identified(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    is_ours = isinstance(record, dict) and isinstance(record.get("id"), str)
    return (
        record if is_ours and record.get("status") in ("complete", "undecided", "error") else None
    )


def _is_torn(line: bytes) -> bool:
    """Whether this is the start of one line, as a run that was killed while it wrote leaves it."""
    return _START.startswith(line.rstrip(b"\0")[: len(_START)]) and b"\r" not in line


class Journal:
    """Lines are only added while the command runs. `close` drops those that were superseded.

    ``settled`` has what earlier runs answered, or gave up after ``timeout`` seconds or more.
    """

    def __init__(self, path: str, timeout: float | None) -> None:
        self._path, self._timeout = path, timeout
        self._file = open(path, "a+b" if os.path.isfile(path) else "ab")  # noqa: SIM115
        self._current: dict[str, int] = {}  # for each identifier, the index of its line
        self._lines = 0
        self.settled: dict[str, Earlier] = {}
        try:
            if os.path.isfile(path):
                self._lock()
            if self._file.readable():
                self._load()
        except BaseException:
            self._file.close()
            raise

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(f"another run is writing to {self._path}") from None
            except OSError:  # some network file systems have no locks
                pass

    def _load(self) -> None:
        self._file.seek(0)
        intact = 0
        for line in self._file:
            record, is_cut = _identified(line), not line.endswith(b"\n")
            if not line.strip():
                self._lines += 1
            elif record is not None:
                require_format(record.get("format"), JSON_FORMAT, "file of results")
                self.settled.pop(record["id"], None)
                if self._stands(record):
                    earlier = Earlier(record["status"], record.get("certificate"))
                    self.settled[record["id"]] = earlier
                self._note(record["id"])
            elif is_cut and _is_torn(line):
                self._file.truncate(intact)
                break
            else:
                raise InputError(
                    f"line {self._lines + 1} of {self._path} is not a result of dfactor: "
                    "--output adds only to its own files"
                )
            intact += len(line)
            if is_cut:
                self._file.write(b"\n")
                self._file.flush()
                break

    def _stands(self, record: dict[str, Any]) -> bool:
        if isinstance(spent := record.get("timeout"), int | float):
            return self._timeout is not None and self._timeout <= spent
        return bool(record["status"] == "complete")

    def _note(self, key: str) -> None:
        self._current[key] = self._lines
        self._lines += 1

    def add(self, key: str, record: dict[str, Any]) -> None:
        self._file.write(json.dumps({"id": key} | record).encode() + b"\n")
        self._file.flush()
        self._note(key)

    def forget(self, key: str) -> None:
        self._current.pop(key, None)

    def close(self) -> None:
        with self._file:
            if len(self._current) == self._lines or not self._file.readable():
                return
            kept, path = set(self._current.values()), os.path.realpath(self._path)
            self._file.seek(0)
            with tempfile.NamedTemporaryFile(dir=os.path.dirname(path), delete=False) as new:
                new.writelines(line for i, line in enumerate(self._file) if i in kept)
                new.flush()
                os.fsync(new.fileno())
        shutil.copymode(path, new.name)
        os.replace(new.name, path)
