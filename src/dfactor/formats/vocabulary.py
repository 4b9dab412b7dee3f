"""The names that mean something by themselves."""

import re
import unicodedata

NAME = r"(?:[^\W\d]\w*+|∂\w*+)"

GREEK = {
    unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda"): chr(code)
    for code in range(ord("α"), ord("ω") + 1)
}
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}

DERIVATIVES = {"diff", "Diff", "Derivative", "D"}
WRAPPERS = {"dsolve", "DSolve", "desolve", "DFactor", "expand", "Expand", "collect", "Collect"}
ROOTS = {"RootOf", "Root", "NumberField", "QuadraticField"}
TRANSCENDENTAL = {
    *(
        prefix + name + suffix
        for prefix in ("", "a", "arc")
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for suffix in ("", "h")
    ),
    *("exp", "log", "ln", "abs", "erf", "hypergeom", "int", "integral", "integrate"),
}
# Any other name before a round bracket is a factor, as in z(θ + 1).
FUNCTIONS = {
    *(DERIVATIVES - {"D"}),
    *WRAPPERS,
    *ROOTS,
    *TRANSCENDENTAL,
    *(name.capitalize() for name in TRANSCENDENTAL),
    *("sqrt", "Sqrt", "Eq", "Rational", "Integer"),
}

# Symbols for d/dx and for x d/dx that do not name their variable, the likeliest first.
BARE_DERIVATIONS = ("∂", "DF", "DD", "D", "d")
BARE_THETAS = ("θ", "theta", "Θ", "Theta", "T")
USUAL_VARIABLES = ("x", "z", "t")
_USUAL_PARAMETERS = {*"abckmnαβγελμνω"}

DERIVATION_LIKE = re.compile(
    r"∂|(?<![^\W\d])(?:[DT]_?[^\W\d]\d*|[DdT]|(?:[θΘ]|[tT]heta)(?:_\w+)?|diff|Diff|Der\w*)(?!\w)"
    r"|[\w)]'|\\(?:partial|(?:var)?[tT]heta)|[θΘ]|\^\{?\(\d+\)"
)


def canonical(name: str) -> str:
    """One spelling for the ways to write a parameter: eps, epsilon and ε; m_1 and m1."""
    name = name.replace("_", "")
    stem = name.rstrip("0123456789")
    return GREEK.get("epsilon" if stem == "eps" else stem, stem) + name[len(stem) :]


def is_usual_parameter(name: str) -> bool:
    return canonical(name).rstrip("0123456789") in _USUAL_PARAMETERS
