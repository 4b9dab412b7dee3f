"""Bases of local solutions, as Jordan chains with exact first terms.

A chain of exponent λ and length K is a series u(t, ε) over Q[ε]/(ε^K) such that u * t^(λ+ε) is
a solution. Its K coefficients in ε are ordinary solutions, with logarithms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import floor
from operator import sub
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfactor.algebra.fields import QQ, valuation
from dfactor.algebra.number_field_poly import series_inverse
from dfactor.local.places import Place
from dfactor.monodromy.equation import LocalEquation

# The exact first terms take a time cubic in the spread of a class, and the error bound needs a
# number of terms proportional to the exponents. Beyond these limits a loop is used instead.
MAX_SPREAD = 400
MAX_EXPONENT = 4096
MAX_DENOMINATOR = 2**16


@dataclass(frozen=True)
class Chain:
    """``terms[n][l]`` is the coefficient of t^n ε^l. The recurrence determines all later terms."""

    exponent: fmpq
    terms: Sequence[Sequence[fmpq]]

    @property
    def length(self) -> int:
        return len(self.terms[0])


def ordinary_basis(order: int) -> list[Chain]:
    """The solutions t^k + O(t^order)."""
    zero, one = [fmpq(0)], [fmpq(1)]
    return [Chain(zero[0], [one if n == k else zero for n in range(order)]) for k in range(order)]


def _classes(exponents: Sequence[fmpq]) -> dict[fmpq, list[int]]:
    """For the least exponent of each class modulo Z, the offsets of all its members."""
    members: dict[fmpq, list[fmpq]] = {}
    for exponent in sorted(exponents):
        members.setdefault(exponent - floor(exponent), []).append(exponent)
    return {group[0]: [int(e - group[0]) for e in group] for group in members.values()}


def tractable_exponents(place: Place) -> list[fmpq] | None:
    """At a rational point of an operator over Q, the exponents, if they suit a Frobenius basis."""
    if not place.is_regular:
        return None
    roots = QQ.poly(place.indicial_polynomial).roots()
    exponents = [root for root, multiplicity in roots for _ in range(multiplicity)]
    suitable = (
        len(exponents) == place.operator.order()
        and all(abs(e) <= MAX_EXPONENT and e.q <= MAX_DENOMINATOR for e in exponents)
        and all(offsets[-1] <= MAX_SPREAD for offsets in _classes(exponents).values())
    )
    return exponents if suitable else None


class _Class:
    """The solutions whose exponents are ``least`` plus ``offsets``, modulo ε^size.

    A solution is its list of terms. Those without logarithm are multiples of ε^(size-1).
    """

    def __init__(self, equation: LocalEquation, least: fmpq, offsets: list[int]) -> None:
        self.size, self.offsets = len(offsets), offsets
        # A polynomial in t and ε is packed into one variable, with ε = t^stride.
        self.stride = min(equation.degree, offsets[-1]) + 1
        p, q, order = least.p, least.q, equation.order
        scaled = [a.truncate(self.stride) * q ** (order - i) for i, a in enumerate(equation.real)]
        # images[n] is q^order times the image of t^(least + n + ε), divided by that power.
        self.images: list[Any] = []
        differences: list[Any] = []
        for n in range(offsets[-1] + 1):
            if n <= order:
                image = scaled[-1]
                for i in reversed(range(order)):
                    shifted = image.truncate((self.size - 1) * self.stride).left_shift(self.stride)
                    image = image * (p + q * (n - i)) + shifted * q + scaled[i]
                differences = [*accumulate(differences, sub, initial=image)]
            else:
                differences = [*accumulate(reversed(differences))][::-1]
            self.images.append(differences[0])

    def solution(self, first: int) -> list[Any]:
        """A solution that starts at the exponent of offset ``first``, with all its logarithms."""
        size, stride = self.size, self.stride
        pending: Any = fmpq_poly()  # the image of the terms so far, divided by t^(least + n + ε)
        terms = [pending] * first
        for n, image in enumerate(self.images[first:], first):
            vanishing = self.offsets.count(n)
            if n == first:
                term: Any = fmpq_poly([1]).left_shift(size - vanishing)
            else:
                places = range(vanishing * stride, size * stride, stride)
                whole: Any = pending.numer()
                term = fmpq_poly(fmpz_poly([whole[k] for k in places]), pending.denom())
                if term:
                    unit = fmpq_poly([-image[k] for k in places])
                    term = term.mul_low(series_inverse(unit, len(places)), len(places))
            terms.append(term)
            product = fmpz_poly()
            for k, coefficient in enumerate(term.numer().coeffs()):
                product += (image.truncate((size - k) * stride) * coefficient).left_shift(k * stride)
            pending = (pending + fmpq_poly(product, term.denom())).right_shift(1)
        return terms

    def chains(self) -> list[list[Any]]:
        """Solutions whose lowest coefficients in ε have distinct orders in t.

        Their multiples by powers of ε are then independent, and there are ``size`` of them.
        """
        found: dict[int, tuple[int, list[Any]]] = {}  # order in t -> valuation in ε, solution
        for first in sorted(set(self.offsets)):
            if sum(self.size - low for low, _ in found.values()) == self.size:
                break
            terms = self.solution(first)
            while any(terms):
                low, pivot = min((valuation(u), n) for n, u in enumerate(terms) if u)
                scale = 1 / terms[pivot][low]
                terms = [u * scale for u in terms]
                if pivot not in found:
                    found[pivot] = low, terms
                    break
                if low < found[pivot][0]:
                    found[pivot], (low, terms) = (low, terms), found[pivot]
                other_low, other = found[pivot]
                terms = [
                    u - v.left_shift(low - other_low).truncate(self.size)
                    for u, v in zip(terms, other)
                ]
        return [[[u[k] for k in range(low, self.size)] for u in us] for low, us in found.values()]


def frobenius_basis(equation: LocalEquation, exponents: Sequence[fmpq]) -> list[Chain]:
    """Chains that make a basis at a regular singular point with these rational exponents."""
    basis = []
    for least, offsets in _classes(exponents).items():
        if offsets[-1]:
            basis += [Chain(least, terms) for terms in _Class(equation, least, offsets).chains()]
        else:
            basis.append(Chain(least, [[fmpq(1)] + [fmpq(0)] * (len(offsets) - 1)]))
    assert sum(chain.length for chain in basis) == equation.order
    return basis
