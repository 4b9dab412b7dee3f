"""Text that remembers where it came from, so that errors point into what the user wrote."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from dfactor.errors import ParseError


@dataclass(frozen=True)
class Note:
    """A choice made in reading. It is doubtful if the writer may well have meant the other one."""

    message: str
    doubtful: bool = False


class Source:
    """A text, and the way back from its positions to those of the text that it was made from."""

    def __init__(self, text: str, parent: Source | None = None, offset: int = 0) -> None:
        self.text = text
        self._parent = parent
        self._starts = [0]  # of the pieces of this text
        self._origins = [(offset, True)]  # where each was, and whether it was copied unchanged

    def part(self, start: int, end: int) -> Source:
        return Source(self.text[start:end], self, start)

    def rewrite(
        self, pattern: re.Pattern[str], new: str | Callable[[re.Match[str]], str], *signs: str
    ) -> Source:
        """The text with each match replaced, as by ``pattern.sub``.

        Every match holds one of the ``signs``, if any are given: these are far faster to look for.
        """
        if signs and not any(sign in self.text for sign in signs):
            return self
        result, shift = Source("", self), 0

        def replace(match: re.Match[str]) -> str:
            nonlocal shift
            text = new(match) if callable(new) else match.expand(new) if "\\" in new else new
            start, end = match.span()
            if len(text) != end - start:
                result._starts += [start + shift, start + shift + len(text)]
                result._origins += [(start, False), (end, True)]
                shift += len(text) - (end - start)
            return text

        result.text, count = pattern.subn(replace, self.text)
        return result if count else self

    def locate(self, position: int) -> tuple[int, int, int]:
        """The position, line and column in the original text."""
        source = self
        while source._parent is not None:
            piece = bisect_right(source._starts, position) - 1
            origin, copied = source._origins[piece]
            position = origin + (position - source._starts[piece] if copied else 0)
            source = source._parent
        before = source.text[:position]
        line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
        return position, line, position - max(before.rfind("\n"), before.rfind("\r"))

    def error(self, message: str, position: int) -> ParseError:
        return ParseError(message, *self.locate(position))


def quoted(text: str) -> str:
    """A piece of the user's text, fit for a one-line message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
