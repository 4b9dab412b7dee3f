"""All the operators in a text. Each is read on its own, so a bad one costs only itself."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from dfactor.errors import InputError
from dfactor.formats import dialects, json_input, layout, statements
from dfactor.formats.cleaning import clean
from dfactor.formats.limits import MAX_CHARACTERS, Budget
from dfactor.formats.options import Options
from dfactor.formats.reading import Reading, read_goal
from dfactor.formats.script import Goal, Script
from dfactor.formats.source import Note, Source, quoted


@dataclass(frozen=True)
class Entry:
    """``read()`` gives the operator, or raises the `InputError` that says what is wrong with it."""

    label: str | None
    read: Callable[[], Reading]


def failed(label: str | None, error: InputError) -> Entry:
    def read() -> Reading:
        raise error

    return Entry(label, read)


def _read(script: Script, goal: Goal, budget: Budget, notes: tuple[Note, ...]) -> Reading:
    reading = read_goal(script, goal, budget)
    return Reading(reading.operator, notes + reading.notes)


def _part(
    label: str | None, source: Source, options: Options, notes: tuple[Note, ...], alone: bool
) -> Iterator[Entry]:
    try:
        script = Script(layout.unquoted(source), options)
        goals = script.goals(alone, labelled=label is not None)
    except InputError as error:
        yield failed(label, error)
        return
    budget = Budget(len(source.text))
    for number, goal in enumerate(goals, 1):
        name = label
        if len(goals) > 1:
            name = goal.label if label is None else f"{label}[{number}]"
        yield Entry(name, partial(_read, script, goal, budget, notes))


def _lines(source: Source, options: Options) -> list[Source]:
    """The lines of a text that defines nothing, so that each has its own format and unknown."""
    starts = statements.expression_lines(source)
    if len(starts) < 2:
        return [source]
    format = dialects.detect(source.text) if options.format == "auto" else options.format
    if format == "latex":  # its layout may join lines, or fill them
        with suppress(InputError):
            if len(statements.expression_lines(dialects.normalise(source, format))) != len(starts):
                return [source]
    return [source.part(*span) for span in pairwise([*starts, len(source.text)])]


def _entries(text: str, options: Options) -> Iterator[Entry]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the input exceeds the limit of {MAX_CHARACTERS // 10**6} MB")
    source = Source(text) if json_input.is_json(text) else clean(Source(text))
    if options.format == "json" or (options.format == "auto" and json_input.is_json(source.text)):
        for label, read in json_input.records(source, options):
            yield failed(label, read) if isinstance(read, InputError) else Entry(label, read)
        return
    title, parts = None, layout.table_parts(source)
    if parts is None:
        source, title = layout.without_title(source, options.parameters or ())
        parts = [*layout.labelled_parts(source)]
        if parts == [(None, source)]:
            parts = [(None, line) for line in _lines(source, options)]
    notes: tuple[Note, ...] = (Note(f"the title {quoted(title)} was skipped"),) if title else ()
    for label, part in parts:
        if isinstance(part, Source):
            yield from _part(label, part, options, notes, alone=len(parts) == 1)
        else:
            yield failed(label, part)
        notes = ()


def entries(text: str, options: Options) -> Iterator[Entry]:
    """The operators of a text, in order. There is at least one entry."""
    try:
        yield from _entries(text, options)
    except InputError as error:
        yield failed(None, error)
