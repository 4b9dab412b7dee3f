"""Series solutions modulo a prime, at a point that is ordinary modulo that prime."""

from collections.abc import Sequence

from flint import nmod_poly

from dfactor.algebra import polynomial_matrix
from dfactor.algebra.fields import Poly
from dfactor.algebra.modular import BadReduction, Reduction
from dfactor.algebra.polynomial_matrix import Matrix
from dfactor.algebra.recurrence import unroll


def shifted(poly: nmod_poly, point: int) -> nmod_poly:
    """``poly(x + point)``."""
    return poly.compose(nmod_poly([point, 1], poly.modulus())) if point and poly else poly


def expanded(reduction: Reduction, polys: Sequence[Poly], point: int) -> list[nmod_poly]:
    """The images of ``polys`` in powers of x - point. The last one must not vanish there."""
    images = [shifted(reduction.poly(poly), point) for poly in polys]
    if not images[-1][0]:
        raise BadReduction(f"{point} is singular modulo {reduction.prime}")
    return images


def operator_basis(coefficients: Sequence[nmod_poly], terms: int) -> list[nmod_poly]:
    """The solutions x^k + O(x^order) of sum coefficients[i] * D^i, to ``terms`` terms."""
    order, p = len(coefficients) - 1, coefficients[-1].modulus()
    length = min(terms, max(c.length() + order - i for i, c in enumerate(coefficients)))
    recurrence = [nmod_poly([], p)] * max(length, 1)
    falling = nmod_poly([1], p)
    for i, coefficient in enumerate(coefficients):
        for j, c in zip(range(order - i, len(recurrence)), coefficient.coeffs()):
            recurrence[j] = recurrence[j] + falling * c
        falling = falling * nmod_poly([-i, 1], p)
    return [unroll(recurrence, [int(i == k) for i in range(order)], terms) for k in range(order)]


def fundamental_matrix(numerators: Matrix, denominator: nmod_poly, terms: int) -> Matrix:
    """The Y with denominator * Y' = numerators * Y and Y(0) = 1, to ``terms`` terms.

    Newton's iteration doubles the terms of Y and of its inverse Z together.
    """
    product = polynomial_matrix.product
    reciprocal = denominator.inverse_series_trunc(terms)
    solution = inverse = polynomial_matrix.identity(len(numerators), denominator.modulus())
    steps = [terms]
    while steps[-1] > 1:
        steps.append((steps[-1] + 1) // 2)
    before = 1
    for known, wanted in zip(steps[::-1], steps[-2::-1]):
        if known > before:  # Z <- Z - Z (Y Z - 1)
            excess = product(inverse, product(solution, inverse, before, known), 0, known - before)
            inverse = _add(inverse, [[-f for f in row] for row in excess], before)
        low, width = known - 1, wanted - known
        residual = [
            [
                (f - denominator.mul_low(y.derivative(), low + width).right_shift(low)).mul_low(
                    reciprocal, width
                )
                for f, y in zip(*rows)
            ]
            for rows in zip(product(numerators, solution, low, low + width), solution)
        ]
        integral = [
            [f.left_shift(low).integral().right_shift(known) for f in row]
            for row in product(inverse, residual, 0, width)
        ]
        solution, before = _add(solution, product(solution, integral, 0, width), known), known
    return solution


def _add(low: Matrix, high: Matrix, places: int) -> Matrix:
    return [[f + g.left_shift(places) for f, g in zip(*rows)] for rows in zip(low, high)]
