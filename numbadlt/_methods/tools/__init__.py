"""What a solver needs around the transform: sums in several variables, `diffmat` and `chop`."""
