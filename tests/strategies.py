"""Hypothesis strategies for a transform's input."""

import numpy as np
from hypothesis import strategies as st

from .reference import noise

# Any length, or one beside the edge of a pack, a leaf, a level, a chunk or a bin.
lengths = st.integers(1, 1500) | st.builds(
    lambda boxes, width, step: boxes * width + step,
    st.integers(1, 5),
    st.sampled_from([16, 32, 64, 128, 256, 512, 1024]),
    st.integers(-2, 2),
)


@st.composite
def vectors(draw, lengths=lengths, dtypes="dDfF"):
    """Noise of some length, dtype, decay and scale."""
    n, seed, dtype = (
        draw(lengths),
        draw(st.integers(0, 99)),
        np.dtype(draw(st.sampled_from(dtypes))),
    )
    data = noise(n, seed=seed) + (1j * noise(n, seed=seed + 1) if dtype.kind == "c" else 0)
    reach = np.finfo(dtype).maxexp // 2
    scale = 2.0 ** draw(st.integers(-reach, reach))
    return (scale * data / np.arange(1, n + 1) ** draw(st.sampled_from([0, 1]))).astype(dtype)


def rounding(vector):
    """What rounding may cost a transform of this vector: it adds up like a random walk."""
    return 9 * np.finfo(vector.dtype).eps * np.sqrt(len(vector) + 16)


def functions():
    """A function of x that is smooth, or has a kink or a jump; or None, for noise."""
    shapes = st.sampled_from([np.cos, np.tanh, np.abs, np.sign, lambda t: 1 / (1 + t * t)])
    return st.none() | st.builds(
        lambda shape, rate, centre, offset: lambda x: offset + shape(rate * (x - centre)),
        shapes,
        st.sampled_from([0.1, 1, 30, 300]),
        st.floats(-1, 1),
        st.sampled_from([0, 1, -100]),
    )
