"""The Monte Carlo code that numba compiles. Start reading at `sweeping`, the Metropolis loop."""
