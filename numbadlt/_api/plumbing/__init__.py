"""Between a public function and the engine: checks, coercion and Dask.

Python runs these functions and Numba compiles them, from one source.
"""
