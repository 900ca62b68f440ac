"""The figures of docs/cluster-gas.md: the cluster gas's speed, and its misses over its range."""

import time

import numpy as np

from rpmlib import equation_of_state, solve_cluster_gas

NAMES = ("chemical_potential", "compressibility_factor")


def milliseconds(rho_star, t_star):
    start = time.process_time()
    curve = solve_cluster_gas(rho_star, t_star)
    return 1e3 * (time.process_time() - start) / len(curve)


def misses(coldest, warmest, densest):
    rho, t_star = np.geomspace(1e-7, densest, 21), np.linspace(coldest, warmest, 7)[:, None]
    bulk = equation_of_state(rho, t_star)
    links = np.array([2, 1.5, 2.5, 3])[:, None, None]
    gas = solve_cluster_gas(rho, t_star, linking_distance=links)
    states = (bulk.solved & gas.solved[0]).sum()
    print(f"T* {coldest} to {warmest}, rho* to {densest}: {states} states")
    for name in NAMES:
        miss = getattr(gas, name) - getattr(bulk, name)
        print(f"  {name}: largest miss {abs(miss[0]).max():.3f}, ", end="")
        print(f"largest spread over linking distances {miss.ptp(axis=0).max():.3f}")


if __name__ == "__main__":
    print(f"first call, which reads the data: {milliseconds([1e-3], 0.05):.0f} ms")
    rho = np.geomspace(1e-8, 0.01, 200)
    print(f"along an isotherm: {milliseconds(rho, 0.06):.1f} ms a state")
    print(f"each at a new T*: {milliseconds(rho, np.linspace(0.04, 0.07, 200)):.1f} ms a state")
    misses(0.035, 0.04, 0.01)
    misses(0.04, 0.07, 0.01)
    misses(0.04, 0.07, 0.02)
    misses(0.07, 0.1, 0.02)
