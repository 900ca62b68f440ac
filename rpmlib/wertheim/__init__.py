"""The Wertheim theory: association in a reference fluid, at a stationary κ."""
