import pickle
import random
from fractions import Fraction

import pytest
from flint import fmpq

from dfactor import QQ, InputError, NumberField, Operator, PrimeField, generators
from dfactor.operators import euclid
from dfactor.operators.operator import restore_operator, to_data

x, Dx = generators("x")
GAUSS = NumberField([1, 0, 1])
FIELDS = [QQ, GAUSS, PrimeField(2), PrimeField(2**61 - 1)]


def draw(rng, field, order, fractions=True):
    def poly(degree):
        unit = getattr(field, "gen", 0)
        return [*(rng.randint(-5, 5) + unit * rng.randint(-2, 2) for _ in range(degree)), 1]

    denominator = poly(rng.randint(0, 2) * fractions)
    return Operator([poly(2) for _ in range(order + 1)], denominator=denominator, field=field)


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_ring_laws_and_divisions(field, seed):
    rng = random.Random(seed)
    a, b, c, f = (draw(rng, field, order) for order in (3, 2, 1, 0))
    assert (a * b) * c == a * (b * c)
    assert a * (b - c) == a * b - a * c
    assert (a * b)(f) == a(b(f))
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()
    assert (a * b + c).quo_rem(b) == (a, c)
    assert (b * a + c).left_quo_rem(b) == (a, c)
    assert c**3 == c * c * c
    copy = pickle.loads(pickle.dumps(a))
    assert (copy, hash(copy), copy.field) == (a, hash(a), field)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_gcrd_and_lclm(field):
    rng = random.Random(5)
    a, b, c = (draw(rng, field, order) for order in (2, 1, 1))
    divisor, multiple = euclid.gcrd(a * c, b * c), euclid.lclm(a * c, b * c)
    assert not any([divisor % c, a * c % divisor, b * c % divisor])
    assert not any([multiple % (a * c), multiple % (b * c)])
    assert divisor.order() + multiple.order() == 5


def test_change_of_variable_moves_solutions():
    t, Dt = generators("t")
    solution, image = (x**2 + 1) / (x - 2), (t**2 + 3) / (t - 1)
    operator = (Dx - x) * (Dx - Dx(solution) / solution)
    moved = operator.change_variable(image)
    assert moved.order() == 2
    assert moved(solution.change_variable(image)) == 0
    assert (x * Dx).change_variable(1 / t) == -t * Dt


def test_action_on_series():
    exponential = [Fraction(1, n) for n in (1, 1, 2, 6, 24)]
    assert (Dx - 1).apply(exponential) == [0] * 4
    assert (1 / x * Dx).apply([0, 1, 0, 0], at=1) == [1, -1, 1]
    with pytest.raises(InputError, match="pole"):
        (1 / x * Dx).apply(exponential)


def test_printing():
    i = GAUSS.gen
    assert str(Dx * x) == "x*Dx + 1"
    assert str((x + fmpq(1, 2)) * Dx - fmpq(1, 2)) == "(x + 1/2)*Dx - 1/2"
    assert str(1 / (x**2 - x) * (Dx**2 - x * Dx + x + 1)) == (
        "1/(x^2 - x)*Dx^2 - 1/(x - 1)*Dx + (x + 1)/(x^2 - x)"
    )
    assert str((i + 1) * x * Dx - i) == "(a + 1)*x*Dx - a"
    assert str(generators("a")[1] - i) == "Da - b"
    assert str(x - x) == "0"


def test_equality_looks_through_fields():
    assert (Dx - GAUSS.gen) * (Dx + GAUSS.gen) == Dx**2 + 1
    assert hash((Dx - GAUSS.gen) * (Dx + GAUSS.gen)) == hash(Dx**2 + 1)
    assert Dx != generators("t")[1]
    assert Dx.over(PrimeField(5)) != Dx
    assert x / x == 1


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_a_constant_is_the_same_key_as_its_integer(field):
    one = (x / x).over(field)
    residues = range(min(field.characteristic or 3, 3))
    assert {n * one for n in residues} == set(residues)


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: Dx + generators("t")[0], "different variables"),
        (lambda: Dx * 0.5, "floating-point"),
        (lambda: Dx.quo_rem(x - x), "zero"),
        (lambda: 1 / Dx, "inverse"),
        (lambda: x * Dx ^ 2 + 1, "a power is written"),
        (lambda: restore_operator({**to_data(Dx), "format": "1"}), "damaged"),
        (lambda: Dx.change_variable(x / x), "non-constant"),
        (lambda: Dx.change_variable(x.over(PrimeField(5)) ** 5), "derivative 0"),
        (lambda: Dx ** Fraction(1, 2), "not an integer"),
        (lambda: Dx.apply(5), "Taylor coefficients"),
        (lambda: Operator("Dx"), "parse"),
        (lambda: restore_operator({**to_data(Dx), "format": 2}), "upgrade"),
        (lambda: restore_operator({"format": 1}), "damaged"),
    ],
)
def test_bad_input_names_its_cause(action, cause):
    with pytest.raises(InputError, match=cause):
        action()
