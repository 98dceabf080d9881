"""The transforms and their methods."""

AT_NODES = ["auto", "direct", "taylor", "taylor-star"]
CONVERSIONS = ["auto", "direct", "asymptotic", "multipole"]
METHODS = {
    "dlt": [*AT_NODES, "multipole"],
    "idlt": [*AT_NODES, "multipole"],
    "ndct": [*AT_NODES, "gridding"],
    "leg2cheb": CONVERSIONS,
    "cheb2leg": CONVERSIONS,
}
EVERY_METHOD = [(name, method) for name, methods in METHODS.items() for method in methods]
GRIDS = ["gauss", "lobatto", "radau", "radau-right"]
