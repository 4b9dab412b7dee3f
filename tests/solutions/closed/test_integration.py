import random

import pytest

from dfactor import QQ, NumberField, Operator, generators
from dfactor.solutions.closed.integration import hermite

x, Dx = generators("x")


@pytest.mark.parametrize("seed", range(12))
def test_hermite_reduction_adds_up(seed):
    rng = random.Random(seed)
    field = NumberField([-2, 0, 0, 1]) if seed % 2 else QQ
    root = field.gen if seed % 2 else 3
    top = Operator([[rng.randint(-9, 9) for _ in range(rng.randint(1, 12))]], field=field)
    function = top
    for factor in (x, x - root, x**2 + root, x**3 - x - 1):
        function = function / factor ** rng.randint(0, 3)
    exact, logarithms, rest = hermite(function)
    assert Dx(exact) + sum(c * Dx(poly) / poly for c, poly in logarithms) + rest == function
    assert rest.denominator.gcd(rest.denominator.derivative()).degree() == 0
    assert all(c.degree() == 0 for c, _ in logarithms)


def test_equal_residues_at_conjugate_points_give_a_logarithm():
    assert hermite(x / (x**2 + 1)) == (0, [(x**0 / 2, x**2 + 1)], 0)
    assert hermite(1 / (x**2 + 1)) == (0, [], 1 / (x**2 + 1))
