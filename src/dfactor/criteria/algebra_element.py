"""Random elements of a matrix algebra, as exact data that a witness can store."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb_mat

from dfactor.balls.vectors import INFINITE_BITS, identity, magnitude, power_of_two

# A coincidence between eigenvalues has about this probability, inverted, and costs one retry.
_COEFFICIENT_RANGE = 1 << 10


@dataclass(frozen=True)
class AlgebraElement:
    """The product, over the rows c of `factors`, of c[0] + sum of c[i+1] * g[i] / 2^scales[i]."""

    scales: tuple[int, ...]
    factors: tuple[tuple[int, ...], ...]

    @classmethod
    def draw(
        cls, generators: Sequence[acb_mat], length: int, source: random.Random
    ) -> "AlgebraElement":
        """A product of `length` random combinations, in which no generator drowns the others.

        Length 1 loses least accuracy and nearly always has as many eigenvalues as any element.
        A length equal to the dimension of the algebra is always enough (Lemma 6.1).
        """
        sizes = [magnitude(g.entries()) for g in generators]
        scales = tuple(s if abs(s) < INFINITE_BITS else 0 for s in sizes)

        def coefficient() -> int:
            return source.choice((-1, 1)) * source.randrange(
                _COEFFICIENT_RANGE // 4, _COEFFICIENT_RANGE
            )

        factors = tuple(
            (coefficient() if length > 1 else 0, *(coefficient() for _ in generators))
            for _ in range(length)
        )
        return cls(scales, factors)

    def evaluate(self, generators: Sequence[acb_mat], size: int) -> acb_mat:
        """Balls around the element, for generators that are matrices of the given size."""
        product = None
        for constant, *coefficients in self.factors:
            combination = identity(size) * constant
            for c, scale, generator in zip(coefficients, self.scales, generators, strict=True):
                combination += generator * (c * power_of_two(-scale))
            product = combination if product is None else product * combination
        return identity(size) if product is None else product
