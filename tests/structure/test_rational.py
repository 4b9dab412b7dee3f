import random
from itertools import islice
from math import prod

import pytest
from flint import fmpq_poly, nmod_poly

from dfactor.algebra.fields import QQ
from dfactor.algebra.modular import primes
from dfactor.algebra.number_field import NumberField
from dfactor.errors import Undecided
from dfactor.operators.euclid import lclm
from dfactor.operators.operator import Operator, generators
from dfactor.structure.equations import ScalarEquation, System
from dfactor.structure.rational import (
    Bounds,
    RationalSolver,
    system_solutions,
)
from dfactor.structure.series import fundamental_matrix

x, Dx = generators("x")
X = fmpq_poly([0, 1])


def operator_solutions(operator, bounds):
    space = RationalSolver(ScalarEquation(operator), bounds).solve()
    return [Operator(y, denominator=space.denominator) for y in space.numerators]


def killing(function):
    return Dx * (1 / function)


@pytest.mark.parametrize("terms", [1, 2, 3, 7, 20])
def test_fundamental_matrix(terms):
    rng, p = random.Random(terms), next(primes())
    matrix = [[nmod_poly([rng.randrange(p) for _ in range(4)], p) for _ in "abc"] for _ in "abc"]
    denominator = nmod_poly([3, 1, 4], p)
    solution = fundamental_matrix(matrix, denominator, terms)
    for i in range(3):
        for j in range(3):
            assert solution[i][j][0] == int(i == j)
            right = sum((matrix[i][k] * solution[k][j] for k in range(3)), denominator * 0)
            assert not (denominator * solution[i][j].derivative() - right).truncate(terms - 1)


def test_polynomial_solution_that_no_finite_exponent_shows():
    laguerre = x * Dx**2 + (1 - x) * Dx + 60
    (solution,) = operator_solutions(laguerre, Bounds([], 60))
    assert solution.degree() == 60 and not laguerre(solution)
    assert operator_solutions(laguerre, Bounds([], 59)) == []


def test_a_long_gap_in_a_series_is_not_its_end():
    assert operator_solutions(Dx - x**40, Bounds([], 3)) == []


@pytest.mark.parametrize("exact", [True, False])
def test_a_solution_modulo_the_first_primes_only(exact):
    operator = x * Dx - 2 - prod(islice(primes(), 3))
    solver = RationalSolver(ScalarEquation(operator), Bounds([], 5), exact=exact)
    assert solver.dimension_bound() == 1
    assert solver.solve().numerators == []


@pytest.mark.parametrize("field", [QQ, NumberField([-2, 0, 0, 1])])
def test_poles_and_zeros(field):
    a = getattr(field, "gen", 5)
    functions = [x**3 * (x + a) / (x**2 + 1) ** 2, x**2 * (x - 7 * a) / (x**2 + 1)]
    operator = lclm(lclm(*map(killing, functions)), Dx - 1)
    basis = operator_solutions(operator, Bounds([(X, 2), (3 * X**2 + 3, -4)], 2))
    assert len(basis) == 2
    assert lclm(*map(killing, basis)) == lclm(*map(killing, functions))
    assert len(operator_solutions(operator, Bounds([(X, 3), (X**2 + 1, -2)], 2))) == 1


def test_system():
    operator = lclm(lclm(killing(1 / x), killing(x**2 + 3)), Dx**2 - x)
    *lower, lead = operator.numerators
    matrix = [[lead * int(j == i + 1) for j in range(4)] for i in range(3)] + [[-c for c in lower]]
    space = system_solutions(QQ, matrix, lead, Bounds([(X, -6)], 4))
    assert len(space.numerators) == 2 and space.denominator == X**4
    for vector in space.numerators:
        assert not operator((x**0 * vector[0]) / space.denominator)
    assert not System(QQ, matrix, lead).holds([X, X**0, 0 * X, 0 * X], X**0)


@pytest.mark.parametrize("valuation", [0, 10**12, -(10**12)])
def test_a_degree_beyond_memory_is_undecided(valuation):
    with pytest.raises(Undecided, match="too large"):
        operator_solutions(x * Dx - 10**12, Bounds([(X, valuation)], 10**12))
