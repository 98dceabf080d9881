"""Sums in O(n^2): by the three-term recurrence, by dense matrices, and outside [-1, 1]."""
