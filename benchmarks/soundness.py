"""Run each criterion alone on seeded reducible operators: none may exclude the true order.

python -m benchmarks.soundness --cases 2000 --criterion "rank one"
"""

import argparse
import random
import sys
from collections import Counter

from dfactor.criteria.problem import Factor, Problem
from dfactor.driver.methods import METHODS, start
from tests.draw import reducible


def trial(criterion, seed, budget):
    """What the criterion did within ``budget``: "WRONG", "factor", "excluded" or "nothing"."""
    operator, order = reducible(random.Random(seed))
    problem, outcome = Problem(operator), None
    search = start(criterion, problem)
    try:
        next(search)
        while budget > 0:
            budget -= next(search)
    except StopIteration as stop:
        outcome = stop.value
    if order not in problem.orders:
        return "WRONG"
    if isinstance(outcome, Factor):
        proper = 0 < outcome.operator.order() < operator.order()
        return "factor" if proper and not operator % outcome.operator else "WRONG"
    return "excluded" if problem.witnesses else "nothing"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--criterion", action="append", choices=METHODS["auto"])
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--budget", type=int, default=200_000, help="estimated microseconds")
    arguments = parser.parse_args()
    wrong = 0
    for criterion in arguments.criterion or METHODS["auto"]:
        counts = Counter()
        for seed in range(arguments.first, arguments.first + arguments.cases):
            result = trial(criterion, seed, arguments.budget)
            counts[result] += 1
            if result == "WRONG":
                print(f"{criterion}: wrong at seed {seed}", flush=True)
        print(f"{criterion}: {dict(counts)}", flush=True)
        wrong += counts["WRONG"]
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
