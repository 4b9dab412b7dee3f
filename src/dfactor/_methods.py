"""For type checkers only: the functions that ``_exports`` joins to operators as methods."""

from dfactor.api import algebraicity as _algebraicity
from dfactor.api import closed_forms as _closed_forms
from dfactor.api import factoring as _factoring
from dfactor.api import local as _local
from dfactor.api import monodromy as _monodromy
from dfactor.api import multiples as _multiples
from dfactor.api import overview as _overview
from dfactor.api import structure as _structure
from dfactor.api import text as _text


class Methods:
    __slots__ = ()

    dfactor = _factoring.dfactor
    right_factor = _factoring.right_factor
    is_irreducible = _factoring.is_irreducible
    factorization = _factoring.factorization
    singular_points = _local.singular_points
    generalized_exponents = _local.generalized_exponents
    to_text = _text.to_text
    latex = _text.latex
    plot = _overview.plot
    riemann_scheme = _overview.riemann_scheme
    monodromy_matrices = _monodromy.monodromy_matrices
    transition_matrix = _monodromy.transition_matrix
    lclm = _multiples.lclm
    gcrd = _multiples.gcrd
    eigenring = _structure.eigenring
    homomorphisms = _structure.homomorphisms
    lclm_decomposition = _structure.lclm_decomposition
    rational_solutions = _closed_forms.rational_solutions
    hyperexponential_solutions = _closed_forms.hyperexponential_solutions
    liouvillian_solutions = _closed_forms.liouvillian_solutions
    symmetric_power = _closed_forms.symmetric_power
    exterior_power = _closed_forms.exterior_power
    symmetric_product = _closed_forms.symmetric_product
    has_algebraic_solutions = _algebraicity.has_algebraic_solutions
    solution = _algebraicity.solution
    monodromy_group = _algebraicity.monodromy_group
