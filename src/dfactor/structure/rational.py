"""Rational solutions of linear differential equations, given bounds on their poles.

At an ordinary point every solution is a combination of n series. It lies within the bounds only
if, once the poles are cleared, its coefficients vanish beyond the degree bound. Finitely many of
these linear conditions, taken modulo a prime, have a kernel whose dimension k is at least that of
the space sought. So k independent solutions, lifted and verified exactly, are a basis.
"""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from flint import nmod_mat, nmod_poly

from dfactor.algebra import polynomial_matrix
from dfactor.algebra.fields import Field, Poly, PrimeField, gcd_of
from dfactor.algebra.modular import BadReduction, Reduction, lift, reductions
from dfactor.algebra.polynomial_matrix import Matrix
from dfactor.errors import Undecided
from dfactor.operators import weyl
from dfactor.operators.operator import Operator
from dfactor.structure.series import expanded, fundamental_matrix, operator_basis, shifted

MAX_COEFFICIENTS = 10**8  # of all the series together, which then take 800 MB


@dataclass(frozen=True)
class Bounds:
    """Where the entries of a solution may have poles.

    For each (f, v) of ``valuations``, with the f coprime and squarefree, every entry has
    valuation v or more at the roots of f. It has no other finite pole, and its degree (that of
    its numerator less that of its denominator) is at most ``degree``.
    """

    valuations: Sequence[tuple[Poly, int]]
    degree: int

    @property
    def free_degree(self) -> int:
        """The degree bound for an entry divided by the product of the f^v."""
        return self.degree - sum(v * int(f.degree()) for f, v in self.valuations)


@dataclass(frozen=True)
class RationalSpace:
    """A basis of solutions: each vector of ``numerators``, divided by the monic ``denominator``."""

    numerators: list[list[Poly]]
    denominator: Poly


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


class RationalSolver:
    """The solutions of ``equation`` within ``bounds``: first their dimension, then a basis."""

    def __init__(self, equation: Equation, bounds: Bounds) -> None:
        self.equation, self.bounds = equation, bounds
        self._length = bounds.free_degree + 1
        self._margin = equation.dimension // equation.entries + 3  # conditions on each entry
        self._trusted: int | None = None  # a dimension at which the margin has proved enough
        self._first: tuple[Reduction, list[nmod_poly]] | None = None

    @property
    def size(self) -> int:
        """The number of series coefficients for one prime: about its cost in 0.1 microseconds."""
        equation = self.equation
        return (max(self._length, 0) + self._margin) * equation.dimension * equation.entries

    @cached_property
    def point(self) -> int:
        """An integer at which the equation is ordinary and the bounds ask for nothing."""
        polys = [self.equation.singular, *(f for f, _ in self.bounds.valuations)]
        return next(n for k in count() for n in (k, -k) if all(poly(n) for poly in polys))

    def _factors(self, polys: Sequence[Poly], one: Poly) -> tuple[Poly, Poly]:
        """The product of the f^v as a fraction, with ``polys`` in place of the f."""
        top = bottom = one
        for poly, (_, v) in zip(polys, self.bounds.valuations):
            top, bottom = (top * poly**v, bottom) if v > 0 else (top, bottom * poly**-v)
        return top, bottom

    def _candidates(self, reduction: Reduction, scale: tuple[nmod_poly, nmod_poly]) -> Matrix:
        """A basis of the kernel of the conditions, as polynomials in x - point."""
        if self.size > MAX_COEFFICIENTS:
            raise Undecided(
                f"a rational solution could have degree {self._length - 1}, "
                "which is too large to search"
            )
        p, length, terms = reduction.prime, self._length, self._length + self._margin
        factor = scale[1].mul_low(scale[0].inverse_series_trunc(terms), terms)
        series = self.equation.series(reduction, self.point, factor, terms)
        conditions = [[y[n] for y in vector for n in range(length, terms)] for vector in series]
        columns, nullity = nmod_mat(conditions, p).transpose().nullspace()
        if not nullity:
            return []
        kernel = [
            [nmod_poly([c], p) for c in row] for row in columns.transpose().tolist()[:nullity]
        ]
        return polynomial_matrix.product(kernel, series, 0, length)

    def _image(self, reduction: Reduction) -> list[nmod_poly]:
        """The denominator modulo a prime, then the entries of each vector without the zeros f^v."""
        if self._first is not None and self._first[0] == reduction:
            return self._first[1]
        p, point = reduction.prime, self.point
        polys = [reduction.poly(f) for f, _ in self.bounds.valuations]
        if any(g.degree() != f.degree() for g, (f, _) in zip(polys, self.bounds.valuations)):
            raise BadReduction(f"{p} divides a leading coefficient")
        top, bottom = self._factors(polys, nmod_poly([1], p))
        if not top(point) or not bottom(point):
            raise BadReduction(f"{point} is a pole or a zero modulo {p}")
        while True:
            vectors = self._candidates(reduction, (shifted(top, point), shifted(bottom, point)))
            if not vectors:
                return [nmod_poly([1], p)]
            vectors = [[shifted(y, -point) for y in vector] for vector in vectors]
            weights = random.Random(p)
            row = [nmod_poly([weights.randrange(1, p)], p) for _ in vectors]
            generic = polynomial_matrix.product([row], vectors)[0]
            common = gcd_of([bottom, *generic])
            denominator = bottom // common
            if len(vectors) == self._trusted or self.equation.reduced(reduction).holds(
                [y // common * top for y in generic], denominator
            ):
                break
            self._margin *= 2
        self._trusted = len(vectors)
        unit = 1 / denominator.leading_coefficient()
        return [denominator * unit, *(y // common for vector in vectors for y in vector)]

    def dimension_bound(self) -> int:
        """A proved upper bound on the dimension, from one prime. It is nearly always exact."""
        if self._length <= 0:
            return 0
        candidates = reductions(self.equation.field)
        while self._first is None:
            reduction = next(candidates)
            try:
                self._first = reduction, self._image(reduction)
            except BadReduction:
                continue
        return (len(self._first[1]) - 1) // self.equation.entries

    def solve(self) -> RationalSpace:
        """A basis, proved complete."""
        field, entries = self.equation.field, self.equation.entries
        if not self.dimension_bound():
            return RationalSpace([], field.poly(1))
        polys = [field.poly(f) for f, _ in self.bounds.valuations]
        top, bottom = self._factors(polys, field.poly(1))
        latest: list[tuple[Reduction, list[nmod_poly]]] = []

        def image(reduction: Reduction) -> list[nmod_poly]:
            latest[:] = [(reduction, self._image(reduction))]
            return latest[0][1]

        def accept(guess: list[Poly]) -> RationalSpace | None:
            reduction, images = latest[0]
            try:  # then the vectors are independent, and as many as this prime allows
                if any(reduction.poly(g) != f for g, f in zip(guess, images)):
                    return None
            except BadReduction:
                return None
            denominator, flat = guess[0], [y * top for y in guess[1:]]
            vectors = [flat[i : i + entries] for i in range(0, len(flat), entries)]
            if not bottom % denominator and all(
                self.equation.holds(vector, denominator) for vector in vectors
            ):
                return RationalSpace(vectors, denominator)
            self._trusted = None
            return None

        space = lift(field, image, accept, patience=None)
        assert space is not None
        return space


def operator_solutions(operator: Operator, bounds: Bounds) -> list[Operator]:
    """A basis of the rational solutions within ``bounds``, as operators of order 0."""
    if operator.order() < 1:
        return []
    space = RationalSolver(ScalarEquation(operator), bounds).solve()
    return [
        Operator(y, denominator=space.denominator, field=operator.field, variable=operator.variable)
        for y in space.numerators
    ]


def system_solutions(
    field: Field, matrix: Sequence[Sequence[Poly]], denominator: Poly, bounds: Bounds
) -> RationalSpace:
    """A basis of the rational solutions of denominator * Y' = matrix * Y within ``bounds``."""
    return RationalSolver(System(field, matrix, denominator), bounds).solve()
