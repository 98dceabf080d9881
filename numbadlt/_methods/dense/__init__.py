"""Short transforms as matrix products. Start with `matrices`."""
