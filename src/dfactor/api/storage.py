"""Numbers in pickles. They are made of Python's own, so that no pickle names python-flint."""

from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq

# The mantissas and exponents of the midpoint and the radius, for the real and the imaginary part.
StoredBall = tuple[tuple[int, int, int, int], ...]


def stored(value: Any) -> Any:
    """``value``, or tuples of values to any depth, with each ``fmpq`` as a `Fraction`."""
    if isinstance(value, tuple):
        return tuple(map(stored, value))
    return Fraction(int(value.p), int(value.q)) if isinstance(value, fmpq) else value


def restored(value: Any) -> Any:
    """The inverse of `stored`."""
    if isinstance(value, tuple):
        return tuple(map(restored, value))
    return fmpq(value.numerator, value.denominator) if isinstance(value, Fraction) else value


def stored_ball(ball: acb) -> StoredBall:
    """A finite ball, exactly."""
    pairs = ((part.mid().man_exp(), part.rad().man_exp()) for part in (ball.real, ball.imag))
    return tuple((int(m), int(e), int(r), int(f)) for (m, e), (r, f) in pairs)


def restored_ball(data: StoredBall) -> acb:
    """The inverse of `stored_ball`, at any working precision."""
    # Arb rounds a radius up to 30 bits, and may add a unit to one that fits. A number just below
    # the radius, with no other of 30 bits between them, therefore gives the radius itself.
    return acb(*(arb((m, e), ((r << 40) - 1, f - 40) if r else 0) for m, e, r, f in data))
