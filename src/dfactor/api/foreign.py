"""Accepting the operators of Sage and ore_algebra wherever ours are accepted."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, TypeAlias

from dfactor.errors import InputError
from dfactor.operators.operator import Operator

Restore: TypeAlias = Callable[[Sequence[Operator]], list[Any]]


def _is_from_sage(value: Any) -> bool:
    return any(base.__module__.startswith("sage.") for base in type(value).__mro__)


def native_number(value: Any) -> Any:
    """An algebraic number of Sage as one of ours; anything else as it is."""
    if _is_from_sage(value):
        return import_module("dfactor.sage.constants").algebraic_from_sage(value)
    return value


def native(operator: Any) -> tuple[Operator, Restore]:
    """Our form of ``operator``, and the function that gives results the input's type."""
    if isinstance(operator, Operator):
        return operator, list
    if _is_from_sage(operator):
        converted: tuple[Operator, Restore] = import_module("dfactor.sage.convert").from_sage(
            operator
        )
        return converted
    hint = "; dfactor.parse reads text" if isinstance(operator, str) else ""
    raise InputError(f"expected a differential operator, not a {type(operator).__name__}{hint}")


def native_pair(first: Any, second: Any) -> tuple[list[Operator], Restore]:
    """`native` for two operands, which must both be ours or both be Sage's."""
    (one, restore), (two, _) = native(first), native(second)
    if isinstance(first, Operator) != isinstance(second, Operator):
        raise InputError("the operators of Sage and those of dfactor cannot be mixed")
    if isinstance(first, Operator):
        return [one, two], restore
    convert = import_module("dfactor.sage.convert")
    converted: tuple[list[Operator], Restore] = convert.from_sage_all([first, second])
    return converted


def require_analytic(operator: Operator, task: str) -> None:
    """Refuse the operators that have no space of complex solutions; ``task`` is "factor", say."""
    if not operator:
        raise InputError(f"cannot {task} the zero operator")
    if operator.field.characteristic:
        raise InputError(
            f"cannot {task} an operator over {operator.field}: it needs characteristic 0"
        )
