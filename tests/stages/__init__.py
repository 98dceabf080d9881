"""Each folder of `_methods`, stage by stage, against plain statements of its formulas."""
