"""The public surface, which later releases must keep."""

import re
import subprocess
import sys
from pathlib import Path

import dfactor
from dfactor import _exports, _methods


def test_every_public_name_resolves():
    assert set(_exports.MODULES) <= set(dfactor.__all__)
    assert all(getattr(dfactor, name) is not None for name in dfactor.__all__)


def test_type_checkers_see_the_same_methods():
    declared = {name: f for name, f in vars(_methods.Methods).items() if not name.startswith("_")}
    assert declared == {name: getattr(dfactor.Operator, name) for name in _exports.METHODS}


def test_a_first_factorization_loads_no_optional_package():
    code = (
        "import sys, dfactor; dfactor.parse('Dx^2 + 1').dfactor();"
        "print(sorted({'sage', 'sympy', 'matplotlib', 'distributed', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_reference_lists_every_public_name():
    reference = (Path(__file__).resolve().parents[1] / "docs" / "reference.md").read_text()
    assert [name for name in dfactor.__all__ if not re.search(rf"`{name}[`(]", reference)] == []
