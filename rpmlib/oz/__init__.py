"""The Ornstein-Zernike solver: grids, potentials, closures, iteration, thermodynamics."""
