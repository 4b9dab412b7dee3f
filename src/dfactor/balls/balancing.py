"""Diagonal changes of basis by powers of two, which are exact."""

from collections.abc import Sequence

from flint import acb, acb_mat

from dfactor.balls.vectors import INFINITE_BITS, is_nonzero, magnitudes, power_of_two, rows

# Max-balancing converges in two or three sweeps on matrices close to rank one in size.
_SWEEPS = 8


def balancing_shifts(sizes: Sequence[Sequence[int]]) -> list[int]:
    """Shifts s that even out sizes[i][j] - s[i] + s[j] between row i and column i."""
    shifts = [0] * len(sizes)
    for _ in range(_SWEEPS):
        before = list(shifts)
        for i in range(len(sizes)):
            others = [j for j in range(len(sizes)) if j != i]
            row = max((sizes[i][j] + shifts[j] for j in others), default=-INFINITE_BITS)
            column = max((sizes[j][i] - shifts[j] for j in others), default=-INFINITE_BITS)
            if max(abs(row), abs(column)) < INFINITE_BITS // 2:
                shifts[i] = (row - column) // 2
        if all(abs(a - b) <= 1 for a, b in zip(before, shifts, strict=True)):
            break
    return shifts


def sizes_of(matrix: acb_mat, *, zeros: bool = True) -> list[list[int]]:
    """The magnitude of each entry. Without `zeros`, one that may be zero is taken to be."""
    return [
        magnitudes(row if zeros else (z if is_nonzero(z) else acb(0) for z in row))
        for row in rows(matrix)
    ]


def scale(matrix: acb_mat, left: Sequence[int], right: Sequence[int]) -> acb_mat:
    """The matrix with entry (i, j) multiplied by 2^(right[j] - left[i])."""
    return acb_mat(
        [
            [z * power_of_two(t - s) for z, t in zip(row, right, strict=True)]
            for row, s in zip(rows(matrix), left, strict=True)
        ]
    )
