"""The compiled kernel for arithmetic modulo a word-size prime, and its types.

Callers read ``KERNEL`` at each call, and take their python-flint path when it is None.
"""

from __future__ import annotations

from typing import Protocol, cast

from flint import nmod_poly

from dfactor.kernel import load

Rows = list[list[nmod_poly]]


class ModularKernel(Protocol):
    """Each function releases the GIL, and lets Python handle signals while it runs."""

    def product(self, p: int, left: Rows, right: Rows, low: int, high: int, /) -> Rows:
        """The coefficients from ``low`` to ``high - 1`` of a product of matrices."""

    def approximants(
        self, p: int, rows: Rows, order: int, shift: list[int], with_basis: bool, /
    ) -> tuple[Rows, list[int]]:
        """A minimal approximant basis, or an empty list, and its shifted row degrees."""

    def unroll(self, p: int, recurrences: Rows, initial: Rows, known: int, terms: int, /) -> Rows:
        """Extend each series of the column ``initial`` by the recurrence in the same row."""

    def independent_solutions(self, p: int, operators: Rows, point: int, /) -> list[int] | None:
        """Flags for a largest set of solutions whose Wronskian is not zero at an ordinary point."""

    def wronskian(
        self, p: int, operators: Rows, chosen: list[int], degree: int, start: int, ratio: int, /
    ) -> Rows | None:
        """The operator that annihilates the chosen solutions, as one row; None at a bad point."""

    def sum_of_fractions(self, images: list[nmod_poly], /) -> bytes:
        """The numerator of the sum of image / modulus modulo 1; 8 bytes a prime a coefficient."""

    def copy_in_place(self, wanted: bool, /) -> bool:
        """Choose how coefficients are converted; False if they go through Python integers."""

    def use_lanes(self, wanted: bool, /) -> bool:
        """Choose whether to use vector instructions; False if they are not used."""


KERNEL = cast("ModularKernel | None", load("modular"))

# Vector instructions take primes below 2^49 only, and more than make up for the bits.
FASTEST_PRIME_BITS = 49 if KERNEL and KERNEL.use_lanes(True) else 62
