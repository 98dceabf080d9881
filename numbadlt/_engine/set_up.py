"""The set-up that vectors of one length share, in one flat array: a plan's, or a batch's own.

It holds the angles and weights of the pairs of nodes. A short plan adds the dense matrices, for
Legendre and Chebyshev series, each way round.
"""

from .._methods.direct import dense
from .._methods.gauss import nodes
from .._methods.pairs import pair_count
from .._runtime import available_threads, entry, inline
from .._runtime.memory import Matrix, Vector, empty, view

LONGEST_DENSE_PLAN = 512  # beyond it, reading the matrices takes longer than the fast method


@inline
def rule_size(n: int) -> int:
    return 3 * pair_count(n)


@inline
def rule_in(set_up: Vector, n: int) -> tuple[Matrix, Vector]:
    """The angles and the weights."""
    pairs = pair_count(n)
    return view(set_up, 0, (2, pairs)), view(set_up, 2 * pairs, pairs)


@inline
def matrices_in(set_up: Vector, n: int, chebyshev: bool, transposed: bool) -> Vector:
    size = dense.matrix_size(n)
    return view(set_up, rule_size(n) + (2 * chebyshev + transposed) * size, size)


@entry
def for_plan(n: int) -> Vector:
    """All that a plan of length n holds."""
    has_matrices = n <= LONGEST_DENSE_PLAN
    set_up = empty(rule_size(n) + 4 * has_matrices * dense.matrix_size(n))
    angles, weights = rule_in(set_up, n)
    nodes.gauss_rule(n, angles, weights, True, available_threads(-1, nodes.NANOSECONDS_A_PAIR * n))
    if has_matrices:
        for chebyshev in (False, True):
            for transposed in (False, True):
                dense.tabulate(
                    angles, chebyshev, transposed, matrices_in(set_up, n, chebyshev, transposed), 1
                )
    return set_up
