"""Vectors of balls, and rough sizes in bits that steer the algorithms but prove nothing."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import acb, acb_mat, arb

Vector: TypeAlias = list[acb]

# Stands for the base-2 logarithm of infinity, and its opposite for that of zero.
INFINITE_BITS = 1 << 40


def log2(x: arb) -> int:
    """An integer within one of log2 |midpoint of x|."""
    if not x.is_finite():
        return INFINITE_BITS
    mantissa, exponent = x.mid().man_exp()
    return mantissa.bit_length() + int(exponent) if mantissa else -INFINITE_BITS


def magnitude(z: acb) -> int:
    """Roughly log2 of the largest modulus in the ball."""
    return max(log2(z.real), log2(z.imag), log2(z.rad()))


def error(balls: Iterable[acb]) -> int:
    """Roughly log2 of the largest radius."""
    return max((log2(z.rad()) for z in balls), default=-INFINITE_BITS)


def accuracy(balls: Sequence[acb]) -> int:
    """Roughly log2 of the largest modulus over the largest radius."""
    if not all(z.is_finite() for z in balls):
        return -INFINITE_BITS
    largest_radius = error(balls)
    if largest_radius == -INFINITE_BITS:
        return INFINITE_BITS
    return max(map(magnitude, balls)) - largest_radius


def is_nonzero(z: acb) -> bool:
    """Whether the ball proves that its number is not zero."""
    return z.is_finite() and not z.contains(0)


def power_of_two(exponent: int) -> arb:
    """The exact ball 2^exponent."""
    return arb((1, exponent))


def around_zero(radius: arb) -> acb:
    """A ball that contains every complex number of modulus at most the radius."""
    interval = arb(0, radius.abs_upper())
    return acb(interval, interval)


def identity(size: int) -> acb_mat:
    """The identity matrix."""
    return acb_mat(size, size, 1)


def rows(matrix: acb_mat) -> list[Vector]:
    """The rows of a matrix."""
    entries, width = matrix.entries(), matrix.ncols()
    return [entries[i * width : (i + 1) * width] for i in range(matrix.nrows())]


def columns(matrix: acb_mat) -> list[Vector]:
    """The columns of a matrix."""
    return rows(matrix.transpose())
