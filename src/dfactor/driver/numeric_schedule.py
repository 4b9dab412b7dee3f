"""What the symbolic-numeric method tries next: more loops, more bits, or a longer element.

Nothing here bears on a proof. It only has to reach every loop, every precision and every length
in the end. The weights come from the least accuracy that decided each of 30 random operators of
orders 3 to 8: about 1.5 times the bits of the largest generator, which is near the engine's loss,
plus the height of the factor if there is one.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from flint import fmpq

from dfactor.driver.numeric_generators import Loops
from dfactor.operators.operator import Operator
from dfactor.reconstruct.recognition import MARGIN

_LEAST_ACCURACY = 48
# At irregular points, the bits spent on a subspace beyond those that its height seems to need.
_PATIENCE = 1024


@dataclass(frozen=True)
class Failure:
    """What an attempt that decided nothing has measured, in bits."""

    accuracy: int  # of the worst generator, relative to its norm
    norm: int  # of the largest generator
    simple: int = 0  # how many eigenvalues of the element were proved simple
    dimension: int = 0  # of the smallest candidate
    sharpness: int = 0  # after the binary point, in the best candidate's echelon form

    @property
    def is_resolved(self) -> bool:
        """Whether the balls are so narrow that what looks degenerate probably is."""
        return resolves(self.accuracy, self.norm)


def resolves(accuracy: int, norm: int) -> bool:
    """Whether the identity stands out from the radii of a product of two generators."""
    return accuracy > 2 * norm + MARGIN


class Schedule:
    """The loops in use, the accuracy wanted of each, and the length of the algebra element."""

    def __init__(self, operator: Operator, loops: Loops) -> None:
        self.order = operator.order()
        self.loops = loops
        self.count = min(2, loops.count)
        self.length = 1
        self.height = _height(operator, loops.monodromy.base_point)
        loss = max(map(loops.likely_loss, loops.sequence[:2]), default=0)
        self.accuracy = _LEAST_ACCURACY + loss + min(self.height, loss) // 2
        self._longest = 1

    def precisions(self, losses: dict[int, int]) -> dict[int, int]:
        """The working precision for each loop, given the losses seen so far."""
        return {
            i: self.accuracy + max(losses[i] if i in losses else self.loops.likely_loss(i), 0)
            for i in self.loops.sequence[: self.count]
        }

    def is_exhausted(self, failure: Failure) -> bool:
        """Whether any factor of ordinary size that the loops can show would have shown by now."""
        enough = _PATIENCE + 2 * self.order * self.height
        sharp = failure.sharpness > enough or failure.accuracy > 4 * failure.norm + 2 * enough
        return self.count == self.loops.count and (sharp or not self.count)

    def advance(self, failure: Failure) -> None:
        """Choose the next attempt."""
        needed = self._needed(failure)
        degenerate = failure.is_resolved and failure.simple < self.order
        overdue = failure.sharpness > needed + needed // 2 or (
            failure.accuracy > 4 * (failure.norm + needed)
        )
        if self.count < self.loops.count and (degenerate or overdue):
            self.count = min(self.loops.count, self.count + max(1, self.count // 2))
            return
        if degenerate and not failure.simple:
            if self.length < self._longest:
                self.length *= 2
                return
            self._longest = min(2 * self._longest, self.order**2)
        self.length = 1
        if failure.accuracy < self.accuracy * 2 // 3:
            # The loss was more than foreseen; by still more if nothing was left to measure it by.
            self.accuracy += self.accuracy // (8 if failure.accuracy > MARGIN else 2)
        elif MARGIN <= failure.sharpness < needed:
            missing = needed - failure.sharpness + MARGIN
            self.accuracy = max(failure.accuracy + missing, self.accuracy + self.accuracy // 4)
        else:
            base = max(self.accuracy, failure.accuracy)
            self.accuracy = max(base + base // 2, min(2 * base, 2 * failure.norm + needed))

    def _needed(self, failure: Failure) -> int:
        """The sharpness at which a factor's initial values should be recognised."""
        share = max(2 * failure.dimension, self.order + 1)
        return self.height * share // self.order + MARGIN


def _height(operator: Operator, point: fmpq) -> int:
    """The bits in the common denominator of the monic operator's coefficients at the point.

    A right factor of order k has about k/r of them, and each further derivative of its solutions
    brings another 1/r. A new denominator takes twice its bits to recognise, a known one once.
    """
    field, lead = operator.field, operator.numerators[-1](point)
    values = (c for poly in operator.numerators for c in field.coordinates(poly(point) / lead))
    return lcm(*(int(c.q) for c in values)).bit_length()
