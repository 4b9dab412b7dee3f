"""Fast, proved factorization of linear differential operators."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from dfactor import _exports
from dfactor.algebra.fields import QQ, PrimeField
from dfactor.algebra.number_field import NumberField
from dfactor.errors import DFactorError, InputError, InsufficientPrecision, ParseError, Undecided
from dfactor.operators.operator import Operator, generators

__version__ = "0.1.0"


def __getattr__(name: str) -> _Any:
    if name in _exports.MODULES:
        return _exports.resolve(name)
    raise AttributeError(f"module 'dfactor' has no attribute {name!r}")


_exports.join_methods()
_import_module("dfactor.sage.hook").install()
