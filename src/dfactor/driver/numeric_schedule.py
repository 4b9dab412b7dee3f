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
    dimensions: tuple[int, ...] = ()  # of the candidates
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

    def __init__(self, operator: Operator, loops: Loops, losses: dict[int, int]) -> None:
        """`losses` holds the loss of each loop computed so far, and the caller keeps it current."""
        self.losses = losses
        self.order = operator.order()
        self.loops = loops
        self.count = min(2, loops.count)
        self.length = 1
        self.height = _height(operator, loops.monodromy.base_point)
        loss = max(map(loops.likely_loss, loops.sequence[:2]), default=0)
        self.accuracy = _LEAST_ACCURACY + loss + min(self.height, loss) // 2
        self._longest = 1
        self._keep = False  # whether the matrices in hand will do for the next attempt
        self._before: Failure | None = None  # the attempt before a loop was added on trial
        self._loops_help: bool | None = None

    def precisions(self) -> dict[int, int]:
        """The working precision for each loop of the next attempt."""
        known = self.loops.precisions if self._keep else {}
        indices = self.loops.sequence[: self.count]
        return {i: known.get(i) or self._precision(i, self.accuracy) for i in indices}

    def is_exhausted(self, failure: Failure) -> bool:
        """Whether any factor of ordinary size that the loops can show would have shown by now."""
        enough = _PATIENCE + 2 * self.order * self.height
        sharp = failure.sharpness > enough or failure.accuracy > 4 * failure.norm + 2 * enough
        return self.count == self.loops.count and (sharp or not self.count)

    def advance(self, failure: Failure) -> None:
        """Choose the next attempt."""
        self._keep = failure.accuracy >= self.accuracy * 2 // 3
        accuracy = self._next_accuracy(failure)
        if self.count < self.loops.count and self._wants_loops(failure, accuracy):
            self.count = min(self.loops.count, self.count + max(1, self.count // 2))
            return
        promising = failure.simple or MARGIN <= failure.sharpness < self._needed(failure)
        # With one loop a product is no use: it has no more eigenvalues than the loop's matrix.
        if failure.is_resolved and not promising and self.count > 1 and self.length == 1:
            self.length = self._longest = min(2 * self._longest, self.order**2)
            return
        self.length, self.accuracy, self._keep = 1, accuracy, False

    def _wants_loops(self, failure: Failure, accuracy: int) -> bool:
        """Whether the group is likelier too small than the accuracy too low."""
        needed, before = self._needed(failure), self._before
        if failure.is_resolved and failure.simple < self.order:
            self._loops_help = True
            return True
        if failure.sharpness > needed + needed // 2 or failure.accuracy > 4 * (
            failure.norm + needed
        ):
            return True
        if failure.sharpness < MARGIN:
            return False
        if self._loops_help is None and before is not None:
            self._loops_help = before.dimensions != failure.dimensions
        if self._loops_help is None:  # try one more, if it costs less than the bits would
            used, spare = self.loops.sequence[: self.count], self.loops.sequence[self.count]
            if 2 * self._cost(spare, self.accuracy) < sum(self._cost(i, accuracy) for i in used):
                self._before = failure
                return True
        return bool(self._loops_help)

    def _next_accuracy(self, failure: Failure) -> int:
        needed = self._needed(failure)
        if failure.accuracy < self.accuracy * 2 // 3:
            # The loss was more than foreseen; by still more if nothing was left to measure it by.
            return self.accuracy + self.accuracy // (8 if failure.accuracy > MARGIN else 2)
        if MARGIN <= failure.sharpness < needed:
            missing = needed - failure.sharpness + MARGIN
            return max(failure.accuracy + missing, self.accuracy + self.accuracy // 4)
        base = max(self.accuracy, failure.accuracy)
        return max(base + base // 2, min(2 * base, 2 * failure.norm + needed))

    def _precision(self, index: int, accuracy: int) -> int:
        loss = self.losses[index] if index in self.losses else self.loops.likely_loss(index)
        return accuracy + max(loss, 0)

    def _cost(self, index: int, accuracy: int) -> float:
        """With the worst loss seen for an unseen loop, whose own estimate takes time to get."""
        loss = self.losses.get(index, 2 * max(self.losses.values(), default=0))
        return self.loops.monodromy.loops[index].cost(accuracy + max(loss, 0))

    def _needed(self, failure: Failure) -> int:
        """The sharpness at which a factor's initial values should be recognised."""
        share = max(2 * min(failure.dimensions, default=0), self.order + 1)
        return self.height * share // self.order + MARGIN


def _height(operator: Operator, point: fmpq) -> int:
    """The bits in the common denominator of the monic operator's coefficients at the point.

    A right factor of order k has about k/r of them, and each further derivative of its solutions
    brings another 1/r. A new denominator takes twice its bits to recognise, a known one once.
    """
    field, lead = operator.field, operator.numerators[-1](point)
    values = (c for poly in operator.numerators for c in field.coordinates(poly(point) / lead))
    return lcm(*(int(c.q) for c in values)).bit_length()
