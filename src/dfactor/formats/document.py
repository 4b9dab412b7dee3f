"""All the operators in a text. Each is read on its own, so a bad one costs only itself."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from dfactor.errors import InputError
from dfactor.formats import json_input, layout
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
    label: str | None, source: Source, options: Options, notes: tuple[Note, ...] = ()
) -> Iterator[Entry]:
    try:
        script = Script(layout.unquoted(source), options)
        goals = script.goals()
    except InputError as error:
        yield failed(label, error)
        return
    budget = Budget(len(source.text))
    for number, goal in enumerate(goals, 1):
        name = goal.label if len(goals) > 1 else None
        if label is not None and len(goals) > 1:
            name = f"{label}[{number}]"
        yield Entry(name or label, partial(_read, script, goal, budget, notes))


def entries(text: str, options: Options) -> Iterator[Entry]:
    """The operators of a text, in order. There is at least one entry."""
    try:
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the input exceeds the limit of {MAX_CHARACTERS // 10**6} MB")
        if options.format == "json" or (options.format == "auto" and json_input.is_json(text)):
            for label, read in json_input.records(Source(text), options):
                yield Entry(label, read)
            return
        source, title = layout.without_title(clean(Source(text)), options.parameters or ())
    except InputError as error:
        yield failed(None, error)
        return
    notes = (Note(f"the title {quoted(title)} was skipped"),) if title else ()
    for label, part in layout.labelled_parts(source):
        yield from _part(label, part, options, notes)
        notes = ()
