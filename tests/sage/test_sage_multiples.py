import pytest

import dfactor
from tests.sage.session import CONSTANTS, RINGS, generators, needs_ore_algebra, order, sage


@pytest.mark.parametrize(("library", "name"), RINGS)
def test_results_have_the_type_of_the_operands(library, name):
    ring, c = CONSTANTS[name]
    z, D = generators(library, ring)
    factor = 2 * z * D - c
    operators = [(D**2 - z) * factor, (3 * z * D + 1) * factor, D - 1]
    least = dfactor.lclm(*operators)
    assert least.parent() is D.parent() and order(least) == 5
    assert order(dfactor.gcrd(*operators[:2])) == 1
    multiple, cofactors = dfactor.lclm(*operators, cofactors=True)
    algebra = multiple.parent()
    assert all(q * algebra(a.list()) == multiple for q, a in zip(cofactors, operators, strict=True))


@needs_ore_algebra
@pytest.mark.parametrize("euler", [False, True])
@pytest.mark.parametrize("p", [0, 3, 2**31 - 1])
def test_it_agrees_with_ore_algebra(p, euler):
    z, D = generators("ore_algebra", sage.GF(p) if p else sage.QQ, euler=euler)
    operators = [z * D**2 + (z**2 + 1) * D - 5, (z - 2) * D**2 + z, D - z**2]
    expected = operators[0].lclm(*operators[1:])
    assert dfactor.lclm(*operators).normalize() == expected.normalize()
    multiple, cofactors = dfactor.common_left_multiple(*operators, cofactors=True)
    assert all(q * a == multiple for q, a in zip(cofactors, operators, strict=True))


def test_operands_of_both_kinds_are_refused():
    _, D = generators("sage", sage.QQ)
    with pytest.raises(dfactor.InputError, match="cannot be mixed"):
        dfactor.lclm(D, dfactor.generators("z")[1])
