r"""The bridge to Sage and ore_algebra. Importing it starts neither.

``import dfactor`` gives their differential operators our methods::

    sage: import dfactor
    sage: R.<z> = QQ[]
    sage: A.<Dz> = OrePolynomialRing(R, R.derivation())
    sage: L = (4*z^2 + 6*z + 2)*Dz^2 + (4*z + 3)*Dz - 1
    sage: factors = L.dfactor()
    sage: [F.degree() for F in factors], prod(factors) == L
    ([1, 1], True)
    sage: (Dz^2 - z).right_factor() is None
    True

`uninstall` takes them away, and `install` brings them back::

    sage: dfactor.sage.uninstall()
    sage: hasattr(L, "dfactor")
    False
    sage: dfactor.sage.install()
    sage: L.is_irreducible()
    False
"""

from dfactor.sage.hook import install, uninstall

__all__ = ["install", "uninstall"]
