"""Short transforms as matrix products. `matrices` has the formulas; `rows` and `columns` apply them."""
