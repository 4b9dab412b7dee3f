"""The operators that a script defines, and what each of them depends on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from dfactor.errors import ParseError
from dfactor.formats import dialects, statements
from dfactor.formats.options import Options
from dfactor.formats.roles import symbols
from dfactor.formats.source import Note, Source, quoted
from dfactor.formats.statements import Statement
from dfactor.formats.syntax import Context, parse_items
from dfactor.formats.tokens import Node
from dfactor.formats.vocabulary import ROOTS, WRAPPERS, canonical

_INDEXED = re.compile(r"([^\W\d]+?)_?([0-9]{1,4})")
_LEADING_MINUS = re.compile(r"[\w)]\s?\n-[\w(]")


@dataclass(eq=False)
class Definition:
    """A parsed statement. One that does not parse matters only to those that use it."""

    statement: Statement
    index: int
    items: list[Node] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    error: ParseError | None = None
    uses: list[Definition] = field(default_factory=list)
    free: dict[str, int] = field(default_factory=dict)  # the names that no statement defines
    derives: bool = False


@dataclass(frozen=True)
class Goal:
    """One operator: an expression, or else its coefficients from order 0 upwards."""

    label: str | None
    definitions: Sequence[Definition]  # those that hold its trees
    tree: Node | None = None
    coefficients: Sequence[Node] = ()
    notes: Sequence[Note] = ()


def _is_list(node: Node) -> bool:
    return node.kind == "group" and (node.value != "(" or len(node.children) > 1)


def _unwrapped(node: Node) -> Node:
    while node.kind == "call" and node.value in WRAPPERS and node.children:
        node = node.children[0]
    return node


def _is_generator(definition: Definition) -> bool:
    items = definition.items
    is_root = len(items) == 1 and items[0].kind == "call" and items[0].value in ROOTS
    return is_root and definition.statement.name is not None


def _is_initial_value(item: Node) -> bool:
    points = [node.arguments for node in item.walk() if node.kind == "unknown"]
    return bool(points) and all(point and not point[0].names() for point in points)


class Script:
    def __init__(self, source: Source, options: Options) -> None:
        format = dialects.detect(source.text) if options.format == "auto" else options.format
        if domain := statements.declared_domain(source.text):
            derivation, variable = options.derivation or domain[0], options.variable or domain[1]
            options = replace(options, derivation=derivation, variable=variable)
        self.options = options
        self._given = {canonical(name) for name in options.parameters or ()}
        known = (*(options.parameters or ()), options.variable, options.derivation)
        source, unknown = dialects.find_unknown(dialects.normalise(source, format), format, known)
        self.context = Context(source, format, unknown)
        self.definitions: list[Definition] = []
        self.fields: list[Definition] = []  # declared, though no coefficient needs them
        latest: dict[str | None, Definition] = {}
        for statement in statements.split(source, unknown):
            if canonical(statement.name or "") not in self._given:
                latest[statement.name] = self._parse(statement, latest)
                self.definitions.append(latest[statement.name])
        if unknown:
            others = [
                d
                for d in self.definitions
                if d.statement.name or not (d.items and all(map(_is_initial_value, d.items)))
            ]
            self.definitions = others or self.definitions
        self.clauses = [d for d in self.definitions if d.statement.kind == "where"]

    def _parse(self, statement: Statement, latest: dict[str | None, Definition]) -> Definition:
        result = Definition(statement, len(self.definitions))
        context = replace(self.context, notes=result.notes)
        try:
            result.items = parse_items(context, statement.start, statement.end)
            if not result.items:
                raise context.source.error("expected an expression here", statement.start)
        except ParseError as error:
            result.error, result.derives = error, True
        for name, at in Node("group", 0, "(", result.items).names().items():
            if name in latest:
                result.uses.append(latest[name])
            elif canonical(name) not in self._given and name != context.unknown:
                result.free[name] = at
        result.derives |= any(used.derives for used in result.uses)
        result.derives |= any(self._derives(item) for item in result.items)
        return result

    def _derives(self, tree: Node) -> bool:
        names = {n: at for n, at in tree.names().items() if canonical(n) not in self._given}
        return any(symbols(names, self.options)) or (
            self.context.unknown is not None
            and (self.context.unknown in names or any(n.kind == "unknown" for n in tree.walk()))
        )

    def goals(self, alone: bool = True, labelled: bool = False) -> list[Goal]:
        """The operators that no other statement uses. Only one ``alone`` may have order 0.

        A ``labelled`` text ends at the next label, so its further lines are in no doubt.
        """
        used = {other for definition in self.definitions for other in definition.uses}
        final = [d for d in self.definitions if d not in used and d.statement.kind != "where"]
        self.fields = [d for d in final[:-1] if _is_generator(d)]
        final = [d for d in final if d is final[-1] or not _is_generator(d)]
        if not final:
            raise self.context.source.error("the text holds no operator", 0)
        chosen = [d for d in final if d.derives or d.statement.name is None]
        if not chosen:
            if family := self._family():
                return [family]
            chosen = [d for d in final if _is_list(d.items[0])] or final
            if len(chosen) > 1 and not _is_list(chosen[0].items[0]):
                message = "the text holds no operator: nothing in it is a derivation"
                raise self.context.source.error(message, chosen[0].statement.start)
        goals = [
            goal
            for definition in chosen
            for goal in self._goals(definition, alone and len(chosen) == 1)
        ]
        notes = self._ignored(set(final).difference(chosen))
        text = self.context.source.text
        is_crowded = len(goals) > 1 or not (alone or labelled)
        if (is_crowded or text.strip().count("\n") == 1) and _LEADING_MINUS.search(text):
            message = "a line that starts with a minus sign was read as part of the line before"
            notes += [Note(message, doubtful=True)] if not chosen[0].statement.name else []
        return [replace(goal, notes=[*goal.notes, *notes]) for goal in goals]

    def _ignored(self, definitions: set[Definition]) -> list[Note]:
        first = sorted(definitions, key=lambda definition: definition.index)[:5]
        names = ", ".join(quoted(str(d.statement.name)) for d in first)
        return [Note(f"not part of the operator, and ignored: {names}", True)] if names else []

    def _goals(self, definition: Definition, alone: bool) -> Iterator[Goal]:
        label, items, holders = definition.statement.name, definition.items, [definition]
        if len(items) == 1 and items[0].kind == "call" and definition.uses:
            label = label or definition.uses[0].statement.name
        is_list = len(items) == 1 and _is_list(_unwrapped(items[0]))
        if is_list:
            items = list(_unwrapped(items[0]).children)
        if self.context.unknown and len(items) > 1:
            items = [item for item in items if not _is_initial_value(item)] or items
        error = self.context.source.error
        if definition.error or not items:
            definition.error = definition.error or error(
                "this list is empty", definition.statement.start
            )
            yield Goal(label, holders)
        elif is_list and not definition.derives:
            yield Goal(
                label, holders, None, items, [Note("the list starts with the term of order 0")]
            )
        elif len(items) > 1 and not is_list and not all(map(self._derives, items)):
            definition.error = error(
                "unexpected comma: a decimal takes a point, a list [ ]", items[1].at - 1
            )
            yield Goal(label, holders)
        elif len(items) > 1:
            for number, item in enumerate(items, 1):
                yield Goal(f"{label or ''}[{number}]", holders, _unwrapped(item))
        else:
            if not alone and not definition.derives:
                message = "this line stands by itself, and has no derivation in it"
                definition.error = error(message, definition.statement.start)
            yield Goal(label, holders, _unwrapped(items[0]))

    def _family(self) -> Goal | None:
        """The coefficients in a script like ``q0 := ...; q1 := ...;``."""
        families: dict[str, dict[int, Definition]] = {}
        used = {other for definition in self.definitions for other in definition.uses}
        for definition in self.definitions:
            if match := _INDEXED.fullmatch(definition.statement.name or ""):
                families.setdefault(match[1], {})[int(match[2])] = definition
        families = {
            stem: family
            for stem, family in families.items()
            if len(family) > 1 and not used.issuperset(family.values())
        }
        if not families:
            return None
        (stem, family), *others = families.items()
        at = family[max(family)].statement.start
        if others:
            message = f"both {quoted(stem)} and {quoted(others[0][0])} could be the coefficients"
            raise self.context.source.error(message, at)
        for order in range(max(family)):
            if order not in family:
                raise self.context.source.error(
                    f"the coefficient {stem[:40]}{order} is missing", at
                )
        members = [family[order] for order in range(len(family))]
        trees = [Node("name", d.statement.start, d.statement.name) for d in members]
        holder = Definition(Statement(at, at), len(self.definitions), uses=members)
        unused = set(self.definitions).difference(used, members, self.clauses, self.fields)
        note = Note(f"{stem[:40]}0, {stem[:40]}1, ... are the coefficients of order 0, 1, ...")
        return Goal(None, [holder], None, trees, [note, *self._ignored(unused)])
