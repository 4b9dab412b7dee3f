"""The operators that the command's sources hold: files, standard input and expressions."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dfactor.errors import InputError
from dfactor.formats.decoding import read_file, read_stream
from dfactor.formats.document import Entry, entries, failed
from dfactor.formats.options import Options
from dfactor.formats.vocabulary import DERIVATION_LIKE

_EXTENSION = re.compile(r"\.[A-Za-z]\w{0,5}\Z")
_PATH = re.compile(r"[^\s*^+()='\[]+")


@dataclass(frozen=True)
class Item:
    """One operator. ``source`` is a path, "-", or None for an expression."""

    source: str | None
    label: str | None
    entry: Entry | None = None

    @property
    def name(self) -> str:
        return ": ".join(part for part in (self.source, self.label) if part)

    @property
    def prefix(self) -> str:
        return f"{self.name}: " if self.name and self.name != "-" else ""


def _is_path(source: str) -> bool:
    """Whether a file is meant, even if there is none: a misspelt name is not an expression."""
    if "\0" in source:
        return False
    if os.path.exists(source) or _EXTENSION.search(source):
        return True
    is_word = _PATH.fullmatch(source) and re.search(r"[^\W\d]{3}|^[./~]*/", source)
    return bool(is_word) and not DERIVATION_LIKE.search(source)


def read_source(source: str, encoding: str | None) -> str:
    if source != "-":
        return read_file(source, encoding)
    if sys.stdin is None:
        raise InputError("standard input is closed")
    buffer = getattr(sys.stdin, "buffer", None)
    return sys.stdin.read() if buffer is None else read_stream(buffer, encoding)


def items(sources: Sequence[str], options: Options, encoding: str | None) -> Iterator[Item]:
    """Where there are several operators, each has a source or a label to tell it by."""
    for position, source in enumerate(sources, 1):
        path = source if source == "-" or _is_path(source) else None
        try:
            text = source.removeprefix(" ") if path is None else read_source(path, encoding)
        except InputError as error:
            yield Item(path if len(sources) > 1 else None, None, failed(None, error))
            continue
        found = entries(text, options)
        entry, following, number = next(found), next(found, None), 1
        while True:
            label = entry.label
            if label is None and (following or number > 1):
                label = str(number)
            elif label is None and path is None and len(sources) > 1:
                label = f"argument {position}"
            yield Item(path, label, entry)
            if following is None:
                break
            entry, following, number = following, next(found, None), number + 1
