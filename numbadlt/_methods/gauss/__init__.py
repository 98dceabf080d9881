"""The Gauss rule: its angles and weights in `nodes`, and what users get in `quadrature`."""
