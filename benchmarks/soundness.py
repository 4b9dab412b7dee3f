"""Run each criterion alone on seeded reducible operators: none may exclude the true order.

python -m benchmarks.soundness --cases 2000 --criterion "rank one"
"""

import argparse
import random
import sys
from collections import Counter
from functools import lru_cache

from dfactor.criteria.problem import Factor, Problem
from dfactor.driver.methods import METHODS, start
from tests.draw import reducible


@lru_cache(maxsize=1)
def _case(seed):
    return reducible(random.Random(seed))


def trial(criterion, seed, budget):
    """What the criterion did within ``budget``: "WRONG", "factor", "excluded" or "nothing"."""
    operator, order = _case(seed)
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
    counts = {criterion: Counter() for criterion in arguments.criterion or METHODS["auto"]}
    for seed in range(arguments.first, arguments.first + arguments.cases):
        for criterion, tally in counts.items():
            result = trial(criterion, seed, arguments.budget)
            tally[result] += 1
            if result == "WRONG":
                print(f"{criterion}: wrong at seed {seed}", flush=True)
    print("| criterion | found a factor | excluded other orders | nothing | wrong |")
    print("| --- | --- | --- | --- | --- |")
    for criterion, tally in counts.items():
        cells = (str(tally[key]) for key in ("factor", "excluded", "nothing", "WRONG"))
        print(f"| {criterion} | {' | '.join(cells)} |")
    return int(any(tally["WRONG"] for tally in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
