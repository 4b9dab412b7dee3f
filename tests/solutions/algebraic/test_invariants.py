"""The two proofs of invariance accept true invariants, and nothing near them."""

import pytest
from flint import fmpq, fmpq_poly, nmod_poly

import dfactor
from benchmarks.algebraic_families import Dx, triangle, x
from dfactor.local.places import Singularities
from dfactor.solutions.algebraic.exponents import rational_scheme
from dfactor.solutions.algebraic.first_integrals import Ansatz, lie_dimension, solves_system
from dfactor.solutions.algebraic.invariants import InvariantSearch
from dfactor.solutions.algebraic.valuation_bound import algebraic_value


def searched(operator, degree, twist):
    search = InvariantSearch(operator, rational_scheme(Singularities(operator)), 0)
    ansatz = search._ansatz(degree, search.determinant(twist))
    search._tried.clear()
    return search, ansatz, search.attempt(degree, search.determinant(twist))


@pytest.mark.parametrize(
    ("differences", "degree"), [("1/2 1/3 1/3", 6), ("2/3 1/4 1/4", 8), ("1/2 2/5 1/3", 12)]
)
def test_both_proofs_agree(differences, degree):
    search, ansatz, verdict = searched(triangle(differences), degree, degree // 2)
    assert verdict
    ((_, form),) = search._forms
    assert solves_system(search._operator, ansatz, form)
    assert algebraic_value(search._operator, ansatz, form)
    for i in range(degree + 1):
        wrong = form + fmpq_poly([0] * i + [fmpq(1, 10**30)])
        assert not solves_system(search._operator, ansatz, wrong)
        assert algebraic_value(search._operator, ansatz, wrong) is None


def test_both_proofs_over_a_number_field():
    root = dfactor.NumberField([1, 0, 1]).gen
    operator = triangle("1/2 1/3 1/3").change_variable((x + root) / (x - 2 * root + 1)).primitive()
    search, ansatz, verdict = searched(operator, 6, 3)
    assert verdict
    ((_, form),) = search._forms
    assert solves_system(search._operator, ansatz, form)
    assert not solves_system(search._operator, ansatz, form + root)


def test_the_system_in_order_three():
    """The solutions are 1, x and s = sqrt(1 + x): s^2 is invariant, and x*s is not."""
    operator = dfactor.lclm(Dx**2, 2 * (1 + x) * Dx - 1).primitive()
    ansatz = Ansatz(2, [(fmpq_poly([1, 1]), fmpq(-4))], 8)
    # On the basis y0 = 1, y1 = x, y2 = 4 + 2*x - 4*s, the root is s = y0 + y1/2 - y2/4.
    square = fmpq_poly([1, 1, fmpq(-1, 2), fmpq(1, 4), fmpq(-1, 4), fmpq(1, 16)])
    assert solves_system(operator, ansatz, square)
    assert not solves_system(operator, ansatz, fmpq_poly([0, 1, 0, fmpq(1, 2), fmpq(-1, 4)]))


def test_multiples_of_a_relation_are_not_invariants():
    """In a symmetric square, the relation times any linear form has the value zero."""
    operator = triangle("1/2 1/3 2/7").symmetric_power(2).primitive()
    search = InvariantSearch(operator, rational_scheme(Singularities(operator)), 0)
    for degree in (2, 3, 4):
        for character in search.characters(degree, 100):
            assert search.attempt(degree, character) is None
    assert [degree for degree, _ in search._forms] == [2]
    assert search.lie_dimension == 3


@pytest.mark.parametrize(
    ("order", "forms", "expected"),
    [
        (2, [], 4),
        (2, [(2, [0, 1])], 1),  # x*y
        (2, [(3, [1])], 2),  # x^3
        (2, [(3, [1, 0, 0, 1])], 0),  # x^3 + y^3
        (2, [(2, [0, 1]), (2, [1])], 0),
        (3, [(2, [1, 0, 0, 1, 0, 1])], 3),  # the orthogonal group
        (3, [(3, [0, 0, 0, 0, 1])], 2),  # x*y*z
    ],
)
def test_lie_dimension(order, forms, expected):
    assert lie_dimension(order, [(h, nmod_poly(c, 101)) for h, c in forms]) == expected


def test_the_texts_of_a_proof_read_back_in_its_field():
    """The variable has the generator's name, so the generator is printed with another."""
    field = dfactor.NumberField([1, 0, 1])
    pulled = triangle("1/2 1/3 1/3").change_variable((x + field.gen) / (x**2 + 2)).primitive()
    operator = dfactor.Operator(pulled.numerators, field=field, variable="a")
    data = operator.has_algebraic_solutions().proof[0].data
    assert data["field"]["minimal_polynomial"] == "b^2 + 1"
    assert len(data["form"]) == data["degree"] + 1 and data["form"][:2] == ["1", "-1/2*b"]
    assert "a + b" in dict(data["weight"])
    a, derivation = dfactor.generators("a")
    (step,) = ((a - field.gen) * derivation**2 + derivation).has_algebraic_solutions().proof
    assert step.data == {"place": "a - b", "field": data["field"]}
