"""One side of the comparison, as a process that answers JSON lines.

``python worker.py dfactor`` or ``python worker.py ore_algebra`` loads its library, warms
it up and prints a line that describes it. Each request then runs in a forked child, so
start-up is left out, no case sees another's caches, and an overrun can be killed.

This file imports only the library that it times: importing dfactor reroutes ore_algebra.
"""

from __future__ import annotations

import gc
import importlib
import importlib.metadata
import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

Record = dict[str, Any]

# Each is factored once before any timing, to load the modules that are imported on first use.
WARM_UP = (
    "(4*x^2+6*x+2)*Dx^2 + (4*x+3)*Dx - 1",
    "(x^2-1)*Dx^2 + Dx + 1",
    "x^2*Dx^2 + x*Dx - 2",
    "((x^2-2)*Dx^2 + Dx + 1)*((x^2-1)*Dx^2 + x*Dx + 3)",
)


class Ours:
    def __init__(self, options: Record) -> None:
        self.library = importlib.import_module("dfactor")
        importlib.import_module("dfactor.driver.methods").preload()  # what WARM_UP does not reach
        self.options = options
        self.version = str(getattr(self.library, "__version__", ""))

    def parse(self, text: str) -> Any:
        return self.library.parse(text)

    def solve(self, task: str, operator: Any) -> Any:
        function = self.library.dfactor if task == "factor" else self.library.right_factor
        return function(operator, **self.options)

    def confirms(self, task: str, operator: Any, answer: Any) -> bool:
        if task == "right_factor":
            return answer is None or operator.quo_rem(answer)[1] == 0
        product = answer[0]
        for factor in answer[1:]:
            product = product * factor
        return bool(product == operator)


class Peer:
    def __init__(self) -> None:
        try:
            sage = importlib.import_module("sage.all")
        except ImportError:
            sage = importlib.import_module("sage.all__sagemath_symbolics")
        library = importlib.import_module("ore_algebra")
        self.algebra, x, Dx = library.DifferentialOperators(sage.QQ, "x")
        parser = importlib.import_module("sage.misc.parser")
        self.parser = parser.Parser(make_int=sage.ZZ, make_var={"x": x, "Dx": Dx}.__getitem__)
        self.reseed = partial(sage.set_random_seed, 0)
        self.version = importlib.metadata.version("ore_algebra")

    def parse(self, text: str) -> Any:
        if "dfactor" in sys.modules:
            raise RuntimeError("dfactor was imported in the process that times ore_algebra")
        self.reseed()
        return self.algebra(self.parser.parse_expression(" ".join(text.split())))

    def solve(self, task: str, operator: Any) -> Any:
        return getattr(operator, task)()

    def confirms(self, task: str, operator: Any, answer: Any) -> None:
        """Only dfactor's answers are checked."""


def cpu_seconds() -> float:
    """Unlike time.process_time, this is not rounded to clock ticks while a CPU timer runs."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def measure(side: Ours | Peer, request: Record) -> Record:
    """Run one request in this process, which the kernel ends if the limit passes."""
    task = request["task"]
    operator = side.parse(request["operator"])
    timer, alarm = (
        (signal.ITIMER_PROF, signal.SIGPROF)
        if request["clock"] == "cpu"
        else (signal.ITIMER_REAL, signal.SIGALRM)
    )
    signal.signal(alarm, signal.SIG_DFL)
    signal.setitimer(timer, request["limit"])
    wall, cpu = time.perf_counter(), cpu_seconds()
    record: Record = {"status": "done"}
    try:
        answer = side.solve(task, operator)
    except Exception as error:
        name = type(error).__name__
        status = "undecided" if name == "Undecided" else "error"
        record = {"status": status, "message": f"{name}: {error}"[:300]}
    record |= {"cpu": cpu_seconds() - cpu, "wall": time.perf_counter() - wall}
    signal.setitimer(timer, 0)
    if record["status"] == "done":
        if task == "factor":
            orders = [factor.order() for factor in answer]
        elif answer is None:
            orders = [operator.order()]
        else:
            orders = [operator.order() - answer.order(), answer.order()]
        record["orders"] = [int(order) for order in orders]
        record["confirmed"] = side.confirms(task, operator, answer)
    return record


def in_child(job: Callable[[], Record], limit: float) -> Record:
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            try:
                record = job()
            except Exception as error:
                record = {"status": "error", "message": f"{type(error).__name__}: {error}"[:300]}
            os.write(writer, json.dumps(record).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as stream:
        output = stream.read()
    _, status, usage = os.wait4(child, 0)
    code = os.waitstatus_to_exitcode(status)
    if output:
        record = json.loads(output)
    elif -code in (signal.SIGPROF, signal.SIGALRM):
        record = {"status": "overrun"}
    else:
        record = {"status": "error", "message": f"the process ended with status {code}"}
    unit = 1 if sys.platform == "darwin" else 1024
    return {"cpu": limit, "wall": limit, "megabytes": usage.ru_maxrss * unit / 1e6} | record


def main() -> None:
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    options = json.loads(sys.argv[2])
    try:
        side = Ours(options) if sys.argv[1] == "dfactor" else Peer()
    except ImportError as error:
        print(json.dumps({"missing": str(error)}), file=replies)
        return
    for text in WARM_UP:
        try:
            side.solve("factor", side.parse(text))
        except Exception as error:
            print(f"{sys.argv[1]} failed on {text}: {error!r}", file=sys.stderr)
    gc.freeze()
    print(json.dumps({"version": side.version}), file=replies)
    for line in sys.stdin:
        request = json.loads(line)
        record = in_child(partial(measure, side, request), request["limit"])
        print(json.dumps(record), file=replies)


if __name__ == "__main__":
    main()
