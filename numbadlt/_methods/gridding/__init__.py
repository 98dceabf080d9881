"""A Chebyshev series at any points in O(n log n), by gridding. Start with `interpolation`."""
