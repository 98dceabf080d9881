"""Sums in O(n^2): by the three-term recurrence, inside and outside [-1, 1]."""
