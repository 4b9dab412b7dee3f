"""What the criteria on ball matrices answer about their common invariant subspaces."""

from dataclasses import dataclass
from typing import TypeAlias

from dfactor.balls.vectors import Vector


@dataclass(frozen=True)
class Subspace:
    """A proper subspace that looks invariant. Balls cannot prove that it is.

    At high precision it is one of at most `conjugates` subspaces that every automorphism of the
    situation permutes, which bounds the degree of its field of definition.
    """

    basis: list[Vector]
    conjugates: int


@dataclass(frozen=True)
class NoSubspace:
    """Proof that no exact matrices in the balls share a proper invariant subspace."""

    criterion: str


@dataclass(frozen=True)
class Candidates:
    """Subspaces that look invariant, smallest first.

    It is proved that any proper invariant subspace has one of the `dimensions`.
    """

    criterion: str
    subspaces: list[Subspace]
    dimensions: frozenset[int]
    simple_eigenvalues: int = 0


@dataclass(frozen=True)
class Isotypic:
    """The space looks like a direct sum of isomorphic simple modules, so none is canonical.

    Each of the `copies` is a basis of one summand, and they correspond vector by vector.
    """

    criterion: str
    copies: list[list[Vector]]


@dataclass(frozen=True)
class NotApplicable:
    """The algebra element does not visibly meet the criterion's hypothesis."""

    reason: str


Verdict: TypeAlias = NoSubspace | Candidates | Isotypic | NotApplicable
