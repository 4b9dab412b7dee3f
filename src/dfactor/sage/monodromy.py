"""Monodromy matrices from ore_algebra's rigorous analytic continuation.

What this relies on, as read in ore_algebra's source:

- ``numerical_transition_matrix`` follows the polygon given, and refuses a step through a singular
  point. Its ``monodromy_matrices`` leaves the loops unspecified, and breaks ties between them by
  memory address, so two precisions may give different generators. Hence the loops are ours, and
  with them the base point and the orientation.
- Its matrices act on the left on Taylor coefficients y^(k)/k!, and ours on derivatives.
- A path may end at a regular singular point, in the basis in which ``formal_monodromy`` gives one
  counterclockwise turn.
- Its ``eps`` is a target for the absolute error. The balls are rigorous even if it is missed.
- It gives up at a low precision with errors of its own, or with ``ZeroDivisionError`` from the
  inverse of a matrix of wide balls. We answer with infinite balls, and the driver asks for more.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from typing import Any

from flint import acb, acb_mat, fmpq
from ore_algebra.analytic.accuracy import PrecisionError
from ore_algebra.analytic.bounds import BadBound, BoundPrecisionError
from ore_algebra.analytic.differential_operator import DifferentialOperator
from ore_algebra.analytic.monodromy import formal_monodromy
from ore_algebra.analytic.path import PathPrecisionError
from ore_algebra.analytic.path import Point as Site
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ as SAGE_QQ
from sage.rings.real_arb import RBF

from dfactor.algebra.number_field import NumberField
from dfactor.algebra.precision import working_precision
from dfactor.errors import InsufficientPrecision
from dfactor.local.places import Singularities
from dfactor.monodromy.generators import Generators, TreeLoop
from dfactor.monodromy.points import Point
from dfactor.operators.operator import Operator
from dfactor.sage.balls import ball_from_sage, rational_to_sage
from dfactor.sage.constants import Rationals, embedded
from dfactor.sage.convert import ore_algebra_over
from dfactor.sage.state import private_random_state

_LOW_PRECISION = (
    PrecisionError,
    PathPrecisionError,
    BoundPrecisionError,
    BadBound,
    ZeroDivisionError,
)


def _to_ore_algebra(operator: Operator) -> Any:
    field = operator.field
    constants = (
        embedded(field, ["x", "Dx"]) if isinstance(field, NumberField) else Rationals(SAGE_QQ)
    )
    ring = constants.ring["x"]
    coefficients = [ring(constants.coefficients_to_sage(c)) for c in operator.numerators]
    return DifferentialOperator(ore_algebra_over(ring, "Dx", ring.one())(coefficients))


def _vertex(point: Point) -> Any:
    real, imaginary = rational_to_sage(point.real), rational_to_sage(point.imag)
    return QuadraticField(-1, "i")([real, imaginary]) if imaginary else real


def _balls(matrix: Any) -> acb_mat:
    return acb_mat([[ball_from_sage(entry) for entry in row] for row in matrix])


class OreAlgebraMonodromy:
    """See the protocol `dfactor.monodromy.engine.Monodromy`."""

    def __init__(
        self, operator: Operator, singularities: Singularities | None, base_point: fmpq | None
    ) -> None:
        plan = Generators(operator, singularities, base_point)
        self.base_point, self.loops = plan.base_point, plan.loops
        self._order = operator.order()
        self._matrices: dict[int, tuple[int, acb_mat]] = {}
        with private_random_state():
            self._operator = _to_ore_algebra(operator.primitive())

    def _transition(self, path: Sequence[Point], precision: int) -> acb_mat:
        vertices = [_vertex(point) for point in path]
        return _balls(self._operator.numerical_transition_matrix(vertices, RBF.one() >> precision))

    def _on_taylor_coefficients(self, loop: TreeLoop, precision: int) -> acb_mat:
        approach, center = loop.approach, loop.hub.center
        if not center.y and Site(_vertex(center), self._operator).is_regular_singular():
            field = ComplexBallField(precision)
            local = _balls(formal_monodromy(self._operator, _vertex(center), field))
            approach = [*approach, center]  # which ends in the basis of local solutions
        else:
            local = self._transition(loop.circle, precision)
        if len(approach) == 1:
            return local
        way = self._transition(approach, precision)
        return way.solve(local * way)

    def matrix(self, index: int, precision: int) -> acb_mat:
        if self._matrices.get(index, (0,))[0] < precision:
            indices = range(self._order)
            with working_precision(precision), private_random_state():
                try:
                    taylor = self._on_taylor_coefficients(self.loops[index], precision)
                    rows = [
                        [taylor[i, j] * factorial(i) / factorial(j) for j in indices]
                        for i in indices
                    ]
                except (*_LOW_PRECISION, InsufficientPrecision):
                    rows = [[acb("0 +/- inf", "0 +/- inf") for _ in indices] for _ in indices]
            self._matrices[index] = precision, acb_mat(rows)
        return self._matrices[index][1]
