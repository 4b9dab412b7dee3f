"""The table of public functions, which load on first use and double as methods of operators."""

from importlib import import_module
from typing import Any

from dfactor.operators.operator import Methods

# For each module of ``api``: the functions that are methods too, and its other public names.
_TABLE = {
    "factoring": ("dfactor right_factor is_irreducible factorization", "Factorization"),
    "certificates": ("", "verify"),
    "local": ("singular_points generalized_exponents", ""),
    "text": ("to_text latex", "parse read read_collection ReadingWarning"),
    "collections": ("", "factor_many"),
    "overview": ("plot riemann_scheme", "RiemannScheme"),
    "monodromy": ("monodromy_matrices transition_matrix", ""),
    "subspaces": ("", "invariant_subspace"),
    "multiples": ("lclm gcrd", "common_left_multiple"),
    "structure": ("eigenring homomorphisms lclm_decomposition", ""),
    "closed_forms": (
        "rational_solutions hyperexponential_solutions liouvillian_solutions "
        "symmetric_power exterior_power symmetric_product",
        "ClosedForm ClosedForms",
    ),
    "algebraicity": ("has_algebraic_solutions solution monodromy_group", ""),
}
MODULES = {name: module for module, names in _TABLE.items() for name in " ".join(names).split()}
METHODS = [name for methods, _ in _TABLE.values() for name in methods.split()]


def resolve(name: str) -> Any:
    return getattr(import_module(f"dfactor.api.{MODULES[name]}"), name)


class _LazyMethod:
    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return resolve(self.name).__get__(instance, owner)


def join_methods() -> None:
    for name in METHODS:
        setattr(Methods, name, _LazyMethod(name))
    Methods._latex_ = lambda self: resolve("latex")(self)  # type: ignore[attr-defined]
    Methods._repr_latex_ = lambda self: f"${resolve('latex')(self)}$"  # type: ignore[attr-defined]
