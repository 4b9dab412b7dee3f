"""Kernels (Lemma 3.3)."""

from collections.abc import Sequence

from flint import acb

from dfactor.balls.echelon import Echelon
from dfactor.balls.vectors import Vector


def kernel(forms: Sequence[Sequence[acb]], size: int) -> list[Vector]:
    """Independent vectors of the given size on which the linear forms (rows) may vanish.

    For any exact forms in the balls, the result holds exact vectors whose span contains their
    kernel. So its length is a proved upper bound for the nullity, and equals it at high precision.
    """
    echelon = Echelon(forms).finish()
    basis = []
    for free in range(size):
        if free not in echelon.pivots:
            vector = [acb(int(j == free)) for j in range(size)]
            for row, pivot in zip(echelon.rows, echelon.pivots, strict=True):
                vector[pivot] = -row[free]
            basis.append(vector)
    return basis
