"""The choice between the three criteria on ball matrices (lines 7 to 13 of Algorithm 3)."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal, TypeAlias

from flint import acb_mat

from dfactor.balls.balancing import balancing_shifts, scale, sizes_of
from dfactor.balls.roots import isolate_roots
from dfactor.balls.vectors import Vector, identity, power_of_two, rows
from dfactor.criteria import van_der_hoeven
from dfactor.criteria.algebra_element import AlgebraElement
from dfactor.criteria.norton import simple_eigenvalue
from dfactor.criteria.one_dim_eigenspaces import one_dim_eigenspaces
from dfactor.criteria.subspaces import Candidates, Isotypic, NotApplicable, Verdict
from dfactor.criteria.van_der_hoeven import multiple_eigenvalue
from dfactor.errors import InsufficientPrecision

Criteria: TypeAlias = Literal["all", "simple", "multiple"]


class Module:
    """C^size, with size at least 2, under the algebra that some ball matrices generate.

    `generators` are those matrices in a rescaled basis. Verdicts speak of the original basis.
    """

    def __init__(self, matrices: Sequence[acb_mat], size: int) -> None:
        self.size = size
        # Balancing a true zero against its mirror entry would only inflate its radius.
        tables = [sizes_of(matrix, zeros=False) for matrix in matrices]
        largest = [
            [max((table[i][j] for table in tables), default=0) for j in range(size)]
            for i in range(size)
        ]
        self._shifts = balancing_shifts(largest)
        self.generators = [scale(matrix, self._shifts, self._shifts) for matrix in matrices]

    def random_element(self, length: int, source: random.Random) -> AlgebraElement:
        """A product of `length` random combinations of the generators."""
        return AlgebraElement.draw(self.generators, length, source)

    def examine(self, element: AlgebraElement, criteria: Criteria = "all") -> Verdict:
        """The verdict of the first criterion that applies.

        "simple" tries Norton's alone. "multiple" skips it if no eigenvalue looks simple, since its
        eigenvectors converge slowly on Jordan blocks.
        """
        if not self.generators:
            return Isotypic(van_der_hoeven.NAME, [[row] for row in rows(identity(self.size))])
        matrix = element.evaluate(self.generators, self.size)
        spectrum = cache(lambda: isolate_roots(matrix.charpoly()))

        def norton() -> Verdict:
            if criteria == "multiple" and all(cluster.count > 1 for cluster in spectrum()):
                return NotApplicable("no eigenvalue looks simple")
            return simple_eigenvalue(matrix, self.generators)

        tests: list[Callable[[], Verdict]] = [norton]
        if criteria != "simple":
            tests.append(lambda: one_dim_eigenspaces(matrix, self.generators, spectrum()))
            tests.append(lambda: multiple_eigenvalue(matrix, self.generators, spectrum()))
        for test in tests:
            try:
                verdict = test()
            except InsufficientPrecision as cause:
                verdict = NotApplicable(str(cause))
            if not isinstance(verdict, NotApplicable):
                break
        if isinstance(verdict, Candidates):
            subspaces = [replace(s, basis=self._unscaled(s.basis)) for s in verdict.subspaces]
            return replace(verdict, subspaces=subspaces)
        if isinstance(verdict, Isotypic):
            return replace(verdict, copies=[self._unscaled(copy) for copy in verdict.copies])
        return verdict

    def _unscaled(self, vectors: list[Vector]) -> list[Vector]:
        return [
            [z * power_of_two(shift) for z, shift in zip(vector, self._shifts, strict=True)]
            for vector in vectors
        ]
