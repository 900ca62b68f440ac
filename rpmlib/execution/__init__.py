"""Where work runs: notebook kernels, local processes and Dask clusters."""
