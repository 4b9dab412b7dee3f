"""The grammar of expressions.

Each pair of brackets is parsed as it closes, when the brackets inside it are nodes already. So
nothing here recurses on the nesting of the text.
"""

from dataclasses import dataclass, field

from dfactor.errors import ParseError
from dfactor.formats.limits import MAX_NESTING, MAX_ORDER
from dfactor.formats.source import Note, Source, quoted
from dfactor.formats.tokens import Node, tokens
from dfactor.formats.vocabulary import DERIVATIVES, FUNCTIONS, ROOTS, WRAPPERS

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_PREFIXES = ("÷", "√", "∛")


@dataclass
class Context:
    """What the grammar depends on, and the notes that parsing leaves."""

    source: Source
    format: str
    unknown: str | None = None
    notes: list[Note] = field(default_factory=list)


def _is_group(node: Node, brackets: str) -> bool:
    return node.kind == "group" and node.value in brackets


def _whole_number(node: Node, bracket: str) -> str:
    """The digits, if they are all that stands in such brackets; otherwise nothing."""
    if _is_group(node, bracket) and [child.kind for child in node.children] == ["number"]:
        digits: str = node.children[0].value
        return digits if digits.isdigit() else ""
    return ""


def _call(name: Node, group: Node) -> Node:
    has_options = name.value in DERIVATIVES or name.value in WRAPPERS
    split = 0 if name.value in ROOTS else 1 if has_options else len(group.children)
    return Node("call", name.at, name.value, group.children[:split], group.children[split:])


def derivative_orders(call: Node) -> list[tuple[Node, Node | None]]:
    """The variable and the order, if written, of each step in diff(f, x$2, x) or D[f, {x, 3}]."""
    steps: list[tuple[Node, Node | None]] = []
    arguments = list(call.arguments)
    if len(arguments) == 1 and arguments[0].value == "[" and arguments[0].children:
        arguments = list(arguments[0].children)
    for node in arguments:
        is_order = steps and steps[-1][1] is None and node.value != steps[-1][0].value
        if node.kind == "name" and not is_order:
            steps.append((node, None))
        elif node.kind in ("group", "relation") and len(node.children) == 2:
            steps.append((node.children[0], node.children[1]))
        elif steps and steps[-1][1] is None:
            steps[-1] = (steps[-1][0], node)
        else:
            steps.append((node, None))
    return steps


class _Parser:
    """Recursive descent on the tokens between two brackets."""

    def __init__(self, context: Context, items: list[Node], end: int) -> None:
        self.context = context
        self.rest = [Node("sign", end, ""), *reversed(items)]

    def _take(self, *signs: str) -> str:
        node = self.rest[-1]
        return self.rest.pop().value if node.kind == "sign" and node.value in signs else ""

    def _unexpected(self, expected: str) -> ParseError:
        node = self.rest[-1]
        found = f", not {quoted(node.value)}" if node.kind == "sign" and node.value else " here"
        return self.context.source.error(f"expected {expected}{found}", node.at)

    def items(self) -> list[Node]:
        items = [self._relation()] if len(self.rest) > 1 else []
        while self._take(",") and len(self.rest) > 1:
            items.append(self._relation())
        if len(self.rest) > 1:
            raise self._unexpected("an operation")
        return items

    def _relation(self) -> Node:
        left, at = self._sum(), self.rest[-1].at
        if sign := self._take("=", "==", "~", "$", "⊘"):
            if sign == "⊘":  # TeX's {a \over b}
                return Node("product", at, ["*", "/"], [left, self._sum()])
            return Node("relation", at, sign[0], [left, self._sum()])
        return left

    def _is_negated(self) -> bool:
        negated = False
        while sign := self._take("+", "-"):
            negated ^= sign == "-"
        return negated

    def _sum(self) -> Node:
        at, signs, terms = self.rest[-1].at, [self._is_negated()], [self._product()]
        while self.rest[-1].kind == "sign" and self.rest[-1].value in ("+", "-"):
            signs.append(self._is_negated())
            terms.append(self._product())
        return terms[0] if signs == [False] else Node("sum", at, signs, terms)

    def _product(self) -> Node:
        signs, factors = ["*"], [self._power()]
        while True:
            following = self.rest[-1]
            if sign := self._take("*", "/", "∘", "**"):
                negated, factor = self._is_negated(), self._power()
                signs.append("∘" if sign == "**" else sign)
                factors.append(Node("sum", factor.at, [True], [factor]) if negated else factor)
            elif following.kind != "sign" or following.value in _PREFIXES:
                self._check_juxtaposition(signs[-1], factors[-1], following)
                signs.append("*")
                factors.append(self._power())
            else:
                at = factors[0].at
                return factors[0] if len(factors) == 1 else Node("product", at, signs, factors)

    def _check_juxtaposition(self, sign: str, left: Node, right: Node) -> None:
        context = self.context
        before = context.source.text[max(right.at - 64, 0) : right.at]
        if right.kind == "number" and context.format != "mathematica":
            if left.kind == "number" or not (context.format == "latex" or left.kind == "group"):
                message = "an operation is missing before this number (digits cannot be grouped)"
                raise context.source.error(message, right.at)
        elif sign == "/" and not before[-1:].isspace() and right.value != context.unknown:
            context.notes.append(Note("a/bc was read as (a/b)*c; brackets would settle it", True))
        elif left.kind == "number" and context.source.text[left.at - 1 : left.at] in ("", "\n"):
            gap = context.source.text[left.at + len(left.value) : right.at]
            if "\t" in gap or (gap and "." in left.value):
                message = f"{left.value[:20]} was read as a factor; a label needs a colon"
                context.notes.append(Note(message, doubtful=True))

    def _power(self) -> Node:
        signs = ("^",) if self.context.format == "mathematica" else ("^", "**")
        tower = [(False, self._primary())]
        while self._take(*signs):
            negated = self._is_negated()
            is_atom = self.rest[-1].kind == "name"  # x^n(x + 1) has no call in it
            tower.append((negated, self.rest.pop() if is_atom else self._primary()))
        result: Node | None = None
        for negated, base in reversed(tower):
            result = base if result is None else Node("power", base.at, None, [base, result])
            result = Node("sum", base.at, [True], [result]) if negated else result
        assert result is not None
        return result

    def _primes(self) -> int:
        count = 0
        while self.rest[-1].kind == "sign" and self.rest[-1].value.startswith("'"):
            count += len(self.rest.pop().value)
        return count

    def _operand(self) -> Node:
        if self.rest[-1].kind == "sign":
            raise self._unexpected("a number, a name or a bracket")
        return self.rest.pop()

    def _primary(self) -> Node:
        at = self.rest[-1].at
        if prefix := self._take(*_PREFIXES):
            first = self._operand()
            if prefix == "√":
                return Node("call", at, "sqrt", [first])
            if prefix == "÷":
                return Node("call", at, "÷", [first, self._operand()])
            inverse = Node("call", at, "÷", [Node("number", at, "1"), first])
            return Node("power", at, None, [self._operand(), inverse])
        node = self._operand()
        if node.kind == "name":
            node = self._unknown(at) if node.value == self.context.unknown else self._named(node)
        primes = self._primes()
        return Node("derivative", at, primes, [node]) if primes else node

    def _named(self, name: Node) -> Node:
        following = self.rest[-1]
        index = _whole_number(following, "[")
        if index and name.value not in FUNCTIONS:
            self.rest.pop()
            return Node("name", name.at, f"{name.value}_{index}")
        if _is_group(following, "([{" if name.value in FUNCTIONS else "["):
            touching = following.at == name.at + len(name.value)
            if name.value in FUNCTIONS or touching:
                return _call(name, self.rest.pop())
        if self.context.format in ("maple", "sympy") and _is_group(following, "("):
            return _call(name, self.rest.pop())
        return name

    def _unknown(self, at: int) -> Node:
        order = self._primes()
        if self.rest[-1].value == "^" and (digits := _whole_number(self.rest[-2], "(")):
            order += int(digits) if len(digits) < 10 else MAX_ORDER + 1
            del self.rest[-2:]
        following = self.rest[-1]
        if _is_group(following, "([") and len(following.children) == 1:
            (argument,) = following.children
            is_point = argument.kind == "name" or not argument.names()
            if is_point or self.context.format not in ("equation", "latex"):
                return Node("unknown", at, order, (), self.rest.pop().children)
            self.context.notes.append(
                Note("the bracket after the unknown was read as a factor", True)
            )
        return Node("unknown", at, order)


def parse_items(context: Context, start: int, end: int) -> list[Node]:
    """The expressions, separated by commas, in a part of the text."""
    source = context.source
    stack: list[tuple[Node, list[Node]]] = []
    items: list[Node] = []
    composes = context.format == "mathematica" and "**" in source.text
    for token in tokens(source, start, end, bulk=not composes):
        if token.kind != "sign":
            items.append(token)
        elif token.value in _CLOSING:
            if len(stack) == MAX_NESTING:
                raise source.error(f"brackets nest deeper than the limit, {MAX_NESTING}", token.at)
            stack.append((token, items))
            items = []
        elif token.value in (")", "]", "}"):
            if not stack or _CLOSING[stack[-1][0].value] != token.value:
                raise source.error(f"this {token.value!r} closes no bracket of its kind", token.at)
            is_leaf = len(items) == 1 and items[0].kind in ("monomials", "number")
            inside = items if is_leaf else _Parser(context, items, token.at).items()
            opening, items = stack.pop()
            items.append(Node("group", opening.at, opening.value, inside))
        else:
            items.append(token)
    if stack:
        raise source.error(f"this {stack[-1][0].value!r} is never closed", stack[-1][0].at)
    return _Parser(context, items, end).items()
