"""What the symbolic-numeric method tries next: more loops, more bits, or a longer element.

Nothing here bears on a proof. It only has to reach every loop, every precision and every length
in the end.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from flint import fmpq

from dfactor.operators.operator import Operator
from dfactor.reconstruct.recognition import MARGIN

_FIRST_ACCURACY = 64
_FIRST_LOSS = 32
_PATIENCE = 512


@dataclass(frozen=True)
class Failure:
    """What an attempt that decided nothing has measured, in bits."""

    accuracy: int  # of the worst generator, relative to its norm
    norm: int  # of the largest generator
    shape: tuple[int, ...] = ()  # the dimensions of the candidates
    sharpness: int = 0  # after the binary point, in the best candidate's echelon form
    simple: bool = False  # whether the element had a simple eigenvalue


class Schedule:
    """The number of loops in use, the accuracy wanted of each, and the length of the element."""

    def __init__(self, operator: Operator, base_point: fmpq, loops: int) -> None:
        self.order = operator.order()
        self.loops = loops
        self.count = min(2, loops)
        self.accuracy = _FIRST_ACCURACY
        self.length = 1
        self.height = _height(operator, base_point)
        self._longest = 1
        self._before: tuple[int, tuple[int, ...]] | None = None
        self._stable = False

    def precisions(self, losses: dict[int, int]) -> dict[int, int]:
        """The working precision for each loop. An unseen loop should lose as much as any other."""
        unseen = max(losses.values(), default=_FIRST_LOSS)
        return {i: self.accuracy + max(losses.get(i, unseen), 0) for i in range(self.count)}

    def is_exhausted(self, failure: Failure) -> bool:
        """Whether any factor of ordinary size that the loops can show would have shown by now."""
        enough = _PATIENCE + 2 * self.order * self.height
        return self.count == self.loops and (
            not self.loops
            or failure.sharpness > enough
            or failure.accuracy > 4 * failure.norm + enough
        )

    def advance(self, failure: Failure) -> None:
        """Choose the next attempt."""
        if failure.accuracy < self.accuracy - MARGIN // 2:
            return  # the same again, now that the losses are known
        sharp = failure.sharpness >= MARGIN
        resolved = failure.accuracy > 2 * failure.norm + MARGIN
        if self.count < self.loops and (sharp or resolved):
            if sharp and self._before and self._before[1] == failure.shape and not self._stable:
                self._stable = True
            overdue = failure.sharpness > 2 * self._needed(failure) or not sharp
            if overdue or not self._stable:
                self._before = self.count, failure.shape
                self.count = min(self.loops, self.count + max(1, self.count // 2))
                return
        elif resolved and not failure.simple and self.length < self._longest:
            self.length *= 2
            return
        if resolved and self.count == self.loops:
            self._longest = min(2 * self._longest, self.order**2)
        self.length = 1
        if sharp and failure.sharpness < self._needed(failure):
            missing = self._needed(failure) - failure.sharpness
            self.accuracy = failure.accuracy + max(missing + MARGIN, failure.accuracy // 4)
        else:
            self.accuracy = 2 * max(self.accuracy, failure.accuracy)

    def _needed(self, failure: Failure) -> int:
        """The sharpness at which a factor's initial values should be recognised."""
        share = max(2 * min(failure.shape, default=1), self.order + 1)
        return self.height * share // self.order + MARGIN


def _height(operator: Operator, point: fmpq) -> int:
    """The bits in the common denominator of the monic operator's coefficients at the point.

    A right factor of order k has about k/r of them, and each further derivative of its solutions
    brings another 1/r.
    """
    field, lead = operator.field, operator.numerators[-1](point)
    values = (c for poly in operator.numerators for c in field.coordinates(poly(point) / lead))
    return lcm(*(int(c.q) for c in values)).bit_length()
