"""Cutting a script into statements: assignments, expressions and declarations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from dfactor.formats.source import Source
from dfactor.formats.vocabulary import BARE_DERIVATIONS, DERIVATION_LIKE, NAME

_SEPARATOR = re.compile(
    r";|:(?!=)|\n\s*+|w(?<!\ww)here\b|,\s*+(?:(?:where|with)\b|(?=\w++\s*=[^=\n]{0,40}∂))"
)
_FRESH_LINE = re.compile(r"\n\s*+[^-+*/]")
_SET_UP = re.compile(
    r"(?:from\s+[\w.]+\s+)?import\s|(?:with|read|var|load|Needs|Get|Clear|ClearAll)\s*[(\[]"
    r"|restart\b|<<|[^=]{1,200}=\s*(?:[\w.]*\.)?(?:var|symbols|Symbol|[fF]unction|polygen|gens?"
    r"|DifferentialOperators|OreAlgebra|(?:Ore)?PolynomialRing|generators|fraction_field)\("
    r"|\w+(?:\.<[\w, ]+>)?\s*=\s*(?:QQ|ZZ|QQbar)\b"
)
_FIELD = re.compile(rf"\w+\.<({NAME})>\s*=\s*(?=(?:Number|Quadratic)Field)")
_ALIAS = re.compile(rf"alias\(\s*({NAME})\s*=(?=.*\)\Z)", re.S)
_ASSIGNMENT = re.compile(
    rf"({NAME})(?:\[(\d+)\]|((?:\s*\^\s*(?:\w|\{{[^{{}}]*\}}|\(\w+\)))?\s*(?:\([\w\s,]*\))?))"
    r"\s*(:?)=(?!=)"
)
_ASIDE = re.compile(rf"({NAME})\s*:?=")
_INITIAL_VALUE = re.compile(r"\w+'*(?:\^\(\d+\))?[(\[][-\d./ ]+[)\]]\s*=")
_DOMAIN = re.compile(rf"\[\s*({NAME})\s*,\s*({NAME})\s*\]")
_MAPLE_DOMAIN = re.compile(rf"(?:_Envdiffopdomain\s*:=|DFactor\(\s*\w+\s*,)\s*{_DOMAIN.pattern}")


@dataclass(frozen=True)
class Statement:
    """The text from ``start`` to ``end``, without the name that it is assigned to."""

    start: int
    end: int
    name: str | None = None
    kind: Literal["expression", "where"] = "expression"


def declared_domain(text: str) -> tuple[str, str] | None:
    """The derivation and the variable, as DEtools has them declared."""
    match = _MAPLE_DOMAIN.search(text) if "_Env" in text or "DFactor" in text else None
    return (match[1], match[2]) if match else None


def _spans(text: str) -> Iterator[tuple[int, int, bool]]:
    """Where each statement is, and whether it is an aside like ``where θ = x ∂x``.

    A line break ends a statement if nothing on either side of it needs the other.
    """
    start = scanned = depth = 0
    last, is_aside = ";", False
    for match in _SEPARATOR.finditer(text):
        piece = text[scanned : match.start()]
        depth += sum(map(piece.count, "([{")) - sum(map(piece.count, ")]}"))
        scanned, last = match.end(), piece.rstrip()[-1:] or last
        following = text[scanned : scanned + 1]
        is_open = last in "+-*/^=,÷√∘" or following in "+-*/^=)]},;:∘"
        if depth <= 0 and not (match[0][0] == "\n" and is_open):
            yield start, match.start(), is_aside
            start, last, depth, is_aside = scanned, ";", 0, match[0][0] in ",w"
    yield start, len(text), is_aside


def _is_equation(match: re.Match[str], rest: str, unknown: str | None, defined: set[str]) -> bool:
    """Whether ``name = rest`` relates two expressions, instead of giving one a name."""
    name, decoration = match[1], (match[3] or "").strip()
    if match[4]:
        return False
    if name == unknown or (decoration and not name[0].isupper()):
        return True
    if name not in defined and re.search(rf"(?<![^\W\d])[D∂T]?{re.escape(name)}(?!\w)", rest):
        return True
    if name in BARE_DERIVATIONS and DERIVATION_LIKE.search(rest):
        return False
    return bool(DERIVATION_LIKE.match(name)) and not DERIVATION_LIKE.search(rest)


def split(source: Source, unknown: str | None) -> list[Statement]:
    """The statements, asides first, without those that only set a session up."""
    text, statements = source.text, []
    asides: list[Statement] = []
    defined: set[str] = set()
    for start, end, is_aside in _spans(text):
        piece = text[start:end]
        start, piece = end - len(piece.lstrip()), piece.strip()
        piece = piece[:-1].rstrip() if piece.endswith((",", ".")) and piece[-2:] != ".." else piece
        end = start + len(piece)
        if is_aside and (match := _ASIDE.match(piece)):
            asides.append(Statement(start + match.end(), end, match[1]))
        elif is_aside:
            asides.append(Statement(start, end, kind="where"))
        elif match := _FIELD.match(piece):
            statements.append(Statement(start + match.end(), end, match[1]))
        elif match := _ALIAS.match(piece):
            statements.append(Statement(start + match.end(), end - 1, match[1]))
        elif not piece or _SET_UP.match(piece) or piece.startswith("_Env"):
            continue
        elif (match := _ASSIGNMENT.match(piece)) and not _is_equation(
            match, piece[match.end() :], unknown, defined
        ):
            defined.add(name := f"{match[1]}_{match[2]}" if match[2] else match[1])
            statements.append(Statement(start + match.end(), end, name))
        else:
            statements.append(Statement(start, end))
    return asides + statements


def expression_lines(source: Source) -> list[int]:
    """Where the lines start, if there are several expressions that name and declare nothing.

    A line that continues the one before, or gives its initial values, is part of it. Any other
    script gives an empty list.
    """
    text = source.text
    if not _FRESH_LINE.search(text):  # a long sum is spared a second pass
        return []
    written = sum(1 for start, end, _ in _spans(text) if text[start:end].strip())
    found = split(source, None) if written > 1 else []
    if len(found) != written or any(s.name or s.kind != "expression" for s in found):
        return []
    return [
        statement.start
        for i, statement in enumerate(found)
        if i == 0
        or (
            "\n" in text[found[i - 1].end : statement.start]
            and not _INITIAL_VALUE.match(text, statement.start)
        )
    ]
