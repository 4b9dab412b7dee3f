import random

import pytest
from flint import fmpq

import dfactor
from benchmarks.algebraic_families import (
    NEIGHBOURS,
    SCHWARZ,
    Dx,
    hidden,
    hypergeometric,
    on_schwarz_list,
    theta,
    triangle,
    x,
)
from dfactor.solutions.algebraic import decision
from tests.draw import gauge

QUADRATIC = (x**2 + x + 2) / (x + 3)


def outcome(operator):
    verdict = operator.has_algebraic_solutions()
    return bool(verdict), verdict.proof[-1].criterion


@pytest.mark.parametrize("differences", SCHWARZ)
def test_schwarz_list(differences):
    assert outcome(triangle(differences)) == (True, "interlacing")
    assert outcome(hidden(triangle(differences))) == (True, "zero Lie algebra")


@pytest.mark.parametrize("differences", NEIGHBOURS)
def test_neighbours_of_the_list(differences):
    assert not triangle(differences).has_algebraic_solutions()
    disguised = gauge(triangle(differences).change_variable(QUADRATIC), Dx + x)
    assert not disguised.has_algebraic_solutions()


def test_random_triangles_against_the_table():
    source, answers = random.Random(1), []
    while len(answers) < 80:
        denominators = source.choices([2, 3, 3, 4, 5, 5, 5, 7], k=3)
        triple = [fmpq(source.randrange(1, q) + q * source.randint(-2, 2), q) for q in denominators]
        sums = [triple[0] + s * triple[1] + t * triple[2] for s in (1, -1) for t in (1, -1)]
        if any(s.q == 1 and s.p % 2 for s in sums):
            continue  # reducible
        operator = gauge(triangle(" ".join(map(str, triple))), Dx + x)
        answers.append(on_schwarz_list(triple))
        assert outcome(operator) == (answers[-1], "interlacing"), triple
    assert 10 < sum(answers) < 70


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x + 1", (True, "no solution")),
        ("Dx^3", (True, "abelian monodromy")),
        ("3*(x^3 - 2)*Dx - x^2", (True, "abelian monodromy")),
        ("Dx - 1", (False, "irregular point")),
        ("x*Dx - sqrt(2)", (False, "irrational exponent")),
        ("(x^2 + 1)*Dx - 1", (False, "irrational exponent")),
        ("x*Dx^2 + Dx", (False, "logarithm")),
        ("(x^2 + 1)*Dx^2 + 2*x*Dx", (False, "logarithm")),
        # An elliptic integral: finite local monodromy and algebraic factors.
        ("2*(x^3 - x + 1)*Dx^2 + (3*x^2 - 1)*Dx", (False, "non-split extension")),
        # Conjugate points with the exponents 1/3 and -1/3.
        ("(x^2 + 1)^2*Dx^2 + 2*x*(x^2 + 1)*Dx + 4/9", (True, "abelian monodromy")),
    ],
)
def test_small_cases(text, expected):
    assert outcome(dfactor.parse(text)) == expected


def test_logarithm_between_distinct_exponents():
    assert outcome(theta * (theta - 2) - x * (theta + fmpq(1, 3)) * (theta + fmpq(1, 5))) == (
        False,
        "logarithm",
    )


def test_reducible_hypergeometric_operator_that_fails_interlacing():
    assert hypergeometric(["1/2", "1"], ["2"], 4 * x).has_algebraic_solutions()


def test_interlacing_needs_every_multiplier():
    verdict = triangle("1/2 1/3 2/7").has_algebraic_solutions()
    assert not verdict
    assert verdict.proof[-1].data["multiplier"] > 1


def test_scalar_points_shift_the_parameters():
    """Multiplying by radicals adds points with scalar monodromy, and changes no answer."""
    shift = fmpq(1, 7) * 2 * x / (x**2 + 3) + fmpq(2, 5) / (x - 1)
    for differences, expected in (("1/2 1/3 1/5", True), ("1/2 1/3 2/7", False)):
        c0, c1, c2 = triangle(differences).coefficients()
        twisted = c2 * (Dx - shift) ** 2 + c1 * (Dx - shift) + c0
        assert outcome(twisted) == (expected, "interlacing")


@pytest.mark.parametrize(
    ("upper", "lower", "expected"),
    [
        ("3/14 5/14 13/14", "1/3 2/3", True),  # Klein's group
        ("1/5 2/5 3/5 4/5", "1/4 1/2 3/4", True),
        ("1/11 4/11 8/11", "1/5 3/5", False),
        ("1/13 4/13 7/13 11/13", "1/5 2/5 3/5", False),
    ],
)
def test_higher_orders_agree_with_interlacing(upper, lower, expected):
    assert outcome(hypergeometric(upper.split(), lower.split())) == (expected, "interlacing")
    criterion = "zero Lie algebra" if expected else "near-scalar element"
    assert outcome(hypergeometric(upper.split(), lower.split(), QUADRATIC)) == (expected, criterion)


def test_symmetric_squares_follow_their_roots():
    """Their solutions satisfy a quadratic relation, so many forms have the value zero."""
    for differences, expected in (("1/2 1/3 1/4", True), ("1/2 1/3 2/7", False)):
        square = triangle(differences).change_variable(QUADRATIC).symmetric_power(2)
        assert bool(square.has_algebraic_solutions()) == expected


def test_number_field():
    field = dfactor.NumberField([-2, 0, 1])
    image = (x**2 + field.gen * x + 1) / (x - 3)
    assert outcome(triangle("1/2 1/3 1/4").change_variable(image)) == (True, "zero Lie algebra")
    assert not triangle("1/2 1/3 2/7").change_variable(image).has_algebraic_solutions()


def test_sums_and_extensions():
    first, second = triangle("1/2 1/3 1/3"), triangle("1/2 1/3 1/5").change_variable(x + 2)
    assert outcome(dfactor.lclm(first, second)) == (True, "direct sum")
    assert outcome(dfactor.lclm(first, gauge(first, Dx + 1))) == (True, "direct sum")
    assert not dfactor.lclm(first, triangle("1/2 1/3 1/7")).has_algebraic_solutions()
    exact, inexact = (dfactor.parse(f"2*(x^3 + 1)*Dx {c}*x^2") for c in ("- 3", "+ 3"))
    assert outcome(exact * Dx) == outcome(inexact * Dx) == (False, "non-split extension")
    assert outcome(dfactor.lclm(exact, Dx, (x - 1) * Dx - fmpq(1, 3))) == (True, "direct sum")


def test_infinite_dihedral_group():
    """The solutions are exp(integral of dx/sqrt(x^3 - x + 1)) and its inverse."""
    cubic = x**3 - x + 1
    operator = cubic * Dx**2 + (3 * x**2 - 1) / 2 * Dx - 1
    assert outcome(operator) == (False, "eigenvalue off the unit circle")


@pytest.mark.parametrize("power", [2, 3, 5])
def test_deflation_inverts_the_pull_back(power):
    operator = gauge(triangle("1/2 1/3 1/5"), Dx + x)
    pulled = operator.change_variable(x**power).primitive()
    assert decision._deflation(pulled) == power
    assert decision._deflated(pulled, power) == operator


def test_a_finite_group_without_a_certificate_is_undecided(monkeypatch):
    monkeypatch.setattr(decision, "QUICK_MONOMIALS", 5)
    monkeypatch.setattr(decision, "MAX_MONOMIALS", 5)
    operator = triangle("1/2 1/3 1/5").change_variable(QUADRATIC)
    with pytest.raises(dfactor.Undecided, match=r"not proof.*looks finite.*p-curvature is zero"):
        operator.has_algebraic_solutions()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("zagier_a", (True, "zero Lie algebra")),
        ("zagier_b", (True, "zero Lie algebra")),
        ("chebychev", (True, "interlacing")),
        ("van_straten", (False, "logarithm")),
        ("fcc3", (False, "logarithm")),
    ],
)
def test_published(shared_operator, name, expected):
    assert outcome(shared_operator(f"published/{name}")) == expected
