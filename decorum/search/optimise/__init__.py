"""Minimises a goal with a portfolio of subsolvers. It knows nothing of the model."""
