# For isotherm: one below the critical temperature, and one on which HNC never fails.
t_star: [0.045, 0.15]
lowest_rho_star: 1e-6
points: 10
