"""The rounds of the search: one prime bounds what can exist, and further primes lift it.

A round fails only if its prime is unlucky, its series are too short or a lift is premature. Each
round takes a new prime, longer series and one more confirmation, so some round succeeds.
"""

from __future__ import annotations

from collections.abc import Generator
from functools import partial

from flint import nmod_poly

from dfactor.algebra.modular import BadReduction, Reduction, reductions
from dfactor.criteria.beke import lifting
from dfactor.criteria.beke.choices import Layout
from dfactor.criteria.beke.lifting import Candidate
from dfactor.criteria.beke.sieve import Sieve, Survivor, sieve

MARGIN = 2  # coefficients tested beyond those that a generic point needs, in the first round


class Rounds:
    """`start` begins a round. ``count`` is the number of those before it."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.count = -1
        self._source = reductions(layout.field)
        self._degrees: dict[int, int | None] = {}
        self._refused = 0
        self._sieves: dict[int, Sieve] = {}

    def _sieve(self, reduction: Reduction) -> Generator[int, None, Sieve]:
        """Primes that need a large extension are passed over, ever less strictly."""
        p = reduction.prime
        if p not in self._degrees:
            yield self.layout.split_cost
            needed = self.layout.splitting_degree(reduction)
            self._degrees[p] = needed if needed <= 1 + self._refused // 2 else None
            self._refused += self._degrees[p] is None
        if (degree := self._degrees[p]) is None:
            raise BadReduction("the extension is too large")
        if p in self._sieves:
            return self._sieves[p]
        return (yield from sieve(self.layout, reduction, degree, MARGIN + self.count))

    def start(self) -> Generator[int, None, Sieve]:
        self.count += 1
        self._sieves.clear()
        while True:
            reduction = next(self._source)
            try:
                self._sieves[reduction.prime] = yield from self._sieve(reduction)
            except BadReduction:
                continue
            return self._sieves[reduction.prime]

    def _image(
        self, prime: int, degree: int, group: list[Survivor], point: int, reduction: Reduction
    ) -> Generator[int, None, list[nmod_poly]]:
        if reduction.prime > prime:  # the prime of a round that failed, or one passed over
            raise BadReduction("already tried")
        other = yield from self._sieve(reduction)
        if reduction.prime != prime:
            signature, group = group[0].signature, []
            for level in other.levels:
                if level.degree == degree:
                    group = yield from other.survivors(level, signature)
        return lifting.symmetric_functions(other.finite, group, point)

    def candidates(
        self, prime: int, degree: int, survivors: list[Survivor]
    ) -> Generator[int, None, list[Candidate]]:
        """The survivors of one level of this round, lifted, by increasing degree of their field."""
        found = []
        for signature in dict.fromkeys(s.signature for s in survivors):
            group = [s for s in survivors if s.signature == signature]
            image = partial(self._image, prime, degree, group, lifting.separating_point(group))
            functions = yield from lifting.guess(self.layout.field, image, self.count)
            yield 50 * (len(group) * self.layout.field.degree) ** 3
            found += lifting.candidates(self.layout, functions, degree)
        return sorted(found, key=lambda candidate: candidate.field.degree)
