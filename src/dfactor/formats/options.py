"""What the user may say about how a text is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dfactor.errors import InputError

INPUT_FORMATS = ("auto", "sage", "maple", "mathematica", "sympy", "equation", "latex", "json")
OUTPUT_FORMATS = ("sage", "maple", "mathematica", "latex", "json")
JSON_FORMAT = 1
PRODUCTS = ("auto", "composition", "commutative")


def require_choice(option: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{option} must be one of {', '.join(choices)}, not {value!r}")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `dfactor.parse`, which documents them."""

    format: str = "auto"
    products: str = "auto"
    variable: str | None = None
    derivation: str | None = None
    euler: bool = False
    parameters: Mapping[str, Any] | None = None
    field: Any = None
    homogenize: bool = False

    def __post_init__(self) -> None:
        require_choice("format", self.format, INPUT_FORMATS)
        require_choice("products", self.products, PRODUCTS)
        if not isinstance(self.parameters, Mapping | None):
            raise InputError("parameters must map names to values")
        given = [name for name in (self.variable, self.derivation) if name is not None]
        for name in (*given, *(self.parameters or ())):
            if not isinstance(name, str) or not name.isidentifier():
                raise InputError(f"{name!r} is not a name")
