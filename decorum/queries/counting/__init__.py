"""Counts, samples and totals, read from a circuit that holds all the solutions."""
