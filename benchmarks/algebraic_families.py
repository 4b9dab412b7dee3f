"""Operators whose algebraicity is known, for the benchmark and the tests."""

from itertools import permutations, product

from flint import fmpq

import dfactor
from tests.draw import gauge

x, Dx = dfactor.generators("x")
theta = x * Dx

# Schwarz's list, by exponent differences. The first row stands for the dihedral family.
SCHWARZ = [
    "1/2 1/2 2/5",
    "1/2 1/3 1/3",
    "2/3 1/3 1/3",
    "1/2 1/3 1/4",
    "2/3 1/4 1/4",
    "1/2 1/3 1/5",
    "2/5 1/3 1/3",
    "2/3 1/5 1/5",
    "1/2 2/5 1/5",
    "3/5 1/3 1/5",
    "2/5 2/5 2/5",
    "2/3 1/3 1/5",
    "4/5 1/5 1/5",
    "1/2 2/5 1/3",
    "3/5 2/5 1/3",
]
# Hyperbolic and Euclidean triangles, and spherical ones whose groups are bounded but infinite.
NEIGHBOURS = [
    "1/2 1/3 1/7",
    "1/2 1/4 1/5",
    "1/2 1/3 1/6",
    "1/3 1/3 1/4",
    "1/2 1/3 2/7",
    "1/2 1/3 3/7",
    "2/5 2/5 1/3",
    "1/2 2/5 1/4",
    "1/2 2/5 2/5",
    "3/5 2/5 2/5",
]


def hypergeometric(upper, lower, argument=x):
    """The operator of the series pFq(upper; lower; argument), with p = q + 1."""
    left, right = theta, x
    for b in lower:
        left = left * (theta + fmpq(b) - 1)
    for a in upper:
        right = right * (theta + fmpq(a))
    return (left - right).change_variable(argument).primitive()


def triangle(differences):
    """Gauss's operator with these exponent differences at 0, 1 and infinity."""
    at_zero, at_one, at_infinity = map(fmpq, differences.split())
    a = (1 - at_zero - at_one + at_infinity) / 2
    return hypergeometric([a, a - at_infinity], [1 - at_zero])


def on_schwarz_list(differences):
    """Whether an irreducible triangle is finite, by the table alone.

    Signs and order are free, and so are integer shifts with an even sum.
    """
    if sum(d.q == 2 for d in differences) >= 2:
        return True
    for row in SCHWARZ:
        for listed in permutations(map(fmpq, row.split())):
            for signs in product((1, -1), repeat=3):
                shifts = [s * d - e for s, d, e in zip(signs, differences, listed)]
                if all(n.q == 1 for n in shifts) and sum(shifts).p % 2 == 0:
                    return True
    return False


def hidden(operator):
    """A gauge transform of a pull-back of degree 3, with the same answer and nine true points."""
    pulled = operator.change_variable((x**3 - 2 * x + 3) / (2 * x**2 + 1))
    return gauge(pulled, (x + 2) * Dx + x - 1)


CATALAN = hypergeometric(["1/2", "1"], ["2"], 4 * x)
# Excursions in the quarter plane, by length.
KREWERAS = hypergeometric(["1/3", "2/3", "1"], ["3/2", "2"], 27 * x**3)
GESSEL = hypergeometric(["5/6", "1/2", "1"], ["5/3", "2"], 16 * x**2)
APERY = (
    theta**3 - x * (2 * theta + 1) * (17 * theta**2 + 17 * theta + 5) + x**2 * (theta + 1) ** 3
).primitive()
