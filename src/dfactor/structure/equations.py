"""Linear differential equations, in the form that the search for rational solutions needs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from flint import nmod_poly

from dfactor.algebra.fields import Field, Poly, PrimeField
from dfactor.algebra.modular import Reduction
from dfactor.algebra.polynomial_matrix import Matrix
from dfactor.operators import weyl
from dfactor.operators.operator import Operator
from dfactor.structure.series import expanded, fundamental_matrix, operator_basis, shifted


class Equation(ABC):
    """A linear differential equation for a vector of ``entries`` functions.

    Its solutions have dimension ``dimension``, and are holomorphic off the roots of ``singular``.
    """

    field: Field
    singular: Poly
    dimension: int
    entries: int

    @abstractmethod
    def series(self, reduction: Reduction, point: int, scale: nmod_poly, terms: int) -> Matrix:
        """``scale`` times each vector of a basis of solutions, in powers of x - point.

        The basis is the image of one over ``field`` that does not depend on the prime.
        """

    @abstractmethod
    def holds(self, numerators: Sequence[Poly], denominator: Poly) -> bool:
        """Whether the vector numerators/denominator is a solution, exactly."""

    @abstractmethod
    def reduced(self, reduction: Reduction) -> Equation:
        """The equation modulo a prime."""


def reduce_operator(operator: Operator, reduction: Reduction) -> Operator:
    """The image of the numerator of ``operator`` modulo a prime."""
    return Operator(
        [reduction.poly(c) for c in operator.numerators], field=PrimeField(reduction.prime)
    )


class ScalarEquation(Equation):
    """L(y) = 0, for an operator L of order 1 or more."""

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.field, self.singular = operator.field, operator.numerators[-1]
        self.dimension, self.entries = operator.order(), 1

    def series(self, reduction: Reduction, point: int, scale: nmod_poly, terms: int) -> Matrix:
        basis = operator_basis(expanded(reduction, self.operator.numerators, point), terms)
        return [[y.mul_low(scale, terms)] for y in basis]

    def holds(self, numerators: Sequence[Poly], denominator: Poly) -> bool:
        return not weyl.multiply(self.operator.numerators, numerators, denominator)[0][0]

    def reduced(self, reduction: Reduction) -> Equation:
        return ScalarEquation(reduce_operator(self.operator, reduction))


class System(Equation):
    """denominator * Y' = matrix * Y, for a square matrix of polynomials over ``field``."""

    def __init__(self, field: Field, matrix: Sequence[Sequence[Poly]], denominator: Poly) -> None:
        self.matrix = [[field.poly(entry) for entry in row] for row in matrix]
        self.field, self.singular = field, field.poly(denominator)
        self.dimension = self.entries = len(matrix)

    def series(self, reduction: Reduction, point: int, scale: nmod_poly, terms: int) -> Matrix:
        (denominator,) = expanded(reduction, [self.singular], point)
        zero = denominator * 0
        matrix = [
            [shifted(reduction.poly(f), point) if f else zero for f in row] for row in self.matrix
        ]
        columns = zip(*fundamental_matrix(matrix, denominator, terms))
        return [[y.mul_low(scale, terms) for y in column] for column in columns]

    def holds(self, numerators: Sequence[Poly], denominator: Poly) -> bool:
        slope, zero = denominator.derivative(), self.field.poly(0)
        return not any(
            self.singular * (y.derivative() * denominator - y * slope)
            - denominator * sum((f * z for f, z in zip(row, numerators) if f and z), zero)
            for row, y in zip(self.matrix, numerators)
        )

    def reduced(self, reduction: Reduction) -> Equation:
        matrix = [[reduction.poly(entry) for entry in row] for row in self.matrix]
        return System(PrimeField(reduction.prime), matrix, reduction.poly(self.singular))
