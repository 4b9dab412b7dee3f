import pytest

import dfactor
from tests.sage.session import generators, sage

pytest.importorskip("ore_algebra")

from dfactor.sage.minimality import is_minimal

z, D = generators("ore_algebra", sage.QQ)
T, third, root = z * D, sage.QQ(1) / 3, sage.QQbar(2).sqrt()


@pytest.mark.parametrize(
    ("operator", "values", "minimal"),
    [
        (D**3 - D, [1, 1, third * 3 / 2], False),  # exp(z), as Taylor coefficients
        (D**3 - D, [1, 1, 1], True),  # exp(z), if they were derivatives
        (D**2 - 2, [1, root], False),
        (D**2 - 2, [1, root + 1], True),
        (D**2 - 2, [0, 0], False),
        ((T + third - z).lclm(T - 2 * third + z), [1, 1], False),  # z^(-1/3) * exp(z)
        ((T + third - z).lclm(T - 2 * third + z), [1, 2], True),
        (T**2 - 2, [1, 1], True),  # two classes of irrational exponents
        (T**2 - z, [1, 1], True),  # a logarithm
        (T * (T - 1) - z, [1, 0], True),  # a logarithm further on, of an irreducible operator
    ],
)
def test_decisions(operator, values, minimal):
    assert is_minimal(operator, values) is minimal


def test_what_we_cannot_tell_goes_upstream():
    operator = (T**2).lclm((z - 1) * D - third)  # log(z), 1 and (1 - z)^(1/3)
    with pytest.raises(dfactor.Undecided):
        is_minimal(operator, [1, 0, 1])
    assert operator.is_provably_minimal_annihilator([1, 0, 1]) is True
    with pytest.raises(dfactor.InputError, match="not an exact"):
        is_minimal(operator, [1, 0, 0.5])
    assert operator.is_provably_minimal_annihilator([1, 0, 0.5]) is True
