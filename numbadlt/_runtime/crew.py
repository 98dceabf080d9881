"""One parallel region for all the loops of an operator, on a layer whose regions are dear.

Workqueue's threads sleep between regions, and waking them can take longer than a loop. So in a
single region one thread leads: it runs the operator, and `offers` each threaded loop to the rest,
who stay awake until it has finished.
"""

import math
from functools import partial

from numba import njit, prange

from . import offers, operators
from .inlining import inline
from .kernels import Kernel, kernel
from .linker import set_cell
from .memory import Matrix, view
from .offers import HAS_LEADER, ON_DUTY
from .operators import AnyOperator
from .pool import CHEAPEST_LOOP, PARALLEL
from .threads import Shared, share, threaded


@kernel
def _lead(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    set_cell(HAS_LEADER, 1)
    failed = False
    try:
        operators.apply(operator, source, target, threads)
    except Exception:  # the helpers must still be let go
        failed = True
    set_cell(HAS_LEADER, 0)
    set_cell(ON_DUTY, 0)
    if failed:
        raise MemoryError


@threaded
@njit(parallel=True)
def _take_roles(operator: AnyOperator, source: Matrix, target: Matrix, roles: Shared) -> None:
    for _ in prange(roles.threads):
        for role in roles:
            if role == 0:
                _lead(operator, source, target, roles.threads)
            else:
                offers.assist()


@partial(Kernel, cues=[PARALLEL], prepare=offers.offer.load)
def _apply_in_a_crew(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    # The leader is a thread of the pool, and must find its kernels loaded. No rows do that.
    no_rows = view(source, 0, (0, source.shape[1])), view(target, 0, (0, target.shape[1]))
    operators.apply(operator, no_rows[0], no_rows[1], 1)
    set_cell(ON_DUTY, 1)
    _take_roles(operator, source, target, share(range(threads), math.inf, threads))


@inline
def apply(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    """Apply the operator; in a crew, if its loops would be far dearer in regions of their own."""
    if threads > 1 and offers.least_a_thread() > 4 * CHEAPEST_LOOP:
        _apply_in_a_crew(operator, source, target, threads)
    else:
        operators.apply(operator, source, target, threads)
