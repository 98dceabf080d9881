"""What a plan holds, in one flat array: the matrices of a short length, or the rule of a long one."""

from .._methods.gauss import nodes
from .._methods.pairs import pair_count
from .._runtime import available_threads, entry, inline
from .._runtime.memory import Matrix, Vector, empty, view
from . import short


@inline
def rule_size(n: int) -> int:
    return 3 * pair_count(n)


@inline
def rule_in(room: Vector, n: int) -> tuple[Matrix, Vector]:
    """The angles and the weights of the pairs of nodes."""
    pairs = pair_count(n)
    return view(room, 0, (2, pairs)), view(room, 2 * pairs, pairs)


@entry
def for_plan(n: int) -> Vector:
    if n <= short.LONGEST_PLANNED:
        return short.planned_matrices(n)
    rule = empty(rule_size(n))
    angles, weights = rule_in(rule, n)
    nodes.gauss_rule(n, angles, weights, True, available_threads(-1, nodes.NANOSECONDS_A_PAIR * n))
    return rule
