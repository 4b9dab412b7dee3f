"""Random Fuchsian operators, as in section 7 of Chyzak, Goyer and Mezzarobba (ISSAC 2022).

Singular points, exponents and accessory parameters are fractions with numerators up to 50
and denominators up to 12. The last exponent at infinity is what Fuchs' relation leaves.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from dfactor import Operator

_X = fmpq_poly([0, 1])
_SPREAD = 15  # exponents of one class lie this far, at most, from its representative


def _fraction(rng: random.Random) -> fmpq:
    return fmpq(rng.randint(-50, 50), rng.randint(1, 12))


def _falling_coefficients(roots: Sequence[fmpq]) -> list[fmpq]:
    """The c_m such that the sum of c_m * s(s-1)...(s-r+m+1) is monic with the r given roots."""
    rest, coefficients = math.prod((_X - root for root in roots), start=fmpq_poly([1])), []
    for k in range(len(roots) + 1):
        rest, remainder = divmod(rest, _X - k)
        coefficients.append(remainder[0])
    return coefficients[::-1]


def with_exponents(
    points: Sequence[fmpq], exponents: Sequence[Sequence[fmpq]], rng: random.Random
) -> Operator:
    """An operator with these exponents at the points, then at infinity (equation (2) there).

    Its accessory parameters are random, and its coefficients are coprime integer polynomials.
    """
    order, count = len(exponents[0]), len(points)
    if 2 * sum(map(sum, exponents)) != order * (order - 1) * (count - 1):
        raise ValueError("the exponents violate Fuchs' relation")
    radical = math.prod((_X - point for point in points), start=fmpq_poly([1]))
    finite = [_falling_coefficients(local) for local in exponents[:-1]]
    infinite = _falling_coefficients([-exponent for exponent in exponents[-1]])
    coefficients = [radical**order]
    for m in range(1, order + 1):
        numerator = sum(  # of the coefficient of D^(order - m), over radical^m
            (local[m] * (radical // (_X - point)) ** m for point, local in zip(points, finite)),
            fmpq_poly(),
        )
        if m > 1:
            accessory = [_fraction(rng) for _ in range(m * count - m - count)]
            top = infinite[m] - sum(local[m] for local in finite)
            numerator += radical * fmpq_poly([*accessory, top])
        coefficients.append(numerator * radical ** (order - m))
    scale = math.lcm(*(int(c.denom()) for c in coefficients))
    return Operator([c * scale for c in reversed(coefficients)])


def random_fuchsian(
    order: int, points: Sequence[fmpq], rng: random.Random, classes: Sequence[fmpq] | None = None
) -> Operator:
    """An operator singular at two or more ``points`` and at infinity.

    With ``classes``, one for each finite point, all exponents at a point differ by integers.
    """
    if classes is None:
        exponents = [[_fraction(rng) for _ in range(order)] for _ in range(len(points) + 1)]
    else:
        exponents = [
            [value + rng.randint(-_SPREAD, _SPREAD) for _ in range(order)]
            for value in (*classes, -sum(classes, fmpq(0)))
        ]
    exponents[-1][-1] += order * (order - 1) * (len(points) - 1) // 2 - sum(map(sum, exponents))
    return with_exponents(points, exponents, rng)


def random_cell(table: int, order: int, points: int, rng: random.Random) -> Operator:
    """An operator for one cell of the paper's Tables 1 to 4, with ``points`` finite singularities.

    Tables 1 and 2 hold products of two operators of half the order with the same singular
    points. In Tables 2 and 4 the exponents at each point differ by integers.
    """
    places: list[fmpq] = []
    while len(places) < points:
        if (place := _fraction(rng)) not in places:
            places.append(place)
    classes = None
    if table in (2, 4):
        classes = [value - value.floor() for value in (_fraction(rng) for _ in places)]
    if table in (3, 4):
        return random_fuchsian(order, places, rng, classes)
    left = random_fuchsian(order - order // 2, places, rng, classes)
    return left * random_fuchsian(order // 2, places, rng, classes)
