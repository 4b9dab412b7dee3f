"""The criterion of a local element of rank one.

Theorem. Suppose that at some point, in one exponential part, one class of exponents modulo Z has
a single largest Jordan block, of size k. Then the algebra of the Galois group holds an element t
of rank one, whose image is the coefficient of log^(k-1) in the general solution of the class. An
invariant subspace contains that image or lies in the kernel of t. So the operator is irreducible
exactly when that series has no annihilator of lower order, and neither has its counterpart for
the adjoint, in the opposite exponential part and class.

The code finds the blocks in characteristic 0. It proves "no annihilator" by the rank of a
Hermite-Padé problem modulo a prime, past the degree bound of every order that is still possible.
Any other seed can give a factor, and proves nothing.
"""

from bisect import insort
from dataclasses import dataclass
from typing import Any

from dfactor.algebra.fields import Scalar
from dfactor.algebra.text import poly_text
from dfactor.criteria import exponents
from dfactor.criteria.portfolio import interleave
from dfactor.criteria.problem import (
    Factor,
    Inconclusive,
    Irreducible,
    Problem,
    Search,
    integer,
)
from dfactor.local.branches import Branch, ExponentClass
from dfactor.local.frobenius import is_one_block, top_logarithm
from dfactor.local.newton import branch_in
from dfactor.local.places import Place
from dfactor.reconstruct.hermite_pade import (
    Annihilator,
    Seed,
    annihilation,
    lower_bound,
    terms_needed,
)

NAME = "rank one"

# Every element of rank one decides, but which factor it finds, and so at what degree, varies.
# Later ones and plain seeds run too, at these multiples of their cost.
_WEIGHTS = (1, 8, 32)
_PLAIN_WEIGHTS = (1, 1, 4, 4, 8, 8, 16, 16)


@dataclass(frozen=True)
class _Candidate:
    place: Place
    position: tuple[int, int]  # in the lists of branches and of classes
    exponents: ExponentClass
    field_degree: int

    @property
    def address(self) -> dict[str, Any]:
        """How a witness names the class."""
        operator, poly = self.place.operator, self.place.polynomial
        return {
            "point": "infinity" if poly is None else poly_text(poly, operator.variable, "a"),
            "exponent": poly_text(self.exponents.polynomial, "e", "a"),
            "branch": self.position[0],
            "class": self.position[1],
        }

    @property
    def cost(self) -> int:
        """That of testing for a single Jordan block. It grows with the gap between exponents."""
        c, operator = self.exponents, self.exponents.branch.operator
        steps = c.gap * (min(c.gap, operator.degree()) + 10 * operator.order())
        arithmetic = 1 if self.field_degree == 1 else 4 * self.field_degree
        return (30 * operator.order() + steps * (1 + c.gap // 200)) * arithmetic

    @property
    def cost_with_logarithms(self) -> int:
        """That of finding the Jordan blocks when there are several."""
        c = self.exponents
        return self.cost * c.size * (1 + c.size * c.gap // 100) * self.field_degree


def _candidates(problem: Problem) -> list[_Candidate]:
    found = []
    for place in problem.singularities.places:
        for j, branch in enumerate(place.branches):
            for k, c in enumerate(branch.classes):
                degree = place.degree * branch.conjugates * c.polynomial.degree()
                found.append(_Candidate(place, (j, k), c, degree * problem.operator.field.degree))
    return sorted(found, key=lambda c: (c.field_degree, c.exponents.branch.ramification, c.cost))


def _opposite(problem: Problem, exponent_class: ExponentClass) -> ExponentClass:
    """The adjoint's class of minus the exponents, in the opposite exponential part."""
    field, least = exponent_class.root
    chart = exponent_class.branch.chart.over(field).opposite()
    branch: Branch = branch_in(problem.adjoint.operator, chart)
    return exponent_class.mirrored(branch)


def _greatest(exponent_class: ExponentClass) -> Seed:
    """The solution with the greatest exponent of its class, which never has a logarithm."""
    return Seed.in_class(exponent_class, [0] * exponent_class.gap + [1])


def _transposed_seed(problem: Problem, exponent_class: ExponentClass, block: int) -> Seed:
    """The image of the transpose of the element of rank one, a solution of the adjoint."""
    opposite = _opposite(problem, exponent_class)
    if block == exponent_class.size:  # the dual of one block is one block
        return _greatest(opposite)
    (head,) = top_logarithm(opposite)[1]
    return Seed.in_class(opposite, head)


def _climb(side: Problem, seed: Seed, proof: dict[str, int] | None, key: str) -> Search:
    """Raise the truncation until the seed's annihilator shows, or its absence is proved."""
    degree = max(2, side.operator.degree() // 4)
    while side.orders:
        order = max(side.orders)
        terms = terms_needed(seed, order, degree)
        result = yield from annihilation(seed, order, terms, side.approximant_basis)
        if isinstance(result, Annihilator):
            factor = Factor(result.operator)
            return side.adjoint.from_adjoint(factor) if side.is_adjoint else factor
        if exponents.NAME not in side.memo:
            yield exponents.analysis_cost(side)
        bounds = exponents.apply_bounds(side)
        bound = max((bounds[k] for k in side.orders), default=-1)
        if result.degree > bound:
            if proof is not None:
                proof[key] = terms
            break
        side.report(f"{NAME}: no relation of degree {result.degree - 1}, of at most {bound}")
        degree = bound if degree < bound < 3 * degree else 2 * degree
    return Inconclusive("the local solutions generate everything")


def _decide(problem: Problem, candidate: _Candidate, block: int, head: list[Scalar]) -> Search:
    proof: dict[str, int] = {}

    def transposed() -> Search:
        yield (
            candidate.cost if block == candidate.exponents.size else candidate.cost_with_logarithms
        )
        seed = _transposed_seed(problem, candidate.exponents, block)
        return (yield from _climb(problem.adjoint, seed, proof, "adjoint_terms"))

    direct = _climb(problem, Seed.in_class(candidate.exponents, head), proof, "terms")
    sides = [(direct, 1), (transposed(), 1)]
    outcome = yield from interleave(problem, sides)
    if len(proof) == 2:
        problem.exclude(problem.orders, NAME, **candidate.address, block=block, **proof)
        return Irreducible()
    return outcome


def _plain(side: Problem, candidate: _Candidate) -> Search:
    yield candidate.cost // 2
    c = _opposite(side.adjoint, candidate.exponents) if side.is_adjoint else candidate.exponents
    return (yield from _climb(side, _greatest(c), None, ""))


def _element(
    problem: Problem, queue: list[_Candidate], later: list[_Candidate], plain: list[Search]
) -> Search:
    """Take classes until one has rank one, and let it decide.

    A class with several blocks is dearer to examine, so it waits in ``later``. Searches from
    its plain seeds go to ``plain``.
    """
    while queue or later:
        if queue and not (later and later[0].cost_with_logarithms < queue[0].cost):
            candidate = queue.pop(0)
            yield candidate.cost
            if not is_one_block(candidate.exponents):
                insort(later, candidate, key=lambda c: c.cost_with_logarithms)
                plain += [_plain(problem, candidate), _plain(problem.adjoint, candidate)]
                continue
        else:
            candidate = later.pop(0)
            yield candidate.cost_with_logarithms
        block, heads = top_logarithm(candidate.exponents)
        if len(heads) == 1:
            return (yield from _decide(problem, candidate, block, heads[0]))
        if block > 1:
            plain.append(_climb(problem, Seed.in_class(candidate.exponents, heads[0]), None, ""))
    return Inconclusive("no singular point has an element of rank one")


def search(problem: Problem) -> Search:
    delay = exponents.analysis_cost(problem)
    yield delay
    queue, later, plain = _candidates(problem), list[_Candidate](), list[Search]()

    def element(weight: int) -> Search:
        yield delay if weight > 1 else 0
        return (yield from _element(problem, queue, later, plain))

    def plain_seed(position: int) -> Search:
        wait = delay // 4
        while len(plain) <= position:
            if not queue and not later:
                return Inconclusive("no singular point has an element of rank one")
            yield wait
            wait += wait // 2
        return (yield from plain[position])

    searches = [(element(weight), weight) for weight in _WEIGHTS]
    searches += [(plain_seed(i), weight) for i, weight in enumerate(_PLAIN_WEIGHTS)]
    return (yield from interleave(problem, searches))


def check(problem: Problem, data: dict[str, Any]) -> set[int]:
    named = (c for c in _candidates(problem) if c.address.items() <= data.items())
    candidate = next(named, None)
    if candidate is None:
        return set()
    block, heads = top_logarithm(candidate.exponents)
    if len(heads) != 1 or block != data["block"]:
        return set()
    direct = Seed.in_class(candidate.exponents, heads[0])
    seeds = direct, _transposed_seed(problem, candidate.exponents, block)
    for side, seed, key in zip((problem, problem.adjoint), seeds, ("terms", "adjoint_terms")):
        bounds = {k: b for k, b in exponents.bounds(side).items() if k in side.orders}
        terms = integer(data, key, 1, 10**8)
        if bounds and lower_bound(seed, max(bounds), terms).degree <= max(bounds.values()):
            return set()
    return set(problem.orders)
