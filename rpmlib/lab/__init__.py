"""Laboratory units outside, reduced units inside: the theories for a real salt and solvent."""
