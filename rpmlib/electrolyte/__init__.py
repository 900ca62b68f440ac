"""A real salt in a real solvent: from a recipe to a model, the choice of method, and the answer."""
