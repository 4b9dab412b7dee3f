"""The names of a Sage session. Importing this module skips the tests where Sage is absent."""

import doctest
import importlib
import importlib.util
import re
from types import SimpleNamespace

import pytest

pytest.importorskip("sage.version", reason="Sage is not installed")

# Full Sage has sage.all; passagemath has one such module for each distribution.
_PARTS = ["all"] + [f"all__sagemath_{name}" for name in ("modules", "pari", "flint", "symbolics")]
MODULES = [f"sage.{part}" for part in _PARTS if importlib.util.find_spec(f"sage.{part}")]
MODULES = MODULES[:1] if "sage.all" in MODULES else MODULES
PRELUDE = "".join(f"from {module} import *\n" for module in MODULES)

sage = SimpleNamespace()
for module in MODULES:
    vars(sage).update(vars(importlib.import_module(module)))

needs_ore_algebra = pytest.mark.skipif(
    not importlib.util.find_spec("ore_algebra"), reason="ore_algebra is not installed"
)
LIBRARIES = ["sage", pytest.param("ore_algebra", marks=needs_ore_algebra)]


def generators(library, constants, *, fractions=False, euler=False, variable="z"):
    """The variable, and the derivation d/dz or z*d/dz, in an algebra of either library."""
    base = sage.PolynomialRing(constants, variable)
    base = base.fraction_field() if fractions else base
    z, name = base.gen(), ("T" if euler else "D") + variable
    if library == "sage":
        return z, sage.OrePolynomialRing(base, (z if euler else 1) * base.derivation(), name).gen()
    ore_algebra = importlib.import_module("ore_algebra")
    return z, ore_algebra.OreAlgebra(base, name, check_base_ring=False).gen()


def examples(docstring):
    """The doctest examples of a text with Sage's prompts. They are not preparsed yet."""
    text = re.sub(r"(?m)^(\s*)sage: ", r"\1>>> ", docstring).replace("....: ", "... ")
    return doctest.DocTestParser().get_examples(text)


def order(operator):
    return len(operator.list()) - 1


def constants():
    """Rings of constants by name, each with an element that generates it."""
    y = sage.polygen(sage.QQ, "y")
    plain = sage.NumberField(y**3 - 2, "c")
    real = sage.NumberField(y**2 - 2, "r", embedding=sage.RR(-1.4))
    fields = {
        "no embedding": plain,
        "real embedding": real,
        "complex embedding": sage.NumberField(y**3 - 2, "a", embedding=sage.CC(-0.6, -1.1)),
        "not monic": sage.NumberField(3 * y**2 - y + 5, "n"),
        "degree one": sage.NumberField(y - 3, "u"),
        "quadratic": sage.QuadraticField(-1, "i"),
        "cyclotomic": sage.CyclotomicField(5),
        "relative": real.extension(sage.polygen(real) ** 2 - real.gen() - 5, "s"),
        "relative, no embedding": sage.NumberField([y**2 - 5, y**2 + 7], "p"),
    }
    return {name: (field, field.gen()) for name, field in fields.items()} | {
        "ZZ": (sage.ZZ, sage.ZZ(7)),
        "QQ": (sage.QQ, sage.QQ(2) / 7),
        "AA": (sage.AA, -sage.AA(2).sqrt()),
        "QQbar": (sage.QQbar, sage.QQbar(2).sqrt() - sage.QQbar(-1).sqrt()),
    }


CONSTANTS = constants()

# Sage's own Ore rings have no derivation over AA and QQbar.
RINGS = [("sage", name) for name in CONSTANTS if name not in ("AA", "QQbar")] + [
    pytest.param("ore_algebra", name, marks=needs_ore_algebra) for name in CONSTANTS
]
