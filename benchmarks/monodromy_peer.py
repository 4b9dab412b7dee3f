"""Times ore_algebra's monodromy_matrices, in a process that never imports dfactor.

It reads one JSON request a line, and answers each from a fresh fork, so that no cache is shared.
"""

import json
import math
import os
import signal
import sys
import time

import sage.all__sagemath_symbolics as sage  # isort: skip
from ore_algebra import DifferentialOperators
from ore_algebra.analytic.monodromy import monodromy_matrices

RING, _, _ = DifferentialOperators(sage.QQ, "x")


def accuracy(matrix):
    """The bits by which the largest entry exceeds the largest radius."""
    size = max(entry.below_abs().lower() for entry in matrix.list())
    radius = max(entry.rad() for entry in matrix.list())
    if radius == 0:
        return math.inf
    return math.floor(size.log2() - radius.log2()) if size > 0 and radius.is_real() else 0


def measure(request):
    operator = RING([RING.base_ring()([sage.QQ(c) for c in p]) for p in request["coefficients"]])
    clock = getattr(time, request["clock"])
    start = clock()
    matrices = monodromy_matrices(
        operator, sage.QQ(request["base"]), sage.RBF(2) ** -request["bits"]
    )
    return {"seconds": clock() - start, "accuracy": min(map(accuracy, matrices))}


def answer(request):
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        timer = signal.ITIMER_PROF if request["clock"] == "process_time" else signal.ITIMER_REAL
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(timer, request["limit"])
        try:
            result = measure(request)
        except Exception as error:
            result = {"error": type(error).__name__}
        os.write(writer, json.dumps(result).encode())
        os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        text = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status in (-signal.SIGALRM, -signal.SIGPROF):
        return {"seconds": request["limit"], "overrun": True}
    return json.loads(text) if text else {"error": f"status {status}"}


def main():
    hypergeometric = [["-1/4"], ["1", "-2"], ["0", "1", "-1"]]
    for bits in (100, 3000):  # the lazy imports are not the peer's to pay for
        measure({"coefficients": hypergeometric, "base": "1/2", "bits": bits, "clock": "time"})
    assert "dfactor" not in sys.modules
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
