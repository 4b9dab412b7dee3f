"""Deciding which name is the variable and which is the derivation."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dfactor.errors import ParseError
from dfactor.formats.options import Options
from dfactor.formats.source import Note, Source, quoted
from dfactor.formats.syntax import Context
from dfactor.formats.vocabulary import (
    BARE_DERIVATIONS,
    BARE_THETAS,
    GREEK,
    USUAL_VARIABLES,
    is_usual_parameter,
)

_DERIVATION = re.compile(r"(?:∂|D_?)([^\W\d]\w*)")
_THETA = re.compile(r"(?:T_?|[θΘ]_?|[tT]heta_)([^\W\d]\w*)")
_SHORT = re.compile(r"[^\W\d]_?\d*")


@dataclass(frozen=True)
class Roles:
    variable: str
    derivations: frozenset[str] = frozenset()
    thetas: frozenset[str] = frozenset()  # the names of variable * derivation


def _subscripted(pattern: re.Pattern[str], names: Mapping[str, int]) -> dict[str, str]:
    """The names like Dx, each with its variable."""
    reserved = (*BARE_DERIVATIONS, *BARE_THETAS, *GREEK)
    matches = [
        m
        for name in names
        if (name not in reserved or name[1:] in names) and (m := pattern.fullmatch(name))
    ]
    likely = {
        m[0]: m[1]
        for m in matches
        if m[1] in names or m[1] in GREEK or m[0][0] == "∂" or _SHORT.fullmatch(m[1])
    }
    alone = len(names) == 1 and pattern is _DERIVATION
    return likely or {m[0]: m[1] for m in matches if alone}


def symbols(names: Mapping[str, int], options: Options) -> tuple[dict[str, str], dict[str, str]]:
    """The names of d/dx and those of x d/dx, each with its variable or else with ""."""
    names = {name: at for name, at in names.items() if name != options.variable}
    if options.derivation in names:
        match = _DERIVATION.fullmatch(options.derivation)
        return {options.derivation: match[1] if match and match[1] in names else ""}, {}
    derivations = _subscripted(_DERIVATION, names)
    thetas = _subscripted(_THETA, names)
    if derivations:
        thetas = {name: v for name, v in thetas.items() if v in derivations.values()}
    if derivations or thetas:
        return derivations, thetas
    for name in (*BARE_DERIVATIONS[:-1], *BARE_THETAS[:-1], "d", "T"):
        if name in names:
            return ({name: ""}, {}) if name in BARE_DERIVATIONS else ({}, {name: ""})
    return {}, {}


def position(source: Source, name: str, at: int) -> int:
    """Where ``name`` stands. In a sum that was read in bulk, ``at`` is only where that starts."""
    found = re.compile(rf"(?<![^\W\d]){re.escape(name)}(?!\w)").search(source.text, at)
    return found.start() if found else at


def _unset(source: Source, free: Mapping[str, int], variable: str | None) -> ParseError:
    first, at = next(iter(free.items()))
    at, first = position(source, first, at), first[:40]
    if first.lower() in ("nan", "inf", "infinity", "pi", "π", "float"):
        return source.error(f"{first} is not an exact algebraic number", at)
    listed = ", ".join(quoted(name) for name in list(free)[:8]) + (", ..." if len(free) > 8 else "")
    subject = f"the parameters {listed} have" if len(free) > 1 else f"the parameter {listed} has"
    advice = f"--set {first}={'I' if first == 'i' else 'VALUE'}, or parameters= in Python"
    if variable is None:
        return source.error(f"{subject} no value ({advice}); or name the variable (--variable)", at)
    return source.error(
        f"{subject} no value ({advice}); an operator has one variable, here {variable[:40]}", at
    )


def assign(
    context: Context, names: Mapping[str, int], stated: Sequence[tuple[str, int]], options: Options
) -> Roles:
    """The roles of ``names``, which have no value. ``stated`` are the variables of derivatives."""
    derivations, thetas = symbols(names, options)
    if context.unknown:  # there, d and θ are symbols only if nothing else differentiates
        explicit = re.search(r"'|iff\(|D\[|Derivative\(|\^\(", context.source.text)
        if explicit and not options.derivation:
            derivations, thetas = ({n: v for n, v in s.items() if v} for s in (derivations, thetas))
    claims = [(v, names[name], name) for name, v in (derivations | thetas).items() if v]
    claims = sorted([*claims, *((v, at, v) for v, at in stated)], key=lambda claim: claim[1])
    variable = options.variable or (claims[0][0] if claims else None)
    for other, at, name in claims:
        if other != variable:
            message = f"there are two variables, {quoted(str(variable))} and {quoted(other)}"
            raise context.source.error(message, position(context.source, name, at))
    free = {n: at for n, at in names.items() if n not in (variable, "I", *derivations, *thetas)}
    if variable is None and free:
        usual = [name for name in USUAL_VARIABLES if name in free]
        if usual or (len(free) == 1 and "i" not in free):
            variable = (usual or list(free))[0]
            is_parameter = context.unknown and is_usual_parameter(variable)
            if is_parameter or variable.lower() in ("nan", "inf", "infinity", "pi"):
                raise _unset(context.source, free, None)
            del free[variable]
            if not usual:
                context.notes.append(Note(f"{quoted(variable)} was taken as the variable", True))
    if free:
        raise _unset(context.source, free, variable)
    if options.euler:
        derivations, thetas = {}, derivations | thetas
    return Roles(variable or "x", frozenset(derivations), frozenset(thetas))
