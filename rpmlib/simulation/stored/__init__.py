"""Long simulations that ship with the library, and what is read off them. Nothing here needs numba.

`plan` lists the runs, and `runs` and `histograms` read them. `coexistence` and `critical` work from
the histograms. `fit` makes one free energy of it all, in the form of `surface`, and `refit` stores
that. `equation` and `boundary` evaluate what is stored.
"""
