"""Operators from text and files, and back."""

import logging
import os
import warnings
from collections.abc import Mapping
from itertools import islice
from typing import Any

from dfactor.errors import InputError
from dfactor.formats.decoding import read_file
from dfactor.formats.document import Entry, entries
from dfactor.formats.options import Options
from dfactor.operators.operator import Operator

_logger = logging.getLogger("dfactor.formats")


class ReadingWarning(UserWarning):
    """A text could be read in two ways. The message says which was taken, and how to choose."""


def _operator(entry: Entry) -> Operator:
    reading = entry.read()
    for note in reading.notes:
        if note.doubtful:
            warnings.warn(note.message, ReadingWarning, stacklevel=4)
        else:
            _logger.info("%s", note.message)
    return reading.operator


def _single(text: str, options: Options) -> Operator:
    first, *others = islice(entries(text, options), 2)
    if others:
        first.read()
        others[0].read()
        raise InputError("the text holds several operators: read it with read_collection")
    return _operator(first)


def parse(
    text: Any,
    *,
    format: str = "auto",
    products: str = "auto",
    variable: str | None = None,
    derivation: str | None = None,
    euler: bool = False,
    parameters: Mapping[str, Any] | None = None,
    field: Any = None,
    homogenize: bool = False,
) -> Operator:
    """The operator that a text, or a SymPy expression, stands for. Nothing in it is run.

    ``format`` is "sage", "maple", "mathematica", "sympy", "equation", "latex" or "json".
    ``products`` says whether ``Dx*x`` is the "composition" or, "commutative", means ``x*Dx``.
    ``variable`` and ``derivation`` name the symbols, where the text leaves them open. With
    ``euler``, the derivation's symbol stands for x d/dx. ``parameters`` gives names their values,
    as exact numbers or as text. ``field`` holds the constants, and its generator may occur in the
    text: it is a field, the "field" of our JSON, or a text like "a^2 - 2, a ~ 1.414". With
    ``homogenize``, L(y) = f gives the operator of next order that its solutions satisfy.

    Raises `ParseError`, with a position, or another `InputError`.
    """
    options = Options(
        format=format,
        products=products,
        variable=variable,
        derivation=derivation,
        euler=euler,
        parameters=parameters,
        field=field,
        homogenize=homogenize,
    )
    if not isinstance(text, str):
        raise InputError(f"expected text, not a {type(text).__name__}")
    return _single(text, options)


def read(path: str | os.PathLike[str], *, encoding: str | None = None, **options: Any) -> Operator:
    """The one operator in a file. The options are those of `parse`."""
    return _single(read_file(path, encoding), Options(**options))
