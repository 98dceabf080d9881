"""Sums term by term: `recurrence` at mirror pairs of points, and the rest at any points."""
