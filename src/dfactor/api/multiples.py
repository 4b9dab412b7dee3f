"""Common left multiples and right divisors of any number of operators."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from dfactor.api.foreign import native
from dfactor.errors import InputError
from dfactor.operators import gcrd as divisors
from dfactor.operators import lclm as least
from dfactor.operators import multiples
from dfactor.operators.operands import in_one_ring
from dfactor.operators.operator import Operator


def lclm(*operators: Any, cofactors: bool = False) -> Any:
    """The least common left multiple L, which annihilates all sums of the operators' solutions.

    L has coprime polynomial coefficients. With ``cofactors``, the result is ``(L, [Q1, ..., Qk])``
    where ``Qi * operators[i] == L``. The constants are F_p, Q or number fields.
    """
    return _apply(least.lclm, operators, cofactors)


def gcrd(*operators: Any) -> Any:
    """The greatest common right divisor, whose solutions are those that the operators share."""
    return _apply(divisors.gcrd, operators, False)


def common_left_multiple(*operators: Any, order: int | None = None, cofactors: bool = False) -> Any:
    """A common left multiple that trades a higher order than the LCLM's for a lower degree.

    With ``order``, the degree is made small for at most that order. Without, the number of
    coefficients (order + 1) * (degree + 1) is. ``cofactors`` is as for `lclm`.
    """
    if order is None:
        return _apply(multiples.smallest_multiple, operators, cofactors)
    if not isinstance(order, numbers.Integral) or isinstance(order, bool) or order < 0:
        raise InputError(f"the order must be a non-negative integer, not {order!r}")
    return _apply(lambda ours: multiples.multiple_of_order(ours, int(order)), operators, cofactors)


def _apply(
    operation: Callable[[list[Operator]], Operator], operators: Sequence[Any], cofactors: bool
) -> Any:
    if any(isinstance(operator, list | tuple) for operator in operators):
        raise InputError("operators are separate arguments: write *operators to pass a list")
    others = [native(operator)[0] for operator in operators if not _is_from_sage(operator)]
    if len(others) == len(operators):
        ours = in_one_ring(others)
        result = operation(ours)
        return (result, [least.cofactor(result, a) for a in ours]) if cofactors else result
    if others:
        raise InputError("the operators of Sage and those of dfactor cannot be mixed")
    from_sage_all = import_module("dfactor.sage.convert").from_sage_all
    ours, algebra = from_sage_all(operators)
    result = operation(ours)
    converted = algebra.primitive(result) if result else algebra([result])[0]
    if not cofactors:
        return converted
    # Sage's algebra has its own normal form, which the cofactors have to match.
    (result, *ours), algebra = from_sage_all([converted, *operators])
    converted, *quotients = algebra([result, *(least.cofactor(result, a) for a in ours)])
    return converted, quotients


def _is_from_sage(value: Any) -> bool:
    return any(base.__module__.startswith("sage.") for base in type(value).__mro__)
