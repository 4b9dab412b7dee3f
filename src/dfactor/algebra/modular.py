"""Reduction modulo word-size primes, and lifting back to Q or a number field.

A number field is reduced at primes of degree one, where its generator goes to a root modulo p.
Lifting is then a short-vector problem; over Q it is the usual rational reconstruction.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_poly

from dfactor.algebra.fields import Field, Poly, Scalar

T = TypeVar("T")

_STEP = 2**24
_MARGIN = 12  # bits by which a vector must beat a random lattice's shortest to be worth a try
_primes: list[int] = []


def primes() -> Iterator[int]:
    """The primes c*2^24 + 1 below 2^62, downwards."""
    candidate = 2**62 + 1
    for index in count():
        if index < len(_primes):
            candidate = _primes[index]
        else:
            candidate -= _STEP
            while not fmpz(candidate).is_prime():
                candidate -= _STEP
            _primes[index : index + 1] = [candidate]
        yield candidate


class BadReduction(ArithmeticError):
    """The prime divides a denominator, or something else that must not vanish."""


@dataclass(frozen=True)
class Reduction:
    """The map from ``field`` to F_p that sends the generator, if there is one, to ``root``."""

    field: Field
    prime: int
    root: int = 0

    def _rational(self, poly: fmpq_poly) -> nmod_poly:
        denominator = nmod(poly.denom(), self.prime)
        if not denominator:
            raise BadReduction(f"{self.prime} divides a denominator")
        return nmod_poly(poly.numer(), self.prime) * (1 / denominator)

    def poly(self, poly: Poly) -> nmod_poly:
        """The image of a polynomial over the field or one of its subfields."""
        if isinstance(poly, fmpq_poly):
            return self._rational(poly)
        image = nmod_poly([], self.prime)
        for component in reversed(self.field.components(self.field.poly(poly))):
            image = image * self.root + self._rational(component)
        return image

    def scalar(self, value: Scalar) -> nmod:
        """The image of an element of the field or of one of its subfields."""
        return self._rational(fmpq_poly(self.field.coordinates(value)))(self.root)


def reductions_at(field: Field, prime: int) -> list[Reduction]:
    """The reductions of ``field`` modulo ``prime``: one for each simple root."""
    if field.degree == 1:
        return [Reduction(field, prime)]
    minimal: fmpq_poly = field.minimal_polynomial  # type: ignore[attr-defined]
    if minimal.denom() % prime == 0:
        return []
    roots = sorted(int(r) for r, e in nmod_poly(minimal.numer(), prime).roots() if e == 1)
    return [Reduction(field, prime, root) for root in roots]


def reductions(field: Field) -> Iterator[Reduction]:
    """One reduction of ``field`` for each of `primes` that has any."""
    for prime in primes():
        yield from reductions_at(field, prime)[:1]


def _short_vector(modulus: fmpz, powers: Sequence[fmpz], value: fmpz) -> list[fmpz] | None:
    """Small (q, c_0, c_1, ...) with q > 0 and q*value = sum c_j*powers[j], if they stand out."""
    size = len(powers) + 1
    rows = [[1, value] + [0] * (size - 2), [0, modulus] + [0] * (size - 2)]
    rows += [
        [0, -powers[j]] + [int(i == j) for i in range(1, size - 1)] for j in range(1, size - 1)
    ]
    shortest = fmpz_mat(rows).lll().tolist()[0]
    if (
        not shortest[0]
        or size * max(c.bit_length() for c in shortest) + _MARGIN > modulus.bit_length()
    ):
        return None
    return shortest if shortest[0] > 0 else [-c for c in shortest]


class _Residues:
    """Polynomials of one shape, known modulo a growing product of primes."""

    def __init__(self, size: int) -> None:
        self.modulus = fmpz(1)
        self.polys = [fmpz_poly() for _ in range(size)]
        self.count = 0
        self.next_try = 1

    def add(self, images: Sequence[nmod_poly], prime: int) -> None:
        inverse = 1 / nmod(self.modulus, prime)
        for i, image in enumerate(images):
            step = (image - nmod_poly(self.polys[i], prime)) * inverse
            self.polys[i] = self.polys[i] + fmpz_poly(list(map(int, step.coeffs()))) * self.modulus
        self.modulus *= prime
        self.count += 1

    def reconstruct(self, field: Field, generator: fmpz, size: int) -> list[Poly] | None:
        """The first ``size`` polynomials over ``field``, whose generator is ``generator`` here."""
        modulus, polys = self.modulus, self.polys[:size]
        powers = [pow(generator, j, modulus) for j in range(field.degree)]
        probe = sum((poly(1) * (2 * i + 1) + poly(-1) * i for i, poly in enumerate(polys)), fmpz(0))
        short = _short_vector(modulus, powers, probe % modulus)
        if short is None:
            return None
        denominator, lattice = short[0], _Lattice(modulus, powers)
        result = []
        for poly in polys:
            while True:
                values = [c * denominator % modulus for c in poly.coeffs()]
                columns, failed = lattice.reduce(values)
                if failed is None:
                    break
                short = _short_vector(modulus, powers, values[failed])
                if short is None or short[0] == 1:
                    return None
                denominator *= short[0]
                if denominator > modulus:
                    return None
            result.append(field.from_components([fmpq_poly(c, denominator) for c in columns]))
        return result


class _Lattice:
    """The integer vectors c with sum c_j*powers[j] = 0 modulo ``modulus``."""

    def __init__(self, modulus: fmpz, powers: Sequence[fmpz]) -> None:
        size = len(powers)
        rows = [[modulus] + [0] * (size - 1)]
        rows += [[-powers[j]] + [int(i == j) for i in range(1, size)] for j in range(1, size)]
        self.basis = fmpz_mat(rows).lll() if size > 1 else fmpz_mat(rows)
        inverse: Any = self.basis.inv()
        self.dual: list[fmpq] = inverse.tolist()[0]
        self.limit = (modulus.bit_length() - _MARGIN) // size

    def reduce(self, values: Sequence[fmpz]) -> tuple[list[list[fmpz]], int | None]:
        """Small vectors for ``values`` (Babai), by coordinate; and the first that is not small."""
        if not values:
            return [[] for _ in self.dual], None
        rounded = [
            [(2 * v * p + q) // (2 * q) for v in values] for p, q in ((c.p, c.q) for c in self.dual)
        ]
        columns = (-self.basis.transpose() * fmpz_mat(rounded)).tolist()
        columns[0] = [c + v for c, v in zip(columns[0], values)]
        large = (
            i for column in columns for i, c in enumerate(column) if c.bit_length() > self.limit
        )
        return columns, next(large, None)


def lift(
    field: Field,
    image: Callable[[Reduction], Sequence[nmod_poly] | None],
    accept: Callable[[list[Poly]], T | None],
    *,
    subfield: Field | None = None,
    patience: int | None = 12,
) -> T | None:
    """Find polynomials over ``field`` from their images, and return ``accept(polynomials)``.

    ``image`` gives them modulo a prime, normalised the same way for all primes. It returns None
    or raises `BadReduction` at a bad prime. Images are grouped by their degrees, and lattice
    reduction outvotes a few wrong ones, so unlucky primes do no harm. A reconstruction is only
    a guess: ``accept`` must verify it, and returns None to ask for more primes.

    ``subfield`` is tried first, since it needs fewer primes. The result is None after
    ``patience`` bad primes in a row.
    """
    targets = [field] if subfield is None or subfield.degree == field.degree else [subfield, field]
    generators = [field(getattr(target, "gen", 0)) for target in targets]
    groups: dict[tuple[int, ...], _Residues] = {}
    failures = 0
    for reduction in reductions(field):
        prime = reduction.prime
        try:
            roots = [nmod_poly([reduction.scalar(g)], prime) for g in generators]
            images = image(reduction)
        except BadReduction:
            images = None
        if images is None:
            failures += 1
            if failures == patience:
                break
            continue
        failures, size = 0, len(images)
        group = groups.setdefault(tuple(p.degree() for p in images), _Residues(size + len(roots)))
        group.add([*images, *roots], prime)
        if group.count < group.next_try:
            continue
        group.next_try = group.count + 1 + group.count // 5
        for target, root in zip(targets, group.polys[size:]):
            guess = group.reconstruct(target, root[0], size)
            if guess is not None and (result := accept(guess)) is not None:
                return result
    return None
