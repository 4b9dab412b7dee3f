"""How the time and memory of a complete factorization grow with order, degree and height.

    python -m benchmarks.growth [FCC6_FILE]

Each case runs in a process of its own. The rows built from fcc6 need that operator's file.
"""

import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dfactor
from benchmarks.factoring.fuchsian import random_cell

x, Dx = dfactor.generators("x")
FCC6 = Path(__file__).resolve().parents[2] / "shared" / "operators" / "published" / "fcc6.txt"


def cases(path):
    for table, kind in ((1, "generic exponents"), (2, "exponents differing by integers")):
        for order in (5, 10, 15):
            operator = random_cell(table, 2 * order, 4, random.Random(order))
            yield f"product of two of order {order}, {kind}", operator
    if not path.exists():
        print(f"{path.name} is absent: its rows are left out", file=sys.stderr)
        return
    fcc6 = dfactor.read(path)
    yield "fcc6", fcc6
    for digits in (7, 70):
        scaled = fcc6.change_variable((10**digits + 19) * x + 1)
        yield f"fcc6 at (10^{digits} + 19) x + 1", scaled.primitive()
    for degree in (3, 10):
        yield f"fcc6 at x^{degree} + x", fcc6.change_variable(x**degree + x).primitive()
    yield "fcc6 at x + 1, times fcc6", fcc6.change_variable(x + 1) * fcc6


def measure(operator):
    start = time.process_time()
    result = operator.factorization()
    seconds = time.process_time() - start
    orders = ", ".join(str(factor.order()) for factor in result) if result.complete else "undecided"
    return orders, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    print("| operator | order | degree | kB | factors | CPU s | peak MB |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for name, operator in cases(Path(sys.argv[1]) if sys.argv[1:] else FCC6):
        with ProcessPoolExecutor(1) as pool:
            orders, seconds, megabytes = pool.submit(measure, operator).result()
        shape = f"{operator.order()} | {operator.degree()} | {len(str(operator)) // 1000}"
        print(f"| {name} | {shape} | {orders} | {seconds:.2f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
