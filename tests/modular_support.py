"""Primes and random data for the tests of the modular core."""

import pytest
from flint import nmod_poly

from dfactor.kernel import modular_kernel
from dfactor.operators.operator import Operator

# Each takes its own route through the kernel: roots of unity of every order, of small order only
# (97, 7681) or none; in vector lanes or not; one to three auxiliary primes; 0, 1 or 2 spare bits.
FOURIER_PRIME = 4611686018326724609
LANE_PRIME = 562949869535233
PRIMES = [2, 3, 97, 7681, 2**31 - 1, LANE_PRIME, 2**49 - 81, FOURIER_PRIME, 2**63 - 25, 2**64 - 59]

needs_kernel = pytest.mark.skipif(not modular_kernel.KERNEL, reason="the kernel is not built")
_COMPILED = [pytest.param(name, marks=needs_kernel) for name in ("lanes", "words")]


def _path(name, monkeypatch):
    kernel = modular_kernel.KERNEL
    if name == "flint":
        monkeypatch.setattr(modular_kernel, "KERNEL", None)
    elif kernel.use_lanes(name == "lanes") != (name == "lanes"):
        pytest.skip("the kernel has no vector instructions for this processor")
    yield
    if kernel:
        kernel.use_lanes(True)


@pytest.fixture(params=_COMPILED)
def compiled_path(request, monkeypatch):
    yield from _path(request.param, monkeypatch)


@pytest.fixture(params=[*_COMPILED, "flint"])
def every_path(request, monkeypatch):
    yield from _path(request.param, monkeypatch)


def without_kernel(function, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(modular_kernel, "KERNEL", None)
        return function(*arguments)


def random_polynomial(rng, length, p):
    return nmod_poly([rng.randrange(p) for _ in range(length)], p)


def awkward_polynomial(rng, length, p):
    """Often zero, short, sparse, of high valuation or with the largest residues."""
    kind = rng.randrange(8)
    if kind == 0:
        return nmod_poly([], p)
    if kind == 1:
        return random_polynomial(rng, rng.randint(0, length), p)
    if kind == 2:
        return random_polynomial(rng, length, p).left_shift(rng.randint(0, length)).truncate(length)
    if kind == 3:
        return nmod_poly([rng.random() < 0.1 and p - 1 for _ in range(length)], p)
    if kind == 4:
        return nmod_poly([p - 1] * length, p)
    return random_polynomial(rng, length, p)


def awkward_matrix(rng, rows, columns, length, p):
    return [[awkward_polynomial(rng, length, p) for _ in range(columns)] for _ in range(rows)]


def schoolbook_product(a, b):
    return [
        [sum(f * g for f, g in zip(row, column, strict=True)) for column in zip(*b, strict=True)]
        for row in a
    ]


def random_operator(rng, order, degree, field, density=1.0):
    """Small coefficients in characteristic 0, with the generator of the field if it has one."""

    def constant():
        if field.characteristic:
            return rng.randrange(field.characteristic)
        return rng.randint(-9, 9) + rng.randint(-2, 2) * getattr(field, "gen", 0)

    while True:
        rows = [
            [constant() if rng.random() < density else 0 for _ in range(degree + 1)]
            for _ in range(order + 1)
        ]
        if (operator := Operator(rows, field=field)).order() == order:
            return operator


def awkward_operators(rng, field, most=3):
    """Often sparse, repeated, or with common right factors."""

    def small():
        return random_operator(
            rng, rng.randint(1, 2), rng.randint(0, 2), field, rng.choice([0.4, 1])
        )

    shared = [small(), small()]
    return [
        rng.choice(
            [small(), small(), small() * shared[0], rng.choice(shared), shared[1] * shared[0]]
        )
        for _ in range(rng.randint(2, most))
    ]
