"""Check verdicts against Schwarz's table on random disguises of Gauss's equation.

    python -m benchmarks.algebraic_soundness [COUNT [SEED]]

Each case is a pull-back, then perhaps a symmetric square or a sum with a radical, then perhaps a
gauge transform. None of these changes whether the Galois group is finite.
"""

import random
import sys
from collections import Counter

from flint import fmpq

import dfactor
from benchmarks.algebraic_families import SCHWARZ, Dx, on_schwarz_list, triangle, x
from tests.draw import gauge


def random_differences(source):
    while True:
        if source.random() < 0.6:  # a row of the table, or the same row with the wrong parity
            triple = [fmpq(d) + source.randint(-1, 1) for d in source.choice(SCHWARZ).split()]
        else:
            triple = [fmpq(source.randrange(1, q), q) for q in source.choices(range(2, 9), k=3)]
        sums = [triple[0] + s * triple[1] + t * triple[2] for s in (1, -1) for t in (1, -1)]
        if not any(s.q == 1 and s.p % 2 for s in sums):  # irreducible
            return triple


def random_case(source):
    triple = random_differences(source)
    a, b, c = (source.randint(-4, 4) for _ in range(3))
    if source.random() < 0.15:
        a = a + dfactor.NumberField([source.choice([1, -2, 3]), 0, 1]).gen
    operator = triangle(" ".join(map(str, triple))).change_variable((x**2 + a * x + b) / (x + c))
    kind = source.randrange(4)
    if kind == 0:
        operator = operator.symmetric_power(2)
    elif kind == 1:
        operator = dfactor.lclm(operator, (x - b) * Dx - fmpq(1, source.randint(1, 4)))
    if source.getrandbits(1):
        operator = gauge(operator, Dx + x + 9)
    return operator, on_schwarz_list(triple)


def main(count=100, seed=0):
    source, tally = random.Random(seed), Counter()
    for _ in range(count):
        operator, expected = random_case(source)
        try:
            verdict = operator.has_algebraic_solutions(timeout=60)
        except dfactor.Undecided as error:
            print(f"undecided ({error}): {operator}")
            tally["undecided"] += 1
            continue
        if bool(verdict) != expected:
            raise SystemExit(f"wrong verdict on {operator}\n{verdict}")
        tally[repr(verdict)] += 1
    for answer, number in tally.most_common():
        print(number, answer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
