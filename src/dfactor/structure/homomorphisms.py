"""Homomorphisms: the operators R that take the solutions of L to solutions of M.

They are the R of lower order than L for which L is a right factor of M * R.
"""

from dfactor.local.places import Singularities
from dfactor.structure.equations import HomomorphismEquation
from dfactor.structure.rational import RationalSolver
from dfactor.structure.valuations import homomorphism_bounds


def homomorphism_solver(
    source: Singularities, target: Singularities, *, exact: bool = True
) -> RationalSolver:
    """The solver for two operators of positive order over one field."""
    equation = HomomorphismEquation(source.operator, target.operator)
    return RationalSolver(equation, homomorphism_bounds(source, target), exact=exact)
