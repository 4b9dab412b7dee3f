"""Finding the working precision that delivers a given accuracy."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb_mat, arb

from dfactor.algebra.precision import working_precision
from dfactor.balls.vectors import log2

# The bits lost hardly depend on the precision. From here on, measuring them at a low precision
# costs less than a tenth of the real run.
PILOT_FROM = 3000


def accuracy(matrix: acb_mat) -> int | None:
    """Bits b such that no radius exceeds 2^-b times the largest entry; None if all may be zero."""
    with working_precision(32):
        entries = matrix.entries()
        if not all(z.is_finite() for z in entries):
            return None
        size = max(z.abs_lower() for z in entries)
        radius = max(z.rad() for z in entries)
        if size == 0:
            return None
        return log2(size / radius) - 2 if radius != arb(0) else 1 << 62


def to_accuracy(compute: Callable[[int], list[acb_mat]], bits: int, guard: int) -> list[acb_mat]:
    """``compute(precision)``, accurate to ``bits``. ``guard`` is a guess of the bits it loses."""
    precision = guard + (64 if bits >= PILOT_FROM else bits)
    while True:
        matrices = compute(precision)
        accuracies = [accuracy(matrix) for matrix in matrices]
        known = [a for a in accuracies if a is not None]
        if len(known) < len(accuracies):
            precision *= 2
        elif (worst := min(known, default=bits)) < bits:
            precision += bits - worst + 32
        else:
            return matrices
