"""The smallest invariant subspace that contains given vectors (Lemma 3.4)."""

from collections.abc import Sequence

from flint import acb, acb_mat

from dfactor.balls.echelon import Echelon
from dfactor.balls.vectors import Vector


def spin_up(generators: Sequence[acb_mat], seeds: Sequence[Sequence[acb]]) -> list[Vector]:
    """Independent vectors of A*seeds, where A is the unital algebra of the generators.

    For any exact generators and seeds in the balls, the result holds independent exact vectors of
    A*seeds. A full basis proves that the seeds generate everything. A shorter one proves nothing,
    but at high precision it spans A*seeds.

    A seed longer than the generators' size is a matrix, row after row, on which they act from
    the left.
    """
    echelon = Echelon(seeds)
    while (vector := echelon.advance()) is not None and len(echelon.rows) < len(vector):
        if generators:
            size = generators[0].nrows()
            matrix = acb_mat(size, len(vector) // size, vector)
            echelon.offer((generator * matrix).entries() for generator in generators)
    return echelon.rows
