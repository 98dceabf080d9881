"""The set-up that vectors of one length share, in one flat array: a plan's, or a batch's own.

It holds the angles and weights of the pairs of nodes. A short plan adds the dense matrices, for
Legendre and Chebyshev series, each way round.
"""

from .._algorithms import dense, nodes
from .._algorithms.mirror import pair_count
from .._runtime.jit import entry, inline
from .._runtime.memory import Matrix, Vector, empty, view
from .._runtime.threads import available_threads

LONGEST_DENSE_PLAN = 512  # beyond it, reading the matrices takes longer than the fast method


@inline
def rule_size(n: int) -> int:
    return 3 * pair_count(n)


@inline
def angles_in(tables: Vector, n: int) -> Matrix:
    return view(tables, 0, (2, pair_count(n)))


@inline
def weights_in(tables: Vector, n: int, wanted: bool) -> Vector:
    """The weights, or an empty vector."""
    return view(tables, 2 * pair_count(n), pair_count(n) * wanted)


@inline
def matrices_in(tables: Vector, n: int, chebyshev: bool, transposed: bool) -> Vector:
    size = dense.matrix_size(n)
    return view(tables, rule_size(n) + (2 * chebyshev + transposed) * size, size)


@entry
def for_plan(n: int) -> Vector:
    """All that a plan of length n holds."""
    matrices = 4 if n <= LONGEST_DENSE_PLAN else 0
    tables = empty(rule_size(n) + matrices * dense.matrix_size(n))
    angles, threads = angles_in(tables, n), available_threads(-1, nodes.NANOSECONDS_A_PAIR * n)
    nodes.gauss_rule(n, angles, weights_in(tables, n, True), threads)
    for index in range(matrices):
        chebyshev, transposed = index >= 2, index & 1 == 1
        dense.tabulate(
            angles, chebyshev, transposed, matrices_in(tables, n, chebyshev, transposed), 1
        )
    return tables
