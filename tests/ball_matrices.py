"""Exact matrices with a known module structure, and balls around them."""

from flint import acb, acb_mat, arb, fmpq_mat


def random_matrix(rng, rows, columns=None, bound=9):
    columns = rows if columns is None else columns
    return fmpq_mat(rows, columns, [rng.randint(-bound, bound) for _ in range(rows * columns)])


def invertible(rng, size, bound=9):
    while not (matrix := random_matrix(rng, size, bound=bound)).det():
        pass
    return matrix


def blocks(table):
    return fmpq_mat(
        [[c for b in row for c in b.tolist()[i]] for row in table for i in range(row[0].nrows())]
    )


def triangular(rng, diagonal, split=False):
    """A block upper triangular matrix, which is block diagonal if it is split."""
    return blocks(
        [
            [
                a if i == j else random_matrix(rng, a.nrows(), b.nrows(), 9 * (i < j and not split))
                for j, b in enumerate(diagonal)
            ]
            for i, a in enumerate(diagonal)
        ]
    )


def disguised(rng, matrices, bound=9):
    change = invertible(rng, matrices[0].nrows(), bound)
    return [change * m * change.inv() for m in matrices]


def blurred(rng, matrix, bits):
    """Balls of radius about 2^-bits that hold the entries, but not at their centres."""
    radius = arb((1, -bits))

    def blur(c):
        return acb(*(x + radius * rng.uniform(-0.9, 0.9) + arb(0, radius) for x in (arb(c), 0)))

    return acb_mat([[blur(c) for c in row] for row in matrix.tolist()])


def orbit(matrices, vector):
    """An exact basis, as rows, of the subspace that a vector generates."""
    basis, rank = fmpq_mat([vector]), 0
    while True:
        images = [row for m in matrices for row in (basis * m.transpose()).tolist()]
        echelon, new_rank = fmpq_mat(basis.tolist() + images).rref()
        if new_rank == rank:
            return basis
        basis, rank = fmpq_mat(echelon.tolist()[:new_rank]), new_rank
