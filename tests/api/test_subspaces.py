from fractions import Fraction

import pytest
from flint import acb, acb_mat, arb, fmpq_mat, fmpz_mat

from dfactor.api.subspaces import invariant_subspace
from dfactor.errors import InputError, InsufficientPrecision


def test_irreducible():
    assert invariant_subspace([[[1, 1], [0, 1]], fmpz_mat([[1, 0], [1, 1]])]) is None
    assert invariant_subspace([[[5]]]) is None


def test_permutations_fix_the_diagonal():
    cycle = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    swap = [[0, Fraction(1), 0], [1, 0, 0], [0, 0, 1]]
    basis = invariant_subspace([cycle, swap])
    assert basis.contains(fmpq_mat([[1], [1], [1]])) and basis[2, 0].rad() < 1e-50


@pytest.mark.parametrize(
    "matrix",
    [[[0, 0], [0, 0]], [[3, 0], [0, 3]], [[0, 1], [0, 0]], [[1, 1, 0], [0, 1, 0], [0, 0, 1]]],
)
def test_degenerate_exact_matrices(matrix):
    basis = invariant_subspace([matrix])
    assert 0 < basis.ncols() < len(matrix)
    assert (acb_mat(matrix) * basis).overlaps(basis * matrix[0][0])


def test_products_are_tried_when_every_combination_has_multiple_eigenvalues():
    def tensor(a, b):
        return [[x * y for x in u for y in v] for u in a for v in b]

    x, z, one = [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[1, 0], [0, 1]]
    y = [[0, -1j], [1j, 0]]
    clifford = [tensor(x, one), tensor(y, one), tensor(z, x), tensor(z, y)]
    assert invariant_subspace(clifford) is None


def test_wide_balls():
    wide = acb_mat(2, 2, [acb(arb(k, 5)) for k in range(4)])
    with pytest.raises(InsufficientPrecision):
        invariant_subspace([wide, wide.transpose()])


@pytest.mark.parametrize(
    "matrices",
    [[], 3, [[]], [[[1, 2]]], [[[1]], [[1, 0], [0, 1]]], [[[1, 2], [3]]], [[[None]]], ["12"],
     [[[float("nan")]]], acb_mat(2, 2)],
)  # fmt: skip
def test_bad_input(matrices):
    with pytest.raises(InputError):
        invariant_subspace(matrices)
