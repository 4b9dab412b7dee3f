"""Primes and random data for the tests of the modular core."""

import pytest
from flint import nmod_poly

from dfactor.kernel import modular_kernel

# Each takes its own route through the kernel: roots of unity of every order, of small order only
# (97, 7681) or none; one, two or three auxiliary primes; no spare bit, one or two.
FOURIER_PRIME = 4611686018326724609
PRIMES = [2, 3, 97, 7681, 2**31 - 1, 2**61 - 1, FOURIER_PRIME, 2**63 - 25, 2**64 - 59]

needs_kernel = pytest.mark.skipif(not modular_kernel.KERNEL, reason="the kernel is not built")


@pytest.fixture(params=[pytest.param("kernel", marks=needs_kernel), "flint"])
def either_path(request, monkeypatch):
    if request.param == "flint":
        monkeypatch.setattr(modular_kernel, "KERNEL", None)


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
