"""The Gauss, Lobatto and Radau rules: `grids` names them, `nodes` has their angles and weights, and
`quadrature` what users get."""
