"""Look-ups and parsing: numbers, units, ions, salts, solvents, densities and sizes.

Nothing here imports a solver.
"""
