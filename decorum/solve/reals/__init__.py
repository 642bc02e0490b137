"""Solves on a model with reals."""
