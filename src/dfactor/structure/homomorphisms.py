"""Homomorphisms: the operators R that take the solutions of L to solutions of M.

They are the R of lower order than L for which L is a right factor of M * R. With W the Wronskian
matrix of L and z a row of solutions of M, the coefficients of R are z * C * W^-1 for a constant
matrix C. So they solve a system of dimension order(L) * order(M), which is never written down.
"""

from collections.abc import Sequence

from flint import nmod_poly

from dfactor.algebra import polynomial_matrix
from dfactor.algebra.fields import Poly
from dfactor.algebra.modular import Reduction
from dfactor.algebra.polynomial_matrix import Matrix
from dfactor.local.places import Singularities
from dfactor.operators import weyl
from dfactor.operators.divisibility import divides
from dfactor.operators.operator import Operator
from dfactor.structure.equations import Equation, reduce_operator
from dfactor.structure.rational import RationalSolver
from dfactor.structure.series import expanded, operator_basis
from dfactor.structure.valuations import homomorphism_bounds


class HomomorphismEquation(Equation):
    """target * R = 0 modulo source, for two operators with polynomial coefficients."""

    def __init__(self, source: Operator, target: Operator) -> None:
        self.source, self.target = source, target
        self.field, self.singular = source.field, source.numerators[-1] * target.numerators[-1]
        self.dimension, self.entries = source.order() * target.order(), source.order()

    def series(self, reduction: Reduction, point: int, scale: nmod_poly, terms: int) -> Matrix:
        order = self.entries
        source = expanded(reduction, self.source.numerators, point)
        target = expanded(reduction, self.target.numerators, point)
        dual: list[nmod_poly] = []  # the rows of W^-1, up to a change of basis, end to end
        for u in operator_basis(weyl.adjoint(source), terms + order):
            row = [source[-1].mul_low(u, terms + order)]
            for coefficient in source[-2:0:-1]:
                row.append(coefficient.mul_low(u, terms + order) - row[-1].derivative())
            dual += [v.truncate(terms) for v in reversed(row)]
        column = [[z.mul_low(scale, terms)] for z in operator_basis(target, terms)]
        products = polynomial_matrix.product(column, [dual], 0, terms)
        return [row[i : i + order] for row in products for i in range(0, order * order, order)]

    def holds(self, numerators: Sequence[Poly], denominator: Poly) -> bool:
        if not (numerators := weyl.trim(numerators)):
            return True
        product = weyl.multiply(self.target.numerators, numerators, denominator)[0]
        return divides(self.source.numerators, product)

    def reduced(self, reduction: Reduction) -> Equation:
        source, target = (reduce_operator(a, reduction) for a in (self.source, self.target))
        return HomomorphismEquation(source, target)


def homomorphism_solver(
    source: Singularities, target: Singularities, *, exact: bool = True
) -> RationalSolver:
    """The solver for two operators of positive order over one field."""
    equation = HomomorphismEquation(source.operator, target.operator)
    return RationalSolver(equation, homomorphism_bounds(source, target), exact=exact)
