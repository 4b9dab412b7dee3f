"""The stored form of a proof from monodromy, and its check.

A witness only says what to compute. Whatever its numbers, the matrices are enclosures of elements
of the monodromy group and the element is in their algebra, so a wrong witness can fail to exclude
an order but can never exclude a wrong one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb

from dfactor.algebra.precision import working_precision
from dfactor.algebra.steps import finish
from dfactor.criteria.algebra_element import AlgebraElement
from dfactor.criteria.meataxe import Module
from dfactor.criteria.problem import Problem
from dfactor.criteria.subspaces import Candidates, NoSubspace, Verdict
from dfactor.driver.numeric_generators import GUARD_BITS, Generators, Loops
from dfactor.driver.numeric_position import Position
from dfactor.errors import InputError
from dfactor.operators.operator import restore_operator, to_data
from dfactor.operators.storage import decode_rational

CRITERION = "monodromy"

# No search gets near this many bits; it keeps a damaged witness from exhausting the memory.
_MAX_BITS = 1 << 22
_POINT_DIGITS = 12


def excluded_orders(verdict: Verdict, order: int) -> set[int]:
    """The orders that no right factor has: its solutions would be an invariant subspace."""
    if isinstance(verdict, NoSubspace):
        return set(range(1, order))
    if isinstance(verdict, Candidates):
        return set(range(1, order)) - verdict.dimensions
    return set()


def witness(
    generators: Generators,
    indices: Sequence[int],
    element: AlgebraElement,
    verdict: NoSubspace | Candidates,
) -> dict[str, Any]:
    """What `check` needs to reach the verdict again."""
    loops = generators.loops
    data: dict[str, Any] = {
        "test": verdict.criterion,
        "base_point": str(generators.base_point),
        "loops": list(indices),
        "points": [_rough(loops.monodromy.loops[i].point) for i in indices],
        "precisions": [loops.precisions[i] for i in indices],
        "scales": list(element.scales),
        "element": [list(factor) for factor in element.factors],
    }
    if loops.pole is not None:
        data["pole"] = str(loops.pole)
    if generators.cofactor is not None:
        data["multiple"] = to_data(loops.operator)
        data["cofactor"] = to_data(generators.cofactor)
    return data


def check(problem: Problem, data: dict[str, Any]) -> set[int]:
    """The orders that a witness excludes, recomputed with no search."""
    order = problem.operator.order()
    indices, precisions, scales = (
        _integers(data.get(key), key) for key in ("loops", "precisions", "scales")
    )
    if not isinstance(factors := data.get("element"), list) or not 0 < len(factors) <= 2 * order**2:
        raise InputError("the monodromy witness has no valid algebra element")
    element = AlgebraElement(scales, tuple(_integers(factor, "element") for factor in factors))
    lengths = {len(precisions), len(scales), *(len(factor) - 1 for factor in element.factors)}
    if lengths != {len(indices)} or not indices or min(precisions) < 2:
        raise InputError("the parts of the monodromy witness do not fit together")
    generators = _generators(problem, data)
    indices = _find_loops(generators.loops, indices, data.get("points"))
    excluded: set[int] = set()
    # Another engine, or another processor, may give wider balls than those of the search.
    for stretch in (1, 2):
        for index, precision in zip(indices, precisions, strict=True):
            finish(generators.loops.compute(index, stretch * precision))
        with working_precision(stretch * max(precisions) + GUARD_BITS):
            verdict = Module([generators.matrix(i) for i in indices], order).examine(element)
        if isinstance(verdict, NoSubspace | Candidates) and verdict.criterion == data.get("test"):
            excluded |= excluded_orders(verdict, order)
        if excluded >= problem.orders:
            break
    return excluded


def _generators(problem: Problem, data: dict[str, Any]) -> Generators:
    operator, cofactor = problem.operator, None
    if "multiple" in data:
        operator = restore_operator(data["multiple"]).primitive()
        cofactor = restore_operator(data.get("cofactor"))
        if operator.field.characteristic or cofactor.field.characteristic:
            raise InputError("an operator in the monodromy witness is over a finite field")
    point = decode_rational(data.get("base_point"))
    if operator.order() < problem.operator.order() or not operator.numerators[-1](point):
        raise InputError("the base point of the monodromy witness is not ordinary")
    singularities = problem.singularities if cofactor is None else None
    pole = decode_rational(data["pole"]) if "pole" in data else None
    if pole is not None and pole == point:
        raise InputError("the base point of the monodromy witness is sent to infinity")
    loops = Loops(operator, problem.engine, Position(point, pole), singularities)
    generators = Generators(loops, problem.operator, cofactor)
    if not generators.is_valid():
        raise InputError("the operator is not a factor of the one in the monodromy witness")
    return generators


def _rough(point: acb) -> list[str]:
    return [part.mid().str(_POINT_DIGITS, radius=False) for part in (point.real, point.imag)]


def _find_loops(loops: Loops, indices: Sequence[int], points: Any) -> tuple[int, ...]:
    """The loops around the stored points, which another engine may list in another order."""
    if not all(0 <= index < loops.count for index in indices):
        raise InputError("the monodromy witness names a loop that does not exist")
    with working_precision(GUARD_BITS):
        try:
            targets = [acb(arb(str(real)), arb(str(imag))) for real, imag in points]
        except (TypeError, ValueError) as cause:
            raise InputError("the points of the monodromy witness are not numbers") from cause
        if len(targets) != len(indices):
            raise InputError("the parts of the monodromy witness do not fit together")
        found = []
        for index, target in zip(indices, targets, strict=True):
            distances = [abs(loop.point - target).mid() for loop in loops.monodromy.loops]
            tolerance = abs(target) * arb(10) ** (2 - _POINT_DIGITS)
            nearest = min(range(loops.count), key=distances.__getitem__)
            found.append(index if distances[index] <= tolerance else nearest)
    return tuple(found)


def _integers(values: Any, name: str) -> tuple[int, ...]:
    if not isinstance(values, list) or any(
        type(value) is not int or abs(value) > _MAX_BITS for value in values
    ):
        raise InputError(f'"{name}" in the monodromy witness is not a list of small integers')
    return tuple(values)
