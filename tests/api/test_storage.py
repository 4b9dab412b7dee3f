"""Every kind of result can be stored, and what the first release stored still opens."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from flint import fmpq

from dfactor import InputError, generators, parse

x, Dx = generators()
CATALAN = parse("(4*x^2 - x)*Dx^2 + (10*x - 2)*Dx + 2")
RESULTS = {
    "singular point": lambda: ((x**2 + 1) * Dx - x / 3).singular_points()[0],
    "rational point": lambda: (3 * x * Dx - 1).singular_points()[0],
    "exponent": lambda: (3 * x**2 * Dx - 2 - x - x**2).generalized_exponents(0, terms=3)[0],
    "scheme": lambda: (Dx**2 - x).riemann_scheme(),
    "closed forms": lambda: (x * Dx**2 + Dx).liouvillian_solutions(),
    "closed form": lambda: (2 * x * Dx - 1 - x).hyperexponential_solutions()[0],
    "solution": lambda: (Dx - 1).solution([fmpq(1, 2)], at=Fraction(1, 3)),
    "verdict": lambda: (Dx - 1).has_algebraic_solutions(),
    "polynomial": lambda: CATALAN.solution([1]).minimal_polynomial(),
    "group": lambda: (3 * x * Dx - 1).monodromy_group(base_point=1),
}


def content(result):
    return type(result), repr(result), getattr(result, "solutions", None)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_pickles_without_flint_and_with_its_format(name):
    result = RESULTS[name]()
    data = pickle.dumps(result)
    assert b"flint" not in data and content(pickle.loads(data)) == content(result)
    restore, (first, *others) = result.__reduce__()
    with pytest.raises(InputError, match="format 2; upgrade"):
        restore(first | {"format": 2} if isinstance(first, dict) else 2, *others)


def test_stored_results_still_open():
    """The file is released data: add a new one, and never write this again."""
    stored = pickle.loads((Path(__file__).parent / "format_1.pickle").read_bytes())
    assert {name: content(result) for name, result in stored.items()} == {
        name: content(make()) for name, make in RESULTS.items()
    }
