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

from collections.abc import Generator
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
from dfactor.local.frobenius import top_logarithm
from dfactor.local.newton import branch_in
from dfactor.local.places import Place
from dfactor.reconstruct.hermite_pade import (
    Annihilator,
    Seed,
    annihilate,
    lower_bound,
    terms_needed,
)

NAME = "rank one"

# Every element of rank one decides, but which factor it finds, and so at what degree, varies.
# Later ones and plain seeds run too, at these multiples of their cost.
_WEIGHTS = (1, 8, 32)
_PLAIN_WEIGHT = 4
_PLAIN_SEEDS = 4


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
        """That of finding the Jordan blocks, which grows with the gap between the exponents."""
        c, operator = self.exponents, self.exponents.branch.operator
        steps = (c.gap + 1) * (min(c.gap, operator.degree()) + 1)
        arithmetic = 1 if self.field_degree == 1 else 8 * self.field_degree**2
        return (50 * operator.order() + steps * (1 + c.gap // 100)) * arithmetic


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
    (result,) = (c for c in branch.classes if c.holds(-least))
    return result


def _transposed_seed(problem: Problem, exponent_class: ExponentClass, block: int) -> Seed:
    """The image of the transpose of the element of rank one, a solution of the adjoint."""
    opposite = _opposite(problem, exponent_class)
    if block == exponent_class.size:  # the dual of one block is one block
        return Seed.in_class(opposite, [0] * opposite.gap + [1])
    (head,) = top_logarithm(opposite)[1]
    return Seed.in_class(opposite, head)


def _step_cost(seed: Seed, order: int, terms: int) -> int:
    operator, length = seed.operator, terms * seed.chart.ramification
    expansion = 12 * (operator.order() + 2) * (operator.order() + operator.degree() // 4 + 4)
    return expansion + length * (operator.degree() + order * length.bit_length()) // 12


def _climb(side: Problem, seed: Seed, proof: dict[str, int] | None, key: str) -> Search:
    """Raise the truncation until the seed's annihilator shows, or its absence is proved."""
    degree = max(2, side.operator.degree() // 4)
    while side.orders:
        order = max(side.orders)
        terms = terms_needed(seed, order, degree)
        yield _step_cost(seed, order, terms)
        result = annihilate(seed, order, terms, side.approximant_basis)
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
        yield candidate.cost + exponents.analysis_cost(problem) // 2
        seed = _transposed_seed(problem, candidate.exponents, block)
        return (yield from _climb(problem.adjoint, seed, proof, "adjoint_terms"))

    direct = _climb(problem, Seed.in_class(candidate.exponents, head), proof, "terms")
    sides = [(direct, 1), (transposed(), 1)]
    outcome = yield from interleave(problem, sides)
    if len(proof) == 2:
        problem.exclude(problem.orders, NAME, **candidate.address, block=block, **proof)
        return Irreducible()
    return outcome


def _scan(
    problem: Problem, candidates: list[_Candidate], plain: list[Seed]
) -> Generator[int, None, tuple[_Candidate, int, list[Scalar]] | None]:
    """Take candidates until one has rank one. The others' seeds go to ``plain``."""
    while candidates:
        candidate = candidates.pop(0)
        yield candidate.cost
        block, heads = top_logarithm(candidate.exponents)
        if len(heads) == 1:
            return candidate, block, heads[0]
        plain.append(Seed.in_class(candidate.exponents, heads[-1]))
    return None


def search(problem: Problem) -> Search:
    yield exponents.analysis_cost(problem)
    candidates, plain = _candidates(problem), list[Seed]()

    def next_element(delay: int) -> Search:
        yield delay
        found = yield from _scan(problem, candidates, plain)
        if found is None:
            return Inconclusive("no singular point has an element of rank one")
        return (yield from _decide(problem, *found))

    def plain_seeds() -> Search:
        while candidates and not plain:
            yield 4 * exponents.analysis_cost(problem)
        climbs = [(_climb(problem, seed, None, ""), 1) for seed in plain[:_PLAIN_SEEDS]]
        return (yield from interleave(problem, climbs))

    delay = exponents.analysis_cost(problem)
    searches = [(next_element(delay * (weight > 1)), weight) for weight in _WEIGHTS]
    return (yield from interleave(problem, [*searches, (plain_seeds(), _PLAIN_WEIGHT)]))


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
