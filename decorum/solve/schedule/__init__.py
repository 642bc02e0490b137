"""Reads the outline of a schedule off a model's expressions."""
