"""Fast, proved factorization of linear differential operators."""

import typing as _typing

from dfactor.sage import hook as _hook

_hook.install()  # before python-flint loads: inside Sage, it must be kept off Sage's own FLINT

from dfactor import _exports
from dfactor.algebra.fields import QQ, PrimeField
from dfactor.algebra.number_field import NumberField
from dfactor.errors import (
    DFactorError,
    InputError,
    InsufficientPrecision,
    InvalidCertificate,
    ParseError,
    Undecided,
)
from dfactor.operators.operator import Operator, generators

if _typing.TYPE_CHECKING:
    from dfactor.api.algebraicity import has_algebraic_solutions, monodromy_group, solution
    from dfactor.api.certificates import verify
    from dfactor.api.closed_forms import (
        ClosedForm,
        ClosedForms,
        exterior_power,
        hyperexponential_solutions,
        liouvillian_solutions,
        rational_solutions,
        symmetric_power,
        symmetric_product,
    )
    from dfactor.api.collections import factor_many
    from dfactor.api.factoring import (
        Factorization,
        dfactor,
        factorization,
        is_irreducible,
        right_factor,
    )
    from dfactor.api.local import generalized_exponents, singular_points
    from dfactor.api.monodromy import monodromy_matrices, transition_matrix
    from dfactor.api.multiples import common_left_multiple, gcrd, lclm
    from dfactor.api.overview import RiemannScheme, plot, riemann_scheme
    from dfactor.api.structure import eigenring, homomorphisms, lclm_decomposition
    from dfactor.api.subspaces import invariant_subspace
    from dfactor.api.text import ReadingWarning, latex, parse, read, read_collection, to_text
else:

    def __getattr__(name: str) -> object:
        if name in _exports.MODULES:
            return _exports.resolve(name)
        raise AttributeError(f"module 'dfactor' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__version__ = "0.1.0"
__all__ = [
    "QQ",
    "ClosedForm",
    "ClosedForms",
    "DFactorError",
    "Factorization",
    "InputError",
    "InsufficientPrecision",
    "InvalidCertificate",
    "NumberField",
    "Operator",
    "ParseError",
    "PrimeField",
    "ReadingWarning",
    "RiemannScheme",
    "Undecided",
    "common_left_multiple",
    "dfactor",
    "eigenring",
    "exterior_power",
    "factor_many",
    "factorization",
    "gcrd",
    "generalized_exponents",
    "generators",
    "has_algebraic_solutions",
    "homomorphisms",
    "hyperexponential_solutions",
    "invariant_subspace",
    "is_irreducible",
    "latex",
    "lclm",
    "lclm_decomposition",
    "liouvillian_solutions",
    "monodromy_group",
    "monodromy_matrices",
    "parse",
    "plot",
    "rational_solutions",
    "read",
    "read_collection",
    "riemann_scheme",
    "right_factor",
    "singular_points",
    "solution",
    "symmetric_power",
    "symmetric_product",
    "to_text",
    "transition_matrix",
    "verify",
]

_exports.join_methods()
