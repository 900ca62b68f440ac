# For state_point: the free fraction across the cold vapor, with and without clusters.
rho_star: log:1e-6:1e-2:3
t_star: 0.05
alpha: [0, 0.1]
