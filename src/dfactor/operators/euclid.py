"""Greatest common right divisors and least common left multiples by Euclid's algorithm."""

from dfactor.operators.operator import Operator


def gcrd(first: Operator, second: Operator) -> Operator:
    """The primitive greatest common right divisor."""
    first, second = first._with(second)
    while second:
        first, second = second, (first % second.primitive()).primitive()
    return first.primitive()


def lclm(first: Operator, second: Operator) -> Operator:
    """The primitive least common left multiple."""
    first, second = first._with(second)
    if not first or not second:
        return first * 0
    previous, current = first.primitive(), second.primitive()
    start, before, cofactor = previous, first**0, first * 0  # current = cofactor*start + ...*second
    while current:
        quotient, remainder = previous.quo_rem(current)
        before, cofactor = cofactor, before - quotient * cofactor
        previous, current = current, remainder.primitive()
        if remainder:
            cofactor = current.coefficients()[-1] / remainder.coefficients()[-1] * cofactor
    return (cofactor.primitive() * start).primitive()
