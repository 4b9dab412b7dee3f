"""Adding our methods to the classes of Sage and ore_algebra, whenever those get imported."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each module that defines a class to extend: the class, and the function of ``methods``
# that gives its new attributes.
_TARGETS = {
    "ore_algebra.ore_operator": ("OreOperator", "for_any_ore_operator"),
    "ore_algebra.differential_operator_1_1": (
        "UnivariateDifferentialOperatorOverUnivariateRing",
        "for_differential_operator",
    ),
    "sage.rings.polynomial.ore_polynomial_ring": ("OrePolynomialRing", "for_ore_polynomial_ring"),
}
_ABSENT = object()
_replaced: dict[type, dict[str, Any]] = {}


def _extend(module: ModuleType) -> None:
    class_name, function = _TARGETS[module.__name__]
    cls = getattr(module, class_name, None)
    if cls is None or cls in _replaced:
        return
    attributes = getattr(import_module("dfactor.sage.methods"), function)(cls)
    _replaced[cls] = {name: vars(cls).get(name, _ABSENT) for name in attributes}
    for name, value in attributes.items():
        setattr(cls, name, value)


class _Loader:
    """Runs a module with its own loader, which it puts back first, and then extends it."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._loader.exec_module(module)
        if _Finder in sys.meta_path:
            _extend(module)


class _Finder:
    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _TARGETS:
            return None
        for finder in sys.meta_path[sys.meta_path.index(cls) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                spec.loader = _Loader(spec)  # type: ignore[assignment]
                return spec
        return None


def _load_flint() -> None:
    """Import python-flint so that it calls its own FLINT and GMP. This must be its first import.

    Sage opens Singular and GAP with RTLD_GLOBAL, which puts Sage's FLINT ahead of the copy in
    python-flint's wheel. With two different versions, that crashes the interpreter.
    """
    if "sage" not in sys.modules or not hasattr(os, "RTLD_DEEPBIND"):
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        import_module("flint")
    finally:
        sys.setdlopenflags(flags)


def install() -> None:
    """Add our methods to Sage's and ore_algebra's operators, now or when they are imported."""
    _load_flint()
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    for name in _TARGETS:
        if (module := sys.modules.get(name)) is not None:
            _extend(module)


def uninstall() -> None:
    """Restore Sage's and ore_algebra's classes. Our functions still take their operators."""
    if _Finder in sys.meta_path:
        sys.meta_path.remove(_Finder)
    while _replaced:
        cls, attributes = _replaced.popitem()
        for name, value in attributes.items():
            if value is _ABSENT:
                delattr(cls, name)
            else:
                setattr(cls, name, value)
