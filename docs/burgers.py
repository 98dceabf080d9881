"""Burgers' equation u_t + u u_x = nu u_xx on [-1, 1], with u(+-1) = 0, by Legendre-Galerkin.

Run it to check an ensemble against the exact solution; name a file to draw it there too.
"""

import sys

import numpy as np
from numba import njit, prange

import numbadlt as nd


@njit
def exact(x, t, nu, swell):
    """Cole-Hopf: u = -2 nu phi_x / phi, where phi = 1 + swell exp(-nu pi^2 t) cos(pi x)."""
    wave = swell * np.exp(-nu * np.pi**2 * t)
    return 2 * nu * np.pi * wave * np.sin(np.pi * x) / (1 + wave * np.cos(np.pi * x))


@njit
def helmholtz(rhs, diffusion):
    """The series u with u(+-1) = 0 for which u - diffusion u_xx = rhs holds weakly.

    In the basis P_k - P_(k+2), the stiffness matrix is diagonal and the mass matrix joins only k
    and k + 2, so one sweep each way solves it.
    """
    n = len(rhs) - 2
    norms = 1 / (np.arange(n + 2) + 0.5)
    load = rhs[:n] * norms[:n] - rhs[2:] * norms[2:]
    diagonal = norms[:n] + norms[2:] + diffusion * (4 * np.arange(n) + 6)
    for k in range(2, n):
        factor = norms[k] / diagonal[k - 2]
        diagonal[k] -= factor * norms[k]
        load[k] += factor * load[k - 2]
    u, above = np.zeros(n + 2), np.zeros(n + 2)
    for k in range(n - 1, -1, -1):
        above[k] = (load[k] + norms[k + 2] * above[k + 2]) / diagonal[k]
        u[k] += above[k]
        u[k + 2] -= above[k]
    return u


@njit
def solve(u, nu, duration, steps):
    """Advance the coefficients u: Crank-Nicolson for diffusion, Adams-Bashforth for the flux."""
    n, dt = len(u), duration / steps
    values, before = np.empty(3 * n // 2), np.zeros(n)
    for step in range(steps):
        nd.dlt(u, n=len(values), out=values)  # on 3n/2 nodes, so that u^2 does not alias
        flux = nd.legder(nd.idlt(0.5 * values**2, n=n + 1))
        extrapolated = 1.5 * flux - 0.5 * before if step else flux
        midpoint = helmholtz(u - 0.5 * dt * extrapolated, 0.5 * dt * nu)
        u, before = 2 * midpoint - u, flux
    return u


@njit(parallel=True)
def ensemble(swells, nu, duration, n, steps):
    """The coefficients at the end, for each initial condition."""
    x = nd.legpts(n)[0]
    result = np.empty((len(swells), n))
    for i in prange(len(swells)):
        result[i] = solve(nd.idlt(exact(x, 0.0, nu, swells[i])), nu, duration, steps)
    return result


def draw(path, x, first, last, errors):
    import matplotlib.pyplot as plt

    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for index, (start, end, error) in enumerate(zip(first, last, errors, strict=True)):
        left.plot(x, start, ":", x, end, color=f"C{index}")
        right.semilogy(x, error, color=f"C{index}")
    left.set(title="u at t = 0 (dotted) and t = 0.5", xlabel="x", xticks=[-1, 0, 1])
    right.set(title="Error at t = 0.5", xlabel="x", xticks=[-1, 0, 1], ylim=(1e-13, 1e-6))
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    swells, nu, duration = np.array([0.5, 0.8, 0.9, 0.97]), 0.05, 0.5
    x = np.linspace(-1, 1, 401)
    u = nd.legval(x, ensemble(swells, nu, duration, 128, 5000))
    errors = np.abs(u - [exact(x, duration, nu, swell) for swell in swells])
    print(f"largest error {errors.max():.1e}")
    if len(sys.argv) > 1:
        draw(sys.argv[1], x, [exact(x, 0.0, nu, swell) for swell in swells], u, errors)
