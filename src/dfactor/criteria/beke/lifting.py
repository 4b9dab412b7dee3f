"""From survivors modulo primes to Wronskians over their own, smallest, fields.

The Galois group permutes the true combinations of one signature. So the polynomial whose roots
are their values at one point, and their interpolant on these roots, are over the operator's
field. Only those are lifted. All results here are guesses, for the caller to verify.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from flint import nmod_poly

from dfactor.algebra.extensions import adjoin_root
from dfactor.algebra.fields import Field, Poly, gcd_of
from dfactor.algebra.modular import BadReduction, Reduction, lift, reductions
from dfactor.algebra.number_field import NumberField
from dfactor.algebra.small_generator import small_generator
from dfactor.criteria.beke.choices import Layout
from dfactor.criteria.beke.families import Minors
from dfactor.criteria.beke.sieve import Survivor
from dfactor.criteria.beke.splitting import SplittingField
from dfactor.structure.series import expanded, operator_basis, shifted

Image: TypeAlias = Callable[[Reduction], Generator[int, None, list[nmod_poly]]]


class Spurious(Exception):
    """What survived one prime did not survive another, or was lifted wrongly."""


class _OutOfImages(Exception):
    pass


@dataclass(frozen=True)
class Candidate:
    """The Wronskians h*P with h'/h = numerator/Q over ``field`` and deg P <= ``degree``."""

    field: Field
    numerator: Poly
    degree: int


def guess(field: Field, image: Image, repeats: int) -> Generator[int, None, list[Poly]]:
    """`lift` in steps. The guess has come up ``repeats`` more times, as primes were added."""
    images: dict[int, list[nmod_poly] | None] = {}
    seen: list[list[Poly]] = []

    def known(reduction: Reduction) -> list[nmod_poly] | None:
        if reduction.prime not in images:
            raise _OutOfImages
        return images[reduction.prime]

    def accept(polys: list[Poly]) -> list[Poly] | None:
        seen.append(polys)
        return polys if seen.count(polys) > repeats else None

    source, good = reductions(field), 0
    while True:
        before = good
        for reduction in islice(source, 1 + len(images) // 2):
            try:
                images[reduction.prime] = yield from image(reduction)
                good += 1
            except BadReduction:
                images[reduction.prime] = None
        if good == before:
            continue
        size = sum(len(f) for polys in images.values() for f in polys or ())
        yield (60 * good + size * (1 + good // 30)) * field.degree**2
        seen.clear()
        try:
            result = lift(field, known, accept, patience=None)
        except _OutOfImages:
            continue
        assert result is not None
        return result


def separating_point(survivors: Sequence[Survivor]) -> int:
    """An integer at which the numerators take distinct values."""
    degree = max(len(s.numerator) for s in survivors)
    for point in range(1 + degree * math.comb(len(survivors), 2)):
        if len({s.numerator(point) for s in survivors}) == len(survivors):
            return point
    raise Spurious


def symmetric_functions(
    finite: SplittingField, survivors: Sequence[Survivor], point: int
) -> list[nmod_poly]:
    """R(Y), the product of the Y - U(point), then the sum of U * R/(Y - U(point)) by power of Y."""
    if not survivors:
        raise Spurious
    factors = [finite.poly([-s.numerator(point), 1]) for s in survivors]
    resolvent = math.prod(factors[1:], start=factors[0])
    cofactors = [resolvent // factor for factor in factors]
    sums = [
        sum((s.numerator * c[j] for s, c in zip(survivors, cofactors)), finite.poly([]))
        for j in range(len(survivors))
    ]
    return [finite.descend(poly) for poly in (resolvent, *sums)]


def candidates(layout: Layout, functions: list[Poly], degree: int) -> list[Candidate]:
    """One candidate for each class of conjugates, from the lift of `symmetric_functions`."""
    resolvent, *sums = functions
    found = []
    for factor, multiplicity in layout.field.factor(resolvent):
        if multiplicity > 1:
            raise Spurious
        field, root = adjoin_root(layout.field, factor)
        free = sum((field.poly(g) * root**j for j, g in enumerate(sums)), field.poly(0))
        free = free * (1 / field.poly(resolvent.derivative())(root))
        forced = layout.forced_numerator * layout.free_denominator
        numerator = free * field.poly(layout.forced_denominator) + field.poly(forced)
        if isinstance(field, NumberField) and factor.degree() > 1:
            field = small_generator(field)
        found.append(Candidate(field, field.poly(numerator), degree))
    return found


def lift_family(
    layout: Layout, candidate: Candidate, repeats: int, *, projective: bool
) -> Generator[int, None, list[list[Poly]]]:
    """The polynomials of `Minors.family`, in x.

    With ``projective``, they lose their common factor, which is often most of their size. For
    k = 1 only one vector is then kept, and it gains the entry Q*(h*P)'/h.
    """

    def image(reduction: Reduction) -> Generator[int, None, list[nmod_poly]]:
        minors = Minors(layout, SplittingField(reduction), repeats + 2)
        equation = expanded(reduction, [candidate.numerator, layout.denominator], minors.point)
        _, vectors = yield from minors.family(
            lambda terms: operator_basis(equation, terms)[0], candidate.degree
        )
        if not any(map(any, vectors)):
            raise Spurious
        vectors = [[shifted(y, -minors.point) for y in vector] for vector in vectors]
        if projective and layout.k == 1:
            (y,) = _echelon(vectors)[0]
            top, bottom = reduction.poly(candidate.numerator), reduction.poly(layout.denominator)
            vectors = [[y, bottom * y.derivative() + top * y]]
        if projective:
            common = gcd_of(y for vector in vectors for y in vector)
            vectors = [[y // common for y in vector] for vector in vectors]
        polys = [y for vector in _echelon(vectors) for y in vector]
        return [nmod_poly([0, 1], reduction.prime) ** len(vectors[0]), *polys]

    shape, *polys = yield from guess(candidate.field, image, repeats)
    width = int(shape.degree())
    if width < 1 or len(polys) % width:
        raise Spurious
    return [polys[i : i + width] for i in range(0, len(polys), width)]


def _echelon(vectors: list[list[nmod_poly]]) -> list[list[nmod_poly]]:
    """The reduced basis whose pivots are the leading terms of the first non-zero entries."""
    basis: dict[tuple[int, int], list[nmod_poly]] = {}

    def cleared(
        vector: list[nmod_poly], pivot: tuple[int, int], other: list[nmod_poly]
    ) -> list[nmod_poly]:
        scale = vector[pivot[0]][pivot[1]]
        return [y - z * scale for y, z in zip(vector, other)]

    for vector in vectors:
        for pivot, other in basis.items():
            vector = cleared(vector, pivot, other)
        if any(vector):
            entry = next(i for i, y in enumerate(vector) if y)
            new, unit = (entry, vector[entry].degree()), 1 / vector[entry].leading_coefficient()
            vector = [y * unit for y in vector]
            basis = {pivot: cleared(other, new, vector) for pivot, other in basis.items()}
            basis[new] = vector
    return [basis[pivot] for pivot in sorted(basis)]
