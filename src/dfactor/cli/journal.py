"""The file of ``--output``: one JSON line an operator, written so that a rerun can resume."""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from typing import Any

from dfactor.errors import InputError

_START = b'{"id": "'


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


class Journal:
    """Lines are only added while the command runs. `close` drops those that were superseded."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._file = open(path, "a+b" if os.path.isfile(path) else "ab")  # noqa: SIM115
        self._current: dict[str, int] = {}  # for each identifier, the index of its line
        self._lines = 0
        self.earlier: dict[str, tuple[str, Any]] = {}  # the status and the time limit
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
            record = _identified(line)
            if not line.endswith(b"\n") and _START.startswith(line.rstrip(b"\0")[: len(_START)]):
                self._file.truncate(intact)  # the last run was killed while it wrote this
                break
            if record is None or not line.endswith(b"\n"):
                raise InputError(
                    f"line {self._lines + 1} of {self._path} is not a result of dfactor: "
                    "--output adds only to its own files"
                )
            self.earlier[record["id"]] = record["status"], record.get("timeout")
            self._note(record["id"])
            intact += len(line)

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
