import random

import pytest
from flint import nmod_poly

from dfactor.algebra.polynomial_matrix import identity, product
from dfactor.errors import InputError
from tests.modular_support import (
    PRIMES,
    awkward_matrix,
    either_path,  # noqa: F401
    schoolbook_product,
)

pytestmark = pytest.mark.usefixtures("either_path")


@pytest.mark.parametrize("p", PRIMES)
def test_products_and_their_slices(p):
    rng = random.Random(p)
    for _ in range(40):
        m, k, n = (rng.randint(1, 4) for _ in range(3))
        a = awkward_matrix(rng, m, k, rng.randint(1, rng.choice([3, 20, 200])), p)
        b = awkward_matrix(rng, k, n, rng.randint(1, rng.choice([3, 20, 200])), p)
        expected = schoolbook_product(a, b)
        assert product(a, b) == expected
        low, high = (rng.randint(0, rng.choice([10, 250])) for _ in range(2))
        sliced = [[f.truncate(high).right_shift(low) for f in row] for row in expected]
        assert product(a, b, low, high) == sliced


@pytest.mark.parametrize("p", [*PRIMES, 2**25 - 39, 2**27 - 39, 2**56 - 5, 2**58 - 27])
@pytest.mark.parametrize("inner", [15, 16, 17, 63])
def test_the_largest_sums_do_not_overflow(p, inner):
    f = nmod_poly([p - 1] * 65, p)
    assert product([[f] * inner], [[f]] * inner) == [[f * f * inner]]
    c = f.truncate(1)
    assert product([[c] * inner], [[c]] * inner) == [[c * c * inner]]


def test_mismatched_dimensions_are_named():
    with pytest.raises(InputError, match="2 columns by 3 rows"):
        product(identity(2, 5), identity(3, 5))
