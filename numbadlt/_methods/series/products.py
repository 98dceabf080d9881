"""The product of two Legendre or Chebyshev series, term by term.

For Legendre series, c = sum_m a[m] u_m, where u_m holds the coefficients of P_m times b. The
three-term recurrence gives each u_m from the last two, with X for multiplication by x:

    (m + 1) u_(m+1) = (2m + 1) X u_m - m u_(m-1),
    (X u)[n] = n / (2n - 1) u[n - 1] + (n + 1) / (2n + 3) u[n + 1].

So c[k] depends only on the b[n] with |n - k| <= deg(a), and an entry that should be zero is
exactly zero. It also follows that c can be computed in independent chunks.

For Chebyshev series, 2 T_m T_n = T_(m+n) + T_|m-n|, which takes a third of the work.
Extend b to negative degrees as B[j] = b[|j|], with b[0] counted twice. Then

    c[k] = sum_m a[m] (B[k - m] + B[k + m]) / 2,   and c[0] is half of that.
"""

from typing import NamedTuple

from ..._runtime import inline, kernel
from ..._runtime.arrays.memory import Matrix, Vector, clear, view
from ..._runtime.arrays.packs import add_to, fma, full, load, ramp, store
from ..points.pairs import LANES, padded

PRODUCT_CHUNK = 2048  # the number of entries of the product that one call computes


@kernel
def add_terms(a: Vector, extended: Vector, stop: int, factor: float, c: Vector) -> None:
    """Add factor sum_m a[m] (B[k - m] + B[k + m]) to each c[k].

    `extended` holds B, starting at B[1 - len(a)]. B[j] must be zero for j >= `stop`, and those
    terms are skipped. The length of `c` must be a multiple of LANES.
    """
    for k in range(0, c.size, LANES):
        middle, sums = k + a.size - 1, full(0.0, LANES)
        for m in range(min(a.size, stop - k) - 1, -1, -1):
            sums = fma(a[m], load(extended, middle + m, LANES), sums)
        for m in range(a.size - 1, max(-1, k - stop), -1):
            sums = fma(a[m], load(extended, middle - m, LANES), sums)
        add_to(c, k, sums * factor)


class Line(NamedTuple):
    """A strided vector of real or complex doubles.

    Part p of entry n is numbers[n * step + p], where p is 0 for the real part and 1 for the
    imaginary part.
    """

    numbers: Vector
    step: int
    length: int
    parts: int  # 1 if the vector is real, and 2 if it is complex


@inline
def _extend(line: Line, part: int, first: int, extended: Vector) -> None:
    """Write extended[i] = B[first + i], where B is the even extension of one part of the line."""
    clear(extended)
    for j in range(max(first, 1 - line.length), min(first + extended.size, line.length)):
        extended[j - first] = line.numbers[abs(j) * line.step + part] * (1.0 if j else 2.0)


@inline
def workspace_size(shorter: int, length: int) -> int:
    """Return the number of doubles of workspace that one chunk of a product needs.

    `shorter` is the length of the shorter factor, and `length` is that of the whole product. The
    Legendre recurrence needs the most: two rows as long as the padded chunk, and three that also
    reach `shorter` degrees to each side of it and have up to two packs of padding.
    """
    return 5 * padded(min(PRODUCT_CHUNK, length)) + 3 * (2 * shorter + 2 * LANES)


@inline
def _write_chunk(sums: Matrix, c: Line, first: int) -> None:
    """Copy a chunk into `c`, from entry `first` on. `sums` has a row for each part."""
    for part in range(c.parts):
        for k in range(min(PRODUCT_CHUNK, c.length - first)):
            c.numbers[(first + k) * c.step + part] = sums[part, k]


@kernel
def multiply_chebyshev(a: Line, b: Line, c: Line, first: int, workspace: Vector) -> None:
    """Write up to PRODUCT_CHUNK entries of the Chebyshev series c = a b, from entry `first` on.

    `a` must be the shorter factor. See `workspace_size` for the size of the workspace.
    """
    width = padded(min(PRODUCT_CHUNK, c.length - first))
    sums, terms = view(workspace, 0, (2, width)), view(workspace, 2 * width, a.length)
    extended = view(workspace, 2 * width + a.length, width + 2 * a.length)
    clear(sums)
    for of_b in range(b.parts):
        _extend(b, of_b, first + 1 - a.length, extended)
        for of_a in range(a.parts):
            for m in range(a.length):
                terms[m] = a.numbers[m * a.step + of_a]
            # Two imaginary parts contribute to the real part, with the sign of i^2.
            factor = -0.5 if of_a & of_b else 0.5
            add_terms(terms, extended, b.length - first, factor, sums[of_a ^ of_b])
    for part in range(c.parts):
        sums[part, 0] *= 1.0 if first else 0.5
    _write_chunk(sums, c, first)


@kernel
def _trimmed(line: Line) -> Line:
    """Return the line without its trailing zeros."""
    numbers, step, length, parts = line
    while (
        length > 1 and numbers[(length - 1) * step] == 0 == numbers[(length - 1) * step + parts - 1]
    ):
        length -= 1
    return Line(numbers, step, length, parts)


@kernel
def _raise_degree(m: int, e: Vector, u: Vector, below: Vector, start: int, stop: int) -> None:
    """Overwrite u_(m-1) in `below` with u_(m+1), in the entries from `start` to `stop`.

    `u` holds u_m, and `e` holds 1 / (2n + 1) at the index where `u` holds degree n. Each factor of
    the recurrence is applied as its limit plus a small correction, such as 2n / (2n - 1) = 1 + 1 /
    (2n - 1), so that its rounding errors have no bias.
    """
    share = 1.0 / (m + 1)
    for n in range(start, stop, LANES):
        left, right, older = load(u, n - 1, LANES), load(u, n + 1, LANES), load(below, n, LANES)
        twice = fma(load(e, n - 1, LANES), left, -load(e, n + 1, LANES) * right) + (left + right)
        store(below, n, fma(fma(twice, -0.5, older), share, twice - older))


@kernel
def multiply_legendre(a: Line, b: Line, c: Line, first: int, workspace: Vector) -> None:
    """Write up to PRODUCT_CHUNK entries of the Legendre series c = a b, from entry `first` on.

    `a` must be the shorter factor. See `workspace_size` for the size of the workspace.
    """
    if first < 2 * a.length:
        # The recurrence must run over the factor of lower degree, which trailing zeros can hide.
        a, b = _trimmed(a), _trimmed(b)
        a, b = (a, b) if a.length <= b.length else (b, a)
    width, degree = padded(min(PRODUCT_CHUNK, c.length - first)), a.length - 1
    origin = max(0, first - degree) - 1  # the degree at index 0 of `e`, `u` and `below`
    size, start = padded(first + width + degree - origin) + LANES, first - origin
    e, u, below = (
        view(workspace, 0, size),
        view(workspace, size, size),
        view(workspace, 2 * size, size),
    )
    sums = view(workspace, 3 * size, (2, width))
    clear(sums)
    for n in range(0, size, LANES):
        store(e, n, 1.0 / fma(ramp(origin + n, LANES), 2.0, 1.0))
    for of_b in range(b.parts):
        clear(view(workspace, size, 2 * size))
        for n in range(origin + 1, min(b.length, origin + size)):
            u[n - origin] = b.numbers[n * b.step + of_b]
        for m in range(a.length):
            if m:  # update only the entries that can be nonzero and can still affect the chunk
                stop = min(start + width + degree - m, b.length + m - origin)
                _raise_degree(m - 1, e, u, below, max(1, start - degree + m), stop)
                u, below = below, u
            for of_a in range(a.parts):
                factor = a.numbers[m * a.step + of_a] * (-1.0 if of_a & of_b else 1.0)
                for k in range(0, min(width, b.length + m - first), LANES):
                    add_to(sums, (of_a ^ of_b, k), load(u, start + k, LANES) * factor)
    _write_chunk(sums, c, first)


@kernel
def starts_small(line: Line) -> bool:
    """Say whether the first two coefficients are below 1e-4 of the largest, as in a single P_n.

    A product by way of Chebyshev series would lose the relative accuracy of such small terms.
    """
    leading = largest = 0.0
    for n in range(line.length):
        size = abs(line.numbers[n * line.step]) + abs(line.numbers[n * line.step + line.parts - 1])
        largest = max(largest, size)
        leading = largest if n < 2 else leading
    return leading < 1e-4 * largest
