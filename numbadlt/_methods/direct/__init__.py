"""Sums term by term: `recurrence` at mirror pairs of nodes, and the rest at any points."""
