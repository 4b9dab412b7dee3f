import math
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

from dfactor import InputError, ParseError, Undecided, factor_many, parse
from dfactor.api.collections import as_they_come

TEXTS = {"airy": "Dx^2 - x", "bad": "Dx +", "zero": "0", "splits": "Dx^2 - 2"}


def process_pool():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("make", [None, partial(ThreadPoolExecutor, 3), process_pool])
def test_any_executor_gives_each_operator_its_own_outcome(make):
    executor = make and make()
    results = factor_many(TEXTS, executor=executor)
    if executor:
        executor.shutdown()
    assert list(results) == list(TEXTS)
    assert results["airy"].complete and len(results["airy"]) == 1
    assert isinstance(results["bad"], ParseError) and "zero" in str(results["zero"])
    assert len(results["splits"]) == 2 and math.prod(results["splits"]) == parse("Dx^2 - 2")


def test_options_reach_the_workers_and_bad_ones_the_caller():
    (result,) = factor_many([parse("Dx^2 - 2")], extend=False)
    assert result.complete and len(result) == 1
    (result,) = factor_many(["Dx^2 - x"], timeout=1e-9)
    assert "time limit" in result.reason
    with pytest.raises(InputError, match="method"):
        factor_many(["Dx"], method="guess")


@pytest.mark.parametrize("make", [partial(ThreadPoolExecutor, 2), process_pool])
def test_a_task_that_kills_its_process_costs_only_itself(make):
    tasks = [(1, partial(abs, -1)), (2, partial(os._exit, 9)), (3, partial(abs, -3))]
    with make() as executor:
        results = dict(as_they_come(tasks, executor))
    assert (results[1], results[3]) == (1, 3) and isinstance(results[2], Undecided)
