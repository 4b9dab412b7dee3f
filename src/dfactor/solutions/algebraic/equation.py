"""The minimal polynomial of an algebraic series: guessed modulo primes, then proved.

Let f solve L, and let P(x, y) be the guess. Three exact checks make it the minimal polynomial.

1. P divides the numerator of L(y), with derivatives taken along P = 0. So its simple roots solve L.
2. By Hensel's lemma, P has a simple root that starts with the head of f. That root is f.
3. By a rank modulo one prime, f obeys no equation of lower degree in y and no higher degree in x.
   So P, whose coefficients are coprime, is irreducible, even over the algebraic closure.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq, nmod_poly

from dfactor.algebra.approximants import approximant_basis, approximant_degrees
from dfactor.algebra.fields import Poly, gcd_of, valuation
from dfactor.algebra.modular import BadReduction, Reduction, reductions
from dfactor.operators.operator import Operator
from dfactor.solutions.algebraic.lifting import lift_verified
from dfactor.solutions.algebraic.multivariate import MPoly, Ring
from dfactor.solutions.algebraic.series import PowerSeries

_SLACK = 3  # approximants that arise by chance differ in degree by less than this


def terms_for(degree: int, poles: fmpq) -> int:
    """The terms that reveal an equation of ``degree`` in y, given `poles_per_branch`."""
    return (degree + 1) * (int((degree * poles).floor()) + 1 + _SLACK)


def _powers(
    series: PowerSeries, reduction: Reduction, degree: int, terms: int, step: int = 1
) -> list[list[nmod_poly]]:
    """The column 1, f^step, f^(2*step), ... as far as f^degree."""
    start = len(series.head) - len(series.seed.head)
    f = series.seed.series(reduction, terms).left_shift(start).truncate(terms)
    f = f.pow_trunc(step, terms)
    rows = [[f**0]]
    for _ in range(degree // step):
        rows.append([rows[-1][0].mul_low(f, terms)])
    return rows


def _relation(rows: list[list[nmod_poly]], height: int) -> list[nmod_poly] | None:
    """The one relation of degree ``height`` in x, with the last coefficient monic."""
    terms = len(rows) * (height + 1 + _SLACK)
    basis = approximant_basis([[f.truncate(terms)] for (f,) in rows], terms)
    short = [row for row in basis if max(c.degree() for c in row) <= height]
    if len(short) != 1 or not short[0][-1]:
        return None
    scale = 1 / short[0][-1].leading_coefficient()
    return [c * scale for c in short[0]]


def minimal_polynomial(series: PowerSeries, limit: int, poles: fmpq) -> list[Poly] | None:
    """The coefficients in x of 1, y, y^2, ..., if one of degree up to ``limit`` in y is found."""
    field, terms = series.operator.field, terms_for(limit, poles)
    for first in reductions(field):
        try:
            rows = _powers(series, first, limit, terms)
            break
        except BadReduction:
            continue
    degrees = approximant_degrees(rows, terms)
    height = min(degrees)
    degree = limit + 1 - degrees.count(height)  # the shortest relations are the y^i * P
    if height > limit * poles or degree < 1:
        return None
    if min(approximant_degrees(rows[:degree], terms)) <= height:  # check 3
        return None
    shape = _relation(rows[: degree + 1], height)
    if shape is None:
        return None
    step = math.gcd(*(i for i, c in enumerate(shape) if c))  # often P is a polynomial in y^step

    def image(reduction: Reduction) -> Sequence[nmod_poly] | None:
        if reduction == first:
            return shape[::step]
        needed = (degree // step + 1) * (height + 1 + _SLACK)
        return _relation(_powers(series, reduction, degree, needed, step), height)

    def accept(polys: list[Poly]) -> list[Poly] | None:
        local = [field.poly(0 if i % step else polys[i // step]) for i in range(degree + 1)]
        if not local[-1] or max(c.degree() for c in local) > height or gcd_of(local).degree() > 0:
            return None
        back = field.poly([-series.point, 1])
        guess = [c(back) for c in local]
        proved = has_root_near(local, series) and roots_solve(guess, series.operator)
        return guess if proved else None

    return lift_verified(field, image, accept)


def has_root_near(local: Sequence[Poly], series: PowerSeries) -> bool:
    """Check 2, for a polynomial whose coefficients are in powers of x - point.

    If dP/dy has valuation v at f, and P(f) has valuation m > 2v, a simple root agrees with f to
    m - v terms.
    """
    field = series.operator.field
    slopes = [c * i for i, c in enumerate(local)][1:]
    # At a simple root, v is at most the degree of the discriminant.
    limit = 2 * len(local) * (1 + max(c.degree() for c in local))

    def value(polys: Sequence[Poly], terms: int) -> Poly:
        f, total = field.poly(series.coefficients(terms)), field.poly(0)
        for c in reversed(polys):
            total = total.mul_low(f, terms) + c.truncate(terms)
        return total

    terms = 8
    while not (slope := value(slopes, terms)):
        if terms > limit:
            return False
        terms *= 2
    v = valuation(slope)
    return not value(local, v + max(v + 1, len(series.head)))


def roots_solve(polynomial: Sequence[Poly], operator: Operator) -> bool:
    """Check 1. With S = dP/dy, the kth derivative of a root is a polynomial over S^(2k - 1)."""
    ring = Ring(operator.field, 2)
    y = ring.variables[0]
    scale = 1 / polynomial[-1].leading_coefficient()
    curve = sum((ring.univariate(c * scale, 1) * y**i for i, c in enumerate(polynomial)), ring.zero)
    slope, drift = curve.derivative(0), curve.derivative(1)

    def derive(g: MPoly) -> MPoly:  # S times the derivative along the curve
        return ring.reduce(g.derivative(1) * slope - g.derivative(0) * drift)

    first, *others = (ring.univariate(a, 1) for a in operator.numerators)
    total, numerator = first * y * slope, -drift
    square, bend = ring.reduce(slope * slope), derive(slope)
    for k, a in enumerate(others):
        if k:
            numerator = ring.reduce(derive(numerator) * slope - (2 * k - 1) * numerator * bend)
            total = ring.reduce(total * square)
        total += a * numerator
    return ring.divides(curve, total)
