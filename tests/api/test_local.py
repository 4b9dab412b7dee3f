import math

import pytest
from flint import fmpq

from dfactor import InputError, NumberField, generators

x, Dx = generators("x")


def test_airy_at_infinity():
    (exponent,) = (Dx**2 - x).generalized_exponents("infinity", terms=4)
    assert (exponent.constant, exponent.ramification, exponent.conjugates) == (fmpq(1, 4), 2, 1)
    assert exponent.polar[:2] == (0, 0)
    assert exponent.polar[2] ** 2 * exponent.scale**3 == 1  # E = 1/4 +- x^(3/2)
    ((series,),) = exponent.solutions
    assert series[:3] == (1, 0, 0)
    assert series[3] ** 2 == fmpq(5, 48) ** 2 * exponent.scale**3


def test_nested_exponential_parts():
    one, two = (x**3 * Dx - 1 - c * x - c * x**2 for c in (1, 2))
    found = {(e.constant, e.polar) for e in one.lclm(two).generalized_exponents(0)}
    assert found == {(1, (1, 1)), (2, (2, 1))}


def test_regular_points():
    i = NumberField([1, 0, 1]).gen
    operator = (x**2 + 1) * Dx - 1
    assert [e.constant for e in operator.generalized_exponents(-i)] == [i / 2]
    assert [str(e) for e in (Dx**2).generalized_exponents(math.inf)] == ["-1", "0"]
    assert [e.solutions for e in (Dx - 1).generalized_exponents(0, terms=3)] == [
        (((1, 1, fmpq(1, 2)),),)
    ]
    with pytest.raises(InputError, match="floating-point"):
        operator.generalized_exponents(0.5)


def test_singular_points():
    points = ((x - 1) * Dx**2 - x * Dx + 1).singular_points()  # solutions x and exp(x)
    assert [(p.polynomial, p.is_regular, p.is_apparent) for p in points] == [
        (x - 1, True, True),
        (None, False, False),
    ]
    assert points[0].indicial_polynomial == (0, -2, 1)


@pytest.mark.parametrize("point", [None, "oo", x - 1])
def test_a_bad_point_is_told_what_a_point_is(point):
    with pytest.raises(InputError, match='exact number or "infinity"'):
        Dx.generalized_exponents(point)
