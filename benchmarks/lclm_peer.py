"""Times ore_algebra's ``lclm`` for benchmarks/lclm.py, in a process that never imports dfactor.

Each line of the input is a JSON request, and each line of the output its reply.
"""

import importlib
import json
import os
import signal
import sys
import time


def series(operator, terms):
    """The first terms of a random solution at 0, for the algorithm "guess"."""
    field = operator.base_ring().base_ring()
    entries = [(i, j, c) for i, f in enumerate(operator) for j, c in f.dict().items()]
    order = operator.order()
    u = [field.random_element() for _ in range(order)]
    shifts = {}
    n = field["n"].gen()
    for i, j, c in entries:
        falling = c
        for t in range(i):
            falling *= n - j + i - t
        shifts[i - j] = shifts.get(i - j, 0 * n) + falling
    lead = shifts.pop(order)
    for m in range(terms - order):
        u.append(-sum(f(m) * u[m + s] for s, f in shifts.items() if m + s >= 0) / lead(m))
    return u


def measure(request):
    from ore_algebra import OreAlgebra
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.rational_field import QQ

    ring = (GF(request["p"]) if request["p"] else QQ)["x"]
    algebra = OreAlgebra(ring, "Dx")
    first, *others = (algebra([ring(c) for c in operator]) for operator in request["operators"])
    options = {"algorithm": request["algorithm"]}
    if request["algorithm"] == "guess":
        options["to_list"] = series
    cpu = request["clock"] == "cpu"
    clock = time.thread_time if cpu else time.perf_counter
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF if cpu else signal.ITIMER_REAL, request["limit"])
    start = clock()
    result = first.lclm(*others, **options)
    seconds = clock() - start
    return {"seconds": seconds, "order": int(result.order()), "degree": int(result.degree())}


def main():
    try:
        importlib.import_module("sage.all")
    except ImportError:
        importlib.import_module("sage.all__sagemath_symbolics")
    # Its algorithm "guess" imports this module by a name that Python 3 does not find.
    sys.modules["guessing"] = importlib.import_module("ore_algebra.guessing")
    for line in sys.stdin:
        # A child does the work, so that the timer can end it anywhere.
        if child := os.fork():
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if status in (-signal.SIGPROF, -signal.SIGALRM):
                print(json.dumps({"overrun": True}), flush=True)
            elif status:
                print(json.dumps({"error": f"exit status {status}"}), flush=True)
            continue
        try:
            reply = measure(json.loads(line))
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), flush=True)
        os._exit(0)


if __name__ == "__main__":
    main()
